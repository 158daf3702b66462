//go:build !unix

package spill

func writable(string) bool { return false }
