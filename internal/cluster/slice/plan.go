// Package slice shares a job's inputs out among tasks, and reads each task's share.
package slice

import (
	"context"
	"os"

	"github.com/smoothsort/smoothsort/internal/files/compression"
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

// Describe returns a file as it is now.
func Describe(name string) (Input, error) {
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

// Check returns an error if the file has changed.
func (in Input) Check() error {
	now, err := Describe(in.Path)
	now.Alias = in.Alias
	if err == nil && now != in {
		return fault.Value("%s has changed since the job began", in.Path)
	}
	return err
}

// A Piece is an input, or the lines whose starts lie in a stretch of it. A line that
// starts exactly at End belongs to this piece, and not to the next.
type Piece struct {
	Input      int
	Start, End int64
	BGZF       bool // Start and End lie between its blocks
}

// A Slice is what one task reads. Slices follow each other as the inputs do.
type Slice struct {
	Pieces []Piece
	Weight int64 // about how much text that is
}

const (
	leastPiece = 64 << 10
	expansion  = 4 // about how much more text a compressed file holds
)

// Plan returns at most n slices of about equal weight.
func Plan(ctx context.Context, inputs []Input, options job.Options, n int) ([]Slice, error) {
	p := &planner{options: options, left: n, slices: []Slice{{}}}
	formats := make([]string, len(inputs))
	for i, in := range inputs {
		file, err := os.Open(in.Path)
		if err != nil {
			return nil, fault.File("open failed", in.Path, err)
		}
		if options.Decompress {
			formats[i] = compression.NameOf(file)
		}
		_ = file.Close() // it was only read
		p.unplaced += in.Size * density(formats[i])
	}
	for i, in := range inputs {
		if err := p.add(ctx, i, in, formats[i]); err != nil {
			return nil, err
		}
	}
	return p.slices, nil
}

func density(format string) int64 {
	if format == "" {
		return 1
	}
	return expansion
}

type planner struct {
	options  job.Options
	slices   []Slice
	left     int   // how many slices there may yet be, with the last so far
	unplaced int64 // the weight that is in none of the others
}

func (p *planner) last() *Slice { return &p.slices[len(p.slices)-1] }

// room returns how much more the last slice should get.
func (p *planner) room() int64 { return p.unplaced/int64(p.left) - p.last().Weight }

func (p *planner) startSlice() {
	p.unplaced -= p.last().Weight
	p.left--
	p.slices = append(p.slices, Slice{})
}

func (p *planner) place(piece Piece, format string) {
	last := p.last()
	last.Pieces = append(last.Pieces, piece)
	last.Weight += (piece.End - piece.Start) * density(format)
}

func (p *planner) add(ctx context.Context, i int, in Input, format string) error {
	rest := Piece{Input: i, End: in.Size, BGZF: format == compression.BGZF}
	least, err := p.firstCut(ctx, in, format)
	if err != nil {
		return err
	}
	smallest := min(least, in.Size) * density(format)
	if p.left > 1 && p.last().Weight > 0 && p.room() < smallest/2 {
		p.startSlice()
	}
	for p.left > 1 {
		cut := max(rest.Start+max(p.room()/density(format), leastPiece), least)
		if cut > in.Size-leastPiece {
			break
		}
		if rest.BGZF {
			if cut, err = nextBlock(in.Path, cut); err != nil {
				return err
			}
		}
		if cut == 0 {
			break
		}
		p.place(Piece{i, rest.Start, cut, rest.BGZF}, format)
		p.startSlice()
		rest.Start = cut
	}
	p.place(rest, format)
	return nil
}

// firstCut returns the least offset at which an input may be cut: beyond its header, or
// at its end if it must stay whole.
func (p *planner) firstCut(ctx context.Context, in Input, format string) (int64, error) {
	if !p.options.Divisible() || format != "" && format != compression.BGZF || in.Size < 2*leastPiece {
		return in.Size, nil
	}
	header, verbatim, err := job.ReadHeader(ctx, job.File(in.Path), p.options)
	if !verbatim {
		return in.Size, err
	}
	return int64(2*len(header.Text)) + leastPiece, err // text that does not compress grows a little
}

func nextBlock(path string, offset int64) (int64, error) {
	file, err := os.Open(path)
	if err != nil {
		return 0, fault.File("open failed", path, err)
	}
	defer file.Close()
	return compression.NextBlock(file, offset), nil
}
