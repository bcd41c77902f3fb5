//go:build !unix

package slurm

import "os/exec"

// shield has nothing to do where there are no process groups.
func shield(*exec.Cmd) {}
