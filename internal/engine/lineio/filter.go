package lineio

import "io"

// A Filter is an io.Reader for text that a function produces piece by piece.
type Filter struct {
	next   func(dst []byte) ([]byte, error)
	buffer []byte
	unread []byte
	err    error
}

// NewFilter returns a Filter that calls next whenever it needs more text, and
// next appends that text to dst. Once next returns an error, the Filter returns
// the remaining text and then that error.
func NewFilter(next func(dst []byte) ([]byte, error)) *Filter { return &Filter{next: next} }

func (f *Filter) Read(p []byte) (int, error) {
	const minDirectRead = 48 << 10 // more than most functions produce in one call
	for len(f.unread) == 0 {
		if f.err != nil {
			return 0, f.err
		}
		if len(p) >= minDirectRead {
			// Have next write straight into p, which saves a copy if the text
			// fits.
			f.unread, f.err = f.next(p[:0:len(p)])
			if len(f.unread) > 0 && &f.unread[0] == &p[0] {
				n := len(f.unread)
				f.unread = nil
				return n, nil
			}
			continue
		}
		f.buffer, f.err = f.next(f.buffer[:0])
		f.unread = f.buffer
	}
	n := copy(p, f.unread)
	f.unread = f.unread[n:]
	return n, nil
}

// Buffered returns the number of bytes that have been produced but not yet
// read.
func (f *Filter) Buffered() int { return len(f.unread) }

// Reset discards the buffered text and any pending error.
func (f *Filter) Reset() { f.unread, f.err = nil, nil }

// ErrReader returns a reader whose Read always returns 0 and err.
func ErrReader(err error) io.Reader { return &Filter{err: err} }
