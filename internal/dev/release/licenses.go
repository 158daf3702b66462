package main

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var licenseName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice)`)

// collectLicenses returns the notices of Go itself, whose runtime and standard library are in every binary, and
// of each module that is in the binary of any platform. checkout is the top directory of the source.
func collectLicenses(checkout string) (all []byte, err error) {
	dirs, err := moduleDirs(checkout)
	if err != nil {
		return nil, err
	}
	if dirs["Go"], err = commandOutput(exec.Command("go", "env", "GOROOT")); err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(dirs)) {
		entries, err := os.ReadDir(dirs[name])
		if err != nil {
			return nil, err
		}
		entries = slices.DeleteFunc(entries, func(e os.DirEntry) bool { return !licenseName.MatchString(e.Name()) })
		if len(entries) == 0 {
			return nil, fmt.Errorf("found no licence of %s in %s", name, dirs[name])
		}
		for _, entry := range entries {
			text, err := os.ReadFile(filepath.Join(dirs[name], entry.Name()))
			if err != nil {
				return nil, err
			}
			all = fmt.Appendf(all, "== %s ==\n\n%s\n", name, text)
		}
	}
	return all, nil
}

// moduleDirs returns the directory of each module that the command uses on any platform, by the module's path.
func moduleDirs(checkout string) (map[string]string, error) {
	const format = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}"
	dirs := map[string]string{}
	for _, system := range []string{"linux", "darwin", "windows"} {
		list := exec.Command("go", "list", "-tags="+buildTags, "-deps", "-f", format, mainPackage)
		list.Dir = checkout
		list.Env = append(os.Environ(), "GOOS="+system)
		modules, err := commandOutput(list)
		if err != nil {
			return nil, err
		}
		for module := range strings.SplitSeq(modules, "\n") {
			if name, dir, found := strings.Cut(module, " "); found {
				dirs[name] = dir
			}
		}
	}
	return dirs, nil
}
