package main

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// releaseFolder holds what release 0.1.0 wrote. Its README says how.
const releaseFolder = "../../testdata/release-0.1.0"

// released is a copy of that folder, in which today's command can run.
type released struct {
	*testing.T
	folder string
}

func copyRelease(t *testing.T) released {
	t.Helper()
	r := released{t, t.TempDir()}
	r.must(os.CopyFS(r.folder, os.DirFS(releaseFolder)))
	return r
}

func (r released) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

// stored returns a file as the release left it.
func (r released) stored(name string) []byte {
	r.Helper()
	data, err := os.ReadFile(filepath.Join(releaseFolder, name))
	r.must(err)
	return data
}

// written returns a file as it now is in the copy.
func (r released) written(name string) []byte {
	r.Helper()
	data, err := os.ReadFile(filepath.Join(r.folder, name))
	r.must(err)
	return data
}

// run runs metatron with the words of args, checks its exit code and returns its standard output.
func (r released) run(code int, args string) []byte {
	r.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(r.Context(), "metatron", strings.Fields(args)...)
	cmd.Dir, cmd.Stderr = r.folder, &stderr
	stdout, err := cmd.Output()
	if exit := new(exec.ExitError); !errors.As(err, &exit) {
		r.must(err)
	}
	if got := cmd.ProcessState.ExitCode(); got != code {
		r.Fatalf("metatron %s: exit code %d, want %d\n%s%s", args, got, code, stdout, &stderr)
	}
	return stdout
}

func TestReleasedFilesAreNeverRegenerated(t *testing.T) {
	const listSum = "6bdf176f3ea06b4d71a4f1bb81f93fe04f8e760ded04692c17552f2c64ba6a98"
	r := released{t, releaseFolder}
	list := r.stored("SHA256SUMS")
	if got := fmt.Sprintf("%x", sha256.Sum256(list)); got != listSum {
		t.Fatal("SHA256SUMS has changed; restore it, and put new fixtures in another folder")
	}
	for line := range strings.Lines(string(list)) {
		want, name, _ := strings.Cut(strings.TrimSpace(line), "  ")
		if got := fmt.Sprintf("%x", sha256.Sum256(r.stored(name))); got != want {
			t.Errorf("%s has changed; restore it", name)
		}
	}
}

// TestStoredCheckpointsAndShardsStillOpen, in internal/rendertest, reads these.
func TestFormatFixturesAreNeverRegenerated(t *testing.T) {
	for name, want := range map[string]string{
		"checkpoint-1":     "3981c0c3816aa666201e14956765b99d4581f6601a8851e825d718bdca2bbc83",
		"empty.gltf":       "7a1419a39a40e7e84fab53b0ef7f8df15c6eae6b5af683dc0704cfda84055b7c",
		"shard-1.0of2.exr": "57949770371012d6d514c87257944475905a9d5f6be2e0d3d396b4589c0d4c0e",
		"shard-1.1of2.exr": "02ba78c38fe06f956c9f5c99d72dce03eb0de9a36169c9fabfd904256dd5363d",
	} {
		data, err := os.ReadFile(filepath.Join("../../testdata/formats", name))
		if err != nil || fmt.Sprintf("%x", sha256.Sum256(data)) != want {
			t.Errorf("%s has changed; restore it (error: %v)", name, err)
		}
	}
}
