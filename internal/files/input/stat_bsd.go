//go:build unix && !linux

package input

import (
	"io/fs"
	"os"
	"path/filepath"
)

// StatPath describes the file that reading path would read.
//
// On these systems /dev/stdin and /dev/fd/N are not symbolic links, so os.Stat may describe the device itself.
// Then we could not tell that the input is also the output. Opening such a path only duplicates the descriptor,
// which disturbs nothing.
func StatPath(path string) (fs.FileInfo, error) {
	if filepath.Clean(path) != "/dev/stdin" && filepath.Dir(path) != "/dev/fd" {
		return os.Stat(path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return file.Stat()
}
