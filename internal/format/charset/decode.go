package charset

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

const chunkSize = 32 << 10

// A decoder reads one input as UTF-8.
type decoder struct {
	*lineio.Filter
	src        *format.Lookahead
	window     int // how many bytes to decode next
	transcoder *Transcoder
	encoding   *Encoding // Auto while all text has been ASCII
	guessed    bool      // the encoding is a guess, which later text must confirm
	lfs, crs   int       // the numbers of LFs and CRs so far, for line numbers
	in         *format.Input
}

// Open makes in read as UTF-8, without its byte-order mark.
func (t *Transcoder) Open(in *format.Input) error {
	d := &decoder{src: in.Lookahead(), transcoder: t, encoding: t.requested, in: in}
	head, err := d.src.Peek(4)
	if len(head) == 0 || err != nil && err != io.EOF {
		return nil // the input is empty, or the next read returns the error again
	}
	encoding, mark := peekBOM(d.src)
	switch {
	case string(head) == "\xFF\xFE\x00\x00" || string(head) == "\x00\x00\xFE\xFF":
		return errors.New("UTF-32 is not supported; save the file as UTF-8")
	case mark != "" && t.requested != Auto && t.requested != encoding:
		return fmt.Errorf("starts with the byte-order mark of %s, not %s", encoding, t.requested)
	case mark != "":
		d.encoding = encoding
	case t.requested == Auto && len(head) == 4 && (head[0]|head[2] == 0) != (head[1]|head[3] == 0):
		return errors.New("line 1: looks like UTF-16 without a byte-order mark; use --encoding=utf-16le or --encoding=utf-16be")
	case t.passesBytes():
		d.encoding = UTF8
	}
	t.noteBOM(mark != "", in.Frame)
	d.src.Discard(len(mark))
	if d.encoding == Auto && !isASCII(t.columnNames) {
		d.encoding = t.codePageFromNames(d.src, in.Warn)
	}
	first := d.encoding
	if first.IsUTF16() {
		in.Divider.Unit = 2
		in.Divider.Narrow = func(raw []byte) []byte { return narrowUTF16(raw, byteOrder(first)) }
	}
	in.OnResume(func(excerpt *format.Input) error { return t.resume(excerpt, first) })
	return d.start(mark != "")
}

// resume decodes a later excerpt of an input. first is the encoding that was
// found at the start of the input, or Auto.
func (t *Transcoder) resume(in *format.Input, first *Encoding) (err error) {
	d := &decoder{src: in.Lookahead(), transcoder: t, encoding: first, in: in}
	if in.Inferred.Encoding != "" {
		d.guessed = true
		if d.encoding, err = Lookup(in.Inferred.Encoding); err != nil {
			return err
		}
	}
	return d.start(false)
}

func (d *decoder) start(hasBOM bool) error {
	if d.encoding != UTF8 || d.guessed { // known UTF-8 passes unchanged, even if it is invalid
		d.window = chunkSize
		d.Filter = lineio.NewFilter(d.next)
		d.in.Reader = d
	}
	if d.encoding == Auto {
		return nil
	}
	return d.transcoder.noteEncoding(d.encoding, hasBOM)
}

// FileText implements format.FileTexter. It succeeds only while the text is
// ASCII or UTF-8, which the decoder checks but does not change.
func (d *decoder) FileText() (format.FileText, bool) {
	t, ok := d.src.FileText()
	switch {
	case d.encoding == Auto:
		t.Accepts = func(text []byte) bool { return scan.ASCIIPrefix(text) == len(text) }
	case d.encoding == UTF8:
		t.Accepts = utf8.Valid
	default:
		return t, false
	}
	decoded := t.Offset
	return t.WithBuffered(d.Buffered(), func(offset int64, lines int) {
		d.Reset()
		d.lfs = lines
		if d.encoding == Auto {
			// Keep the chunk boundaries where they would be for a pipe, so that
			// the encoding is guessed from the same text.
			d.window = chunkSize - int((offset-decoded)&(chunkSize-1))
		}
	}), ok && d.window == chunkSize
}

