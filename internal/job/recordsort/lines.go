package recordsort

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
)

// This file has the source and the destination of the sort. They run on the sort's goroutines.

// A lineReader yields the added records as keyed lines.
type lineReader struct {
	added       queue
	escaper     keyed.BulkEscaper
	lines       []byte // the lines of the latest batch
	unread      []byte // the part of lines that has not been read
	unreadLines int    // the number of delimiters in unread
}

// refill makes sure that there is unread text. It returns io.EOF after the last batch.
func (r *lineReader) refill() error {
	for len(r.unread) == 0 {
		b, err := r.added.receive()
		if err != nil {
			r.lines = nil // it may be as large as the longest record
			return err
		}
		r.unreadLines = len(b.records)
		r.lines = b.toLines(r.lines, &r.escaper)
		r.unread = r.lines
		r.added.release(b)
	}
	return nil
}

func (r *lineReader) Read(p []byte) (int, error) {
	if err := r.refill(); err != nil {
		return 0, err
	}
	n := copy(p, r.unread)
	r.unreadLines -= bytes.Count(r.unread[:n], []byte{keyed.Delimiter})
	r.unread = r.unread[n:]
	return n, nil
}

// Deposits implements lineio.Depositor. It is always true.
func (r *lineReader) Deposits() bool { return true }

// Deposit implements lineio.Depositor. It is faster than Read, because the sink finds the ends of the lines
// while they are still in the cache.
func (r *lineReader) Deposit(sink lineio.Sink) error {
	for {
		if err := r.refill(); err != nil {
			return err
		}
		store := sink.Reserve(len(r.unread), r.unreadLines, 0)
		if store == nil {
			return nil
		}
		store(r.unread)
		r.unread = nil
	}
}

// A lineWriter turns the sorted keyed lines into batches.
type lineWriter struct {
	sorted  queue
	escaper keyed.BulkEscaper
	empty   *batch // the batch to fill next; nil before the first Write
}

// Write takes whole lines. One call may pass an entire sorted run, so it cuts the lines into batches of the usual size.
func (w *lineWriter) Write(lines []byte) (n int, err error) {
	if w.empty == nil {
		w.empty, err = w.sorted.takeEmpty()
	}
	for n < len(lines) && err == nil {
		n += w.empty.fromLines(lines[n:], &w.escaper)
		w.empty, err = w.sorted.send(w.empty)
	}
	return n, err
}

// Isolated implements emit.IsolatedWriter. Write shares nothing with the temporary files, so a merge
// may read those during a Write.
func (w *lineWriter) Isolated() bool { return true }
