//go:build !linux && !windows

package spill

import (
	"errors"
	"os"
)

func createUnnamed(string) (*os.File, error) { return nil, errors.ErrUnsupported }

func punchHole(f *os.File, offset, size int64) {}

func preallocate(f *os.File, offset, size int64) {}
