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
	room := func() int {
		size, err := unix.FcntlInt(w.Fd(), unix.F_GETPIPE_SZ, 0)
		if err != nil {
			t.Fatal(err)
		}
		return size
	}
	usual := room()
	if usual != 64<<10 {
		t.Skipf("pipes here start with room for %d bytes", usual)
	}
	go io.Copy(io.Discard, r)

	out := &direct{file: w}
	for _, wantWide := range []bool{false, false, true, true} {
		if _, err := out.Write(make([]byte, 400<<10)); err != nil {
			t.Fatal(err)
		}
		if got := room(); got > usual != wantWide {
			t.Errorf("after %d bytes, the pipe has room for %d", out.total, got)
		}
	}
}
