//go:build unix

package compression

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/smoothsort/smoothsort/internal/format"
)

var formatsWithTools = []*Format{&xzFormat, &bzip2Format}

// fakeTool puts a shell script first in PATH under the name of f's tool. The real tool answers the probe, and
// the script can run it as $real.
func fakeTool(t *testing.T, f *Format, script string) {
	t.Helper()
	probe := fmt.Sprintf(`[ "$*" = '%s' ] && [ ! -e "$0.probed" ] && : >"$0.probed" && exec "$real" "$@"`, strings.Join(f.tool.probeArgs, " "))
	replaceTool(t, f, probe+"\n"+script)
}

// replaceTool is like fakeTool, but the script must also answer the probe.
func replaceTool(t *testing.T, f *Format, script string) {
	t.Helper()
	path, err := exec.LookPath(f.tool.name)
	if err != nil {
		t.Skip(err)
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, f.tool.name), []byte("#!/bin/sh\nreal='"+path+"'\n"+script+"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
}

func writeWith(tools *Tools, dst io.Writer, f *Format, workers int, text []byte) error {
	w, err := NewWriter(dst, f.Name, workers, tools)
	if err != nil {
		return err
	}
	defer w.Abort()
	if _, err := w.Write(text); err != nil {
		return err
	}
	return w.Close()
}

func TestToolOutputMatchesRunningTheToolDirectly(t *testing.T) {
	text := sampleText(5000)
	for f, pipeline := range map[*Format]string{&xzFormat: "xz -T2 -1", &bzip2Format: "bzip2"} {
		want := filter(t, pipeline, text)
		for _, workers := range []int{1, 3} {
			var compressed bytes.Buffer
			err := writeWith(NewTools(t.Context()), &compressed, f, workers, text)
			if err != nil || compressed.Len() > len(want) || workers > 1 && !bytes.Equal(compressed.Bytes(), want) {
				t.Errorf("%s, %d workers: %v, and %d bytes for %d", f.Name, workers, err, compressed.Len(), len(want))
			}
			expect(t, f.Name, compressed.Bytes(), text, "")
		}
	}
}

func TestFailuresOfToolsAreErrors(t *testing.T) {
	text := sampleText(30_000)
	for _, f := range formatsWithTools {
		compressed := compress(t, f.Name, text)
		for script, want := range map[string]string{
			`"$real" "$@" | head -c 1000; kill -KILL $$`:     "failed (signal: killed)",
			`"$real" "$@"; echo "$0: no memory" >&2; exit 1`: "failed (exit status 1): no memory",
			`head -c 10 >/dev/null`:                          "failed (it ended before its input did)",
		} {
			for _, reading := range []bool{true, false} {
				if reading && f != &xzFormat {
					continue
				}
				t.Run(script, func(t *testing.T) {
					fakeTool(t, f, script)
					var err error
					if reading {
						_, _, err = decompressWith(NewTools(t.Context()), compressed, 2, 64<<20)
					} else {
						err = writeWith(NewTools(t.Context()), io.Discard, f, 2, text)
					}
					if err == nil || !strings.HasSuffix(err.Error(), f.Name+" "+want) || strings.Contains(err.Error(), "bad") {
						t.Errorf("%s, reading %t: %v", f.Name, reading, err)
					}
				})
			}
		}
	}
}

func TestBzip2IsReadWithoutTheTool(t *testing.T) {
	text := sampleText(30_000)
	compressed := compress(t, "bzip2", text)
	fakeTool(t, &bzip2Format, "exit 1")
	if got, _, err := decompressWith(NewTools(t.Context()), compressed, 2, 64<<20); err != nil || !bytes.Equal(got, text) {
		t.Errorf("%v, or wrong text", err)
	}
}

func TestLibrariesReplaceToolsThatDoNotWork(t *testing.T) {
	text := sampleText(100)
	for _, f := range formatsWithTools {
		for name, breakTool := range map[string]func(*testing.T){
			"missing": func(t *testing.T) { t.Setenv("PATH", t.TempDir()) },
			"broken":  func(t *testing.T) { replaceTool(t, f, "echo unknown option >&2; exit 1") },
			"mute":    func(t *testing.T) { replaceTool(t, f, "exit 0") },
			"in the working directory": func(t *testing.T) {
				fakeTool(t, f, "exit 1")
				t.Chdir(filepath.SplitList(os.Getenv("PATH"))[0])
				t.Setenv("PATH", ".")
			},
		} {
			t.Run(name, func(t *testing.T) {
				breakTool(t)
				var compressed bytes.Buffer
				if err := writeWith(NewTools(t.Context()), &compressed, f, 2, text); err != nil {
					t.Fatal(err)
				}
				expect(t, f.Name, compressed.Bytes(), text, "")
			})
		}
	}
}

func TestToolsTakeNoArgumentsFromTheEnvironment(t *testing.T) {
	t.Setenv("XZ_OPT", "--single-stream")
	t.Setenv("XZ_DEFAULTS", "--format=lzma")
	t.Setenv("BZIP2", os.DevNull)
	text := sampleText(10)
	for _, f := range formatsWithTools {
		var compressed bytes.Buffer
		if err := writeWith(NewTools(t.Context()), &compressed, f, 2, text); err != nil {
			t.Fatal(err)
		}
		expect(t, f.Name, bytes.Repeat(compressed.Bytes(), 2), slices.Concat(text, text), "")
	}
}

func TestAnOldXZGetsNoOptionThatItLacks(t *testing.T) {
	sized := filter(t, "xz -T2 -0", sampleText(10))
	replaceTool(t, &xzFormat, `case "$*" in
		*--version*) echo XZ_VERSION=50020052;;
		*-mt-*|*+1*) exit 1;;
		*) exec "$real" "$@";;
		esac`)
	tools := NewTools(t.Context())
	_, _, err := decompressWith(tools, sized, 2, 64<<20)
	if err := errors.Join(err, writeWith(tools, io.Discard, &xzFormat, 1, nil)); err != nil || tools.started != 2 {
		t.Errorf("%v, with %d processes", err, tools.started)
	}
}

func TestThreadsOfXZComeOutOfTheBudget(t *testing.T) {
	const budget = 64 << 20
	sized := filter(t, "xz -T2 -6", sampleText(10))
	_, alone, err := decompressWith(NewTools(t.Context()), sized, 1, budget)
	_, shared, sharedErr := decompressWith(NewTools(t.Context()), sized, 16, budget)
	if err := errors.Join(err, sharedErr); err != nil || shared <= alone || shared > budget/3 {
		t.Errorf("%v; %d bytes for one worker, and %d for many", err, alone, shared)
	}
	for budget, want := range map[int64]int{8 << 20: 1, 64 << 20: 2, 256 << 20: 8} {
		if got := WriterWorkers("xz", budget, 8); got != want {
			t.Errorf("%d threads write within %d bytes; want %d", got, budget, want)
		}
	}
}

func TestManySmallFilesStartFewProcesses(t *testing.T) {
	for f, processes := range map[*Format]int{&xzFormat: 8, &bzip2Format: 0} {
		tools := NewTools(t.Context())
		for i := range 30 {
			text := sampleText(i * 7 % 30)
			compressed := filter(t, fmt.Sprintf("%s -%d", f.Name, 1+i%2), text)
			in := &format.Input{Reader: bytes.NewReader(compressed), Workers: func() int { return 1 }, SourceStalled: func() bool { return false }, Modified: time.Now()}
			if err := (Decompressor{Budget: func() int64 { return 1 << 30 }, Tools: tools}).Open(in); err != nil {
				t.Fatal(err)
			}
			if i%4 == 0 { // the next input must not get this one's unread text
				in.Read(make([]byte, 1))
				in.Close()
			} else if got, err := io.ReadAll(in); errors.Join(err, in.Close()) != nil || !bytes.Equal(got, text) {
				t.Fatalf("%s: %q, %v", f.Name, got, err)
			}
		}
		if tools.started != processes || tools.running != 0 {
			t.Errorf("%s: %d were started, and %d are running", f.Name, tools.started, tools.running)
		}
	}
}

func TestAToolThatHangsEndsWithItsJob(t *testing.T) {
	for _, reading := range []bool{true, false} {
		t.Run(fmt.Sprint(reading), func(t *testing.T) {
			compressed := compress(t, "xz", sampleText(10))
			fakeTool(t, &xzFormat, `: >"$0.started"; sleep 600`)
			ctx, cancel := context.WithCancel(t.Context())
			ended := make(chan error)
			go func() {
				if reading {
					_, _, err := decompressWith(NewTools(ctx), compressed, 1, 64<<20)
					ended <- err
				} else {
					ended <- writeWith(NewTools(ctx), io.Discard, &xzFormat, 1, nil)
				}
			}()
			script, _ := exec.LookPath("xz")
			for _, err := os.Stat(script + ".started"); err != nil; _, err = os.Stat(script + ".started") {
				time.Sleep(time.Millisecond)
			}
			cancel()
			if err := <-ended; !errors.Is(err, context.Canceled) {
				t.Error(err)
			}
		})
	}
}

type failingWriter struct{}

func (failingWriter) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestAFailedWriteIsNotBlamedOnTheTool(t *testing.T) {
	for _, f := range formatsWithTools {
		if err := writeWith(NewTools(t.Context()), failingWriter{}, f, 1, sampleText(10_000)); !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("%s: %v", f.Name, err)
		}
	}
}
