package child

import (
	"io"
	"os"
	"os/exec"
	"testing"
)

// TestMain lets the test binary act as a launcher, and as the filter that the launcher starts.
func TestMain(m *testing.M) {
	switch os.Args[len(os.Args)-1] {
	case "launcher":
		filter := exec.Command(os.Args[0], "filter")
		filter.Stdin, filter.Stdout = os.Stdin, os.Stdout
		filter.Run()
	case "filter":
		io.Copy(os.Stdout, os.Stdin)
	default:
		m.Run()
	}
}

func TestKillingALauncherEndsTheProgramBehindIt(t *testing.T) {
	p, err := Start(t.Context(), os.Args[0], "launcher")
	if err != nil {
		t.Fatal(err)
	}
	fed := make(chan error)
	go func() {
		_, err := p.Stdin.Write(make([]byte, 8<<20)) // more than the pipes hold
		fed <- err
	}()
	if _, err := p.Stdout.Read(make([]byte, 1)); err != nil {
		t.Fatal(err)
	}
	p.Kill()
	if feedErr, exitErr := <-fed, p.Wait(); feedErr == nil || exitErr == nil {
		t.Errorf("feeding gave %v, and waiting gave %v", feedErr, exitErr)
	}
}
