package lineio

import (
	"bytes"
	"io"
	"math/rand/v2"
	"testing"
	"testing/iotest"
	"unsafe"
)

// unevenLines returns lines of which a few are far longer than size.
func unevenLines(random *rand.Rand, size int) (text []byte) {
	for range 300 {
		length := random.IntN(size / 4)
		if random.IntN(30) == 0 {
			length = random.IntN(20 * size)
		}
		text = append(text, bytes.Repeat([]byte{byte('a' + random.IntN(26))}, length)...)
		text = append(text, '\n')
	}
	return text
}

func TestWindowGivesAllLines(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		size := 300 + random.IntN(4000)
		text := unevenLines(random, size)
		var src io.Reader = bytes.NewReader(append(text, 'z')) // the last line has no delimiter
		if seed%2 == 0 {
			src = iotest.HalfReader(src)
		}
		w := NewWindow(src, '\n', make([]byte, size), 1+random.IntN(size/3))

		var got []byte
		for !w.Ended() || len(w.Lines()) > 0 {
			if w.NeedsFill() {
				if err := w.Fill(t.Context()); err != nil {
					t.Fatal(err)
				}
			}
			line, _ := Cut(w.Lines(), '\n')
			got = append(append(got, line...), '\n')
			w.Consume(len(line) + 1)
		}
		if string(got) != string(text)+"z\n" {
			t.Fatalf("seed %d: got %d bytes for %d, or other ones", seed, len(got), len(text)+2)
		}
	}
}

// A readChecker fails the test if a read is smaller than minSize, or is not
// aligned within buffer.
type readChecker struct {
	io.Reader
	t       *testing.T
	buffer  []byte
	minSize int
}

func (r readChecker) Read(p []byte) (int, error) {
	offset := uintptr(unsafe.Pointer(&p[0])) - uintptr(unsafe.Pointer(&r.buffer[0]))
	if offset%alignment != 0 || len(p)%alignment != 0 || len(p) < r.minSize {
		r.t.Fatalf("a read of %d bytes at %d", len(p), offset)
	}
	return r.Reader.Read(p)
}

func TestReadsAreAligned(t *testing.T) {
	src := readChecker{bytes.NewReader(bytes.Repeat([]byte("a line of 19 bytes\n"), 10_000)), t, make([]byte, 5000), 1000}
	w := NewWindow(src, '\n', src.buffer, src.minSize)
	for !w.Ended() {
		if err := w.Fill(t.Context()); err != nil {
			t.Fatal(err)
		}
		start, _ := LineBounds(w.Lines(), len(w.Lines())*2/3, '\n')
		w.Consume(start)
	}
}
