// Release builds a tarball, a Debian package and their checksums for this
// platform. Run it at the top of a checkout:
//
//	go run ./internal/dev/release [-version VERSION] [-dir DIR]
package main

import (
	"bytes"
	"crypto/sha256"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"time"
)

// A release is one version being built.
type release struct {
	version, dir string
	date         time.Time
	stagingDir   string // a temporary directory that holds usr/ as it will be installed
}

func main() {
	var r release
	flag.StringVar(&r.version, "version", "", "the version; by default the commit's tag, or else its date and hash")
	flag.StringVar(&r.dir, "dir", "dist", "where the files go")
	flag.Parse()
	if err := r.build(); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(2)
	}
}

func (r *release) build() (err error) {
	if err := r.setVersionAndDate(); err != nil {
		return err
	}
	if r.stagingDir, err = os.MkdirTemp("", "release"); err != nil {
		return err
	}
	defer os.RemoveAll(r.stagingDir)
	if err := r.stageFiles(); err != nil {
		return err
	}
	if err := os.MkdirAll(r.dir, 0o777); err != nil {
		return err
	}
	packers := []func() (string, error){r.tarball}
	if runtime.GOOS == "linux" {
		packers = append(packers, r.deb)
	}
	var sums []byte
	for _, pack := range packers {
		path, err := pack()
		if err != nil {
			return err
		}
		packed, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(packed), filepath.Base(path))
		fmt.Println(path)
	}
	return os.WriteFile(filepath.Join(r.dir, "SHA256SUMS"), sums, 0o666)
}

// setVersionAndDate takes the date from the current commit, and the version too unless -version gave one.
// Outside a git checkout, the date is the present time and -version is required.
func (r *release) setVersionAndDate() error {
	r.date = time.Now().UTC()
	commit, gitErr := commandOutput("git", "log", "-1", "--format=%cI %h")
	date, hash, _ := strings.Cut(commit, " ")
	if committed, err := time.Parse(time.RFC3339, date); err == nil {
		r.date = committed.UTC()
	}
	if r.version == "" {
		if gitErr != nil {
			return fmt.Errorf("outside a git checkout, -version is needed: %w", gitErr)
		}
		r.version, _ = commandOutput("git", "describe", "--tags", "--exact-match", "--match=v[0-9]*")
		if r.version == "" {
			r.version = "0.0.0-" + r.date.Format("20060102150405") + "-" + hash
		}
		if changes, _ := commandOutput("git", "status", "--porcelain"); changes != "" {
			r.version += "+dirty"
		}
	}
	r.version = strings.TrimPrefix(r.version, "v")
	if !regexp.MustCompile(`^[0-9][-+.0-9A-Za-z]*$`).MatchString(r.version) {
		return fmt.Errorf("%q is not a version such as 1.2.0", r.version)
	}
	return nil
}

// commandOutput runs a program and returns what it prints, without the last newline.
func commandOutput(name string, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.Command(name, args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", name, err, bytes.TrimSpace(stderr.Bytes()))
	}
	return strings.TrimSpace(string(out)), nil
}
