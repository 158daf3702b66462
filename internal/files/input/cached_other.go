//go:build !linux

package input

import (
	"io"
	"os"
)

// newCachedReader returns the file itself, because only Linux has RWF_NOWAIT.
func newCachedReader(file *os.File) io.ReadCloser { return file }
