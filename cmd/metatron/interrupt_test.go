//go:build unix

package main

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

func TestInterruptLeavesEarlierOutputAlone(t *testing.T) {
	folder := t.TempDir()
	scene, out := filepath.Join(folder, "empty.gltf"), filepath.Join(folder, "out.exr")
	for file, text := range map[string]string{scene: `{"asset": {"version": "2.0"}}`, out: "earlier work"} {
		if err := os.WriteFile(file, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	cmd := exec.CommandContext(t.Context(), "metatron", "render", scene, "-o", out, "--spp", "16000000", "--device", "cpu")
	stderr, err := cmd.StderrPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	lines := bufio.NewScanner(stderr)
	lines.Scan() // the warning about an empty scene: the render is under way
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	lines.Scan()
	if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != exitInterrupted || lines.Text() != "metatron: interrupted" {
		t.Errorf("%v after %q", cmd.ProcessState, lines.Text())
	}
	left, _ := os.ReadDir(folder)
	if text, _ := os.ReadFile(out); string(text) != "earlier work" || len(left) != 2 {
		t.Errorf("the output holds %q, among %v", text, left)
	}
}
