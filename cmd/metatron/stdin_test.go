package main

import (
	"bytes"
	"os"
	"os/exec"
	"strings"
	"testing"

	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func TestRenderReadsStandardInput(t *testing.T) {
	t.Chdir(t.TempDir())
	box := func(red float64) []byte {
		b := g.New()
		b.Place(g.Cube(), b.Material(g.Matte(red, 0.5, 0.5)))
		data, err := b.GLB()
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	render := func(input []byte, args string) (code int, said string) {
		cmd := exec.Command("metatron", strings.Fields("render --size 8x8 --spp 2 --device cpu "+args)...)
		cmd.Stdin = bytes.NewReader(input)
		out, _ := cmd.CombinedOutput()
		return cmd.ProcessState.ExitCode(), string(out)
	}
	if err := os.WriteFile("box.glb", box(0.5), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, args := range []string{"box.glb", "- --checkpoint state"} {
		if code, said := render(box(0.5), args); code != 0 || said != "" {
			t.Fatalf("%s: exit code %d: %s", args, code, said)
		}
	}
	want, _ := os.ReadFile("box.png")
	if got, err := os.ReadFile("stdin.png"); err != nil || !bytes.Equal(got, want) {
		t.Errorf("stdin.png is not the picture of the file: %v", err)
	}

	for want, input := range map[string][]byte{
		"stdin: not a glTF file: it is empty": nil,
		"stdin: the file is truncated":        box(0.5)[:100],
		"it is of another scene":              box(0.7),
	} {
		if code, said := render(input, "- --checkpoint state"); code != exitUsage || !strings.Contains(said, want) {
			t.Errorf("got exit code %d and %q, want %q", code, said, want)
		}
	}
}
