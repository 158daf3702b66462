//go:build !linux

package pipe

import "os"

// Widen does nothing on this system.
func Widen(f *os.File, size int) (restore func()) { return func() {} }
