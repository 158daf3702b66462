package records

import "github.com/smoothsort/smoothsort/internal/format"

// A Reader reads the records of a stream one after another.
type Reader struct {
	*format.RecordReader
	latest Record // the result of the latest call of the Splitter
}

// NewReader returns a Reader of src, which is either in.Lookahead() or the reader that its Scan provides.
func NewReader(s Splitter, in *format.Input, src *format.Lookahead) *Reader {
	r := new(Reader)
	size := func(text []byte, last bool) (size int, blank bool) {
		var complete bool
		r.latest, complete = s.Scan(text, Record{})
		if !complete && !last {
			return 0, false
		}
		return r.latest.Size, false
	}
	r.RecordReader = in.NewRecordReader(format.RecordBounds{Size: size, LineEnd: in.LineEnd}, src)
	return r
}

// Next returns the next record, which is valid until the next call. At the end it returns io.EOF.
func (r *Reader) Next() (Record, error) {
	_, err := r.RecordReader.Next()
	return r.latest, err
}
