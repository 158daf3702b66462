//go:build !unix

package mem

import (
	"errors"
	"os"
)

func mapAnonymous(size int) ([]byte, error) { return make([]byte, size), nil }

func allocate(size int) ([]byte, error) { return mapAnonymous(size) }

func canMap(int) bool { return true }

// Unmap leaves the region to the garbage collector.
func Unmap([]byte) {}

// Release keeps the pages: the Go heap cannot give back part of an object.
func Release(region []byte, from, to int) {}

// MapFile always fails here, and callers read the file instead.
func MapFile(f *os.File, size, spare int) ([]byte, error) { return nil, errors.ErrUnsupported }

// Populate leaves the pages to be faulted in as they are touched.
func Populate(region []byte, from, to int) {}

func preferHugePages([]byte) {}
