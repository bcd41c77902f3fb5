package main

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

const (
	mainPackage     = "./cmd/metatron"
	versionVariable = "github.com/metatron-render/metatron/internal/base/release.version"
)

// target is one binary.
type target struct {
	os, arch string
	static   bool // without the Vulkan loader, which links a Linux binary to glibc
}

// environment pins all that the caller's own settings could change about the machines that a binary runs on.
func (t target) environment() []string {
	return []string{"GOOS=" + t.os, "GOARCH=" + t.arch, "CGO_ENABLED=0", "GOAMD64=v1", "GOARM64=v8.0"}
}

func (t target) tags() string {
	if t.static {
		return "-tags=novulkan"
	}
	return "-tags="
}

func (t target) program() string {
	if t.os == "windows" {
		return "metatron.exe"
	}
	return "metatron"
}

// pkg is one file of a release.
type pkg struct {
	name string
	target
}

func packagesOf(version string) (all []pkg) {
	for _, arch := range []string{"amd64", "arm64"} {
		name := func(system, ending string) string {
			return fmt.Sprintf("metatron-%s-%s-%s%s", version, system, arch, ending)
		}
		all = append(all,
			pkg{name("linux", ".tar.gz"), target{"linux", arch, false}},
			pkg{name("linux", "-static.tar.gz"), target{"linux", arch, true}},
			pkg{fmt.Sprintf("metatron_%s_%s.deb", debianVersion(version), arch), target{"linux", arch, false}},
			pkg{name("macos", ".tar.gz"), target{"darwin", arch, false}},
			pkg{name("windows", ".zip"), target{"windows", arch, false}},
		)
	}
	return all
}

// builder makes packages, and compiles each binary once.
type builder struct {
	source  source
	scratch string
	manuals manuals
	built   map[target]build
}

type build struct{ binary, notices []byte }

// compile builds the command with the release's version. The commit is in that, so Go need not record it.
func compile(s source, env []string, tags, file string) error {
	_, err := command(env, "go", "build", tags, "-buildvcs=false", "-ldflags=-s -w -X "+versionVariable+"="+s.version, "-o", file, mainPackage)
	return err
}

func (b *builder) build(t target) (made build, err error) {
	if made, ok := b.built[t]; ok {
		return made, nil
	}
	file := filepath.Join(b.scratch, t.program())
	if err := compile(b.source, t.environment(), t.tags(), file); err != nil {
		return made, err
	}
	if made.binary, err = os.ReadFile(file); err != nil {
		return made, err
	}
	if made.notices, err = notices(t); err != nil {
		return made, err
	}
	b.built[t] = made
	return made, nil
}

func (b *builder) pack(p pkg) ([]byte, error) {
	made, err := b.build(p.target)
	if err != nil {
		return nil, err
	}
	program := entry{name: p.program(), data: made.binary, executable: true}
	documents := append(slices.Clone(b.manuals.documents), entry{name: "NOTICES.txt", data: made.notices})
	if path.Ext(p.name) == ".deb" {
		return debianPackage(b.source, p.arch, debianLayout(program, documents, b.manuals))
	}

	contents := slices.Concat([]entry{program}, documents, under("completions", b.manuals.completions))
	if stem, isZip := strings.CutSuffix(p.name, ".zip"); isZip {
		return zipArchive(under(stem, contents), b.source.time)
	}
	contents = append(contents, under("man/man1", b.manuals.pages)...)
	return tarArchive(under(strings.TrimSuffix(p.name, ".tar.gz"), contents), b.source.time)
}
