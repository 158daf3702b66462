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

	noTies bool // no two texts of ASCII collate alike
}

// An asciiChar has the ranks of a character's weights at the levels that matter.
type asciiChar struct {
	kind                          charKind
	primary, tertiary, quaternary uint8
}

type charKind uint8

const (
	unmodelled  charKind = iota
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
	firstDiff := commonPrefix(a, b)
	start := firstDiff
	for start > 0 && m.chars[a[start-1]].kind != letter {
		start--
	}

	var dropped, caseOrder int // a's less b's, and the first difference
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

// startsNoContraction reports whether text[at] is sure not to start a contraction, whose
// later characters are never covered.
func (m *asciiModel) startsNoContraction(text []byte, at int) bool {
	return at+1 == len(text) || m.chars[text[at+1]].kind != unmodelled
}

// droppedWeights returns 1 if strcoll skips the digit text[at] at level 2.
func (m *asciiModel) droppedWeights(text []byte, at int) int {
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
