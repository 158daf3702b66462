package outfile

import (
	"os"

	"golang.org/x/sys/windows"
)

// createTransient creates a file at path that Windows deletes when it is closed or its process ends, unless
// makePermanent has been called. No other process can open it.
func createTransient(path string) (*os.File, error) {
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return nil, err
	}
	// os.OpenFile cannot request DELETE access, which setDeleteOnClose needs. FILE_FLAG_DELETE_ON_CLOSE is not used,
	// because makePermanent could not undo it.
	const access, noSharing = windows.GENERIC_READ | windows.GENERIC_WRITE | windows.DELETE, 0
	handle, err := windows.CreateFile(name, access, noSharing, nil, windows.CREATE_NEW, windows.FILE_ATTRIBUTE_NORMAL, 0)
	if err != nil {
		return nil, err
	}
	f := os.NewFile(uintptr(handle), path)
	if err := setDeleteOnClose(f, true); err != nil {
		f.Close()
		os.Remove(path)
		return nil, err
	}
	return f, nil
}

// makePermanent keeps a file from createTransient from being deleted.
func makePermanent(f *os.File, _ string) error { return setDeleteOnClose(f, false) }

func setDeleteOnClose(f *os.File, on bool) error {
	var disposition byte // a FILE_DISPOSITION_INFO
	if on {
		disposition = 1
	}
	return windows.SetFileInformationByHandle(windows.Handle(f.Fd()), windows.FileDispositionInfo, &disposition, 1)
}
