package scan

import "math/bits"

// MasksOfFour computes four masks for each block of Width bytes in text: dst[i][j] is the Mask of block i for
// the byte wanted[j]. It returns the part of dst that it has filled.
func MasksOfFour(dst [][4]uint64, text []byte, wanted [4]byte) [][4]uint64 {
	fullBlocks := len(text) / Width
	masksOfFour(dst[:fullBlocks], text, &wanted)
	rest := text[fullBlocks*Width:]
	if len(rest) == 0 {
		return dst[:fullBlocks]
	}
	for i, c := range wanted {
		dst[fullBlocks][i] = Mask(rest, c)
	}
	return dst[:fullBlocks+1]
}

func portableMasksOfFour(dst [][4]uint64, text []byte, wanted *[4]byte) {
	for i := range dst {
		for j, c := range wanted {
			dst[i][j] = portableMask((*[Width]byte)(text[i*Width:]), c)
		}
	}
}

// AppendPositions appends to dst the position of each bit that is set in masks. Bit j of masks[i] has the
// position base + i*Width + j.
func AppendPositions(dst []uint32, masks []uint64, base uint32) []uint32 {
	if needed := len(masks)*Width + 1; needed > cap(dst)-len(dst) { // one extra element may be written
		dst = append(make([]uint32, 0, 2*len(dst)+needed), dst...)
	}
	return dst[:len(dst)+positions(dst[len(dst):cap(dst)], masks, base)]
}

func portablePositions(dst []uint32, masks []uint64, base uint32) (n int) {
	for _, m := range masks {
		for ; m != 0; m &= m - 1 {
			dst[n] = base + uint32(bits.TrailingZeros64(m))
			n++
		}
		base += Width
	}
	return n
}
