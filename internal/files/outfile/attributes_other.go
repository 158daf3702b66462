//go:build !unix

package outfile

import (
	"errors"
	"io/fs"
	"os"
)

// An open file cannot be renamed over here, nor are its attributes known to us,
// so the original is always overwritten.

func linkCount(fs.FileInfo) int { return 0 }

func copyAttributes(dst, src *os.File) error { return errors.ErrUnsupported }

func syncDir(string) error { return nil }
