// Package paths makes paths safe to take apart and join as text.
//
// Package filepath reads "link/.." as ".", but the system goes to the parent of what the link
// points to. The working directory's own name, from $PWD, may hold such links too.
package paths

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

const separator = string(filepath.Separator)

// Clean is filepath.Clean, but the result names the same file as path does. Links are
// followed only up to the last "..", since other machines may know no other name for the rest.
func Clean(path string) (string, error) {
	const parent = separator + ".." + separator
	last := strings.LastIndex(path+separator, parent)
	if last < 0 || runtime.GOOS == "windows" { // which itself goes by the text
		return filepath.Clean(path), nil
	}
	end := last + len(parent) - len(separator)
	dir, err := filepath.EvalSymlinks(path[:end])
	return filepath.Join(dir, path[end:]), err
}

// Absolute is Clean for filepath.Abs.
func Absolute(path string) (string, error) {
	if runtime.GOOS == "windows" {
		return filepath.Abs(path)
	}
	if filepath.IsAbs(path) {
		return Clean(path)
	}
	dir, err := os.Getwd()
	if err != nil {
		return "", err
	}
	return Clean(dir + separator + path)
}
