package order

import (
	"encoding/binary"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// appendVersion encodes text for -V. The empty text comes first, then ".",
// "..", other texts that start with a dot, and the rest. Within the last two
// classes, texts compare first without their file extensions, and then with
// them.
func (*Coder) appendVersion(dst []byte, _ *part, text []byte, limit int) ([]byte, Presence) {
	switch {
	case len(text) == 0 || string(text) == "." || string(text) == "..":
		return append(dst, byte(len(text))), Present
	case text[0] == '.':
		dst = append(dst, 3)
	default:
		dst = append(dst, 4)
	}
	stop := len(dst) + limit
	start := len(dst)
	stem := stemLength(text)
	dst = appendVersionParts(dst, text[:stem], stop)
	if len(dst) >= stop {
		return dst, Present
	}
	// The encoding of the whole text starts like that of the stem, so copy the
	// shared bytes. They exclude the final endOfText and, if the stem does not
	// end in a digit, the two bytes that encode its missing number.
	shared := len(dst) - start - 1
	if !isDigit(text[stem-1]) {
		shared -= 2
	}
	if stem == len(text) {
		return append(mem.Grow(dst, len(dst)-start), dst[start:]...), Present
	}
	dst = append(mem.Grow(dst, shared), dst[start:start+shared]...)
	return appendVersionParts(dst, text[stem:], stop), Present
}

// stemLength returns the length of text without the extensions at its end. An
// extension is a dot, a letter or tilde, and any letters, digits and tildes. The
// first byte is never part of one.
func stemLength(text []byte) int {
	stem := len(text)
	for i := stem - 1; i > 0; i-- {
		if c := text[i]; c == '.' && i+1 < stem && !isDigit(text[i+1]) {
			stem = i
		} else if !isLetter(c) && !isDigit(c) && c != '~' {
			break
		}
	}
	return stem
}

// versionRanks orders the bytes other than digits: the tilde, then endOfText,
// then letters, then all others. Digits have rank 0.
var versionRanks = func() (ranks [256]byte) {
	ranks['~'] = endOfText - 1
	next := byte(endOfText + 1)
	for _, letters := range []bool{true, false} {
		for c := range ranks {
			if b := byte(c); isLetter(b) == letters && !isDigit(b) && b != '~' {
				ranks[c] = next
				next++
			}
		}
	}
	return ranks
}()

const endOfText = 2

// appendVersionParts encodes text as pairs of a run of non-digits and a number,
// followed by endOfText. A number is encoded as its count of significant digits
// and then those digits; a missing number is zero. It may stop once dst is stop
// bytes long.
func appendVersionParts(dst, text []byte, stop int) []byte {
	const manyDigits = 0xFF
	dst = mem.Grow(dst, max(min(3*len(text)+8, stop-len(dst)), 0))
	for i := 0; i < len(text) && len(dst) < stop; {
		run := text[i:min(len(text), i+stop-len(dst))]
		n := rankNonDigits(dst[len(dst):len(dst)+len(run)], run)
		dst = dst[:len(dst)+n]
		i += n
		for i < len(text) && text[i] == '0' {
			i++
		}
		n = countDigits(text[i:])
		dst = append(dst, endOfText, byte(min(n, manyDigits)))
		if n >= manyDigits {
			dst = binary.BigEndian.AppendUint32(dst, uint32(n))
		}
		dst = append(dst, text[i:i+max(min(n, stop-len(dst)), 0)]...)
		i += n
	}
	return append(dst, endOfText)
}

// rankNonDigits stores in dst the ranks of text's bytes up to the first digit,
// and returns their number. It is not inlined, so that its variables stay in
// registers.
//
//go:noinline
func rankNonDigits(dst, text []byte) int {
	dst = dst[:len(text)]
	for i, c := range text {
		rank := versionRanks[c]
		if rank == 0 {
			return i
		}
		dst[i] = rank
	}
	return len(text)
}
