//go:build !linux

package pipe

import "os"

// Widen does nothing here.
func Widen(f *os.File, size int) (restore func()) { return func() {} }
