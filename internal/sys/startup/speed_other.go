//go:build !cgo || !linux

package startup

// PreferHugePages does nothing in this build.
func PreferHugePages() {}
