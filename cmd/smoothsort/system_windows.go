package main

import (
	"io/fs"
	"os"
)

// checkReadable tries to open a file, unless it is a pipe or a device, which that could disturb.
func checkReadable(name string, info fs.FileInfo) error {
	if !info.Mode().IsRegular() {
		return nil
	}
	f, err := os.Open(name)
	if err != nil {
		return err
	}
	return f.Close()
}

func canDrawOnTerminal() bool { return true }
