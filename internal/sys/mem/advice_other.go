//go:build unix && !linux

package mem

const noReserve = 0

func preferHugePages([]byte) {}

// Populate leaves the pages to be faulted in as they are touched.
func Populate(region []byte, from, to int) {}
