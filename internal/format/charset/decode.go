package charset

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/format"
)

const chunkSize = 32 << 10

type decoder struct {
	src      *bufio.Reader
	form     *Form
	encoding Encoding
	guessed  bool // so the text must keep bearing it out
	lfs, crs int  // seen so far
	warn     func(error)
}

// Open makes an input UTF-8, without its byte-order mark.
func (f *Form) Open(in *format.Input) error {
	d := &decoder{src: in.Buffer(chunkSize), form: f, encoding: f.asked, warn: in.Warn}
	head, err := d.src.Peek(4)
	if len(head) == 0 || err != nil && err != io.EOF {
		return nil // it is empty, or the next read meets the error again
	}
	encoding, mark := marked(d.src)
	switch {
	case string(head) == "\xFF\xFE\x00\x00" || string(head) == "\x00\x00\xFE\xFF":
		return errors.New("UTF-32 is not supported; save the file as UTF-8")
	case mark != "" && f.asked != Auto && f.asked != encoding:
		return fmt.Errorf("starts with the byte-order mark of %s, not %s", encoding, f.asked)
	case mark != "":
		d.encoding = encoding
	case f.asked == Auto && len(head) == 4 && (head[0]|head[2] == 0) != (head[1]|head[3] == 0):
		return errors.New("line 1: looks like UTF-16 without a byte-order mark; use --encoding=utf-16le or --encoding=utf-16be")
	}
	f.start(mark != "", in.Frame)
	_, _ = d.src.Discard(len(mark)) // these bytes are buffered
	in.Reader = lineio.NewFilter(d.next)
	if d.encoding == Auto {
		return nil
	}
	return f.admit(d.encoding, mark != "")
}

func (d *decoder) next(dst []byte) ([]byte, error) {
	chunk, readErr := d.src.Peek(chunkSize)
	if readErr != nil && readErr != io.EOF {
		return dst, readErr
	}
	var err error
	used := len(chunk)
	last := readErr == io.EOF
	if d.encoding == UTF16LE || d.encoding == UTF16BE {
		dst, used, err = d.decodeUTF16(dst, chunk, last)
	} else {
		if !last {
			used = wholeRunes(chunk)
		}
		dst, err = d.decodeBytes(dst, chunk[:used])
	}
	if err != nil {
		return nil, err
	}
	d.lfs += bytes.Count(dst, []byte{'\n'})
	d.crs += bytes.Count(dst, []byte{'\r'})
	_, _ = d.src.Discard(used) // these bytes are buffered
	return dst, readErr
}

// at returns an error about the line that follows the decoded text.
func (d *decoder) at(decoded []byte, problem string) error {
	lines := d.lfs + bytes.Count(decoded, []byte{'\n'})
	if lines == 0 {
		lines = d.crs + bytes.Count(decoded, []byte{'\r'})
	}
	return fmt.Errorf("line %d: %s", lines+1, problem)
}

func byteOrder(e Encoding) interface {
	binary.ByteOrder
	binary.AppendByteOrder
} {
	if e == UTF16BE {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

// decodeUTF16 refuses what a replacement character would silently change.
func (d *decoder) decodeUTF16(dst, chunk []byte, last bool) (_ []byte, used int, err error) {
	order := byteOrder(d.encoding)
	for ; used+2 <= len(chunk); used += 2 {
		r := rune(order.Uint16(chunk[used:]))
		if utf16.IsSurrogate(r) {
			if used+4 > len(chunk) {
				break
			}
			used += 2
			r = utf16.DecodeRune(r, rune(order.Uint16(chunk[used:])))
			if r == utf8.RuneError {
				return nil, 0, d.at(dst, "invalid UTF-16")
			}
		}
		dst = utf8.AppendRune(dst, r)
	}
	if last && used < len(chunk) {
		return nil, 0, d.at(dst, "the UTF-16 ends in the middle of a character")
	}
	return dst, used, nil
}

func (d *decoder) decodeBytes(dst, chunk []byte) ([]byte, error) {
	if d.encoding == Auto || d.guessed && d.encoding == UTF8 {
		if err := d.guess(chunk); err != nil {
			return nil, err
		}
	}
	if d.encoding != Windows1252 {
		return append(dst, chunk...), nil
	}
	for _, c := range chunk {
		r := charmap.Windows1252.DecodeByte(c)
		if r == utf8.RuneError { // five bytes are unassigned; Windows maps them to themselves
			r = rune(c)
		}
		dst = utf8.AppendRune(dst, r)
	}
	return dst, nil
}

// guess tells UTF-8 from Windows-1252, in which a valid UTF-8 sequence is a rare
// accident.
func (d *decoder) guess(chunk []byte) error {
	if d.guessed && utf8.Valid(chunk) {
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
	const mixed = "a byte that is not UTF-8, in text that elsewhere is"
	switch {
	case valid+invalid == 0:
		return nil
	case invalid == 0:
		d.encoding = UTF8
	case d.guessed || valid > invalid:
		return d.at(chunk[:firstInvalid], mixed+"; choose with --encoding=utf-8 or --encoding=windows-1252")
	default:
		d.encoding = Windows1252
		if valid > 0 {
			d.warn(d.at(chunk[:firstInvalid], mixed+"; reading all of it as windows-1252"))
		}
	}
	d.guessed = true
	return d.form.admit(d.encoding, false)
}

// wholeRunes returns the length of b without a UTF-8 sequence that it cuts short.
func wholeRunes(b []byte) int {
	for i := len(b) - 1; i >= max(len(b)-utf8.UTFMax, 0); i-- {
		if utf8.RuneStart(b[i]) {
			if !utf8.FullRune(b[i:]) {
				return i
			}
			break
		}
	}
	return len(b)
}
