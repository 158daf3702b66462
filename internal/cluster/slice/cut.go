package slice

import (
	"cmp"
	"context"
	"io"
	"os"

	"github.com/smoothsort/smoothsort/internal/files/compression"
	"github.com/smoothsort/smoothsort/internal/job"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
)

// A Cut is a place in an input where a record is taken to start.
type Cut struct {
	Offset int64 // in the file
	Skip   int64 // for BGZF, where that is a block's, how much of the text from there on lies before it
}

// searchWindow is how much text is looked at for a cut. A guess about quoting is wrong if one cell has all of it.
const searchWindow = minPieceSize / 2

// A cutter finds cuts in one input, from its start to its end.
type cutter struct {
	in       Input
	head     job.Head
	bgzf     bool
	consumed int64 // how much of the file the last cut, or the head, has taken; all if it must stay whole
}

// newCutter returns one for an input in some compression, or in none.
func newCutter(ctx context.Context, in Input, compressionName string, options job.Options) (c *cutter, err error) {
	c = &cutter{in: in, bgzf: compressionName == compression.BGZF, consumed: in.Size}
	if in.Size < 2*minPieceSize || compressionName != "" && !c.bgzf {
		return c, nil
	}
	if c.head, err = job.ReadHead(ctx, in.file(), options); err != nil {
		return nil, err
	}
	splitsUnits := c.bgzf && c.unit() > 1 // a block may start within one
	if c.head.FindRecord != nil && !splitsUnits {
		c.consumed = min(c.head.Size+minPieceSize, in.Size)
	}
	return c, nil
}

// next returns a cut soon after an offset, and reports false if there is none that leaves a piece.
func (c *cutter) next(near int64) (_ Cut, found bool, err error) {
	near = max(near, c.consumed)
	if near > c.in.Size-minPieceSize {
		return Cut{}, false, nil
	}
	file, err := os.Open(c.in.Path)
	if err != nil {
		return Cut{}, false, fault.File("open failed", c.in.Path, err)
	}
	defer file.Close()

	cut := Cut{Offset: near - near%int64(c.unit())}
	if c.bgzf {
		if cut.Offset = compression.NextBlock(file, near); cut.Offset == 0 {
			return Cut{}, false, nil
		}
	}
	rest := io.NewSectionReader(file, cut.Offset, c.in.Size-cut.Offset)
	if cut.Skip, err = c.findRecord(rest); err != nil {
		return Cut{}, false, fault.Read(c.in.Path, err)
	}
	found = cut.Skip > 0
	read, _ := rest.Seek(0, io.SeekCurrent) // which cannot fail
	c.consumed = cut.Offset + read
	if !c.bgzf {
		cut = Cut{Offset: cut.Offset + cut.Skip}
	}
	return cut, found && cut.Offset < c.in.Size, nil
}

func (c *cutter) unit() int { return cmp.Or(c.head.Unit, 1) }

// findRecord returns how much of the text in the rest of the file lies before a record, or 0.
func (c *cutter) findRecord(rest io.Reader) (skip int64, _ error) {
	if c.bgzf {
		const budget = 0 // which only other formats ask for
		blocks, err := compression.OpenBlocks(rest, true, 1, budget)
		if err != nil {
			return 0, err
		}
		defer blocks.Close()
		rest = blocks
	}
	for raw := make([]byte, searchWindow); ; skip += searchWindow {
		if _, err := io.ReadFull(rest, raw); err == io.EOF || err == io.ErrUnexpectedEOF {
			return 0, nil
		} else if err != nil {
			return 0, err
		}
		text := raw
		if c.head.Narrow != nil {
			text = c.head.Narrow(raw)
		}
		if start := c.head.FindRecord(text); start > 0 {
			return skip + int64(start*c.unit()), nil
		}
	}
}
