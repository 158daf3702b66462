package child

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"runtime"
	"testing"
	"time"
)

// echo expects p to copy its input.
func echo(t *testing.T, p *Process) {
	t.Helper()
	io.WriteString(p.Stdin, "text")
	p.Stdin.Close()
	got, _ := io.ReadAll(p.Stdout)
	if err := p.Wait(); err != nil || string(got) != "text" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestProgramIsFoundWithoutPATH(t *testing.T) {
	t.Setenv("PATH", "") // restores PATH when the test ends
	if _, err := Start(t.Context(), "cat"); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("an empty PATH is the working directory, but got %v", err)
	}
	os.Unsetenv("PATH")
	p, err := Start(t.Context(), "cat")
	if err != nil {
		t.Fatal(err)
	}
	echo(t, p)
}

func TestProgramOutlivesTheThreadThatAskedForIt(t *testing.T) {
	// The runtime never ends the main thread, so one of the tries may prove nothing.
	for range 3 {
		started := make(chan *Process)
		go func() {
			runtime.LockOSThread()
			p, err := Start(t.Context(), "cat")
			if err != nil {
				t.Error(err)
			}
			started <- p
		}()
		if p := <-started; p != nil {
			time.Sleep(20 * time.Millisecond) // for the thread to end
			echo(t, p)
		}
	}
}
