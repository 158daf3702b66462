//go:build !amd64 || purego

package cpu

func detectAVX512() bool { return false }
