package limits

import "golang.org/x/sys/windows"

// FreeSpace returns how many bytes can be written to dir, or -1 if that is unknown.
func FreeSpace(dir string) int64 {
	var free uint64
	path, err := windows.UTF16PtrFromString(dir)
	if err != nil || windows.GetDiskFreeSpaceEx(path, &free, nil, nil) != nil {
		return -1
	}
	return int64(min(free, unlimited/2))
}
