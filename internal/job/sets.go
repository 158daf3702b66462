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

	// mayMap means that the lines come straight from the job's only input, which may stay mapped into
	// memory for as long as the set is used. The input must then stay open too.
	mayMap bool
}

// readSet reads the lines of src into j.set. If they all fit, rest is nil. Otherwise the set is freed, and
// rest yields lines that have the same groups as those of src, and the same first line in each group.
func (j *job) readSet(ctx context.Context, src io.Reader, request setRequest) (rest io.Reader, err error) {
	if request.mayMap {
		r := j.inputLines()
		if err := r.openNext(); err != nil {
			return nil, err
		}
		limit := request.limit / 2 // the other half is for the hash table
		if file := arena.MapFile(r.stream.RawFile(), j.spec.Delimiter(), limit); file != nil {
			return j.readMappedSet(ctx, file, request)
		}
	}
	j.set, rest, err = lineset.Read(ctx, src, request.order, request.limit, request.workers)
	if rest == nil || err != nil {
		return nil, err
	}
	defer j.freeGarbage()
	defer j.set.Free()
	spool := j.store.NewSpool()
	return borrowingReader{io.MultiReader(spool, rest), src}, j.set.Write(ctx, spool, 1)
}

// readMappedSet is readSet for an input that has been mapped.
func (j *job) readMappedSet(ctx context.Context, file *arena.MappedFile, request setRequest) (rest io.Reader, err error) {
	r, done := j.inputLines(), 0
	var lines int64
	j.set, lines, err = lineset.ReadMapped(ctx, file, request.order, request.limit, request.workers, func(bytes int) {
		done += bytes
		r.stream.Advance(bytes)
	})
	switch {
	case err == lineset.ErrFull: // the file's offset has not moved, so r will read all of the lines
		r.stream.Advance(-done)
		return r, nil
	case err != nil:
		return nil, err
	}
	r.lines, r.bytes = lines, int64(len(file.Text))
	return nil, cmp.Or(file.SeekToEnd(), j.finishValidation(true))
}

// checkSets returns an error if the job's set, or that of a reference file, points into a file that has changed.
func (j *job) checkSets() error {
	err := j.set.CheckUnchanged()
	for _, ref := range j.referenceJobs {
		err = cmp.Or(err, ref.checkSets())
	}
	return err
}

// A borrowingReader reads from Reader, and forwards Borrowed to src, because io.MultiReader would hide
// that method.
type borrowingReader struct {
	io.Reader
	src io.Reader
}

func (r borrowingReader) Borrowed() int64 { return lineio.Borrowed(r.src) }
