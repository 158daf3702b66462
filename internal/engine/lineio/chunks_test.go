package lineio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// linesAroundLongOnes returns short lines, with a few that are longer than a chunk among them.
func linesAroundLongOnes() (text []byte) {
	for i := range 100_000 {
		text = fmt.Appendf(text, "line %d\n", i)
		if i%30_000 == 0 {
			text = append(text, strings.Repeat("x", 5*chunkSize)+"\n"...)
		}
	}
	return text
}

func TestATransformSeesEveryLineOnceWithItsNumber(t *testing.T) {
	number := func(dst, text []byte, first int64) []byte {
		for line := range scan.Lines(text, '\n') {
			dst = fmt.Appendf(dst, "%d %s\n", first, line)
			first++
		}
		return dst
	}
	text := linesAroundLongOnes()
	for _, workers := range []int{1, 3} {
		r := NewTransformReader(t.Context(), iotest.HalfReader(bytes.NewReader(text)), '\n', workers, number)
		got, err := io.ReadAll(r)
		r.Close()
		if err != nil || !bytes.Equal(got, number(nil, text, 0)) {
			t.Errorf("%d workers: %d bytes, %v", workers, len(got), err)
		}
	}
}

func TestRestContinuesAfterAnyChunkAndKeepsTheError(t *testing.T) {
	text, failure := linesAroundLongOnes(), errors.New("the disk failed")
	for chunks, ended := 0, false; !ended; chunks++ {
		c := NewChunker(t.Context(), io.MultiReader(bytes.NewReader(text), ErrReader(failure)), '\n', 2, func(*Chunk[int]) {})
		var got []byte
		for range chunks {
			chunk, err := c.Next()
			if ended = err != nil; !ended {
				got = append(got, chunk.Text...)
			}
		}
		rest, err := io.ReadAll(c.Rest())
		if err != failure || !bytes.Equal(append(got, rest...), text) {
			t.Fatalf("after %d chunks: %d and %d of %d bytes, %v", chunks, len(got), len(rest), len(text), err)
		}
	}
}
