//go:build !unix

package child

import "os/exec"

// Detach does nothing on these systems, which have no process groups.
func Detach(*exec.Cmd) {}

func useOwnProcessGroup(*exec.Cmd) {}
