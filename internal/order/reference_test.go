package order

import (
	"bytes"
	"cmp"
	"crypto/md5"
	"math/big"
	"regexp"
	"slices"
	"strings"
)

// This file compares lines in the C locale the slow and obvious way, sharing no
// code with the encoding.

func referenceCompare(s Spec, a, b string) int {
	keys := s.EffectiveKeys()
	for _, k := range keys {
		x, y := referenceFilter(k, referenceKey(s, k, a)), referenceFilter(k, referenceKey(s, k, b))
		if k.Flags.Has(Reverse) {
			x, y = y, x
		}
		if c := referenceOrder(k.Flags, x, y); c != 0 {
			return c
		}
	}
	if len(keys) > 0 && s.Stable {
		return 0
	} else if s.Global.Has(Reverse) {
		return strings.Compare(b, a)
	}
	return strings.Compare(a, b)
}

func referenceKey(s Spec, k Key, line string) string {
	blank := func(i int) bool { return i < len(line) && (line[i] == ' ' || line[i] == '\t') }
	endOfField := func(i int) int {
		for s.Separator == "" && blank(i) {
			i++
		}
		for i < len(line) && line[i:i+1] != s.Separator && (s.Separator != "" || !blank(i)) {
			i++
		}
		return i
	}
	find := func(field, chars int, skipBlanks bool) (i int) {
		for ; field > 1 && i < len(line); field-- {
			i = min(endOfField(i)+len(s.Separator), len(line))
		}
		for skipBlanks && blank(i) {
			i++
		}
		return min(i+chars, len(line))
	}
	start, end := find(k.Fields().Start.Field, max(k.Fields().Start.Char-1, 0), k.Flags.Has(StartBlanks)), len(line)
	if k.Fields().End.Char > 0 {
		end = find(k.Fields().End.Field, k.Fields().End.Char, k.Flags.Has(EndBlanks))
	} else if k.Fields().End.Field > 0 {
		end = endOfField(find(k.Fields().End.Field, 0, false))
	}
	return line[start:max(start, end)]
}

func referenceFilter(k Key, text string) string {
	var kept []byte
	for _, c := range []byte(text) {
		if k.Flags.Has(FoldCase) && 'a' <= c && c <= 'z' {
			c -= 'a' - 'A'
		}
		if k.Flags.Has(Dictionary) && (isDigit(c) || isLetter(c) || c == ' ' || c == '\t') ||
			!k.Flags.Has(Dictionary) && (!k.Flags.Has(Printable) || ' ' <= c && c <= '~') {
			kept = append(kept, c)
		}
	}
	return string(kept)
}

func referenceOrder(f Flags, a, b string) int {
	switch {
	case f.Has(Numeric | Human):
		x, xUnit := referenceNumber(a)
		y, yUnit := referenceNumber(b)
		if f.Has(Human) && xUnit != yUnit {
			return cmp.Compare(xUnit, yUnit)
		}
		return x.Cmp(y)
	case f.Has(General):
		x, y := referenceFloat(a), referenceFloat(b)
		if x == nil || y == nil {
			return cmp.Compare(boolToInt(x != nil), boolToInt(y != nil))
		}
		return x.Cmp(y)
	case f.Has(Month):
		return cmp.Compare(referenceMonth(a), referenceMonth(b))
	case f.Has(Random):
		x, y := md5.Sum(append(make([]byte, 16), a...)), md5.Sum(append(make([]byte, 16), b...))
		return bytes.Compare(x[:], y[:])
	case f.Has(Version):
		return referenceVersions(a, b)
	}
	return strings.Compare(a, b)
}

func boolToInt(b bool) int {
	if b {
		return 1
	}
	return 0
}

var (
	numberPattern    = regexp.MustCompile(`^[ \t]*(-?)(\d*)(?:\.(\d*))?([kKMGTPEZYRQ]?)`)
	floatPattern     = regexp.MustCompile(`^[\s\v]*([-+]?(?:0[xX](?:[[:xdigit:]]+\.?|[[:xdigit:]]*\.[[:xdigit:]])[[:xdigit:]]*(?:[pP][-+]?\d+)?|(?:\d+\.?|\d*\.\d)\d*(?:[eE][-+]?\d+)?|[iI][nN][fF]))`)
	extensionPattern = regexp.MustCompile(`(\.[A-Za-z~][A-Za-z0-9~]*)*$`)
	versionPattern   = regexp.MustCompile(`^(\D*)0*(\d*)`)
)

func referenceNumber(text string) (value *big.Rat, unit int) {
	m := numberPattern.FindStringSubmatch(text)
	value, _ = new(big.Rat).SetString(m[1] + "0" + m[2] + "." + m[3] + "0")
	if m[4] != "" {
		unit = value.Sign() * (1 + strings.Index("KMGTPEZYRQ", strings.ToUpper(m[4])))
	}
	return value, unit
}

// referenceFloat returns nil if text does not start with a number.
func referenceFloat(text string) *big.Float {
	m := floatPattern.FindStringSubmatch(text)
	if m == nil {
		return nil
	}
	exact, ok := new(big.Rat).SetString(m[1])
	if !ok {
		return new(big.Float).SetInf(m[1][0] == '-')
	}
	f := new(big.Float).SetPrec(64).SetRat(exact)
	if exponent := f.MantExp(nil); exponent > 16384 {
		return f.SetInf(f.Signbit())
	} else if exponent < -16381 { // subnormal: adding a normal number rounds it as it must be
		least := new(big.Rat).SetFrac(big.NewInt(int64(f.Sign())), new(big.Int).Lsh(big.NewInt(1), 16382))
		f.Sub(f.SetRat(exact.Add(exact, least)), new(big.Float).SetRat(least))
	}
	return f
}

func referenceMonth(text string) int {
	text = referenceFilter(Key{Flags: FoldCase}, strings.TrimLeft(text, " \t"))
	return slices.Index(strings.Fields("JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC"), text[:min(len(text), 3)])
}

func referenceVersions(a, b string) int {
	class := func(s string) int {
		return slices.Index([]bool{s == "", s == ".", s == "..", strings.HasPrefix(s, "."), true}, true)
	}
	if class(a) != class(b) || class(a) < 3 {
		return cmp.Compare(class(a), class(b))
	}
	stem := func(s string) string { return s[:1+extensionPattern.FindStringIndex(s[1:])[0]] }
	return cmp.Or(referenceVersionParts(stem(a), stem(b)), referenceVersionParts(a, b))
}

func referenceVersionParts(a, b string) int {
	weights := func(text string) (w []int) {
		for _, c := range []byte(text) {
			if c == '~' {
				w = append(w, -1)
			} else {
				w = append(w, int(c)+256*boolToInt(!isLetter(c)))
			}
		}
		return append(w, 0)
	}
	for a != "" || b != "" {
		x, y := versionPattern.FindStringSubmatch(a), versionPattern.FindStringSubmatch(b)
		if c := cmp.Or(slices.Compare(weights(x[1]), weights(y[1])), cmp.Compare(len(x[2]), len(y[2])), strings.Compare(x[2], y[2])); c != 0 {
			return c
		}
		a, b = a[len(x[0]):], b[len(y[0]):]
	}
	return 0
}
