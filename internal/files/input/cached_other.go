//go:build !linux

package input

import (
	"io"
	"os"
)

// preferCache has no better way to read a file here.
func preferCache(file *os.File) io.ReadCloser { return file }
