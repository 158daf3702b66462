package input

import (
	"bytes"
	"io"
	"math/rand/v2"
	"os"
	"testing"
	"time"
)

func TestAPipeIsReadDuringASpill(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	text := make([]byte, 3<<20)
	rand.NewChaCha8([32]byte{}).Read(text)
	w.Write(text[:1])
	set := NewSet(t.Context(), []io.Reader{r}, Config{Progress: func(int) {}})
	stream, err := set.Open(0)
	if err != nil {
		t.Fatal(err)
	}
	defer stream.Close()

	// A spill that is quicker than the reading before it gets the pipe a buffer.
	const runSize, bufferSize = 8 << 20, 2 << 20
	for stream.Borrowed() == 0 {
		time.Sleep(10 * time.Millisecond)
		set.Preload(t.Context(), stream, runSize)()
	}
	if stream.Borrowed() != bufferSize {
		t.Errorf("borrowed %d bytes, want %d", stream.Borrowed(), bufferSize)
	}

	// Each of these writes is larger than the pipe, and so ends only if the pipe is read.
	stop := set.Preload(t.Context(), stream, runSize)
	w.Write(text[1 : 1<<20+1<<19])
	stop()
	got := make([]byte, 1<<20+1<<18)
	if _, err := io.ReadFull(stream, got); err != nil {
		t.Fatal(err)
	}
	stop = set.Preload(t.Context(), stream, runSize)
	w.Write(text[1<<20+1<<19:])
	w.Close()
	stop()
	if rest, err := io.ReadAll(stream); err != nil || !bytes.Equal(append(got, rest...), text) {
		t.Errorf("%v, or wrong text", err)
	}
}
