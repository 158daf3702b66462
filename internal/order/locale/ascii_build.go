package locale

import (
	"bytes"
	"cmp"
	"math/rand/v2"
	"unicode/utf8"

	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// levelWeights holds a character's weights at each level of collation, as strxfrm gives them.
type levelWeights [4][]byte

// buildASCIIModel derives a model from the output of strxfrm. It returns nil if the locale is not UTF-8, has
// no weight table, or collates in a way that the model does not reproduce.
func (c *Collator) buildASCIIModel() *asciiModel {
	if c.weights == nil || !c.weights.utf8 {
		return nil
	}
	var scratch []byte
	var all [utf8.RuneSelf]levelWeights
	for char := 1; char < len(all); char++ {
		transformed := c.AppendTransformed(nil, []byte{byte(char)}, &scratch)
		copy(all[char][:], bytes.SplitN(transformed, []byte{1}, len(levelWeights{})))
	}
	m := &asciiModel{noTies: true}
	for char := 1; char < len(all); char++ {
		kind := kindOf(byte(char), &all)
		m.noTies = m.noTies && kind != unmodelled
		m.chars[char] = asciiChar{kind, rank(char, &all, 0), rank(char, &all, 2), rank(char, &all, 3)}
	}
	for _, contractions := range c.weights.contractions {
		for _, s := range contractions {
			for _, later := range []byte(s[1:]) {
				m.chars[later].kind = unmodelled
			}
			m.noTies = m.noTies && !isASCII([]byte(s))
		}
	}
	if m.chars['e'].kind != letter || m.chars['1'].kind != digit || m.chars['.'].kind == unmodelled {
		return nil // the samples in agreesWithStrcoll need these characters
	}
	for _, m.dropsWeights = range []bool{true, false} {
		if c.agreesWithStrcoll(m) {
			return m
		}
	}
	return nil
}

// kindOf classifies a character by its weights. It returns unmodelled if they do not fit the model.
func kindOf(char byte, all *[utf8.RuneSelf]levelWeights) charKind {
	own, plain := all[char], all['a']
	for other, theirs := range all {
		if other == int(char) || other == 0 {
			continue
		}
		// Comparing one character at a time is valid only if no weight is a proper prefix of another. Level 4
		// must also give each character a different weight.
		if bytes.HasPrefix(theirs[3], own[3]) || extends(theirs[0], own[0]) || extends(own[0], theirs[0]) || extends(own[2], theirs[2]) {
			return unmodelled
		}
	}
	switch {
	case len(own[0])+len(own[1])+len(own[2]) == 0:
		return punctuation
	case len(own[0]) == 0 || len(own[2]) == 0 || !bytes.Equal(own[1], plain[1]):
		return unmodelled
	case (char|0x20)-'a' < 26:
		return letter
	}
	return digit
}

// extends reports whether short is a non-empty proper prefix of long.
func extends(long, short []byte) bool {
	return 0 < len(short) && len(short) < len(long) && bytes.HasPrefix(long, short)
}

// rank returns how many characters have a smaller weight than char at a level.
func rank(char int, all *[utf8.RuneSelf]levelWeights, level int) (n uint8) {
	for _, other := range all {
		if bytes.Compare(other[level], all[char][level]) < 0 {
			n++
		}
	}
	return n
}

// agreesWithStrcoll reports whether the model and strcoll agree on pairs of texts that tie at level 1. It
// tries each modelled character in fixed patterns that reveal its kind, and then tries random texts.
func (c *Collator) agreesWithStrcoll(m *asciiModel) bool {
	var scratch, covered []byte
	agree := func(a, b []byte) bool {
		if bytes.Equal(a, b) {
			return true
		}
		order, ok := m.compare(a, b)
		return !ok || cmp.Compare(order, 0) == cmp.Compare(c.strcoll(a, b, &scratch), 0)
	}
	for char := range byte(utf8.RuneSelf) {
		if m.chars[char].kind == unmodelled {
			continue
		}
		covered = append(covered, char)
		for _, pair := range [][2]string{{"x.e", ".xe"}, {"1.x", ".1x"}, {"1xe", "1x..e"}, {"xEe", "xeE"}, {"x_-", "x-_"}} {
			if !agree(bytes.ReplaceAll([]byte(pair[0]), []byte("x"), []byte{char}), bytes.ReplaceAll([]byte(pair[1]), []byte("x"), []byte{char})) {
				return false
			}
		}
	}

	const trials, common = 300, "12ae"
	rng := rand.New(rand.NewPCG(1, 1))
	for i := 0; i < trials; i++ {
		var texts [2][]byte
		for range 1 + rng.IntN(6) {
			char := []byte{covered[rng.IntN(len(covered))], common[rng.IntN(len(common))]}[rng.IntN(2)]
			for side := range texts {
				variants := [][]byte{{char}, {char}, bytes.ToUpper([]byte{char}), {char, ' '}, {'-', char}, {'\t', '.', char}}
				texts[side] = append(texts[side], variants[rng.IntN(len(variants))]...)
			}
		}
		if !agree(texts[0], texts[1]) {
			return false
		}
	}
	return true
}

func isASCII(text []byte) bool { return scan.ASCIIPrefix(text) == len(text) }
