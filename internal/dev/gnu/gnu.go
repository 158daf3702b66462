// Package gnu finds the parts of a GNU system that tests and benchmarks compare
// smoothsort with.
package gnu

import (
	"bytes"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
)

// FindSort returns the path of GNU sort.
func FindSort() (string, error) {
	for _, name := range []string{"sort", "gsort"} {
		cmd := exec.Command(name, "--version")
		if version, _ := cmd.Output(); bytes.Contains(version, []byte("GNU coreutils")) {
			return cmd.Path, nil
		}
	}
	return "", errors.New("GNU sort is not installed")
}

// CompileLocale builds a locale such as en_US.UTF-8 from the system's sources,
// for use with LOCPATH=dir.
func CompileLocale(name, dir string) error {
	source, charmap, _ := strings.Cut(name, ".")
	if output, err := exec.Command("localedef", "-i", source, "-f", charmap, filepath.Join(dir, name)).CombinedOutput(); err != nil {
		return fmt.Errorf("localedef %s: %w: %s", name, err, bytes.TrimSpace(output))
	}
	return nil
}
