//go:build !unix

package main

import "os"

var fatalSignals = []os.Signal{os.Interrupt}

func dieOf(os.Signal) { os.Exit(exitTrouble) }

// There is no SIGPIPE here: a broken pipe is a write error like any other.
func inheritSIGPIPE()  {}
func deferSIGPIPE()    {}
func dieOfBrokenPipe() {}

func checkReadable(name string) error {
	f, err := os.Open(name)
	if err != nil {
		return err
	}
	return f.Close()
}

func terminalIsFree() bool { return true }
