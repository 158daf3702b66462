package fault

import (
	"io/fs"
	"os"
	"syscall"
	"testing"

	"golang.org/x/sys/windows"
)

func TestWindowsErrorsAreRecognised(t *testing.T) {
	for _, c := range []struct {
		windows, posix syscall.Errno
		reason         string
	}{
		{windows.ERROR_DISK_FULL, syscall.ENOSPC, "No space left on device"},
		{windows.ERROR_HANDLE_DISK_FULL, syscall.ENOSPC, "No space left on device"},
		{windows.ERROR_DISK_QUOTA_EXCEEDED, syscall.EDQUOT, "Disk quota exceeded"},
		{windows.ERROR_FILE_NOT_FOUND, syscall.ENOENT, "No such file or directory"},
		{windows.ERROR_PATH_NOT_FOUND, syscall.ENOENT, "No such file or directory"},
		{windows.ERROR_ACCESS_DENIED, syscall.EACCES, "Permission denied"},
	} {
		err := File("write failed", "f", &fs.PathError{Op: "write", Path: "f", Err: c.windows})
		if !Is(err, c.posix) || Is(err, syscall.EPIPE) || err.Error() != "write failed: f: "+c.reason {
			t.Errorf("error %d: %v", c.windows, err)
		}
	}
}

func TestClosedPipeIsRecognised(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer w.Close()
	r.Close()
	if _, err := w.WriteString("text"); !Is(err, syscall.EPIPE) {
		t.Errorf("got %v", err)
	}
}
