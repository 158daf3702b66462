package job

import (
	"io"
	"slices"
	"sync"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A converter is a writer that takes text through some steps of conversion. It is an
// emit.Packer, so the engine's workers share that work.
type converter struct {
	dst     io.Writer
	steps   []format.Restorer
	buffer  []byte    // for Write
	scratch sync.Pool // of *[2][]byte, for the text between steps
}

// newConverter returns dst itself if there are no steps.
func newConverter(dst io.Writer, steps []format.Restorer) io.Writer {
	if len(steps) == 0 {
		return dst
	}
	return &converter{dst: dst, steps: steps}
}

func (c *converter) Pack(dst, text []byte) []byte {
	if len(text) == 0 {
		return dst
	}
	between, ok := c.scratch.Get().(*[2][]byte)
	if !ok {
		between = new([2][]byte)
	}
	defer c.scratch.Put(between)

	last := len(c.steps) - 1
	for last > 0 && isIdle(c.steps[last]) {
		last--
	}
	for i, step := range c.steps[:last] {
		between[i%2] = step.Restore(mem.Grow(between[i%2][:0], len(text)), text)
		text = between[i%2]
	}
	return c.steps[last].Restore(mem.Grow(dst, len(text)), text)
}

// PacksLines and PackLines make a converter an emit.LinePacker, if all that it has to do is to take
// the records out of keyed lines.
func (c *converter) PacksLines() bool {
	f, ok := c.steps[0].(format.KeyedFormat)
	busy := func(step format.Restorer) bool { return !isIdle(step) }
	return ok && f.KeyedLines() != nil && !slices.ContainsFunc(c.steps[1:], busy)
}

func (c *converter) PackLines(dst []byte, lines [][]byte) []byte {
	return c.steps[0].(format.KeyedFormat).KeyedLines().RestoreLines(dst, lines)
}

func isIdle(step format.Restorer) bool {
	idler, ok := step.(format.Idler)
	return ok && idler.Idle()
}

func (c *converter) WritePacked(packed []byte) error {
	_, err := c.dst.Write(packed)
	return err
}

func (c *converter) Write(text []byte) (int, error) {
	c.buffer = c.Pack(c.buffer[:0], text)
	if err := c.WritePacked(c.buffer); err != nil {
		return 0, err
	}
	return len(text), nil
}

// Isolated passes on to the destination. The conversions are done by the time that text is packed.
func (c *converter) Isolated() bool { return emit.Isolated(c.dst) }
