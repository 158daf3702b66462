//go:build cgo && unix

package startup

// extern int smoothsort_inherited;
import "C"

func inherited() int { return int(C.smoothsort_inherited) }
