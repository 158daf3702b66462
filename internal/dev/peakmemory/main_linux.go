// Command peakmemory runs a program and writes its peak resident size, in bytes, to a file. It passes
// on its standard streams and its environment, and exits with the program's status.
//
//	peakmemory FILE PROGRAM ARG0 [ARG]...
//
// The kernel reports the peak when the program ends, so no peak is too brief to be seen. That figure
// is never less than the size of the process that started the program. A test holds large inputs in
// memory, so it starts the program through this small process instead of directly.
package main

import (
	"fmt"
	"log"
	"os"
	"syscall"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) < 4 {
		log.Fatal("usage: peakmemory FILE PROGRAM ARG0 [ARG]...")
	}
	file, program, args := os.Args[1], os.Args[2], os.Args[3:]
	process, err := os.StartProcess(program, args, &os.ProcAttr{Files: []*os.File{os.Stdin, os.Stdout, os.Stderr}})
	if err != nil {
		log.Fatal(err)
	}
	state, err := process.Wait()
	if err != nil {
		log.Fatal(err)
	}
	kibibytes := int64(state.SysUsage().(*syscall.Rusage).Maxrss)
	if err := os.WriteFile(file, fmt.Append(nil, kibibytes<<10), 0o600); err != nil {
		log.Fatal(err)
	}
	os.Exit(state.ExitCode())
}
