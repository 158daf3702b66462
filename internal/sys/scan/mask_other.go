//go:build !amd64 || purego

package scan

func mask(text *[Width]byte, c, d byte) uint64 {
	if c == d {
		return portableMask(text, c)
	}
	return portableMask(text, c) | portableMask(text, d)
}

func masks(dst []uint64, text []byte, c byte, sums *fletcher) { portableMasks(dst, text, c, sums) }
