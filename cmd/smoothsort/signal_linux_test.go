package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/creack/pty"
)

// start runs cmd with text on its standard input, which stays open.
func start(t *testing.T, cmd *exec.Cmd, text []byte) io.WriteCloser {
	t.Helper()
	// A signal that is ignored here, as under nohup, would be ignored by cmd too.
	for _, s := range []os.Signal{syscall.SIGINT, syscall.SIGHUP, syscall.SIGQUIT} {
		if signal.Ignored(s) {
			signal.Notify(make(chan os.Signal, 1), s)
		}
	}
	stdin, err := cmd.StdinPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { cmd.Process.Kill(); cmd.Wait() })
	if _, err := stdin.Write(text); err != nil {
		t.Fatal(err)
	}
	return stdin
}

func expectKilledBy(t *testing.T, cmd *exec.Cmd, signal syscall.Signal) {
	t.Helper()
	err := cmd.Wait()
	if status := cmd.ProcessState.Sys().(syscall.WaitStatus); !status.Signaled() || status.Signal() != signal {
		t.Errorf("ended with %v, want %v", err, signal)
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("timed out waiting until ", what)
		}
	}
}

func TestSignalsLeaveTheInputIntactAndNoTemporaryFiles(t *testing.T) {
	t.Parallel()
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGKILL} {
		// A merge writes as it reads, so it is stopped with half of its output made.
		for _, args := range [][]string{{"-S64K"}, {"-m"}} {
			dir, text := t.TempDir(), numberLines(1_000_000)
			file := writeFile(t, dir, "file", text)
			cmd := command(binary(t), append(args, "-T", dir, "-o", file, "-", file)...)
			start(t, cmd, text)
			cmd.Process.Signal(signal)
			expectKilledBy(t, cmd, signal)
			left, _ := os.ReadDir(dir)
			if now, _ := os.ReadFile(file); len(left) != 1 || !bytes.Equal(now, text) {
				t.Errorf("%v, %s: left %v, with %d bytes in the file", signal, args, left, len(now))
			}
		}
	}
}

func TestEverySignalThatKillsACProgramKillsSmoothsort(t *testing.T) {
	t.Parallel()
	needsCgo(t)
	harmless := []syscall.Signal{
		syscall.SIGSTOP, syscall.SIGTSTP, syscall.SIGTTIN, syscall.SIGTTOU, syscall.SIGCONT, syscall.SIGCHLD, syscall.SIGURG, syscall.SIGWINCH,
		32, 33, // the C library's own
	}
	for signal := syscall.Signal(1); signal <= 36; signal++ {
		for _, args := range []string{"", "-o file - file"} { // without clean-up, and with
			if slices.Contains(harmless, signal) {
				continue
			}
			dir := t.TempDir()
			writeFile(t, dir, "file", nil)
			var stderr bytes.Buffer
			cmd := shell(t, dir, `ulimit -c 0; exec "$0" `+args)
			cmd.Stderr = &stderr
			start(t, cmd, numberLines(10_000)) // more than the pipe holds, so it has begun to read
			cmd.Process.Signal(signal)
			expectKilledBy(t, cmd, signal)
			if left, _ := os.ReadDir(dir); stderr.Len() > 0 || len(left) != 1 {
				t.Errorf("%v: said %q, and left %v", signal, &stderr, left)
			}
		}
	}
}

func TestIgnoredSignalsStayIgnored(t *testing.T) {
	t.Parallel()
	needsCgo(t)
	for _, args := range []string{"", "-o file - file"} { // without clean-up, and with
		dir := t.TempDir()
		writeFile(t, dir, "file", nil)
		cmd := shell(t, dir, `trap '' HUP QUIT TERM USR1 PIPE; exec "$0" `+args)
		stdin := start(t, cmd, numberLines(10_000))
		for _, signal := range []syscall.Signal{syscall.SIGHUP, syscall.SIGQUIT, syscall.SIGTERM, syscall.SIGUSR1, syscall.SIGPIPE} {
			cmd.Process.Signal(signal)
		}
		stdin.Close()
		if err := cmd.Wait(); err != nil {
			t.Errorf("%q: %v", args, err)
		}
	}
}

// Linux discards a signal for process 1 unless that process has a handler for it.
func TestSIGTERMEndsProcessOneOfAContainer(t *testing.T) {
	t.Parallel()
	needsCgo(t)
	container := &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWUSER | syscall.CLONE_NEWPID}
	probe := command(binary(t), "--version")
	probe.SysProcAttr = container
	if err := probe.Run(); err != nil {
		t.Skip("cannot start a process in new namespaces: ", err)
	}

	cmd := command(binary(t))
	cmd.SysProcAttr = container
	stdin := start(t, cmd, numberLines(10_000))
	cmd.Process.Signal(syscall.SIGTERM)
	// If the signal was discarded, end the input so that Wait returns.
	timeout := time.AfterFunc(time.Minute, func() { stdin.Close() })
	defer timeout.Stop()
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 128+int(syscall.SIGTERM) {
		t.Errorf("ended with %v", err)
	}
}

