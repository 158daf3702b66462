//go:build !linux

package mem

func preferHugePages([]byte) {}

// Populate leaves the pages to be faulted in as they are touched.
func Populate(region []byte, from, to int) {}
