package locale

import (
	"bytes"
	"sync"
	"sync/atomic"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A Collator orders text as strcoll does. It is safe for concurrent use, provided that each goroutine passes
// its own scratch buffer.
//
// The output of strxfrm would make a natural key, but in glibc its order is not always that of strcoll ("1.e"
// and ".1e" in en_US), and strcoll is what sort, join and comm agree on. The two functions do agree whenever
// the primary weights, those of the first level of collation, differ. So keys hold only primary weights, and
// Compare breaks ties between keys.
type Collator struct {
	library *library
	weights *weightTable // nil where the layout of strxfrm's output is unknown

	ascii        atomic.Pointer[asciiModel] // nil until it is built, or if the locale does not fit the model
	buildOnce    sync.Once
	strcollCalls atomic.Int64 // counted only until there are enough to justify building the model
}

// Compare returns the order of a and b, which may hold NULs.
func (c *Collator) Compare(a, b []byte, scratch *[]byte) int {
	// Building the ASCII model takes about as long as this number of calls to strcoll.
	const callsBeforeModel = 2000
	switch {
	case bytes.Equal(a, b):
		return 0
	case len(a) == 0 || len(b) == 0:
		return len(a) - len(b)
	}
	if model := c.ascii.Load(); model != nil {
		if order, ok := model.compare(a, b); ok {
			return order
		}
	} else if c.strcollCalls.Load() < callsBeforeModel && c.strcollCalls.Add(1) == callsBeforeModel {
		c.model()
	}
	return c.strcoll(a, b, scratch)
}

func (c *Collator) strcoll(a, b []byte, scratch *[]byte) int {
	both := appendCString(appendCString((*scratch)[:0], a), b)
	*scratch = both
	return c.library.compare(both[:len(a)+1], both[len(a)+1:])
}

// model returns the ASCII model, which it builds on the first call, or nil if the locale does not fit it.
func (c *Collator) model() *asciiModel {
	c.buildOnce.Do(func() { c.ascii.Store(c.buildASCIIModel()) })
	return c.ascii.Load()
}

// Distinguishes reports whether two lines of text can compare equal only if they are identical. A false result
// means that this is not known, as when text is not all ASCII.
func (c *Collator) Distinguishes(text []byte) bool {
	model := c.model()
	return model != nil && model.noTies && isASCII(text)
}

// AppendTransformed appends all of strxfrm's output for text, which must not contain a NUL.
func (c *Collator) AppendTransformed(dst, text []byte, scratch *[]byte) []byte {
	*scratch = appendCString((*scratch)[:0], text)
	for size := 8 * len(text); ; {
		dst = mem.Grow(dst, size+1)
		buf := dst[len(dst):cap(dst)]
		size = c.library.transform(buf, *scratch)
		if size < len(buf) {
			return dst[:len(dst)+size]
		}
	}
}

// isBytewise reports whether the C library orders text by its bytes even in this locale, as musl does: its
// strxfrm copies the text, and its strcoll is strcmp.
func (c *Collator) isBytewise() bool {
	var scratch []byte
	sample := []byte("aB é-Ж中 1")
	return bytes.Equal(c.AppendTransformed(nil, sample, &scratch), sample) && c.Compare([]byte("B"), []byte("a"), &scratch) < 0
}

// AppendPrimary appends text's primary weights, whose bytes are all greater than 1. It may stop once it has
// appended limit bytes. It appends nothing if the layout of strxfrm's output is unknown, which leaves the
// whole order to Compare.
func (c *Collator) AppendPrimary(dst, text []byte, limit int, scratch *[]byte) []byte {
	if c.weights == nil {
		return dst
	}
	if key, ok := c.weights.lookUp(dst, text, limit); ok {
		return key
	}
	return c.appendPrimaryFromLibrary(dst, text, limit, scratch)
}

// appendPrimaryFromLibrary appends up to limit bytes of primary weights from strxfrm. If its buffer is too
// small, glibc's strxfrm stops at the first weight that does not fit. A weight is shorter than 256 bytes, so
// 256 extra bytes ensure that the first limit bytes are written.
func (c *Collator) appendPrimaryFromLibrary(dst, text []byte, limit int, scratch *[]byte) []byte {
	*scratch = appendCString((*scratch)[:0], text)
	dst = mem.Grow(dst, limit+256)
	buf := dst[len(dst) : len(dst)+limit+256]
	size := min(c.library.transform(buf, *scratch), limit)
	return dst[:len(dst)+len(firstLevel(buf[:size]))]
}

// firstLevel returns the primary weights in strxfrm's output. They end at the byte 1 that separates levels, or
// at the terminating NUL.
func firstLevel(transformed []byte) []byte {
	for i, b := range transformed {
		if b <= 1 {
			return transformed[:i]
		}
	}
	return transformed
}

func appendCString(dst, text []byte) []byte {
	return append(append(mem.Grow(dst, len(text)+1), text...), 0)
}
