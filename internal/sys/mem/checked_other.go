//go:build !race

package mem

const checked = false
