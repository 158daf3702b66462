// Package awkward generates random lines, logs and ordering options for tests. The lines are built from
// fragments of text that sort programs often get wrong.
package awkward

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// A Source makes test input from a seed.
type Source struct{ *rand.Rand }

// New returns the Source for a seed.
func New(seed uint64) Source { return Source{rand.New(rand.NewPCG(seed, 0))} }

// OneIn returns true with probability 1/n.
func (s Source) OneIn(n int) bool { return s.IntN(n) == 0 }

// Pick returns one of the choices.
func Pick[T any](s Source, choices ...T) T { return choices[s.IntN(len(choices))] }

// Pieces holds the fragments that lines are made of, grouped by theme: letters, decimal numbers,
// floating-point numbers, sizes, months, versions, non-ASCII text, unusual bytes, and long strings.
var Pieces = [][]string{
	strings.Fields("a b c A B C z Z aa ab Ab h ch Ch CH cz v w ss e E x"),
	strings.Fields("0 1 2 9 00 007 10 42 100 - -0 -1 + . , .5 0.50 1.0 1,000 1.000 255 256 65536 " +
		"9223372036854775808 18446744073709551616 9999999999999999999 123456789012345678901234567890"),
	strings.Fields("1 2.5 - + e e3 E-2 e+ e400 e-400 e5000 e-4945 0x 0x1F 0x.8 p3 P-1 inf INF infinity . , 0 1.000000000000000000054"),
	strings.Fields("1 0 2 1.5 1023 - k K M G T P E Z Y m . ,"),
	strings.Fields("jan Jan JAN feb Mar apr May june jul Aug sep Oct nov dec Mär Okt maj led úno čen čec ja x"),
	strings.Fields("v 1 2 10 01 0 . - _ ~ beta a b .tar .gz .1 .~ + Z"),
	strings.Fields("a A e é É è ä Ä å ö o u ü ß ss č c h ř z ž l· · æ İ ı и й 中 文 😀 \u0301 \u00ad - ' . 1"),
	{"\x00", "\x01", "\x02", "\x7f", "\x80", "\xc3", "\xff", "\r", "\f", "\v", "\n", "\u00a0", "\u202f", "a", "1"},
	{"aaaaaaa", "aaaaaaaa", strings.Repeat("a", 63), strings.Repeat("1", 300), strings.Repeat("ab ", 400), "a", "b"},
}

var separators = []string{" ", " ", " ", "  ", "\t", ",", ":", "-", "."}

// Vocabulary returns a random selection of fragments and separators. It is small, so that lines made from it
// often tie.
func (s Source) Vocabulary() (fragments []string) {
	for range 1 + s.IntN(3) {
		theme := Pick(s, Pieces...)
		for range 2 + s.IntN(12) {
			fragments = append(fragments, Pick(s, theme...))
		}
	}
	for range s.IntN(6) {
		fragments = append(fragments, Pick(s, separators...))
	}
	return fragments
}

// Text returns n lines made of the given fragments, each ended by delimiter. It stops early once the text
// reaches a megabyte.
func (s Source) Text(fragments []string, n int, delimiter byte) (text []byte) {
	fragments = slices.DeleteFunc(slices.Clone(fragments), func(p string) bool { return p == string(delimiter) })
	maxFragments := 1 + s.IntN(9)
	for ; n > 0 && len(text) < 1<<20; n-- {
		for i := s.IntN(maxFragments + 1); i > 0 && len(fragments) > 0; i-- {
			text = append(text, Pick(s, fragments...)...)
		}
		text = append(text, delimiter)
	}
	return text
}

// Lines splits text, which must end with delimiter, into lines without their delimiters.
func Lines(text []byte, delimiter byte) [][]byte {
	lines := bytes.Split(text, []byte{delimiter})
	return lines[:len(lines)-1]
}

// Nudge swaps a few lines out of place. Most move by up to two positions, and some move much further.
func (s Source) Nudge(lines [][]byte) {
	for range len(lines)/Pick(s, 10, 1000) + min(len(lines), 1) {
		i := s.IntN(len(lines))
		reach := 3
		if s.OneIn(100) {
			reach += len(lines) / 20
		}
		j := min(i+s.IntN(reach), len(lines)-1)
		lines[i], lines[j] = lines[j], lines[i]
	}
}

// An Order is a set of ordering options that do not contradict each other.
type Order struct {
	Letters   string
	Keys      []string
	Separator string
}

// Order returns a random Order.
func (s Source) Order() (o Order) {
	if !s.OneIn(3) {
		o.Letters = s.letters()
	}
	for range Pick(s, 0, 0, 1, 1, 2, 3) {
		key := s.position(1)
		if s.OneIn(2) {
			key += s.letters()
		}
		if !s.OneIn(4) {
			key += "," + s.position(0) + Pick(s, "", "", "", "b", "r")
		}
		o.Keys = append(o.Keys, key)
	}
	if s.OneIn(3) {
		o.Separator = Pick(s, separators...)[:1]
	}
	return o
}

func (s Source) letters() string {
	letters := Pick(s, "", "", "", "n", "n", "g", "h", "M", "V", "R", "d", "i", "di", "dV", "iR", "RV")
	for _, letter := range "bfr" {
		if s.OneIn(4) {
			letters += string(letter)
		}
	}
	return letters
}

func (s Source) position(minChar int) string {
	field := fmt.Sprint(Pick(s, 1, 1, 1, 2, 2, 3, 4, 70))
	if s.OneIn(3) {
		return fmt.Sprint(field, ".", minChar+s.IntN(4))
	}
	return field
}

// Uses reports whether any key, or the whole line, has the ordering letter.
func (o Order) Uses(letter string) bool {
	return strings.Contains(o.Letters+strings.Join(o.Keys, ""), letter)
}

// Args returns o as a command line.
func (o Order) Args() (args []string) {
	if o.Letters != "" {
		args = append(args, "-"+o.Letters)
	}
	for _, key := range o.Keys {
		args = append(args, "-k"+key)
	}
	if o.Separator != "" {
		args = append(args, "-t", o.Separator)
	}
	return args
}
