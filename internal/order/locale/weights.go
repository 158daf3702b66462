package locale

import (
	"bytes"
	"encoding/binary"
	"slices"
	"sync/atomic"
	"unicode/utf8"
)

// weightTable is a table of each character's primary weights, some twenty times as
// fast as strxfrm. A text's weights are those of its characters, end to end,
// unless it holds one of the contractions that the locale lists.
type weightTable struct {
	library      *library
	utf8         bool                                                      // otherwise only ASCII is looked up
	contractions map[rune][]string                                         // by their last character
	ascii        weightPage                                                // the first page, with all above ASCII unknown
	pages        [(utf8.MaxRune + 1) / pageSize]atomic.Pointer[weightPage] // filled as text calls for them
}

const pageSize = 256

// A weightPage's entries have up to seven bytes of weights at the little end, and
// their count and the flags below in the top byte.
type weightPage [pageSize]uint64

const (
	notInTable        = 1 << 63 // ask strxfrm
	mayEndContraction = 1 << 62 // the last character of some contraction
	maxWeightBytes    = 7
)

// buildWeightTable sets up the table, unless a trial shows that the locale's first
// level is not a plain sequence of weights.
func (c *Collator) buildWeightTable(codeset string, contractions []string) {
	w := &weightTable{library: c.library, utf8: codeset == "UTF-8", contractions: map[rune][]string{}}
	for _, s := range contractions {
		last, _ := utf8.DecodeLastRuneInString(s)
		w.contractions[last] = append(w.contractions[last], s)
	}
	w.ascii = *w.page(0)
	for c := utf8.RuneSelf; c < pageSize; c++ {
		w.ascii[c] = notInTable
	}

	const limit = 256
	sample := []byte("b-2 Q.x,_1 m")
	if key, ok := w.lookUp(nil, sample, limit); !ok || bytes.Equal(key, c.appendPrimaryFromLibrary(nil, sample, limit, new([]byte))) {
		c.weights = w
	}
}

func (w *weightTable) page(number rune) *weightPage {
	if p := w.pages[number].Load(); p != nil {
		return p
	}
	const slot = 512
	var chars []byte
	for i := range rune(pageSize) {
		chars = append(utf8.AppendRune(chars, max(number*pageSize+i, 1)), 0)
	}
	transformed := make([]byte, pageSize*slot)
	w.library.transformEach(transformed, chars)

	p := new(weightPage)
	for i := range p {
		r := number*pageSize + rune(i)
		primary := firstLevel(transformed[i*slot:][:slot])
		var entry [8]byte
		entry[maxWeightBytes] = byte(copy(entry[:maxWeightBytes], primary))
		p[i] = binary.LittleEndian.Uint64(entry[:])
		if r == 0 || r >= utf8.RuneSelf && !w.utf8 || len(primary) > maxWeightBytes {
			p[i] = notInTable
		} else if w.contractions[r] != nil {
			p[i] |= mayEndContraction
		}
	}
	w.pages[number].Store(p)
	return p
}

// lookUp appends text's weights, or reports false if the table cannot tell them.
func (w *weightTable) lookUp(dst, text []byte, limit int) ([]byte, bool) {
	// Going a little past the limit finds a contraction that straddles it.
	const overshoot, stride = 24, 48
	n := len(dst)
	stop := len(dst) + limit + overshoot
	dst = slices.Grow(dst, limit+overshoot+8*(stride+1))
	for i := 0; i < len(text) && n < stop; {
		end := min(i+stride, len(text))
		i, n = w.ascii.appendRun(dst, n, text[:end], i)
		if i == end {
			continue
		}
		r, size := utf8.DecodeRune(text[i:])
		i += size
		if r == utf8.RuneError && size == 1 {
			return nil, false
		}
		entry := w.page(r / pageSize)[r%pageSize]
		if entry >= mayEndContraction && (entry >= notInTable || w.endsInContraction(text[:i], r)) {
			return nil, false
		}
		storeEntry(dst, n, entry)
		n += int(entry >> 56 & maxWeightBytes)
	}
	return dst[:n], true
}

// appendRun stores weights from dst[n] on, for text from i on, as far as the first
// byte that needs a closer look. It calls nothing, so all stays in registers.
//
//go:noinline
func (p *weightPage) appendRun(dst []byte, n int, text []byte, i int) (_, _ int) {
	for ; uint(i) < uint(len(text)) && p[text[i]] < mayEndContraction; i++ {
		entry := p[text[i]]
		storeEntry(dst, n, entry)
		n += int(entry >> 56)
	}
	return i, n
}

// storeEntry writes all eight bytes of a page's entry at dst[at:], which may lie in dst's spare capacity.
func storeEntry(dst []byte, at int, entry uint64) {
	binary.LittleEndian.PutUint64(dst[at:at+8:at+8], entry)
}

func (w *weightTable) endsInContraction(text []byte, last rune) bool {
	return slices.ContainsFunc(w.contractions[last], func(s string) bool {
		return len(text) >= len(s) && string(text[len(text)-len(s):]) == s
	})
}
