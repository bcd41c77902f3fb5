//go:build unix

package main

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestAnInterruptedSuiteWritesItsReports(t *testing.T) {
	t.Chdir(t.TempDir())
	for file, text := range map[string]string{
		"empty.gltf": `{"asset": {"version": "2.0"}}`,
		"suite.toml": `defaults = {scene = "empty.gltf", device = "cpu"}
			case = [{name = "quick", size = "2x2"}, {name = "endless", spp = 16000000}, {name = "never"}]`,
	} {
		if err := os.WriteFile(file, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	cmd := exec.CommandContext(t.Context(), "metatron", "test", "suite.toml", "--update", "--junit", "report.xml", "--html", "report.html")
	stdout, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	bufio.NewScanner(stdout).Scan() // the first case is done
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	_, _ = io.Copy(io.Discard, stdout)
	if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != exitInterrupted {
		t.Errorf("got %v, want exit code %d", cmd.ProcessState, exitInterrupted)
	}
	for file, want := range map[string]string{"report.xml": `tests="3" failures="0" errors="0" skipped="2"`, "report.html": "2 skipped, 1 updated"} {
		if text, _ := os.ReadFile(file); !strings.Contains(string(text), want) {
			t.Errorf("%s lacks %q:\n%s", file, want, text)
		}
	}
	if written, _ := os.ReadDir("references"); len(written) != 1 {
		t.Errorf("the references are %v, want only the first", written)
	}
}
