//go:build !purego

package scan

//go:noescape
func positions(dst []uint32, masks []uint64, base uint32) (n int)

//go:noescape
func ends(dst []uint32, want int, text []byte, from int, delimiter byte) (n int)

//go:noescape
func compareAdjacent(dst []Comparison, text []byte, spans []Span)
