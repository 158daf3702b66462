//go:build race

package unchecked

const checked = true
