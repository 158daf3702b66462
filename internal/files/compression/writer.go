package compression

import "io"

// NewWriter returns a writer that compresses to dst in the named format, or for
// any other name passes text on as it is. It uses little memory, as that comes on
// top of the budget. Close does not close dst.
func NewWriter(dst io.Writer, name string, workers int) (io.WriteCloser, error) {
	if f := find(func(f *Format) bool { return f.Name == name }); f != nil {
		return f.newWriter(dst, workers)
	}
	return plainWriter{dst}, nil
}

type plainWriter struct{ io.Writer }

func (plainWriter) Close() error { return nil }
