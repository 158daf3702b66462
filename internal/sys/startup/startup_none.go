//go:build !cgo || !unix

package startup

func inherited() int { return 0 }
