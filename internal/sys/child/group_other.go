//go:build !unix

package child

import "os/exec"

func confine(*exec.Cmd) {}
