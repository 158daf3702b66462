//go:build !linux && !windows

package outfile

import "os"

// prepareRename always reports false, so the original is overwritten in place. On macOS and FreeBSD, only the C
// library can read a file's ACL, so we cannot tell whether a rename would lose one.
func prepareRename(temp, original *os.File) bool { return false }
