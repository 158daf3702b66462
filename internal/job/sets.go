package job

import (
	"cmp"
	"context"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/lineset"
	"github.com/smoothsort/smoothsort/internal/order"
)

// This file reads a job's lines into a hash set, for -u --input-order and for reference files.

// A setRequest says what hash set to make.
type setRequest struct {
	order   *order.Order // an order.GroupOrder
	limit   int64        // the most memory for the set
	workers int

	// allowMapping means that the job's only input may stay mapped into memory for as long as the set is
	// used. The input must then stay open too, and the source of readSet must be j.inputLines().
	allowMapping bool
}

// readSet reads the lines of src into j.set. If they all fit, toSort is nil. Otherwise the set is freed,
// and the caller must sort the lines of toSort, which are those of src, perhaps without some repeats.
func (j *job) readSet(ctx context.Context, src io.Reader, request setRequest) (toSort io.Reader, err error) {
	if request.allowMapping {
		r := j.inputLines()
		if err := r.openNext(); err != nil {
			return nil, err
		}
		limit := request.limit / 2 // the other half is for the hash table
		if file := arena.MapFile(r.stream.RawFile(), j.spec.Delimiter(), limit); file != nil {
			return j.readMappedSet(ctx, file, request)
		}
	}
	var rest io.Reader
	j.set, rest, err = lineset.Read(ctx, src, request.order, request.limit, request.workers)
	if rest == nil || err != nil {
		return nil, err
	}
	defer j.freeGarbage()
	defer j.set.Free()
	spool := j.store.NewSpool()
	if err := j.set.Write(ctx, spool, 1); err != nil {
		return nil, err
	}
	return borrowingReader{io.MultiReader(spool, rest), src}, nil
}

// readMappedSet is readSet for an input that has been mapped.
func (j *job) readMappedSet(ctx context.Context, file *arena.MappedFile, request setRequest) (toSort io.Reader, err error) {
	r, done := j.inputLines(), 0
	var lines int64
	j.set, lines, err = lineset.ReadMapped(ctx, file, request.order, request.limit, request.workers, func(bytes int) {
		done += bytes
		r.stream.Advance(bytes)
	})
	switch {
	case err == lineset.ErrFull: // the file's offset has not moved, so r will read all of the lines
		r.stream.Advance(-done) // otherwise the progress would count them twice
		return r, nil
	case err != nil:
		return nil, err
	}
	r.lines, r.bytes = lines, int64(len(file.Text))
	return nil, cmp.Or(file.SeekToEnd(), j.finishValidation(true))
}

// A borrowingReader reads from Reader, and forwards Borrowed to src, because io.MultiReader would hide
// that method.
type borrowingReader struct {
	io.Reader
	src io.Reader
}

func (r borrowingReader) Borrowed() int64 { return lineio.Borrowed(r.src) }
