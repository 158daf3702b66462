package job

import (
	"errors"
	"io"

	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/annotate"
)

// write has produce write the engine's lines, and gives them to dst in the form
// that the input had, below its header.
func (j *job) write(dst io.Writer, produce func(io.Writer) error) error {
	text := io.Writer(strictWriter{dst})
	if j.form != nil {
		text = j.form.Encode(text)
		if j.table == nil && j.delimiter() == '\n' {
			text = j.form.RestoreLines(text)
		}
	}
	top := &headedWriter{dst: text, job: j}
	lines := io.Writer(top)
	if j.table != nil {
		lines = j.table.Restore(top)
	} else if j.options.Debug {
		lines = annotate.Underline(top, j.order, j.spec.Locale)
	}
	if j.options.Top != 0 {
		lines = j.limit(lines)
	}

	if err := produce(lines); err != nil && !errors.Is(err, errEnough) {
		return err
	}
	if _, err := top.Write(nil); err != nil {
		return err
	}
	if j.table != nil && j.options.Top == 0 && j.spec.Repeats != order.Count {
		return j.table.WriteBlankRows(text)
	}
	return nil
}

// A headedWriter writes the header before anything else. That is as late as can
// be, so that the output stays untouched until all inputs have been opened.
type headedWriter struct {
	dst     io.Writer
	job     *job
	started bool
}

func (w *headedWriter) Write(p []byte) (int, error) {
	if !w.started {
		w.started = true
		if w.job.stats.Runs > 0 {
			w.job.begin(Writing, w.job.stats.Bytes)
		}
		if _, err := w.dst.Write(w.job.inputs.Header()); err != nil {
			return 0, err
		}
	}
	w.job.counter(Writing)(len(p))
	return w.dst.Write(p)
}

// A strictWriter skips empty writes and lets no short one pass for success.
type strictWriter struct{ dst io.Writer }

func (w strictWriter) Write(p []byte) (n int, err error) {
	if len(p) > 0 {
		if n, err = w.dst.Write(p); err == nil && n < len(p) {
			err = io.ErrShortWrite
		}
	}
	return n, err
}
