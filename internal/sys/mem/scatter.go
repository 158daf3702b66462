package mem

// Scatter stores each src[i] at dst[cursors[ids[i]]], and increments that
// cursor. It is the last step of a counting sort.
func Scatter[T ~uint64, ID uint16 | uint32](dst, src []T, ids []ID, cursors []uint32) {
	for i, id := range ids[:len(src)] {
		at := cursors[id]
		dst[at] = src[i]
		cursors[id] = at + 1
	}
}
