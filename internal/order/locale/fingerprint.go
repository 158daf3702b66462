package locale

import (
	"fmt"
	"hash/crc64"
	"unicode/utf8"
)

// Fingerprint returns a hash of the locale's tables and of the weights of single characters and pairs of Latin
// letters. It reveals when two machines have locales of the same name that order text differently.
func (l *Locale) Fingerprint() uint64 {
	sum := crc64.New(crc64.MakeTable(crc64.ECMA))
	fmt.Fprint(sum, l.Blank, l.Alnum, l.Printable, l.Upper, l.DecimalPoint, l.ThousandsSeparator, l.Months, l.CollateCharset, l.CTypeCharset)
	if l.Collator == nil {
		return sum.Sum64()
	}
	var text, weights, scratch []byte
	weigh := func() {
		weights = l.Collator.AppendTransformed(weights[:0], text, &scratch)
		sum.Write(weights)
		text = text[:0]
	}
	const lastChar, batch = 0x2FFFF, 64
	for c := rune(1); c <= lastChar; c++ {
		text = utf8.AppendRune(text, c)
		if c%batch == batch-1 {
			weigh()
		}
	}
	for first := byte('a'); first <= 'z'; first++ {
		for second := byte('a'); second <= 'z'; second++ {
			text = append(text, first, second)
		}
		weigh()
	}
	return sum.Sum64()
}
