package job

import (
	"io"
	"os"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/files/outfile"
)

// asPlaceable returns dst as a file that can take several writes at once, each at its
// own offset, or nil. Other types than these may do more in Write than a file does.
func asPlaceable(dst io.Writer) outfile.Placeable {
	switch dst := dst.(type) {
	case *os.File:
		if outfile.CanPlace(dst) {
			return dst
		}
	case outfile.Output:
		return dst.Placeable()
	}
	return nil
}

// Place makes an output an emit.Placer. Moving the file's offset past the place
// leaves it where any other write, and whoever shares the file, expects it.
func (o *output) Place(size int) (io.Writer, error) {
	if o.raw == nil {
		return nil, nil
	}
	if o.file == nil {
		o.file = asPlaceable(o.raw)
	}
	file := o.file
	if file == nil {
		return nil, nil
	}
	if err := o.start(); err != nil {
		return nil, err
	}
	end, err := file.Seek(int64(size), io.SeekCurrent)
	if err != nil {
		return nil, nil // a plain write may yet work, or will give the reason
	}
	o.job.counter(Writing)(size)
	return io.NewOffsetWriter(file, end-int64(size)), nil
}

// Place passes on to the destination.
func (c *converter) Place(size int) (io.Writer, error) {
	if placer, ok := c.dst.(emit.Placer); ok {
		return placer.Place(size)
	}
	return nil, nil
}
