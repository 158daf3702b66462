package paths

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/smoothsort/smoothsort/internal/sys/fault"
)

// ExpandWildcards replaces each name that contains * or ? with the files that it matches, in the order of
// their names. On Windows that is left to the program, since cmd and PowerShell do not do it. No file name can
// contain those characters there, so they never need quoting. Brackets are ordinary characters.
//
// Files with the hidden attribute do not match. A name that matches nothing is kept.
func ExpandWildcards(names []string) (expanded []string, _ error) {
	for _, name := range names {
		matches, err := expand(name)
		if err != nil {
			return nil, err
		}
		if len(matches) == 0 {
			matches = []string{name}
		}
		expanded = append(expanded, matches...)
	}
	return expanded, nil
}

// expand returns the paths that pattern matches. If it has no wildcard, that is pattern itself.
func expand(pattern string) (matches []string, _ error) {
	if !hasWildcard(pattern) {
		return []string{pattern}, nil
	}
	dirPattern, base := filepath.Split(pattern)
	dirs, err := expandDirs(dirPattern)
	if err != nil {
		return nil, err
	}
	for _, dir := range dirs {
		if !hasWildcard(base) {
			if _, err := os.Lstat(dir + base); !errors.Is(err, fs.ErrNotExist) {
				matches = append(matches, dir+base)
			}
			continue
		}
		entries, err := os.ReadDir(cmp.Or(dir, "."))
		if err != nil && !errors.Is(err, fs.ErrNotExist) { // ignoring the error would silently omit inputs
			return nil, fault.File("cannot read", dir, err)
		}
		for _, entry := range entries {
			if matchesName(base, entry.Name()) && !isHidden(entry) {
				matches = append(matches, dir+entry.Name())
			}
		}
	}
	return matches, nil
}

// expandDirs is like expand, for a pattern that is empty or ends with a separator. It keeps that separator.
func expandDirs(pattern string) (dirs []string, _ error) {
	if !hasWildcard(pattern) {
		return []string{pattern}, nil
	}
	last := len(pattern) - 1
	matches, err := expand(pattern[:last])
	for _, match := range matches {
		// A path that Stat fails on is kept, so that reading it reports the error.
		if info, err := os.Stat(match); err != nil || info.IsDir() {
			dirs = append(dirs, match+pattern[last:])
		}
	}
	return dirs, err
}

// hasWildcard reports whether path has a * or ?, other than in a volume name such as \\?\C:.
func hasWildcard(path string) bool {
	return strings.ContainsAny(path[len(filepath.VolumeName(path)):], "*?")
}

// matchesName reports whether a name without a directory matches pattern, in any letter case. As in cmd, a
// name without an extension also matches as if it ended with a dot. So "*.*" matches every name, and "*." the
// names without an extension.
func matchesName(pattern, name string) bool {
	if !strings.Contains(name, ".") && (strings.HasSuffix(pattern, ".*") || strings.HasSuffix(pattern, ".")) {
		name += "."
	}
	pattern = strings.ReplaceAll(pattern, "[", "[[]")
	matched, _ := filepath.Match(Comparable(pattern), Comparable(name)) // the pattern cannot be malformed
	return matched
}

func isHidden(entry fs.DirEntry) bool {
	info, err := entry.Info()
	return err == nil && info.Sys().(*syscall.Win32FileAttributeData).FileAttributes&syscall.FILE_ATTRIBUTE_HIDDEN != 0
}
