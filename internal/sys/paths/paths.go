// Package paths handles file names as the system does, where package filepath would not. It expands
// wildcards on Windows, and makes paths safe to take apart and join as text.
//
// Package filepath reads "link/.." as ".", but the system goes to the parent of what the link
// points to. The working directory's own name, from $PWD, may hold such links too.
package paths

import (
	"cmp"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

const separator = string(filepath.Separator)

// Clean is like filepath.Clean, but the result always names the same file as path does. Symbolic links are
// resolved only up to the last "..". Later links are kept, since other machines may know the file only
// through them.
func Clean(path string) (string, error) {
	const parent = separator + ".." + separator
	last := strings.LastIndex(path+separator, parent)
	if last < 0 || runtime.GOOS == "windows" { // Windows itself resolves ".." lexically
		return filepath.Clean(path), nil
	}
	end := last + len(parent) - len(separator)
	dir, err := filepath.EvalSymlinks(path[:end])
	return filepath.Join(dir, path[end:]), err
}

// Absolute is like filepath.Abs, but treats ".." and symbolic links as Clean does.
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

// Comparable returns a path or a pattern in the form in which it should be matched. On Windows that is in upper
// case and with backslashes, since neither case nor the kind of slash matters there.
func Comparable(path string) string {
	if runtime.GOOS == "windows" {
		return strings.ToUpper(filepath.FromSlash(path))
	}
	return path
}

// TempDir is like os.TempDir, but honours TMPDIR on Windows too, as GNU sort does there.
func TempDir() string { return cmp.Or(os.Getenv("TMPDIR"), os.TempDir()) }
