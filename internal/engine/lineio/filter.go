package lineio

import "io"

// A Filter is a reader of the text that a function makes, a stretch at a time.
type Filter struct {
	next   func(dst []byte) ([]byte, error)
	buffer []byte
	unread []byte
	err    error
}

// NewFilter returns a reader of what next appends to dst, up to its first error.
func NewFilter(next func(dst []byte) ([]byte, error)) *Filter { return &Filter{next: next} }

func (f *Filter) Read(p []byte) (int, error) {
	const minDirectRead = 48 << 10 // more than most functions make at a time
	for len(f.unread) == 0 {
		if f.err != nil {
			return 0, f.err
		}
		if len(p) >= minDirectRead {
			// The text is made where it is wanted, and most likely fits.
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

// Buffered returns the size of the text that has been made and not read.
func (f *Filter) Buffered() int { return len(f.unread) }

// Reset drops that text, and any error that follows it.
func (f *Filter) Reset() { f.unread, f.err = nil, nil }

// Failing returns a reader that has nothing but err.
func Failing(err error) io.Reader { return &Filter{err: err} }
