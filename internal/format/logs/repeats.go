package logs

import (
	"bytes"
	"context"
	"hash/maphash"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// This file implements -u. Many things can happen in one second, so entries are not repeats just
// because their times are equal. A repeat has the same text as an earlier entry, as where two
// copies of a log overlap. The engine leaves entries with equal times in input order, so a repeat
// need not be next to its original, and is looked for among all the entries of its time.

// TextSpec implements driver.TextGrouper. Its only key is the entry's time and then its text.
func (f *Format) TextSpec() order.Spec {
	keyText := func(dst, line []byte, limit int) []byte {
		_, entry := f.splitEntry(line)
		return append(append(dst, line[:keyField]...), entry[:min(len(entry), limit)]...)
	}
	spec := format.RecordSpec(f.Config.Spec, [][]order.Flags{{order.AsBytes}}, order.Records{KeyText: keyText})
	spec.Stable = true
	return spec
}

// A repeatDetector finds the repeats in a stream of sorted keyed lines.
type repeatDetector struct {
	*Format
	seeds [2]maphash.Seed
	time  [keyField]byte
	seen  digestSet // the entries whose key is time
}

func (f *Format) newRepeatDetector() *repeatDetector {
	return &repeatDetector{Format: f, seeds: [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}}
}

// add takes the next keyed line, and reports whether its entry is a repeat. If so, unseen is the start of the
// line up to the entry, provided that this has a preamble which is no repeat.
func (r *repeatDetector) add(line []byte) (isRepeat bool, unseen []byte) {
	if time := [keyField]byte(line); time != r.time {
		r.time = time
		r.seen.clear()
	}
	preamble, entry := r.splitEntry(line)
	isRepeat = r.addText(entry)
	if len(preamble) > 0 && !r.addText(preamble) {
		unseen = line[:len(line)-len(entry)-len(keyed.Mark)]
	}
	return isRepeat, unseen
}

// addText adds the digest of a text, and reports whether it had been added before.
func (r *repeatDetector) addText(text []byte) bool {
	return r.seen.add(digest{maphash.Bytes(r.seeds[0], text), maphash.Bytes(r.seeds[1], text)})
}

// DropRepeats returns a writer that takes whole sorted keyed lines, and passes on all but the
// repeats.
func (f *Format) DropRepeats(dst io.Writer) io.Writer {
	return &uniqueWriter{repeatDetector: f.newRepeatDetector(), dst: dst}
}

type uniqueWriter struct {
	*repeatDetector
	dst  io.Writer
	kept []byte
}

func (w *uniqueWriter) Write(lines []byte) (int, error) {
	// The lines are copied only from the first repeat on, so a very long entry is not held twice.
	unchanged, repeated := 0, false
	w.kept = w.kept[:0]
	for line := range scan.Lines(lines, keyed.Delimiter) {
		switch isRepeat, unseen := w.add(line); {
		case isRepeat:
			repeated = true
			if unseen != nil { // the preamble's lines repeat nothing, and must not be lost
				w.kept = append(append(mem.Grow(w.kept, len(unseen)+1), unseen...), keyed.Delimiter)
			}
		case repeated:
			w.kept = append(mem.Grow(w.kept, len(line)+1), line[:len(line)+1]...)
		default:
			unchanged += len(line) + 1
		}
	}
	for _, part := range [][]byte{lines[:unchanged], w.kept} {
		if _, err := w.dst.Write(part); err != nil {
			return 0, err
		}
	}
	return len(lines), nil
}

// flagRepeats implements -c with -u. It wraps an input of keyed lines, and gives each repeat a key
// that the check will find to be out of order.
func (f *Format) flagRepeats(in *format.Input) {
	flag := bytes.Repeat([]byte{0}, keySize) // sorts before every real key
	if f.reverse {
		flag = bytes.Repeat([]byte{0xFF}, keySize)
	}
	r := f.newRepeatDetector()
	window := newWindow(in.Lookahead(), keyed.Delimiter)
	in.Reader = lineio.NewFilter(func(dst []byte) ([]byte, error) {
		if err := window.Fill(context.Background()); err != nil { // the input itself checks the job's context
			return dst, err
		}
		for line := range scan.Lines(window.Lines(), keyed.Delimiter) {
			if isRepeat, _ := r.add(line); isRepeat {
				copy(line[keyField-keySize:], flag)
			}
		}
		dst = append(dst, window.Lines()...)
		window.Consume(len(window.Lines()))
		if window.Ended() {
			return dst, io.EOF
		}
		return dst, nil
	})
}
