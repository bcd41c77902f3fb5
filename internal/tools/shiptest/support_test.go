package shiptest

import (
	"bytes"
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// project is a folder with an awkward name and a few scenes, in which the binary runs.
type project struct {
	*testing.T
	binary, dir string
}

func newProject(t *testing.T) project {
	binary := os.Getenv("METATRON_BINARY")
	if binary == "" {
		t.Skip("it needs a packaged binary; run scripts/shipped.sh")
	}
	p := project{t, binary, filepath.Join(t.TempDir(), "my größe 模型")}
	for _, name := range []string{"suite.toml", "showcase.glb", "materials.glb", "gem.glb"} {
		data, err := os.ReadFile(filepath.Join("..", "..", "..", "testdata", name))
		p.must(err)
		p.write(name, string(data))
	}
	p.must(os.CopyFS(p.path("references"), os.DirFS("../../../testdata/references")))
	return p
}

// devices returns those that METATRON_DEVICES lists, or else the CPU.
func devices() []string { return strings.Split(cmp.Or(os.Getenv("METATRON_DEVICES"), "cpu"), ",") }

func (p project) must(err error) {
	p.Helper()
	if err != nil {
		p.Fatal(err)
	}
}

func (p project) path(name string) string { return filepath.Join(p.dir, name) }

func (p project) write(name, text string) {
	p.Helper()
	p.must(os.MkdirAll(filepath.Dir(p.path(name)), 0o777))
	p.must(os.WriteFile(p.path(name), []byte(text), 0o666))
}

func (p project) read(name string) []byte {
	p.Helper()
	data, err := os.ReadFile(p.path(name))
	p.must(err)
	return data
}

// finish runs a command in the project, with the binary on the path. It returns both of its outputs.
func (p project) finish(code int, cmd *exec.Cmd) string {
	p.Helper()
	cmd.Dir = p.dir
	cmd.Env = append(cmd.Environ(), "METATRON_CACHE=off", "PATH="+filepath.Dir(p.binary)+string(os.PathListSeparator)+os.Getenv("PATH"))
	output, err := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != code {
		p.Fatalf("%q: got %v, want exit code %d\n%s", cmd.Args, err, code, output)
	}
	return string(output)
}

func (p project) run(code int, args ...string) string {
	p.Helper()
	return p.finish(code, exec.Command(p.binary, args...))
}

// render makes a small image on the CPU.
func (p project) render(code int, scene string, flags ...string) string {
	p.Helper()
	return p.run(code, append([]string{"render", scene, "--size", "16x12", "--spp", "4", "--device", "cpu"}, flags...)...)
}

func (p project) wantText(output string, texts ...string) {
	p.Helper()
	for _, text := range texts {
		if !strings.Contains(output, text) {
			p.Errorf("%q is not in the output:\n%s", text, output)
		}
	}
}

func (p project) wantSame(a, b string) {
	p.Helper()
	if !bytes.Equal(p.read(a), p.read(b)) {
		p.Errorf("%s differs from %s", a, b)
	}
}

func (p project) wantNoTemporaryFiles() {
	p.Helper()
	if left, err := filepath.Glob(p.path(".*.tmp")); err != nil || len(left) > 0 {
		p.Errorf("left behind: %q, %v", left, err)
	}
}

// texturedScene is a triangle that glows with the texture at a URI.
func texturedScene(uri string) string {
	return `{"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
	"meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "material": 0}]}],
	"materials": [{"emissiveTexture": {"index": 0}, "emissiveFactor": [1, 1, 1]}],
	"textures": [{"source": 0}], "images": [{"uri": "` + uri + `"}],
	"accessors": [
		{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3", "min": [0, 0, 0], "max": [1, 1, 0]},
		{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC2"}],
	"bufferViews": [{"buffer": 0, "byteLength": 36}],
	"buffers": [{"byteLength": 36, "uri": "data:application/octet-stream;base64,AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAA"}]}`
}
