package runio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/smoothsort/smoothsort/internal/engine/effort"
	"github.com/smoothsort/smoothsort/internal/engine/frontcode"
)

// A kind is a configuration of a Writer, with the method that it should use for a block of sorted lines.
type kind struct {
	level    effort.Level
	version1 bool
	method   byte
}

var kinds = []kind{
	{effort.None, true, methodRaw}, {effort.S2, true, methodS2}, {effort.Zstd, true, methodZstd},
	{effort.None, false, methodRaw}, {effort.Lines, false, methodLines},
	{effort.S2, false, methodLines | methodS2}, {effort.Zstd, false, methodLines | methodZstd},
}

const firstBlock = len(magic) + 1

func (k kind) newWriter(dst io.Writer) *Writer {
	if k.version1 {
		return NewVersion1Writer(dst, k.level)
	}
	return NewWriter(dst, effort.Fixed(k.level), '\n')
}

func (k kind) encode(writes ...[]byte) []byte {
	var run bytes.Buffer
	w := k.newWriter(&run)
	for _, p := range writes {
		w.Write(p)
	}
	w.Close()
	return run.Bytes()
}

func decode(run []byte) ([]byte, error) { return io.ReadAll(NewReader(bytes.NewReader(run))) }

// sortedLines returns n lines that front coding, S2 and zstd all shrink.
func sortedLines(n int) (text []byte) {
	for i := range n {
		text = fmt.Appendf(text, "a prefix that all lines share, %06d, and no play\n", i)
	}
	return slices.Clip(text)
}

func TestRoundTrip(t *testing.T) {
	noise := make([]byte, 3*BlockSize+1)
	rand.NewChaCha8([32]byte{}).Read(noise)
	prose := sortedLines(5000)
	texts := [][]byte{nil, noise[:1], noise[:BlockSize], noise, prose, prose[:len(prose)-1]}
	for _, size := range []int{frontcode.MaxText - 1, frontcode.MaxText, BlockSize - 1, BlockSize, 3 * BlockSize} {
		texts = append(texts, slices.Concat(prose[:510], bytes.Repeat([]byte{'x'}, size), []byte{'\n'}, prose[:510]))
	}
	for _, k := range kinds {
		for _, text := range texts {
			if err := iotest.TestReader(NewReader(bytes.NewReader(k.encode(text))), text); err != nil {
				t.Errorf("%v, %d bytes: %.200v", k, len(text), err)
			}
		}
		if size := len(k.encode(noise)); size > len(noise)+firstBlock+6*headerSize {
			t.Errorf("%v: noise grew to %d bytes", k, size)
		}
		if size := len(k.encode(prose)); (size < len(prose)/2) != (k.level != effort.None) {
			t.Errorf("%v: prose took %d bytes", k, size)
		}
	}
}

func TestLevelsMixInOneRun(t *testing.T) {
	text := sortedLines(2000)
	var run bytes.Buffer
	w := NewWriter(&run, effort.Fixed(effort.None), '\n')
	for _, k := range kinds {
		w.WritePacked(k.newWriter(nil).Pack(nil, text))
	}
	w.Close()
	if got, err := decode(run.Bytes()); err != nil || !bytes.Equal(got, bytes.Repeat(text, len(kinds))) {
		t.Errorf("%v, or wrong text", err)
	}
}

func TestOutlineComesWithWholeBlocksOfLines(t *testing.T) {
	text := sortedLines(100)
	for _, k := range kinds {
		for _, bufferSize := range []int{BlockSize, len(text) - 1} {
			var outline frontcode.Outline
			_, err := NewReader(bytes.NewReader(k.encode(text))).ReadOutlined(make([]byte, bufferSize), &outline)
			want := 0
			if k.method&methodLines != 0 && bufferSize == BlockSize {
				want = 100
			}
			if err != nil || len(outline) != want {
				t.Errorf("%v, with %d bytes of room: %v, and %d lines", k, bufferSize, err, len(outline))
			}
		}
	}
}

func TestEveryFlipAndCutIsFound(t *testing.T) {
	first, second := sortedLines(12), []byte("c\n")
	for _, k := range kinds {
		run := k.encode(first, second)
		if run[firstBlock] != k.method {
			t.Errorf("%v: the method is %#x", k, run[firstBlock])
		}
		damaged := [][]byte{append(slices.Clone(run), 0)}
		for bit := range 8 * len(run) {
			flipped := slices.Clone(run)
			flipped[bit/8] ^= 1 << (bit % 8)
			damaged = append(damaged, flipped, run[:bit/8])
		}
		w, start, end := k.newWriter(nil), run[:firstBlock], run[len(run)-headerSize:]
		damaged = append(damaged, slices.Concat(start, w.Pack(nil, first), end))
		for _, bad := range damaged {
			if got, err := decode(bad); !errors.Is(err, ErrCorrupt) || !bytes.HasPrefix(slices.Concat(first, second), got) {
				t.Fatalf("%v: %x gave %q, %v", k, bad, got, err)
			}
		}
		if _, err := decode(slices.Concat(start, w.Pack(nil, second), w.Pack(nil, first), end)); !errors.Is(err, ErrCorrupt) {
			t.Errorf("%v: swapped blocks gave %v", k, err)
		}
	}
}

func TestVersionOneHasNoBlocksOfLines(t *testing.T) {
	run := kind{level: effort.Lines}.encode(sortedLines(12))
	run[len(magic)] = version1
	if _, err := decode(run); !errors.Is(err, ErrCorrupt) {
		t.Error(err)
	}
}

func FuzzReader(f *testing.F) {
	text := sortedLines(12)
	for _, k := range kinds {
		run := k.encode(text)
		f.Add(run, k.method, uint16(len(text)))
		f.Add(run[firstBlock+headerSize:len(run)-headerSize], k.method, uint16(len(text)))
	}
	f.Fuzz(func(t *testing.T, data []byte, method byte, size uint16) {
		if _, err := decode(data); err != nil && !errors.Is(err, ErrCorrupt) {
			t.Errorf("as a run: %v", err)
		}
		// With the right checksum, the data gets through to the decompressors.
		h := newHeader(method, int(size), len(data))
		h.setChecksum(h.computeChecksum(data))
		end := endHeader(h.extendChain(0))
		got, err := decode(slices.Concat([]byte(magic), []byte{version2}, h[:], data, end[:]))
		if err == nil && len(got) != int(size) || err != nil && !errors.Is(err, ErrCorrupt) {
			t.Errorf("as a block of %d bytes: %d bytes, %v", size, len(got), err)
		}
	})
}
