//go:build !linux && !windows

package outfile

import (
	"errors"
	"os"
)

func createTransient(string) (*os.File, error) { return nil, errors.ErrUnsupported }

func makePermanent(*os.File, string) error { return errors.ErrUnsupported }
