package shared

import (
	"io/fs"
	"os"

	"golang.org/x/sys/windows"
)

// open is like os.Open, but lets other processes rename or delete the file meanwhile, as they can on Unix.
// os.Open would keep a log from being rotated, and would fail on a file that is just being renamed.
func open(path string) (*os.File, error) {
	const sharing = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE | windows.FILE_SHARE_DELETE
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: path, Err: err}
	}
	handle, err := windows.CreateFile(name, windows.GENERIC_READ, sharing, nil, windows.OPEN_EXISTING, windows.FILE_ATTRIBUTE_NORMAL, 0)
	if err != nil {
		return os.Open(path) // which can also open directories and very long paths
	}
	return os.NewFile(uintptr(handle), path), nil
}
