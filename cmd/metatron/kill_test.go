//go:build unix

package main

import (
	"bytes"
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

func TestKilledRenderResumesToTheSameBytes(t *testing.T) {
	folder := t.TempDir()
	checkpoint := filepath.Join(folder, "checkpoint")
	command := func(out string, flags ...string) *exec.Cmd {
		args := []string{"render", "../../testdata/showcase.glb", "--size", "48x27", "--spp", "400", "--device", "cpu", "-o", filepath.Join(folder, out)}
		return exec.CommandContext(t.Context(), "metatron", append(args, flags...)...)
	}
	saved := func() string {
		data, _ := os.ReadFile(checkpoint)
		return string(data)
	}
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGTERM, syscall.SIGKILL} {
		before, cmd := saved(), command("resumed.exr", "--checkpoint", checkpoint, "--checkpoint-interval", "1ms")
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		ended := make(chan error)
		go func() { ended <- cmd.Wait() }()
		for saved() == before {
			select {
			case err := <-ended:
				t.Fatalf("it ended before it saved: %v", err)
			case <-time.After(time.Millisecond):
			}
		}
		if err := cmd.Process.Signal(signal); err != nil || <-ended == nil {
			t.Fatalf("it was not stopped by %v: %v", signal, err)
		}
	}
	if err := cmp.Or(command("resumed.exr", "--checkpoint", checkpoint).Run(), command("plain.exr").Run()); err != nil {
		t.Fatal(err)
	}
	resumed, _ := os.ReadFile(filepath.Join(folder, "resumed.exr"))
	plain, _ := os.ReadFile(filepath.Join(folder, "plain.exr"))
	if left, _ := os.ReadDir(folder); len(plain) == 0 || !bytes.Equal(resumed, plain) || len(left) != 3 {
		t.Errorf("the files differ, or more are left: %v", left)
	}
}

// A limit on the size of files fails a write partway, as a full disk does.
func TestFullDiskDamagesNothing(t *testing.T) {
	for _, flags := range []string{"", "--checkpoint checkpoint"} {
		folder := t.TempDir()
		scene, _ := filepath.Abs("../../testdata/showcase.glb")
		if err := os.WriteFile(filepath.Join(folder, "out.exr"), []byte("earlier work"), 0o666); err != nil {
			t.Fatal(err)
		}
		cmd := exec.CommandContext(t.Context(), "sh", "-c", `ulimit -f 4; exec metatron render "$0" --size 64x64 --spp 1 --device cpu -o out.exr `+flags, scene)
		cmd.Dir = folder
		message, _ := cmd.CombinedOutput()
		left, _ := os.ReadDir(folder)
		if text, _ := os.ReadFile(filepath.Join(folder, "out.exr")); cmd.ProcessState.ExitCode() != exitSystem || string(text) != "earlier work" || len(left) != 1 {
			t.Errorf("%v with %q, leaving %v", cmd.ProcessState, message, left)
		}
	}
}
