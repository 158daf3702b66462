package job

import (
	"bytes"
	"cmp"
	"io"

	"github.com/smoothsort/smoothsort/internal/files/input"
)

// An inputReader yields the engine's lines of all of a job's inputs, as one stream. It is for work that
// must see the lines before a sort does. A plain sort reads each input itself, which is faster.
type inputReader struct {
	job            *job
	opened         int           // how many inputs have been opened
	stream         *input.Stream // nil between inputs
	needsDelimiter bool          // the latest line has no delimiter yet
	err            error

	lines, bytes int64 // what Read has returned
}

// inputLines returns the job's inputReader.
func (j *job) inputLines() *inputReader {
	if j.reader == nil {
		j.reader = &inputReader{job: j}
	}
	return j.reader
}

func (r *inputReader) Read(p []byte) (n int, _ error) {
	delimiter := r.job.spec.Delimiter()
	for n == 0 && r.err == nil && len(p) > 0 {
		switch {
		case r.stream != nil:
			n, r.err = r.stream.Read(p)
			if r.err == io.EOF {
				r.err = r.Close()
			}
		case r.needsDelimiter:
			p[0], n = delimiter, 1
		case r.opened < r.job.inputs.Len():
			r.err = r.openNext()
		default:
			r.err = cmp.Or(r.job.finishValidation(true), io.EOF)
		}
	}
	if n == 0 {
		return 0, r.err
	}
	r.needsDelimiter = p[n-1] != delimiter
	r.lines += int64(bytes.Count(p[:n], []byte{delimiter}))
	r.bytes += int64(n)
	return n, nil
}

func (r *inputReader) openNext() (err error) {
	r.stream, err = r.job.openInput(r.opened)
	r.opened++
	return err
}

// Lines implements lineio.LineCounter.
func (r *inputReader) Lines() int64 { return r.lines }

// Borrowed implements lineio.MemoryBorrower.
func (r *inputReader) Borrowed() int64 {
	if r.stream == nil {
		return 0
	}
	return r.stream.Borrowed()
}

// Close closes the input that is being read, if there is one. r may be nil.
func (r *inputReader) Close() error {
	if r == nil || r.stream == nil {
		return nil
	}
	stream := r.stream
	r.stream = nil
	return stream.Close()
}
