package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"unsafe"

	"golang.org/x/sys/windows"
)

// startWithPipes starts a command, and returns the pipes to its standard input and from its standard output.
func startWithPipes(t *testing.T, cmd *exec.Cmd) (io.WriteCloser, io.ReadCloser) {
	t.Helper()
	stdin, inErr := cmd.StdinPipe()
	stdout, outErr := cmd.StdoutPipe()
	if err := cmd.Start(); inErr != nil || outErr != nil || err != nil {
		t.Fatal(inErr, outErr, err)
	}
	t.Cleanup(func() {
		cmd.Process.Kill()
		cmd.Wait()
	})
	return stdin, stdout
}

func TestClosedPipeEndsSmoothsortSilently(t *testing.T) {
	t.Parallel()
	var stderr bytes.Buffer
	cmd := command(binary(t), writeFile(t, t.TempDir(), "in", scrambledLines("%d", 500_000)))
	cmd.Stderr = &stderr
	_, stdout := startWithPipes(t, cmd)
	stdout.Read(make([]byte, 1))
	stdout.Close()
	cmd.Wait()
	if status := cmd.ProcessState.ExitCode(); status != 141 || stderr.Len() > 0 {
		t.Errorf("status %d, stderr %q", status, &stderr)
	}
}

func TestANamedPipeIsOpenedOnlyOnce(t *testing.T) {
	t.Parallel()
	path := fmt.Sprint(`\\.\pipe\smoothsort-test-`, os.Getpid())
	pipe, err := windows.CreateNamedPipe(windows.StringToUTF16Ptr(path), windows.PIPE_ACCESS_OUTBOUND, windows.PIPE_TYPE_BYTE, 1, 4096, 4096, 0, nil)
	if err != nil {
		t.Fatal(err)
	}
	go func() { // serves one client
		defer windows.CloseHandle(pipe)
		windows.ConnectNamedPipe(pipe, nil)
		windows.Write(pipe, []byte("b\na\n"))
		windows.FlushFileBuffers(pipe)
	}()
	if got := run(t, command(binary(t), path), nil); got != (outcome{stdout: "a\nb\n"}) {
		t.Error(got)
	}
}

func TestAKilledSortLeavesTheInputIntactAndNoTemporaryFiles(t *testing.T) {
	t.Parallel()
	dir, text := t.TempDir(), scrambledLines("%d", 500_000)
	path := writeFile(t, dir, "f", text)
	cmd := command(binary(t), "-S1M", "-T", dir, "-o", path, path, "-")
	stdin, _ := startWithPipes(t, cmd)
	// This is more than a pipe holds, so when the write returns, the file has been read and spilled.
	if _, err := stdin.Write(text); err != nil {
		t.Fatal(err)
	}
	cmd.Process.Kill()
	cmd.Wait()
	left, _ := filepath.Glob(filepath.Join(dir, "*"))
	if now, _ := os.ReadFile(path); len(left) != 1 || !bytes.Equal(now, text) {
		t.Errorf("the directory has %q, and the input has %d of its %d bytes", left, len(now), len(text))
	}
}

func TestPeakMemoryStaysWithinTheBudget(t *testing.T) {
	t.Parallel()
	// Long lines fill the region for text, and then short lines the region for refs. The budget holds only if
	// the first region gives its pages back.
	text := append(scrambledLines("%d"+strings.Repeat(" text", 200), 100_000), scrambledLines("%d", 4_000_000)...)
	const budget = 96 << 20
	cmd := command(binary(t), "-S96M", writeFile(t, t.TempDir(), "in", text))
	_, stdout := startWithPipes(t, cmd)
	// The end of the output stays unread, so that the process is still there to be measured.
	if _, err := io.CopyN(io.Discard, stdout, int64(len(text))-4<<20); err != nil {
		t.Fatal(err)
	}
	const forWine = 22 << 20 // what a process takes under Wine before it does anything
	if peak := peakWorkingSet(t, cmd.Process); peak < budget/2 || peak > budget*11/10+20<<20+forWine {
		t.Errorf("peak of %.1f MiB", float64(peak)/(1<<20))
	}
}

// peakWorkingSet returns the most memory that a running process has had resident.
func peakWorkingSet(t *testing.T, process *os.Process) uintptr {
	t.Helper()
	var counters struct { // PROCESS_MEMORY_COUNTERS
		size, pageFaults uint32
		peakWorkingSet   uintptr
		_                [7]uintptr
	}
	getInfo := windows.NewLazySystemDLL("kernel32.dll").NewProc("K32GetProcessMemoryInfo")
	err := process.WithHandle(func(handle uintptr) {
		if ok, _, err := getInfo.Call(handle, uintptr(unsafe.Pointer(&counters)), unsafe.Sizeof(counters)); ok == 0 {
			t.Error(err)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return counters.peakWorkingSet
}
