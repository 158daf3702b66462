package arena

import (
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
)

// CommonPrefix returns the length of the common prefix of the keys of refs, which are known to share depth bytes.
// refs must not be empty.
func CommonPrefix(refs []Ref, text []byte, depth int) int { return commonPrefix(refs, text, depth) }

// portableCommonPrefix is the Go version of CommonPrefix.
func portableCommonPrefix(refs []Ref, text []byte, depth int) int {
	first := refs[0].Offset()
	common := refs[0].Length()
	for _, r := range refs[1:] {
		common = min(common, r.Length())
		for at := depth; at < common; at += 8 {
			if differences := unchecked.LoadLittle(text, first+at) ^ unchecked.LoadLittle(text, r.Offset()+at); differences != 0 {
				common = min(common, at+bits.TrailingZeros64(differences)/8)
			}
		}
		if common == depth {
			break
		}
	}
	return common
}
