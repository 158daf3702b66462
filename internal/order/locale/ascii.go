package locale

import "github.com/smoothsort/smoothsort/internal/sys/scan"

// An asciiModel compares ASCII texts as strcoll does, but in one pass and without calling the C library.
//
// Real text is full of lines that differ only in case, punctuation or indentation. Their primary weights tie,
// and strcoll, which then passes over both lines four times, takes a microsecond. The model assumes that the
// four levels of collation compare the following:
//
//	level 1  the letters and digits, without regard to case
//	level 2  accents, of which ASCII has none; but see dropsWeights
//	level 3  the case of the letters
//	level 4  every character, including punctuation
//
// The weights come from strxfrm, and the model is used only if it then agrees with strcoll on sample texts
// that include every modelled character. Text that the model cannot handle goes to strcoll.
type asciiModel struct {
	chars [256]asciiChar

	// dropsWeights says whether to imitate a quirk of glibc, which reads level 2 backwards over each sequence
	// of digits and punctuation. Where a letter follows the sequence, glibc's strcoll, unlike its strxfrm,
	// skips the second-to-last character. If that character is a digit, as in "1.e", the text has one weight
	// fewer, and so sorts first.
	dropsWeights bool

	noTies bool // different ASCII texts never compare equal
}

// An asciiChar holds the ranks of a character's weights at levels 1, 3 and 4, among all ASCII characters.
type asciiChar struct {
	kind                          charKind
	primary, tertiary, quaternary uint8
}

type charKind uint8

const (
	unmodelled  charKind = iota
	punctuation          // a character that has a weight only at level 4
	digit                // a digit, or any other non-letter that has weights at all levels
	letter
)

// compare returns the order of two different texts, as a negative or positive number. If ok is false, the
// model cannot tell, and the caller must use strcoll.
func (m *asciiModel) compare(a, b []byte) (order int, ok bool) {
	// If letters are read forwards at every level, the text before a letter collates independently of the text
	// after it. So a common prefix that ends with a letter, or a common suffix that follows one, can be
	// skipped even if it is not ASCII. A locale that drops no weights may be one that reads letters backwards
	// too, as fr_CA does, so there both texts must be entirely ASCII.
	if !m.dropsWeights && !(isASCII(a) && isASCII(b)) {
		return 0, false
	}
	firstDiff := scan.SharedPrefix(a, b)
	start := firstDiff
	for start > 0 && m.chars[a[start-1]].kind != letter {
		start--
	}

	var dropped, caseOrder int // a's dropped weights minus b's, and the first difference at level 3
	checkSuffix := true
	i, j := start, start
	for {
		i, j = m.skipPunctuation(a, i), m.skipPunctuation(b, j)
		if i == len(a) || j == len(b) {
			break
		}
		x, y := m.chars[a[i]], m.chars[b[j]]
		if x.kind == unmodelled || y.kind == unmodelled {
			return 0, false
		}
		if x.primary != y.primary {
			return int(x.primary) - int(y.primary), m.startsNoContraction(a, i) && m.startsNoContraction(b, j)
		}
		if caseOrder == 0 {
			caseOrder = int(x.tertiary) - int(y.tertiary)
		}
		if x.kind == digit {
			dropped += m.droppedWeights(a, i) - m.droppedWeights(b, j)
		}
		i++
		j++
		if checkSuffix && x.kind == letter && len(a)-i == len(b)-j && dropped == 0 {
			checkSuffix = false
			if string(a[i:]) == string(b[j:]) && m.startsNoContraction(a, i-1) {
				i, j = len(a), len(b)
			}
		}
	}

	switch {
	case i < len(a):
		return 1, m.chars[a[i]].kind != unmodelled && m.startsNoContraction(a, i)
	case j < len(b):
		return -1, m.chars[b[j]].kind != unmodelled && m.startsNoContraction(b, j)
	case dropped != 0:
		return -dropped, true
	case caseOrder != 0:
		return caseOrder, true
	case firstDiff == len(a) || firstDiff == len(b):
		return len(a) - len(b), true
	}
	return int(m.chars[a[firstDiff]].quaternary) - int(m.chars[b[firstDiff]].quaternary), true
}

func (m *asciiModel) skipPunctuation(text []byte, at int) int {
	for at < len(text) && m.chars[text[at]].kind == punctuation {
		at++
	}
	return at
}

// startsNoContraction reports whether text[at] is certain not to start a contraction. It only needs to check
// the next byte, because every character that can continue a contraction is marked unmodelled.
func (m *asciiModel) startsNoContraction(text []byte, at int) bool {
	return at+1 == len(text) || m.chars[text[at+1]].kind != unmodelled
}

// droppedWeights returns 1 if strcoll skips the digit text[at] at level 2, and 0 otherwise.
func (m *asciiModel) droppedWeights(text []byte, at int) int {
	if m.dropsWeights && at+2 < len(text) && m.chars[text[at+1]].kind != letter && m.chars[text[at+2]].kind == letter {
		return 1
	}
	return 0
}
