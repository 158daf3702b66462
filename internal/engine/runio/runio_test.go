package runio

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/smoothsort/smoothsort/internal/engine/effort"
)

var kinds = []effort.Level{effort.S2, effort.Zstd, effort.None}

func encode(kind effort.Level, writes ...[]byte) []byte {
	var run bytes.Buffer
	w := NewWriter(&run, kind)
	for _, p := range writes {
		w.Write(p)
	}
	w.Close()
	return run.Bytes()
}

func decode(run []byte) ([]byte, error) { return io.ReadAll(NewReader(bytes.NewReader(run))) }

func TestRoundTrip(t *testing.T) {
	noise := make([]byte, 3*BlockSize+1)
	rand.NewChaCha8([32]byte{}).Read(noise)
	prose := bytes.Repeat([]byte("all work and no play\n"), 10_000)
	for _, kind := range kinds {
		for _, text := range [][]byte{nil, noise[:1], noise[:BlockSize], noise, prose} {
			if err := iotest.TestReader(NewReader(bytes.NewReader(encode(kind, text))), text); err != nil {
				t.Errorf("%v, %d bytes: %.200v", kind, len(text), err)
			}
		}
		if size := len(encode(kind, noise)); size != len(noise)+len(magic)+1+5*headerSize {
			t.Errorf("%v: noise grew to %d bytes", kind, size)
		}
		if size := len(encode(kind, prose)); (size < len(prose)/4) != (kind != effort.None) {
			t.Errorf("%v: prose took %d bytes", kind, size)
		}
	}
}

func TestEveryFlipAndCutIsFound(t *testing.T) {
	first, second := bytes.Repeat([]byte("ab\n"), 40), []byte("c\n")
	for _, kind := range kinds {
		run := encode(kind, first, second)
		damaged := [][]byte{append(slices.Clone(run), 0)}
		for bit := range 8 * len(run) {
			flipped := slices.Clone(run)
			flipped[bit/8] ^= 1 << (bit % 8)
			damaged = append(damaged, flipped, run[:bit/8])
		}
		w, start, end := NewWriter(nil, kind), run[:len(magic)+1], run[len(run)-headerSize:]
		damaged = append(damaged, slices.Concat(start, w.Pack(nil, first), end))
		for _, bad := range damaged {
			if got, err := decode(bad); !errors.Is(err, ErrCorrupt) || !bytes.HasPrefix(slices.Concat(first, second), got) {
				t.Fatalf("%v: %x gave %q, %v", kind, bad, got, err)
			}
		}
		if _, err := decode(slices.Concat(start, w.Pack(nil, second), w.Pack(nil, first), end)); !errors.Is(err, ErrCorrupt) {
			t.Errorf("%v: swapped blocks gave %v", kind, err)
		}
	}
}

func FuzzReader(f *testing.F) {
	for _, kind := range kinds {
		run := encode(kind, bytes.Repeat([]byte("line\n"), 30))
		f.Add(run, byte(kind), uint16(150))
		f.Add(run[len(magic)+1+headerSize:len(run)-headerSize], run[len(magic)+1], uint16(150))
	}
	f.Fuzz(func(t *testing.T, data []byte, method byte, size uint16) {
		if _, err := decode(data); err != nil && !errors.Is(err, ErrCorrupt) {
			t.Errorf("as a run: %v", err)
		}
		// With the right checksum, the data gets through to the decompressors.
		h := newHeader(method, int(size), len(data))
		h.setChecksum(h.sum(data))
		end := endHeader(h.extend(0))
		got, err := decode(slices.Concat([]byte(magic), []byte{version}, h[:], data, end[:]))
		if err == nil && len(got) != int(size) || err != nil && !errors.Is(err, ErrCorrupt) {
			t.Errorf("as a block of %d bytes: %d bytes, %v", size, len(got), err)
		}
	})
}
