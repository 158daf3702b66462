package outfile

import (
	"io"
	"os"

	"github.com/smoothsort/smoothsort/internal/sys/fault"
)

// A Placeable is a file that can take several writes at once, each at its own offset.
type Placeable interface {
	io.WriterAt
	io.Seeker
}

// CanPlace reports whether f is a regular file that writes where it is told to.
func CanPlace(f *os.File) bool {
	info, err := f.Stat()
	return err == nil && info.Mode().IsRegular() && !appends(f)
}

func (d *direct) Placeable() Placeable {
	if !CanPlace(d.file) || d.truncate() != nil { // Write will meet the error again
		return nil
	}
	return placed{d}
}

// placed words errors as Write does.
type placed struct{ *direct }

func (p placed) Seek(offset int64, whence int) (int64, error) { return p.file.Seek(offset, whence) }

func (p placed) WriteAt(text []byte, offset int64) (int, error) {
	n, err := p.file.WriteAt(text, offset)
	if err != nil {
		err = fault.File("write failed", p.name, err)
	}
	return n, err
}
