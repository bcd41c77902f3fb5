package shiptest

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestReferenceSuite(t *testing.T) {
	for _, device := range devices() {
		t.Run(device, func(t *testing.T) {
			p := newProject(t)
			p.wantText(p.run(0, "test", "suite.toml", "--device", device), "passed  showcase", "passed  materials", "passed  gem")
		})
	}
}

func TestPathsOfEveryFormLeadToTheSameImage(t *testing.T) {
	p := newProject(t)
	p.render(0, "gem.glb", "-o", filepath.Join("textures", "é 1.png"))
	p.write("models/a.gltf", texturedScene("../textures/%C3%A9%201.png"))
	p.render(0, "models/a.gltf", "-o", "slashes.exr")
	p.render(0, filepath.Join(".", "models", "a.gltf"), "-o", filepath.Join("new", "folders", "native.exr"))
	p.render(0, p.path("models/a.gltf"), "-o", p.path("absolute.exr"))
	p.wantSame("slashes.exr", "new/folders/native.exr")
	p.wantSame("slashes.exr", "absolute.exr")

	p.write("models/outside.gltf", texturedScene("../../outside.png"))
	p.write("../outside.png", string(p.read("textures/é 1.png")))
	p.wantText(p.render(2, "models/outside.gltf"), "leads outside")
	p.render(0, "models/outside.gltf", "--asset-root", filepath.Dir(p.dir), "-o", "outside.exr")
	p.wantSame("slashes.exr", "outside.exr")

	p.wantText(p.render(2, "models/a.gltf", "-o", p.path("textures/é 1.png")), "would destroy an input")
}

func TestOutputsAndCheckpointsAreReplaced(t *testing.T) {
	p := newProject(t)
	p.render(0, "gem.glb", "--spp", "8", "-o", "plain.exr")
	p.render(0, "gem.glb", "-o", "out.exr", "--checkpoint", "state", "--checkpoint-interval", "1ns")
	p.render(0, "gem.glb", "--spp", "8", "-o", "out.exr", "--checkpoint", "state", "--checkpoint-interval", "1ns")
	p.wantSame("plain.exr", "out.exr")

	p.render(0, "gem.glb", "--spp", "8", "--shard", "0/2")
	p.render(0, p.path("gem.glb"), "--spp", "8", "--shard", "1/2")
	p.write("out.exr", "old")
	p.run(0, "merge", "gem.0of2.exr", "gem.1of2.exr", "-o", "out.exr")
	p.wantSame("plain.exr", "out.exr")
	p.wantNoTemporaryFiles()
}

func TestABatchIsUpToDateAfterItsFolderIsRenamed(t *testing.T) {
	p := newProject(t)
	p.write("shop/models/deep/gem.glb", string(p.read("gem.glb")))
	p.write("shop/jobs.toml", "[[job]]\r\nscene = 'models/**/*.glb'\r\nsize = '8x8'\r\nspp = 1\r\ndevice = 'cpu'\r\n")
	p.wantText(p.run(0, "batch", filepath.Join("shop", "jobs.toml"), "--out-dir", filepath.Join("shop", "out")), "1 rendered")
	p.must(os.Rename(p.path("shop"), p.path("store")))
	p.wantText(p.run(0, "batch", p.path("store/jobs.toml"), "--out-dir", "store/out"), "0 rendered, 1 up to date")
	p.read("store/out/deep_gem.png")
}

func TestAFailedCasePrintsCommandsThatTheShellRuns(t *testing.T) {
	p := newProject(t)
	suite := filepath.Join("my suites", "it's (1) & 2.toml")
	p.write(suite, `[defaults]
scene = "../gem.glb"
size = "8x8"
spp = 8
reference-spp = 8
device = "cpu"
[[case]]
name = 'a.b "c" & echo>x $(echo>x) %PATH% ^ ! \ é'
[[case]]
name = "other"
`)
	report := p.run(1, "test", suite) // as there are no references
	command := func(label string) string {
		match := regexp.MustCompile(`(?m)^\s*` + label + `:\s+(.*)$`).FindStringSubmatch(report)
		if match == nil {
			t.Fatalf("there is no %s command:\n%s", label, report)
		}
		return match[1]
	}
	p.wantText(p.finish(1, shell(command("replay"))), `failed  a.b "c"`)
	p.wantText(p.finish(0, shell(command("update"))), `updated a.b "c"`)
	if again := p.finish(0, shell(command("replay"))); !strings.Contains(again, `passed  a.b "c"`) || strings.Contains(again, "other") {
		t.Errorf("the replay gives:\n%s", again)
	}
	if _, err := os.Stat(p.path("x")); err == nil {
		t.Error("a name was run as a command")
	}
}