func (d *decoder) next(dst []byte) ([]byte, error) {
	chunk, readErr := d.src.Peek(d.window)
	d.window = chunkSize
	if readErr != nil && readErr != io.EOF {
		return dst, readErr
	}
	last := readErr == io.EOF
	if d.encoding == Auto || d.guessed && d.encoding == UTF8 {
		whole := chunk
		if !last {
			whole = chunk[:completeRunesLen(chunk)]
		}
		if err := d.guessEncoding(whole); err != nil {
			return nil, err
		}
	}
	dst, used, valid := d.encoding.decode(dst, chunk)
	name := d.describe()
	switch {
	case !valid:
		return nil, d.errorAfter(dst, "invalid "+name+"; if that is not its encoding, choose with --encoding")
	case last && d.encoding == UTF8:
		dst = append(dst, chunk[used:]...) // bytes that are not UTF-8 pass as they are
	case last && used < len(chunk):
		return nil, d.errorAfter(dst, "the "+name+" ends in the middle of a character")
	}
	d.countLines(dst)
	d.src.Discard(used)
	return dst, readErr
}

// describe returns the encoding's name for messages.
func (d *decoder) describe() string {
	if d.encoding.IsUTF16() {
		return "UTF-16"
	}
	return d.encoding.Name
}

func (d *decoder) countLines(text []byte) {
	d.lfs += bytes.Count(text, []byte{'\n'})
	if d.lfs == 0 {
		d.crs += bytes.Count(text, []byte{'\r'})
	}
}

// errorAfter returns an error that names the line on which the decoded text
// ends.
func (d *decoder) errorAfter(decoded []byte, problem string) error {
	lines := d.lfs + bytes.Count(decoded, []byte{'\n'})
	if lines == 0 {
		lines = d.crs + bytes.Count(decoded, []byte{'\r'})
	}
	return fmt.Errorf("line %d: %s", lines+1, problem)
}

// guessEncoding decides whether chunk is UTF-8 or in the fallback code page, by
// counting valid and invalid UTF-8 sequences. Text in a code page can contain
// valid sequences by accident. Once UTF-8 has been guessed, any invalid byte is
// an error.
func (d *decoder) guessEncoding(chunk []byte) error {
	if scan.ASCIIPrefix(chunk) == len(chunk) || d.guessed && utf8.Valid(chunk) {
		return nil
	}
	var valid, invalid, firstInvalid int
	for i, size := 0, 0; i < len(chunk); i += size {
		_, size = utf8.DecodeRune(chunk[i:])
		if size > 1 {
			valid++
		} else if chunk[i] >= utf8.RuneSelf {
			invalid++
			if invalid == 1 {
				firstInvalid = i
			}
		}
	}
	const maxValidPerInvalid = 2 // as in a column of few distinct words, one of which happens to be valid
	const mixed = "a byte that is not UTF-8, in text that is otherwise UTF-8"
	switch {
	case invalid == 0:
		d.encoding = UTF8
	case !d.guessed && maxValidPerInvalid*invalid >= valid && valid > 0 && isEastAsian(chunk):
		d.encoding = d.transcoder.fallback // even if wrong, it preserves every byte
	case d.guessed || valid > invalid:
		return d.errorAfter(chunk[:firstInvalid], mixed+"; choose with --encoding=utf-8 or --encoding="+d.transcoder.fallback.Name)
	default:
		d.encoding = d.transcoder.fallback
		if valid > 0 && d.encoding.singleByte != nil { // in multi-byte code pages, accidentally valid UTF-8 is common
			d.in.Warn(d.errorAfter(chunk[:firstInvalid], mixed+"; reading all of it as "+d.encoding.Name))
		}
	}
	d.guessed = true
	d.in.Inferred.Encoding = d.encoding.Name
	return d.transcoder.noteEncoding(d.encoding, false)
}
