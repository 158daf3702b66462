//go:build !cgo || !linux

package startup

// HidesCPUQuota is false in this build, where the Go runtime sets GOMAXPROCS as usual.
const HidesCPUQuota = false

// PreferHugePages does nothing in this build.
func PreferHugePages() {}
