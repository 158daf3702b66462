package input

import (
	"io/fs"
	"os"
	"strings"
	"time"

	"github.com/smoothsort/smoothsort/internal/sys/paths"
)

// StatPath describes the file that reading path would read. It knows a named pipe by its path alone, because
// os.Stat would connect to the pipe, and its server may accept only one connection.
func StatPath(path string) (fs.FileInfo, error) {
	if strings.HasPrefix(paths.Comparable(path), `\\.\PIPE\`) {
		return namedPipeInfo(path), nil
	}
	return os.Stat(path)
}

// A namedPipeInfo is the fs.FileInfo of the named pipe with this path.
type namedPipeInfo string

func (p namedPipeInfo) Name() string     { return string(p) }
func (namedPipeInfo) Size() int64        { return 0 }
func (namedPipeInfo) Mode() fs.FileMode  { return fs.ModeNamedPipe }
func (namedPipeInfo) ModTime() time.Time { return time.Time{} }
func (namedPipeInfo) IsDir() bool        { return false }
func (namedPipeInfo) Sys() any           { return nil }
