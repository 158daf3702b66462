//go:build !unix

package outfile

import (
	"errors"
	"io/fs"
	"os"
)

// On these systems a rename cannot replace an open file, and we cannot copy a file's attributes. The original
// is therefore always overwritten in place.

func linkCount(fs.FileInfo) int { return 0 }

func copyAttributes(dst, src *os.File) error { return errors.ErrUnsupported }

func syncDir(string) error { return nil }
