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
	for len(f.unread) == 0 {
		if f.err != nil {
			return 0, f.err
		}
		f.buffer, f.err = f.next(f.buffer[:0])
		f.unread = f.buffer
	}
	n := copy(p, f.unread)
	f.unread = f.unread[n:]
	return n, nil
}

// Failing returns a reader that has nothing but err.
func Failing(err error) io.Reader { return &Filter{err: err} }
