//go:build !unix

package child

import "os/exec"

func useOwnProcessGroup(*exec.Cmd) {}
