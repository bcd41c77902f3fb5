//go:build unix

package shiptest

import "os/exec"

func shell(line string) *exec.Cmd { return exec.Command("sh", "-c", line) }
