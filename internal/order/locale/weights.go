package locale

import (
	"bytes"
	"encoding/binary"
	"slices"
	"sync/atomic"
	"unicode/utf8"
)

// A weightTable caches the primary weights of each character, and is about twenty times as fast as strxfrm. A
// text's weights are the concatenation of its characters' weights, unless the text contains a contraction: a
// sequence of characters that collates as one, such as Czech "ch".
type weightTable struct {
	library      *library
	utf8         bool                                                      // if false, only ASCII is in the table
	contractions map[rune][]string                                         // indexed by last character
	ascii        weightPage                                                // page 0, with non-ASCII entries set to notInTable
	pages        [(utf8.MaxRune + 1) / pageSize]atomic.Pointer[weightPage] // filled on first use
}

const pageSize = 256

// A weightPage holds the entries for pageSize consecutive code points. An entry has up to seven bytes of
// weights in its low bytes. Its top byte has their length and the flags notInTable and mayEndContraction.
type weightPage [pageSize]uint64

const (
	notInTable        = 1 << 63 // the weights must come from strxfrm
	mayEndContraction = 1 << 62 // the last character of some contraction
	maxWeightBytes    = 7
)

// buildWeightTable sets c.weights, unless a sample text shows that the locale's primary weights are not simply
// those of each character in turn.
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

// page returns the page with the given number, and fills it from strxfrm on first use.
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

// lookUp appends text's primary weights, and may stop once it has appended limit bytes. It reports false if
// text has a contraction, invalid UTF-8, or a character that is not in the table.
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

// appendRun stores the weights of text[i:] at dst[n:], and stops at the first byte whose entry has a flag set.
// It returns the new i and n. The capacity of dst must allow eight bytes for each byte of text. It is a
// separate function that makes no calls, so that its variables stay in registers.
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
