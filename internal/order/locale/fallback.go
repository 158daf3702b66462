package locale

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
)

// Fallback returns the built-in locale to use if the named one cannot be loaded. That is the C locale, except
// that CType is C.UTF-8 if n.CType names a UTF-8 locale.
func (n Names) Fallback() Names {
	if IsUTF8(n.CType) {
		return Names{CType: "C.UTF-8"}
	}
	return Names{}
}

// UserExpectsLocale reports whether it is worth a warning that the environment's locale could not be loaded.
//
// It is if LC_ALL, LC_COLLATE, LC_NUMERIC or LC_TIME names the locale. Otherwise LANG or LC_CTYPE named it, and
// terminals, Git Bash and container images set those without being asked. They are worth a warning only on Linux
// with locales installed or LOCPATH set, where GNU sort would follow them.
func UserExpectsLocale() bool {
	for _, variable := range []string{"LC_ALL", "LC_COLLATE", "LC_NUMERIC", "LC_TIME"} {
		if !builtIn(os.Getenv(variable)) {
			return true
		}
	}
	return runtime.GOOS == "linux" && (os.Getenv("LOCPATH") != "" || hasLocales("/usr/lib/locale"))
}

// hasLocales reports whether glibc's directory of locales holds anything besides the built-in locales.
// The file locale-archive counts.
func hasLocales(dir string) bool {
	paths, _ := filepath.Glob(filepath.Join(dir, "*"))
	return slices.ContainsFunc(paths, func(path string) bool { return !builtIn(filepath.Base(path)) })
}
