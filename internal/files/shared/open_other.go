//go:build !unix && !windows

package shared

import "os"

func open(path string) (*os.File, error) { return os.Open(path) }
