package outfile

import (
	"encoding/binary"
	"os"

	"golang.org/x/sys/windows"
)

// prepareRename gives temp the creation time of original. It reports whether temp can then be renamed over
// original without loss. That requires the same owner, permissions and attributes, and that original has no
// other hard links or data streams. Usually both files have inherited their permissions from the same directory.
func prepareRename(temp, original *os.File) bool {
	to, from := windows.Handle(temp.Fd()), windows.Handle(original.Fd())
	var toInfo, fromInfo windows.ByHandleFileInformation
	if windows.GetFileInformationByHandle(to, &toInfo) != nil || windows.GetFileInformationByHandle(from, &fromInfo) != nil {
		return false
	}
	const changedByAnyWrite = windows.FILE_ATTRIBUTE_ARCHIVE | windows.FILE_ATTRIBUTE_NORMAL
	sameAttributes := toInfo.FileAttributes&^changedByAnyWrite == fromInfo.FileAttributes&^changedByAnyWrite
	return fromInfo.NumberOfLinks == 1 && sameAttributes && sameSecurity(to, from) && hasOneStream(from) &&
		windows.SetFileTime(to, &fromInfo.CreationTime, nil, nil) == nil
}

// sameSecurity reports whether two files are known to have the same owner, group, ACL and integrity level.
func sameSecurity(a, b windows.Handle) bool {
	const parts = windows.OWNER_SECURITY_INFORMATION | windows.GROUP_SECURITY_INFORMATION |
		windows.DACL_SECURITY_INFORMATION | windows.LABEL_SECURITY_INFORMATION
	ofA, errA := windows.GetSecurityInfo(a, windows.SE_FILE_OBJECT, parts)
	ofB, errB := windows.GetSecurityInfo(b, windows.SE_FILE_OBJECT, parts)
	return errA == nil && errB == nil && ofA.String() != "" && ofA.String() == ofB.String()
}

// hasOneStream reports whether a file is known to have no data streams besides its contents. A downloaded
// file, for example, has a second stream that records where it came from.
func hasOneStream(file windows.Handle) bool {
	var volumeFlags uint32
	if windows.GetVolumeInformationByHandle(file, nil, 0, nil, nil, &volumeFlags, nil, 0) != nil {
		return false
	}
	if volumeFlags&windows.FILE_NAMED_STREAMS == 0 {
		return true
	}
	// The result is a list of FILE_STREAM_INFO. Each starts with the offset of the next, which is 0 in the last.
	list := make([]byte, 1024)
	err := windows.GetFileInformationByHandleEx(file, windows.FileStreamInfo, &list[0], uint32(len(list)))
	return err == nil && binary.LittleEndian.Uint32(list) == 0
}
