//go:build !unix

package main

import "os"

func checkReadable(name string) error {
	f, err := os.Open(name)
	if err != nil {
		return err
	}
	return f.Close()
}

func canDrawOnTerminal() bool { return true }
