//go:build !amd64 || purego

package scan

func mask(text *[Width]byte, c byte) uint64 { return portableMask(text, c) }

func masks(dst []uint64, text []byte, c byte) { portableMasks(dst, text, c) }
