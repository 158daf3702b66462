//go:build !unix && !windows

package mem

import (
	"errors"
	"os"
)

// These systems have only the Go heap. Packages runs and merge can be built for WebAssembly, which is one.

func mapAnonymous(size int) ([]byte, error) { return make([]byte, size), nil }

func allocate(size int) ([]byte, error) { return mapAnonymous(size) }

func reserve(size int) ([]byte, error) { return mapAnonymous(size) }

func commit([]byte) error { return nil }

// Unmap leaves the region to the garbage collector.
func Unmap([]byte) {}

// release keeps the pages, because the Go heap cannot give back part of an object.
func release([]byte) {}

// MapFile always fails here, and callers read the file instead.
func MapFile(f *os.File, size, spare int) ([]byte, error) { return nil, errors.ErrUnsupported }
