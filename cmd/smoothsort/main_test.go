package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/smoothsort/smoothsort/internal/dev/gnu/gnutest"
)

func TestMain(m *testing.M) {
	testscript.Main(cleanupRunner{m}, map[string]func(){"smoothsort": main})
}

// cleanupRunner runs the tests and then removes the files that they share. TestMain cannot do that, because
// testscript.Main does not return.
type cleanupRunner struct{ *testing.M }

func (m cleanupRunner) Run() int {
	defer gnutest.RemoveLocales()
	defer func() { os.RemoveAll(buildDir) }()
	return m.M.Run()
}

var thorough = flag.Bool("thorough", false, "run every case under every tuning, and the tests that take much memory")

// buildDir holds the programs that the tests have built. It is empty until makeBuildDir is called.
var buildDir string

var makeBuildDir = sync.OnceValue(func() (err error) {
	if buildDir, err = os.MkdirTemp("", "smoothsort"); err != nil {
		return err
	}
	return os.Chmod(buildDir, 0o755)
})

// goBuild builds the package pkg as the program name in buildDir, and returns the program's path.
func goBuild(name, pkg string) (path string, err error) {
	if err := makeBuildDir(); err != nil {
		return "", err
	}
	path = filepath.Join(buildDir, name)
	if runtime.GOOS == "windows" {
		path += ".exe"
	}
	if output, err := exec.Command("go", "build", "-o", path, pkg).CombinedOutput(); err != nil {
		return "", fmt.Errorf("go build: %w\n%s", err, output)
	}
	return path, nil
}

// buildSmoothsort builds the command, unless SMOOTHSORT_BINARY has the absolute path of one to test. Under Wine
// there is no go command to build it with.
var buildSmoothsort = sync.OnceValues(func() (string, error) {
	if path := os.Getenv("SMOOTHSORT_BINARY"); path != "" {
		return path, nil
	}
	return goBuild("smoothsort", ".")
})

// binary returns the path of the command, built as users get it. The test binary could stand in for it, but
// starts more slowly, and under the race detector does not stay within any memory limit.
func binary(t *testing.T) string {
	t.Helper()
	path, err := buildSmoothsort()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// An outcome is all that a caller sees of a run.
type outcome struct {
	stdout, stderr string
	status         int
}

func (o outcome) String() string {
	return fmt.Sprintf("status %d, stderr %.200q, stdout %.200q", o.status, o.stderr, o.stdout)
}

// command prepares a run in the C locale, under the name sort.
func command(path string, args ...string) *exec.Cmd {
	cmd := exec.Command(path, args...)
	cmd.Args[0], cmd.Env = "sort", []string{"PATH=" + os.Getenv("PATH"), "TMPDIR=" + os.TempDir()}
	return cmd
}

func run(t *testing.T, cmd *exec.Cmd, stdin []byte) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd.Stdin, cmd.Stdout, cmd.Stderr = bytes.NewReader(stdin), &stdout, &stderr
	if err := cmd.Run(); err != nil && !errors.As(err, new(*exec.ExitError)) {
		t.Fatal(err)
	}
	return outcome{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

func writeFile(t *testing.T, dir, name string, text []byte) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, text, 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// scrambledLines returns count lines. Each is format applied to a number below count, in scrambled order.
func scrambledLines(format string, count int) (text []byte) {
	for i := range count {
		text = fmt.Appendf(text, format+"\n", i*7919%count)
	}
	return text
}

func needsCgo(t *testing.T) {
	t.Helper()
	info, _ := debug.ReadBuildInfo()
	if !slices.Contains(info.Settings, debug.BuildSetting{Key: "CGO_ENABLED", Value: "1"}) {
		t.Skip("needs a build with cgo")
	}
}
