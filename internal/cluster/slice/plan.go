// Package slice divides a job's inputs among the sort tasks of a cluster, and reads a task's share.
//
// A slice is the share of one task. It is a list of pieces, each from a different input. A piece is
// either a whole input or an excerpt, which is the part of an input that starts or ends at a cut.
// Only the first and last pieces of a slice can be excerpts. Here input b has one cut, and so gives
// two excerpts:
//
//	inputs  |   a   |         b         |  c  |
//	pieces  |   a   |   b1   |    b2    |  c  |
//	slices  |       0        |       1        |
//
// A cut is only a guess at where a record starts. FixCuts corrects the wrong ones once the tasks
// have run.
package slice

import (
	"context"
	"os"
	"slices"

	"github.com/smoothsort/smoothsort/internal/files/compression"
	"github.com/smoothsort/smoothsort/internal/files/input"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/job"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/paths"
)

// An Input identifies an input file, and records its state when the job began.
type Input struct {
	Path     string // absolute
	Alias    string // the name that the user gave, if the output or the input's zone depends on it
	Size     int64
	Modified int64 // in nanoseconds
}

// Stat returns the current state of the named file, which must be a regular file.
func Stat(name string) (Input, error) {
	info, err := os.Stat(name)
	if err != nil {
		return Input{}, fault.File("cannot read", name, err)
	}
	if !info.Mode().IsRegular() {
		return Input{}, fault.Value("--cluster needs files that every node can open, and %s is not a regular file", name)
	}
	path, err := paths.Absolute(name)
	return Input{Path: path, Size: info.Size(), Modified: info.ModTime().UnixNano()}, err
}

// CheckUnchanged returns an error if the file has changed.
func (in Input) CheckUnchanged() error {
	now, err := Stat(in.Path)
	now.Alias = in.Alias
	if err == nil && now != in {
		return fault.Value("%s has changed since the job began", in.Path)
	}
	return err
}

// File returns the input as a job's source.
func (in Input) File() *input.File { return &input.File{Path: in.Path, Alias: in.Alias} }

// A Piece is a whole input or an excerpt of one.
type Piece struct {
	Input      int // the index of the input
	From, To   Cut
	Compressed bool            // the input is compressed; if it has been cut, it is BGZF
	Inferred   format.Inferred // what is known to follow from the text before the piece
}

func (p Piece) isWholeInput(in Input) bool { return p.From.Offset == 0 && p.To.Offset == in.Size }

// weight estimates how many bytes of uncompressed text the piece has.
func (p Piece) weight() int64 { return (p.To.Offset - p.From.Offset) * textPerByte(p.Compressed) }

// A Slice is the part of the inputs that one task reads. A job's slices are in the order of the inputs.
type Slice struct {
	Pieces []Piece
	Weight int64 // the estimated bytes of uncompressed text in all pieces
}

// HasCut reports whether the slice starts or ends within one of the inputs.
func (s Slice) HasCut(inputs []Input) bool {
	return slices.ContainsFunc(s.Pieces, func(p Piece) bool { return !p.isWholeInput(inputs[p.Input]) })
}

const (
	minPieceSize     = 64 << 10
	compressionRatio = 4 // the assumed ratio of a compressed file's text to its size
)

// Plan divides the inputs into at most n slices of about equal weight.
func Plan(ctx context.Context, inputs []Input, options job.Options, n int) ([]Slice, error) {
	p := &planner{options: options, slicesLeft: n, slices: []Slice{{}}}
	compressionNames := make([]string, len(inputs))
	for i, in := range inputs {
		file, err := os.Open(in.Path)
		if err != nil {
			return nil, fault.File("open failed", in.Path, err)
		}
		if options.Decompress {
			compressionNames[i] = compression.NameOf(file)
		}
		_ = file.Close() // it was only read
		p.unplaced += in.Size * textPerByte(compressionNames[i] != "")
	}
	for i, in := range inputs {
		if err := p.add(ctx, i, in, compressionNames[i]); err != nil {
			return nil, err
		}
	}
	return p.slices, nil
}

func textPerByte(compressed bool) int64 {
	if compressed {
		return compressionRatio
	}
	return 1
}

// A planner fills slices one after the other. The last of its slices is the one being filled.
type planner struct {
	options    job.Options
	slices     []Slice
	slicesLeft int   // how many slices may still be filled, including the current one
	unplaced   int64 // the weight that is not in any earlier slice
}

func (p *planner) last() *Slice { return &p.slices[len(p.slices)-1] }

// remainingWeight returns how much more weight the current slice should get.
func (p *planner) remainingWeight() int64 { return p.unplaced/int64(p.slicesLeft) - p.last().Weight }

func (p *planner) startSlice() {
	p.unplaced -= p.last().Weight
	p.slicesLeft--
	p.slices = append(p.slices, Slice{})
}

func (p *planner) place(piece Piece) {
	last := p.last()
	last.Pieces = append(last.Pieces, piece)
	last.Weight += piece.weight()
}

// add adds input number i to the slices, and cuts it wherever a slice is full.
func (p *planner) add(ctx context.Context, i int, in Input, compressionName string) error {
	rest := Piece{Input: i, To: Cut{Offset: in.Size}, Compressed: compressionName != ""}
	c, err := newCutter(ctx, in, compressionName, p.options)
	if err != nil {
		return err
	}
	smallest := c.consumed * textPerByte(rest.Compressed)
	if p.slicesLeft > 1 && p.last().Weight > 0 && p.remainingWeight() < smallest/2 {
		p.startSlice()
	}
	for p.slicesLeft > 1 && ctx.Err() == nil {
		cut, found, err := c.next(rest.From.Offset + max(p.remainingWeight()/textPerByte(rest.Compressed), minPieceSize))
		if err != nil {
			return err
		}
		if !found {
			break
		}
		piece := rest
		piece.To = cut
		p.place(piece)
		p.startSlice()
		rest.From = cut
		rest.Inferred = c.info.Inferred
	}
	p.place(rest)
	return ctx.Err()
}
