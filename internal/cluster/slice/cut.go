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

// A Cut is a position in an input at which a record is assumed to start.
type Cut struct {
	Offset int64 // the offset in the file; for BGZF, the offset of a block
	Skip   int64 // for BGZF, the bytes of decompressed text between Offset and the cut
}

// searchWindow is how much text is examined at a time to find a cut. The guess about what is quoted is wrong
// if one cell covers the whole window.
const searchWindow = minPieceSize / 2

// A cutter finds cuts in one input, from its start to its end.
type cutter struct {
	in   Input
	info job.CutInfo
	bgzf bool
	// consumed is how much of the file was read for its head or for the last cut. The next cut must come
	// after it. It is the file's size if the input cannot be cut.
	consumed int64
}

// newCutter returns a cutter for an input. compressionName is empty if the input is not compressed.
func newCutter(ctx context.Context, in Input, compressionName string, options job.Options) (c *cutter, err error) {
	c = &cutter{in: in, bgzf: compressionName == compression.BGZF, consumed: in.Size}
	if in.Size < 2*minPieceSize || compressionName != "" && !c.bgzf {
		return c, nil
	}
	if c.info, err = job.ReadCutInfo(ctx, in.File(), options); err != nil {
		return nil, err
	}
	splitsUnits := c.bgzf && c.unit() > 1 // a BGZF block may start in the middle of a code unit
	if c.info.FindRecord != nil && !splitsUnits {
		c.consumed = min(c.info.Size+minPieceSize, in.Size)
	}
	return c, nil
}

// next returns a cut soon after the offset near. It reports false if it finds none, or if too little of the
// input is left for another piece.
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
		cut.Offset = compression.NextBlock(file, near)
		if cut.Offset == 0 {
			return Cut{}, false, nil
		}
	}
	rest := io.NewSectionReader(file, cut.Offset, c.in.Size-cut.Offset)
	if cut.Skip, err = c.findRecord(rest); err != nil {
		return Cut{}, false, fault.Read(c.in.Path, err)
	}
	found = cut.Skip > 0
	read, _ := rest.Seek(0, io.SeekCurrent) // cannot fail
	c.consumed = cut.Offset + read
	if !c.bgzf {
		cut = Cut{Offset: cut.Offset + cut.Skip}
	}
	return cut, found && cut.Offset < c.in.Size, nil
}

// unit returns the size of a code unit in the input's encoding.
func (c *cutter) unit() int { return cmp.Or(c.info.Unit, 1) }

// findRecord returns how many bytes of text in rest come before the likely start of a record, or 0 if it
// finds no such start.
func (c *cutter) findRecord(rest io.Reader) (skip int64, _ error) {
	if c.bgzf {
		const budget = 0 // BGZF needs no memory budget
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
		if c.info.Narrow != nil {
			text = c.info.Narrow(raw)
		}
		if start := c.info.FindRecord(text); start > 0 {
			return skip + int64(start*c.unit()), nil
		}
	}
}
