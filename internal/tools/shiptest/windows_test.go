//go:build windows

package shiptest

import (
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
)

// shell passes the line as it is, since cmd does not follow the usual rules of quoting.
func shell(line string) *exec.Cmd {
	cmd := exec.Command("cmd")
	cmd.SysProcAttr = &syscall.SysProcAttr{CmdLine: `cmd /d /s /c "` + line + `"`}
	return cmd
}

func TestNamesThatDifferInCaseAreOneFile(t *testing.T) {
	p := newProject(t)
	p.render(0, "gem.glb", "-o", "texture.png")
	p.write("a.gltf", texturedScene("texture.png"))
	p.render(0, "a.gltf", "-o", "lower.exr")
	p.render(0, strings.ToLower(p.dir[:1])+p.dir[1:]+`\A.GLTF`, "-o", "upper.exr")
	p.wantSame("lower.exr", "upper.exr")
	p.wantText(p.render(2, "a.gltf", "-o", "TEXTURE.PNG"), "would destroy an input")
}

// Windows does not let a file be replaced while another program has it open.
func TestAnOutputThatIsOpenIsKept(t *testing.T) {
	p := newProject(t)
	p.write("out.png", "old")
	viewer, err := os.Open(p.path("out.png"))
	p.must(err)
	p.wantText(p.render(3, "gem.glb", "-o", "out.png"), "cannot write out.png")
	p.must(viewer.Close())
	if got := string(p.read("out.png")); got != "old" {
		t.Errorf("the file holds %.20q", got)
	}
	p.wantNoTemporaryFiles()
}

func TestANameThatWindowsForbidsIsRefused(t *testing.T) {
	p := newProject(t)
	p.wantText(p.render(2, "gem.glb", "-o", "what?.png"), "cannot write what?.png")
	p.wantNoTemporaryFiles()
}
