package scan

import (
	"encoding/binary"
	"math/bits"
)

// A Span is the bytes from Start up to End of some text. The functions that take many have
// the cost of one call. Their spans must be within the text, and that must have twice Width
// bytes of spare capacity.
type Span struct{ Start, End uint32 }

// Len returns the number of bytes.
func (s Span) Len() int { return int(s.End - s.Start) }

// In returns the bytes.
func (s Span) In(text []byte) []byte { return text[s.Start:s.End] }

// MasksAt fills dst with which of the Width bytes from each span's start are c or d, without
// regard to its end.
func MasksAt(dst []uint64, text []byte, spans []Span, c, d byte) {
	masksAt(dst[:len(spans)], text[:len(text)+Width], spans, c, d)
}

// A Step is how the bytes of a span compare with those of the one before.
type Step struct {
	Shared uint32 // how many both start with
	Rise   int32  // above zero if it is the greater, and zero if they are the same
}

// Steps fills dst with the Step of each span but the first, whose place it leaves alone.
func Steps(dst []Step, text []byte, spans []Span) {
	compareAdjacent(dst[:len(spans)], text[:len(text)+2*Width], spans)
}

func portableMasksAt(dst []uint64, text []byte, spans []Span, c, d byte) {
	for i, s := range spans {
		dst[i] = mask((*[Width]byte)(text[s.Start:]), c, d)
	}
}

func portableCompareAdjacent(dst []Step, text []byte, spans []Span) {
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
			dst[i] = Step{uint32(shared), int32(b[shared]) - int32(a[shared])}
		} else {
			dst[i] = Step{uint32(shorter), int32(len(b) - len(a))}
		}
	}
}
