package runio

import (
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/smoothsort/smoothsort/internal/engine/frontcode"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A Reader reads one run. It returns no byte that has not passed its checksum,
// and io.EOF only when the whole run has proved intact.
type Reader struct {
	src     io.Reader
	version byte   // 0 until it has been read
	next    header // the next block's header, read with the previous payload to halve the reads
	chain   uint32
	buffer  []byte // allocated only if a caller's buffer is too small for a block
	unread  []byte // the part of buffer that has not been returned yet
	err     error
}

// NewReader returns a Reader from src, which must end where the run ends.
func NewReader(src io.Reader) *Reader { return &Reader{src: src} }

// Read implements io.Reader, decoding at most one block.
func (r *Reader) Read(p []byte) (n int, err error) { return r.ReadOutlined(p, nil) }

// ReadOutlined is like Read. If it decodes a whole front-coded block straight into p, it also appends the
// block's lines to outline, unless outline is nil.
func (r *Reader) ReadOutlined(p []byte, outline *frontcode.Outline) (n int, err error) {
	if len(r.unread) == 0 {
		if r.err == nil {
			r.err = r.checkNext()
		}
		if r.err != nil {
			return 0, r.err
		}
		size := int(r.next.rawSize())
		if r.next.decodeBufferSize() <= len(p) {
			if r.err = r.decode(p[:size], outline); r.err != nil {
				return 0, r.err
			}
			return size, nil
		}
		r.buffer = mem.Grow(r.buffer[:0], r.next.decodeBufferSize())[:size]
		if r.err = r.decode(r.buffer, nil); r.err != nil {
			return 0, r.err
		}
		r.unread = r.buffer
	}
	n = copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

// checkNext returns nil if r.next is a block of plausible size, and io.EOF if
// it is the run's proper end.
func (r *Reader) checkNext() error {
	if r.src == nil {
		return errors.New("codec: the Reader has no source; use NewReader")
	}
	if r.version == 0 {
		var start [len(magic) + 1 + headerSize]byte
		if err := r.readFull(start[:]); err != nil {
			return err
		}
		r.version = start[len(magic)]
		if string(start[:len(magic)]) != magic || r.version < version1 || r.version > version2 {
			return corrupt("unknown format or version")
		}
		r.next = header(start[len(magic)+1:])
	}
	if r.next.method() != methodEnd {
		if r.next.rawSize() == 0 || r.next.rawSize() > BlockSize || r.next.decodeBufferSize() > BlockSize || r.next.storedSize() > r.next.rawSize() {
			return corrupt("impossible block size")
		}
		if r.next.isFrontCoded() && r.version == version1 {
			return corrupt("a front-coded block in a version 1 run")
		}
		return nil
	}
	if r.next != endHeader(r.chain) {
		return corrupt("blocks are missing or out of order")
	}
	if _, err := io.ReadFull(r.src, make([]byte, 1)); err != nil {
		return err
	}
	return corrupt("data after the end")
}

// An unpacker is the scratch space for decoding a block.
type unpacker struct {
	stored, coded [BlockSize + mem.Slack]byte
	outline       frontcode.Outline // used when the caller passes no outline
}

var unpackers = sync.Pool{New: func() any { return new(unpacker) }}

// decode reads the next block into text, whose capacity must be at least the block's decodeBufferSize.
func (r *Reader) decode(text []byte, outline *frontcode.Outline) error {
	u := unpackers.Get().(*unpacker)
	defer unpackers.Put(u)
	h := &r.next
	if err := r.readFull(u.stored[:h.storedSize()+headerSize]); err != nil {
		return err
	}
	payload := u.stored[:h.storedSize()]
	if h.computeChecksum(payload) != h.checksum() {
		return corrupt("checksum mismatch")
	}
	if !u.unpack(text, payload, h, outline) {
		return corrupt("undecodable block")
	}
	r.chain = h.extendChain(r.chain)
	r.next = header(u.stored[len(payload):])
	return nil
}

// unpack decodes payload into text, and reports whether it decoded to exactly len(text) bytes.
func (u *unpacker) unpack(text, payload []byte, h *header, outline *frontcode.Outline) (ok bool) {
	if !h.isFrontCoded() {
		size, ok := decompress(text, payload, h.method())
		return ok && size == len(text)
	}
	if compressor := h.method() &^ methodLines; compressor != methodRaw {
		size, ok := decompress(u.coded[:len(text)], payload, compressor)
		if !ok {
			return false
		}
		payload = u.coded[:size]
	}
	if outline == nil {
		u.outline = u.outline[:0]
		outline = &u.outline
	}
	*outline, ok = frontcode.Decode(text, payload, *outline)
	return ok
}

func (r *Reader) readFull(b []byte) error {
	_, err := io.ReadFull(r.src, b)
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		return corrupt("cut short")
	}
	return err
}

func corrupt(how string) error { return fmt.Errorf("%w: %s", ErrCorrupt, how) }
