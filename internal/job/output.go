package job

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/files/compression"
	"github.com/smoothsort/smoothsort/internal/files/outfile"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/driver"
	"github.com/smoothsort/smoothsort/internal/order/annotate"
)

// write calls produce to get the engine's lines, undoes the input layers on them, and writes them
// to dst between the header and the footers of the inputs.
func (j *job) write(ctx context.Context, dst io.Writer, produce producer) error {
	if dst == nil {
		return errors.New("the destination is nil")
	}
	// This must come before any output, since the output may be appended to a reference file or replace it.
	if err := j.releaseReferences(); err != nil {
		return err
	}
	name := compression.Resolve(j.options.Compression, j.inputs.FirstCompression())
	compressor, err := compression.NewWriter(lineio.StrictWriter{Writer: errorRecorder{dst, &j.dstErr}}, name, j.compressors, j.tools)
	if err != nil {
		return err
	}
	defer compressor.Abort()
	textSteps := restorersOf(j.layers.text...)
	out := &outputWriter{job: j, dst: compressor, toFile: isFile(dst)}
	out.frameWriter = newRestoreWriter(out, textSteps)

	lines := j.limitLines(newRestoreWriter(out, append(j.recordRestorers(), textSteps...)), j.options.outputLimit())
	if j.options.FormatDropsRepeats() {
		lines = j.textGrouper().DropRepeats(lines)
	}
	if j.options.MostFrequent {
		err = j.writeByFrequency(ctx, lines, produce)
	} else {
		err = produce(lines)
	}
	if ignoreLimit(err) != nil {
		return err
	}
	if err := out.start(); err != nil {
		return err
	}
	if err := cmp.Or(j.writeBlankRows(out.frameWriter), j.writeFooters(out.frameWriter)); err != nil {
		return err
	}
	return compressor.Close()
}

// An errorRecorder writes to dst, and stores the error of a failed write in *err.
type errorRecorder struct {
	dst io.Writer
	err *error
}

func (r errorRecorder) Write(p []byte) (int, error) {
	n, err := r.dst.Write(p)
	if err != nil {
		*r.err = err
	}
	return n, err
}

func (j *job) writeBlankRows(dst io.Writer) error {
	o := &j.options
	if o.Top != 0 || o.counts() || o.KeepRepeated || len(o.Intersect) > 0 {
		return nil
	}
	return j.frame.WriteBlankRows(dst)
}

func (j *job) writeFooters(dst io.Writer) error {
	if j.options.CountName != "" { // a table of counts has other columns than the footers
		return nil
	}
	return j.frame.WriteFooters(dst)
}

// headerText returns the text that goes above the records.
func (j *job) headerText() (_ []byte, err error) {
	if j.options.CountName == "" {
		return append(slices.Clip(j.frame.HeaderText()), strings.Join(j.frame.Preambles(), "")...), nil
	}
	if j.layers.transcoder != nil {
		err = j.layers.transcoder.CheckWritable(j.options.CountName)
	}
	return j.frame.WithBOM(j.layers.records.(driver.CountTable).CountHeader()), err
}

// recordRestorers returns the conversions from the engine's lines to text.
func (j *job) recordRestorers() []format.Restorer {
	steps := restorersOf(j.layers.records)
	if j.options.Debug && !j.options.Format().Keyed {
		steps = append(steps, underliner{j})
	}
	return steps
}

// An underliner is the output step that underlines the keys for --debug.
type underliner struct{ job *job }

func (u underliner) Restore(dst, lines []byte) []byte {
	return annotate.Underline(dst, lines, u.job.order, u.job.spec.Locale)
}

// An outputWriter writes the header just before the first other text. Waiting that long leaves the
// destination untouched until all inputs have been opened.
type outputWriter struct {
	job         *job
	dst         io.Writer // takes text in its final encoding
	frameWriter io.Writer // encodes the header and footers, and writes them to this outputWriter
	toFile      bool      // the destination is a file, a pipe or a device, so writes run none of the caller's code
	started     bool

	// startsParagraphs is set from the end of the header until the first paragraph has been written. That
	// paragraph must lose the blank line before it (see format.PayloadLayout.Separated).
	startsParagraphs bool
}

func (o *outputWriter) start() error {
	if o.started {
		return nil
	}
	o.started = true
	if o.job.stats.Runs > 0 {
		o.job.beginPhase(Writing, o.job.inputs.TextSize())
	}
	header, err := o.job.headerText()
	if err == nil {
		_, err = o.frameWriter.Write(header)
	}
	o.startsParagraphs = o.job.options.Paragraphs && !o.job.continuesOutput
	return err
}

func (o *outputWriter) Write(p []byte) (int, error) {
	if err := o.start(); err != nil {
		return 0, err
	}
	o.job.progressFunc(Writing)(len(p))
	skipped := 0
	if o.startsParagraphs && len(p) > 0 {
		o.startsParagraphs = false
		skipped = o.leadingBlankLine(p)
	}
	n, err := o.dst.Write(p[skipped:])
	return skipped + n, err
}

// leadingBlankLine returns the size of the empty line with which text starts, or 0. The text is in the
// output's encoding.
func (o *outputWriter) leadingBlankLine(text []byte) int {
	for _, lineEnd := range []string{"\r\n", "\n"} {
		encoded := []byte(lineEnd)
		for _, step := range restorersOf(o.job.layers.text...) {
			encoded = step.Restore(nil, encoded)
		}
		if bytes.HasPrefix(text, encoded) {
			return len(encoded)
		}
	}
	return 0
}

// Isolated implements emit.IsolatedWriter. A file counts as isolated only once the header has been
// written, because the header is shared with the code that reads the inputs.
func (o *outputWriter) Isolated() bool { return o.toFile && o.started }

// isFile reports whether writes to dst run none of the caller's code.
func isFile(dst io.Writer) bool {
	switch dst.(type) {
	case *os.File, outfile.Output:
		return true
	}
	return false
}
