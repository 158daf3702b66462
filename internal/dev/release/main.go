// Release builds the archives and packages for all platforms, and their checksums. Run it at the top of a
// checkout:
//
//	go run ./internal/dev/release [-version VERSION] [-maintainer 'NAME <EMAIL>'] [-dir DIR]
//
// This program writes the files that are installed beside the binary, such as the manual page. GoReleaser then
// compiles and packs everything, as goreleaser.yaml describes.
package main

import (
	"bytes"
	"cmp"
	"flag"
	"fmt"
	"net/mail"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"time"
)

const (
	mainPackage = "./cmd/smoothsort"
	// buildTags leaves out a Markdown library that would slow every start of the command.
	buildTags = "urfave_cli_no_docs"
)

// A release is one version being built.
type release struct {
	version      string // without a leading v
	commitSuffix string // what --version appends, as in "+81f6268" or "+81f6268.dirty"; empty for a clean tag or with -version
	maintainer   string
	date         time.Time
}

func main() {
	var r release
	flag.StringVar(&r.version, "version", "", "the version; by default the commit's tag, or else 0.0.0-pre and the commit's time")
	flag.StringVar(&r.maintainer, "maintainer", "", "the packages' maintainer, as 'NAME <EMAIL>'; by default the last committer")
	dir := flag.String("dir", "dist", "where the files go")
	flag.Parse()
	if err := r.build(*dir); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(2)
	}
}

// build puts the release's files in dir.
func (r *release) build(dir string) error {
	if err := r.completeFromGit(); err != nil {
		return err
	}
	if err := r.validate(); err != nil {
		return err
	}
	scratch, err := os.MkdirTemp(".", ".release") // GoReleaser packs only files that have a relative path
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	stageDir, builtDir := filepath.Join(scratch, "stage"), filepath.Join(scratch, "built")
	if err := r.stageFiles(stageDir); err != nil {
		return err
	}
	if err := r.runGoReleaser(stageDir, builtDir); err != nil {
		return err
	}
	if err := checkGlibcVersion(builtDir); err != nil {
		return err
	}
	return copyPackages(dir, builtDir)
}

// completeFromGit takes the date from the current commit, and the version and the maintainer too unless flags
// gave them. Outside a git checkout, the date is the present time and both flags are required.
func (r *release) completeFromGit() error {
	r.date = time.Now().UTC().Truncate(time.Second)
	commit, err := commandOutput(exec.Command("git", "log", "-1", "--format=%cI%n%h%n%cn <%ce>"))
	if err != nil {
		if r.version == "" || r.maintainer == "" {
			return fmt.Errorf("outside a git checkout, -version and -maintainer are needed: %w", err)
		}
		return nil
	}
	lines := strings.Split(commit, "\n")
	date, hash, committer := lines[0], lines[1], lines[2]
	if r.date, err = time.Parse(time.RFC3339, date); err != nil {
		return err
	}
	r.date = r.date.UTC()
	r.maintainer = cmp.Or(r.maintainer, committer)
	if r.version != "" {
		return nil
	}
	tag, _ := commandOutput(exec.Command("git", "describe", "--tags", "--exact-match", "--match=v[0-9]*"))
	r.version = cmp.Or(tag, "0.0.0-pre"+r.date.Format("20060102150405"))
	if changes, _ := commandOutput(exec.Command("git", "status", "--porcelain")); changes != "" {
		r.commitSuffix = "+" + hash + ".dirty"
	} else if tag == "" {
		r.commitSuffix = "+" + hash
	}
	return nil
}

// validVersion matches the versions that dpkg, rpm and apk all accept. apk is the strictest.
var validVersion = regexp.MustCompile(`^\d+\.\d+\.\d+(-(alpha|beta|pre|rc)\d*)?$`)

func (r *release) validate() error {
	r.version = strings.TrimPrefix(r.version, "v")
	if !validVersion.MatchString(r.version) {
		return fmt.Errorf("%q is not a version such as 1.2.0 or 1.2.0-rc1", r.version)
	}
	if address, err := mail.ParseAddress(r.maintainer); err != nil || address.Name == "" {
		return fmt.Errorf("the maintainer %q is not of the form 'NAME <EMAIL>'; give one with -maintainer", r.maintainer)
	}
	return nil
}

// commandOutput runs a program and returns what it prints, without the last newline.
func commandOutput(cmd *exec.Cmd) (string, error) {
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", cmd.Args[0], err, bytes.TrimSpace(stderr.Bytes()))
	}
	return strings.TrimSpace(string(out)), nil
}
