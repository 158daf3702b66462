package scan

import (
	"encoding/binary"
	"math/bits"
)

// A Span identifies the bytes text[Start:End] of some text.
//
// MasksAt and CompareAdjacent take many spans at once, to pay for only one call. Their spans must lie within the text,
// and the text must have 2*Width bytes of spare capacity.
type Span struct{ Start, End uint32 }

// Len returns the number of bytes.
func (s Span) Len() int { return int(s.End - s.Start) }

// In returns the span's bytes in text.
func (s Span) In(text []byte) []byte { return text[s.Start:s.End] }

// MasksAt sets dst[i] to a mask of the bytes that are c or d, among the Width bytes from spans[i].Start. It
// ignores where the span ends.
func MasksAt(dst []uint64, text []byte, spans []Span, c, d byte) {
	masksAt(dst[:len(spans)], text[:len(text)+Width], spans, c, d)
}

// A Comparison is the result of comparing the bytes of a span with the bytes of the previous span.
type Comparison struct {
	Shared uint32 // the length of their common prefix
	Rise   int32  // positive if this span is the greater, zero if they are equal, and otherwise negative
}

// CompareAdjacent sets dst[i] to the result of comparing spans[i] with spans[i-1]. It leaves dst[0] unchanged.
func CompareAdjacent(dst []Comparison, text []byte, spans []Span) {
	compareAdjacent(dst[:len(spans)], text[:len(text)+2*Width], spans)
}

func portableMasksAt(dst []uint64, text []byte, spans []Span, c, d byte) {
	for i, s := range spans {
		dst[i] = mask((*[Width]byte)(text[s.Start:]), c, d)
	}
}

func portableCompareAdjacent(dst []Comparison, text []byte, spans []Span) {
	for i := 1; i < len(spans); i++ {
		a, b := spans[i-1].In(text), spans[i].In(text)
		shorter := min(len(a), len(b))
		shared := 0
		for ; shared < shorter; shared += 8 {
			differences := binary.LittleEndian.Uint64(a[shared:shared+8]) ^ binary.LittleEndian.Uint64(b[shared:shared+8])
			if differences != 0 {
				shared += bits.TrailingZeros64(differences) / 8
				break
			}
		}
		if shared < shorter {
			dst[i] = Comparison{uint32(shared), int32(b[shared]) - int32(a[shared])}
		} else {
			dst[i] = Comparison{uint32(shorter), int32(len(b) - len(a))}
		}
	}
}
