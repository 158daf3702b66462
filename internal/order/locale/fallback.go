package locale

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
)

// Fallback returns the built-in locale to use if the named one cannot be loaded. It is C.UTF-8 for characters
// if those were to be UTF-8, and otherwise C.
func (n Names) Fallback() Names {
	if IsUTF8(n.CType) {
		return Names{CType: "C.UTF-8"}
	}
	return Names{}
}

// IsExpected reports whether the user probably expects the order of the environment's locale. A build without
// locales warns only then.
//
// LANG and LC_CTYPE alone are no sign of that, because terminals, Git Bash and container images set them without
// being asked. They count only where glibc has locales installed, since GNU sort then follows them.
func IsExpected() bool {
	for _, variable := range []string{"LC_ALL", "LC_COLLATE", "LC_NUMERIC", "LC_TIME"} {
		if !builtIn(os.Getenv(variable)) {
			return true
		}
	}
	return runtime.GOOS == "linux" && (os.Getenv("LOCPATH") != "" || hasLocales("/usr/lib/locale"))
}

// hasLocales reports whether glibc's directory of locales has any that is not built in, or an archive of them.
func hasLocales(dir string) bool {
	paths, _ := filepath.Glob(filepath.Join(dir, "*"))
	return slices.ContainsFunc(paths, func(path string) bool { return !builtIn(filepath.Base(path)) })
}
