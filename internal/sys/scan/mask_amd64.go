//go:build !purego

package scan

//go:noescape
func mask(text *[Width]byte, c, d byte) uint64

//go:noescape
func masks(dst []uint64, text []byte, c byte, sums *fletcher)
