package outfile

import (
	"io"
	"os"
	"testing"

	"golang.org/x/sys/unix"
)

func TestOnlyLongOutputWidensAPipe(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	defer w.Close()
	capacity := func() int {
		size, err := unix.FcntlInt(w.Fd(), unix.F_GETPIPE_SZ, 0)
		if err != nil {
			t.Fatal(err)
		}
		return size
	}
	initial := capacity()
	if initial != 64<<10 {
		t.Skipf("pipes here start with room for %d bytes", initial)
	}
	go io.Copy(io.Discard, r)

	out := &directOutput{file: w}
	for _, wantWide := range []bool{false, false, true, true} {
		if _, err := out.Write(make([]byte, 400<<10)); err != nil {
			t.Fatal(err)
		}
		if got := capacity(); got > initial != wantWide {
			t.Errorf("after %d bytes, the pipe has room for %d", out.written, got)
		}
	}
}
