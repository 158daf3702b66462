package runio

import (
	"errors"
	"fmt"
	"io"
	"slices"
)

// A Reader reads one run. It returns no byte that has not passed its checksum,
// and io.EOF only when the whole run has proved intact.
type Reader struct {
	src     io.Reader
	started bool
	next    header // read along with the block before it, to halve the reads
	chain   uint32
	spare   []byte // made only for callers with less room than a block
	unread  []byte // the tail of spare
	err     error
}

// NewReader returns a Reader from src, which must end where the run ends.
func NewReader(src io.Reader) *Reader { return &Reader{src: src} }

// Read implements io.Reader, decoding at most one block.
func (r *Reader) Read(p []byte) (n int, err error) {
	if len(r.unread) == 0 {
		if r.err == nil {
			r.err = r.checkNext()
		}
		if r.err != nil {
			return 0, r.err
		}
		size := int(r.next.raw())
		if size <= len(p) {
			if r.err = r.decode(p[:size]); r.err != nil {
				return 0, r.err
			}
			return size, nil
		}
		r.spare = slices.Grow(r.spare[:0], size)[:size]
		if r.err = r.decode(r.spare); r.err != nil {
			return 0, r.err
		}
		r.unread = r.spare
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
	if !r.started {
		var start [len(magic) + 1 + headerSize]byte
		if err := r.fill(start[:]); err != nil {
			return err
		}
		if string(start[:len(magic)]) != magic || start[len(magic)] != version {
			return corrupt("unknown format or version")
		}
		r.started = true
		r.next = header(start[len(magic)+1:])
	}
	if r.next.method() != methodEnd {
		if r.next.raw() == 0 || r.next.raw() > BlockSize || r.next.stored() > r.next.raw() {
			return corrupt("impossible block size")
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

type blockBuffer [BlockSize + headerSize]byte

var blockBuffers = pool[blockBuffer]{make: func() *blockBuffer { return new(blockBuffer) }}

func (r *Reader) decode(raw []byte) error {
	buffer := blockBuffers.get()
	defer blockBuffers.put(buffer)
	h := &r.next
	if err := r.fill(buffer[:h.stored()+headerSize]); err != nil {
		return err
	}
	payload := buffer[:h.stored()]
	if h.sum(payload) != h.checksum() {
		return corrupt("checksum mismatch")
	}
	if !decompress(raw, payload, h.method()) {
		return corrupt("undecodable block")
	}
	r.chain = h.extend(r.chain)
	r.next = header(buffer[len(payload):])
	return nil
}

func (r *Reader) fill(b []byte) error {
	_, err := io.ReadFull(r.src, b)
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		return corrupt("cut short")
	}
	return err
}

func corrupt(how string) error { return fmt.Errorf("%w: %s", ErrCorrupt, how) }
