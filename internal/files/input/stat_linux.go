package input

import (
	"io/fs"
	"os"
)

// StatPath describes the file that reading path would read. On Linux that is what os.Stat does.
func StatPath(path string) (fs.FileInfo, error) { return os.Stat(path) }
