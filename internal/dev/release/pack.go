package main

import (
	"debug/elf"
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/mod/semver"
)

const (
	goReleaser = "github.com/goreleaser/goreleaser/v2@v2.17.0"
	// oldestGlibc is the version that the .deb and .rpm packages ask for. Ubuntu 22.04 and RHEL 9 have it.
	oldestGlibc = "2.34"
)

//go:embed goreleaser.yaml
var goReleaserConfig string

// runGoReleaser compiles the command and packs it with the files in stageDir. The results go to builtDir.
func (r *release) runGoReleaser(stageDir, builtDir string) error {
	// A snapshot needs no tag and publishes nothing.
	cmd := exec.Command("go", "run", goReleaser, "release", "--snapshot", "--timeout=2h", "--config=-")
	config := strings.ReplaceAll(goReleaserConfig, "$OLDEST_GLIBC", oldestGlibc)
	cmd.Stdin = strings.NewReader(fmt.Sprintf("dist: %q\n%s", builtDir, config))
	cmd.Stdout, cmd.Stderr = os.Stderr, os.Stderr
	cmd.Env = append(os.Environ(),
		"STAGE="+stageDir,
		"VERSION="+r.version,
		"COMMIT_SUFFIX="+r.commitSuffix,
		"MAINTAINER="+r.maintainer,
		"DATE="+r.date.Format(time.RFC3339),
		fmt.Sprint("SOURCE_DATE_EPOCH=", r.date.Unix()),
		"BUILD_TAGS="+buildTags,
	)
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("GoReleaser failed: %w", err)
	}
	return nil
}

// checkGlibcVersion returns an error if a binary needs a newer glibc than its package asks for. That can happen
// if it is compiled on a newer system.
func checkGlibcVersion(builtDir string) error {
	binaries, _ := filepath.Glob(filepath.Join(builtDir, "glibc_*", "bin", "smoothsort"))
	if len(binaries) == 0 {
		return fmt.Errorf("GoReleaser left no binary for glibc in %s", builtDir)
	}
	for _, path := range binaries {
		binary, err := elf.Open(path)
		if err != nil {
			return err
		}
		symbols, err := binary.ImportedSymbols()
		binary.Close()
		if err != nil {
			return err
		}
		for _, symbol := range symbols {
			if needed, found := strings.CutPrefix(symbol.Version, "GLIBC_"); found && semver.Compare("v"+needed, "v"+oldestGlibc) > 0 {
				return fmt.Errorf("%s needs glibc %s, but the packages ask for %s; build on an older system, such as Debian 12", symbol.Name, needed, oldestGlibc)
			}
		}
	}
	return nil
}

// copyPackages copies the file of checksums, and the files that it lists, from builtDir to dir. It prints their paths.
func copyPackages(dir, builtDir string) error {
	const checksums = "SHA256SUMS"
	list, err := os.ReadFile(filepath.Join(builtDir, checksums))
	if err != nil {
		return err
	}
	var names []string
	for line := range strings.Lines(string(list)) {
		_, name, _ := strings.Cut(strings.TrimSpace(line), "  ")
		names = append(names, name)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	for _, name := range append(names, checksums) {
		contents, err := os.ReadFile(filepath.Join(builtDir, name))
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, name), contents, 0o666); err != nil {
			return err
		}
		fmt.Println(filepath.Join(dir, name))
	}
	return nil
}
