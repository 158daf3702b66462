//go:build !unix

package scheduler

import "os/exec"

func detach(*exec.Cmd) {}