func TestBarFitsTheScreen(t *testing.T) {
	t.Parallel()
	for _, columns := range []uint16{25, 40, 50, 60, 80} {
		screen, terminal, err := pty.Open()
		if err != nil {
			t.Skip("no pseudo-terminal: ", err)
		}
		defer screen.Close()
		pty.Setsize(screen, &pty.Winsize{Rows: 24, Cols: columns})
		cmd := command(binary(t), "--progress")
		cmd.Stderr = terminal
		start(t, cmd, numberLines(10_000)).Close()
		terminal.Close()
		shown, _ := io.ReadAll(screen)
		widest := 0
		for line := range strings.SplitSeq(regexp.MustCompile("\x1b\\[[0-9]*[A-Za-z]").ReplaceAllString(string(shown), ""), "\r") {
			widest = max(widest, utf8.RuneCountInString(line))
		}
		if widest == 0 || widest >= int(columns) {
			t.Errorf("%d columns: showed %q", columns, shown)
		}
	}
}

func TestSignalsKillChildProcesses(t *testing.T) {
	t.Parallel()
	const stall = "#!/bin/sh\n[ \"$1\" = --robot ] && exec echo XZ_VERSION=50040012\necho $$ > pid\nexec sleep 100\n"
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGKILL} {
		for _, args := range []string{"-S1 --compress-program=xz", "-m -o out.xz", "in.xz"} {
			dir := t.TempDir()
			os.Chmod(writeFile(t, dir, "xz", []byte(stall)), 0o755)
			writeFile(t, dir, "in.xz", []byte("\xFD7zXZ\x00"))
			cmd := shell(t, dir, `PATH=$PWD:/bin:/usr/bin exec "$0" `+args)
			start(t, cmd, numberLines(5000))
			var pid []byte
			eventually(t, "it runs", func() bool { pid, _ = os.ReadFile(filepath.Join(dir, "pid")); return len(pid) > 0 })
			cmd.Process.Signal(signal)
			expectKilledBy(t, cmd, signal)
			eventually(t, "it ends", func() bool {
				stat, err := os.ReadFile(fmt.Sprintf("/proc/%s/stat", bytes.TrimSpace(pid)))
				return err != nil || bytes.Contains(stat, []byte(") Z "))
			})
		}
	}
}

func TestClosedPipeKillsSmoothsortSilently(t *testing.T) {
	t.Parallel()
	for _, args := range [][]string{{}, {"-S64K", "--compress-program=gzip"}, {"-o", "/dev/stdout"}} {
		var stderr bytes.Buffer
		cmd := command(binary(t), args...)
		stdout, _ := cmd.StdoutPipe()
		cmd.Stderr = &stderr
		start(t, cmd, numberLines(100_000)).Close()
		stdout.Read(make([]byte, 1))
		stdout.Close()
		expectKilledBy(t, cmd, syscall.SIGPIPE)
		if stderr.Len() > 0 {
			t.Errorf("%s: said %q", args, &stderr)
		}
	}
}

func TestBarAppearsOnATerminalAndClearsItself(t *testing.T) {
	t.Parallel()
	for _, interrupted := range []bool{false, true} {
		screen, terminal, err := pty.Open()
		if err != nil {
			t.Skip("no pseudo-terminal: ", err)
		}
		defer screen.Close()
		cmd := command(binary(t))
		cmd.Stderr = terminal
		began, stdin := time.Now(), start(t, cmd, numberLines(10_000))
		terminal.Close()

		var shown []byte
		for chunk := make([]byte, 1024); !bytes.Contains(shown, []byte("/s")); {
			n, err := screen.Read(chunk)
			shown = append(shown, chunk[:n]...)
			if err != nil {
				t.Fatal(err)
			}
		}
		if !bytes.Contains(shown, []byte("reading")) || time.Since(began) < barDelay {
			t.Errorf("showed %q after %v", shown, time.Since(began))
		}
		if interrupted {
			cmd.Process.Signal(syscall.SIGINT)
			expectKilledBy(t, cmd, syscall.SIGINT)
		} else {
			stdin.Close()
		}
		if rest, _ := io.ReadAll(screen); !strings.HasSuffix(string(rest), "\x1b[2K\r") {
			t.Errorf("interrupted %v: ended with %q", interrupted, rest)
		}
	}
}
