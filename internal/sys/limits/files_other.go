//go:build !unix

package limits

// MaxFiles returns the limit on open handles, which is far off on these systems.
func MaxFiles() int64 { return 1 << 24 }

// FreeFiles returns how many more handles can be opened, counting no further
// than enough.
func FreeFiles(enough int) int { return enough }
