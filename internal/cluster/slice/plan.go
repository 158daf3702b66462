// Package slice shares a job's inputs out among tasks, and reads each task's share.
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

// An Input is a file, as it was when the job began.
type Input struct {
	Path     string // absolute
	Alias    string // the name that it was given by, if the output has that
	Size     int64
	Modified int64 // in nanoseconds
}

// Stat returns a file as it is now.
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

func (in Input) file() *input.File { return &input.File{Path: in.Path, Alias: in.Alias} }

// A Piece is an input, or the records between two cuts.
type Piece struct {
	Input      int
	From, To   Cut
	Compressed bool         // it is compressed, which if it has been cut is as BGZF
	Inferred   format.Shown // by the text above it, as far as that is known
}

func (p Piece) isWholeInput(in Input) bool { return p.From.Offset == 0 && p.To.Offset == in.Size }

// weight returns about how much text a piece is.
func (p Piece) weight() int64 { return (p.To.Offset - p.From.Offset) * textPerByte(p.Compressed) }

// A Slice is what one task reads. Slices follow each other as the inputs do.
type Slice struct {
	Pieces []Piece
	Weight int64 // about how much text that is
}

// HasCut reports whether the slice starts or ends within one of the inputs.
func (s Slice) HasCut(inputs []Input) bool {
	return slices.ContainsFunc(s.Pieces, func(p Piece) bool { return !p.isWholeInput(inputs[p.Input]) })
}

const (
	minPieceSize     = 64 << 10
	compressionRatio = 4 // about how much more text a compressed file holds
)

// Plan returns at most n slices of about equal weight.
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

type planner struct {
	options    job.Options
	slices     []Slice
	slicesLeft int   // how many slices there may yet be, with the last so far
	unplaced   int64 // the weight that is in none of the others
}

func (p *planner) last() *Slice { return &p.slices[len(p.slices)-1] }

// remainingWeight returns how much more the last slice should get.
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
		rest.Inferred = c.head.Shown
	}
	p.place(rest)
	return ctx.Err()
}
