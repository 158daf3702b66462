package locale

// Real text is full of lines that differ only in case, punctuation or indentation.
// Their primary weights tie, and strcoll, which then passes over both four times,
// takes a microsecond. For ASCII its answer can be had in one pass, from a model:
//
//	level 1  the letters and digits, without regard to case
//	level 2  accents, of which ASCII has none; but see dropsWeights
//	level 3  the case of those letters
//	level 4  every character, punctuation too
//
// The weights are learnt from strxfrm, and the model is used only if it then agrees
// with strcoll on trials of every character. Text that it does not cover goes to strcoll.
type asciiModel struct {
	chars [256]asciiChar

	// glibc reads level 2 backwards over each stretch of digits and punctuation. Where a
	// letter ends the stretch, its strcoll, unlike its strxfrm, skips the last character
	// but one. If that is a digit, the text has a weight less, and so comes first.
	dropsWeights bool

	distinct bool // no two texts of ASCII collate alike
}

// An asciiChar has the ranks of a character's weights at the levels that matter.
type asciiChar struct {
	kind                 charKind
	first, third, fourth uint8
}

type charKind uint8

const (
	uncovered   charKind = iota
	punctuation          // it has only a fourth weight
	digit                // or anything else that has all weights and is no letter
	letter
)

// compare returns the order of two texts that differ, or reports false if it cannot tell.
func (m *asciiModel) compare(a, b []byte) (order int, ok bool) {
	// A letter that is read forwards at every level cuts a text in two, so what both
	// texts have before or after one can be passed over, whatever it is. Where no weights
	// are dropped, that may be because letters too are read backwards, as in fr_CA.
	if !m.dropsWeights && !(isASCII(a) && isASCII(b)) {
		return 0, false
	}
	differ := commonPrefix(a, b)
	start := differ
	for start > 0 && m.chars[a[start-1]].kind != letter {
		start--
	}

	var dropped, third int // a's less b's, and the first difference
	mayEndAlike := true
	i, j := start, start
	for {
		i, j = m.skipPunctuation(a, i), m.skipPunctuation(b, j)
		if i == len(a) || j == len(b) {
			break
		}
		x, y := m.chars[a[i]], m.chars[b[j]]
		if x.kind == uncovered || y.kind == uncovered {
			return 0, false
		}
		if x.first != y.first {
			return int(x.first) - int(y.first), m.standsAlone(a, i) && m.standsAlone(b, j)
		}
		if third == 0 {
			third = int(x.third) - int(y.third)
		}
		if x.kind == digit {
			dropped += m.drops(a, i) - m.drops(b, j)
		}
		i++
		j++
		if mayEndAlike && x.kind == letter && len(a)-i == len(b)-j && dropped == 0 {
			mayEndAlike = false
			if string(a[i:]) == string(b[j:]) && m.standsAlone(a, i-1) {
				i, j = len(a), len(b)
			}
		}
	}

	switch {
	case i < len(a):
		return 1, m.chars[a[i]].kind != uncovered && m.standsAlone(a, i)
	case j < len(b):
		return -1, m.chars[b[j]].kind != uncovered && m.standsAlone(b, j)
	case dropped != 0:
		return -dropped, true
	case third != 0:
		return third, true
	case differ == len(a) || differ == len(b):
		return len(a) - len(b), true
	}
	return int(m.chars[a[differ]].fourth) - int(m.chars[b[differ]].fourth), true
}

func (m *asciiModel) skipPunctuation(text []byte, at int) int {
	for at < len(text) && m.chars[text[at]].kind == punctuation {
		at++
	}
	return at
}

// standsAlone reports whether text[at] is sure not to start a contraction, whose
// later characters are never covered.
func (m *asciiModel) standsAlone(text []byte, at int) bool {
	return at+1 == len(text) || m.chars[text[at+1]].kind != uncovered
}

// drops returns 1 if strcoll skips the digit text[at] at level 2.
func (m *asciiModel) drops(text []byte, at int) int {
	if m.dropsWeights && at+2 < len(text) && m.chars[text[at+1]].kind != letter && m.chars[text[at+2]].kind == letter {
		return 1
	}
	return 0
}

func commonPrefix(a, b []byte) (n int) {
	shorter := min(len(a), len(b))
	for n+8 <= shorter && string(a[n:n+8]) == string(b[n:n+8]) {
		n += 8
	}
	for n < shorter && a[n] == b[n] {
		n++
	}
	return n
}
