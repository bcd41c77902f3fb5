package main

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/metatron-render/metatron/internal/base/release"
	"github.com/metatron-render/metatron/internal/tools/testenv"
)

// scripts/shipped.sh builds real packages, and runs what is in them.

func outputOf(t *testing.T, program string, args ...string) string {
	t.Helper()
	out, err := command([]string{"GIT_CONFIG_GLOBAL=" + os.DevNull, "GIT_COMMITTER_DATE=@1700000000 +0200"}, testenv.Tool(t, program), args...)
	must(t, err)
	return string(out)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestTheVersionComesFromGit(t *testing.T) {
	t.Chdir(t.TempDir())
	want := func(pattern string) source {
		t.Helper()
		s, err := describeSource(".")
		if must(t, err); !regexp.MustCompile("^" + pattern + "$").MatchString(s.version) {
			t.Errorf("the version is %s, want %s", s.version, pattern)
		}
		return s
	}
	commit := func(text string) {
		must(t, os.WriteFile("file", []byte(text), 0o666))
		outputOf(t, "git", "add", "file")
		outputOf(t, "git", "-c", "user.name=test", "-c", "user.email=", "commit", "-m", text)
	}
	const hash = `\.g[0-9a-f]{10}`
	want(release.Version() + "-dev")

	outputOf(t, "git", "init")
	commit("first")
	outputOf(t, "git", "tag", "v99") // which is no release
	if s := want(release.Version() + `-dev\.1` + hash); s.time.Unix() != 1700000000 {
		t.Errorf("the time is %v", s.time)
	}
	outputOf(t, "git", "tag", "v9.1.0-rc.1")
	want(`9\.1\.0-rc\.1`)
	commit("second")
	want(`9\.1\.0-rc\.1\.dev\.2` + hash)
	outputOf(t, "git", "tag", "v9.1.0")
	want(`9\.1\.0`)
	must(t, os.WriteFile("file", nil, 0o666))
	want(`9\.1\.1-dev\.2` + hash + `\.dirty`)
	commit("third")
	want(`9\.1\.1-dev\.3` + hash)
}

func TestAReleaseHasEveryPlatform(t *testing.T) {
	all := packagesOf("1.0.0-rc.1")
	for _, arch := range []string{"amd64", "arm64"} {
		for name, want := range map[string]target{
			"-1.0.0-rc.1-linux-" + arch + ".tar.gz": {"linux", arch, false},
			arch + "-static.tar.gz":                 {"linux", arch, true},
			"_1.0.0~rc.1_" + arch + ".deb":          {"linux", arch, false},
			"macos-" + arch + ".tar.gz":             {"darwin", arch, false},
			"windows-" + arch + ".zip":              {"windows", arch, false},
		} {
			if chosen, err := choose(all, []string{name}); err != nil || len(chosen) != 1 || chosen[0].target != want {
				t.Errorf("%s: got %v, %v", name, chosen, err)
			}
		}
	}
	if _, err := choose(all, []string{".deb", ".rpm"}); err == nil {
		t.Error("an unknown package is accepted")
	}
}

var sample = []entry{{name: "usr/bin/metatron", data: []byte("odd"), executable: true}, {name: "usr/share/" + strings.Repeat("long", 30), data: []byte("text")}}

func TestDpkgReadsAPackage(t *testing.T) {
	t.Chdir(t.TempDir())
	deb, err := debianPackage(source{"1.0.0-rc.1", time.Unix(1700000000, 0)}, "arm64", sample)
	must(t, err)
	must(t, os.WriteFile("a.deb", deb, 0o666))
	if got := outputOf(t, "dpkg-deb", "--show", "--showformat=${Package} ${Version} ${Architecture}", "a.deb"); got != "metatron 1.0.0~rc.1 arm64" {
		t.Errorf("it is %s", got)
	}
	outputOf(t, "dpkg-deb", "--extract", "a.deb", "root")
	wantSample(t, os.DirFS("root"))
}

func TestAZipArchiveKeepsItsFiles(t *testing.T) {
	data, err := zipArchive(sample, time.Unix(1700000000, 0))
	must(t, err)
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	must(t, err)
	wantSample(t, archive)
}

func wantSample(t *testing.T, tree fs.FS) {
	t.Helper()
	for _, want := range sample {
		data, err := fs.ReadFile(tree, want.name)
		must(t, err)
		info, err := fs.Stat(tree, want.name)
		if must(t, err); !bytes.Equal(data, want.data) || (info.Mode()&0o100 != 0) != want.executable || info.ModTime().Unix() != 1700000000 {
			t.Errorf("%s holds %q, with mode %v and time %v", want.name, data, info.Mode(), info.ModTime())
		}
	}
}

func TestNoticesAreThoseOfWhatIsLinked(t *testing.T) {
	t.Chdir(filepath.FromSlash("../../.."))
	const loader = "github.com/ebitengine/purego v"
	for _, static := range []bool{false, true} {
		text, err := notices(target{"linux", "amd64", static})
		must(t, err)
		for _, want := range []string{
			"Go's runtime and standard library: LICENSE", "Apache License", "zstd/internal/xxhash/LICENSE.txt", "Bigelow & Holmes", "(CIE)",
		} {
			if !bytes.Contains(text, []byte(want)) {
				t.Errorf("the notices lack %q", want)
			}
		}
		if bytes.Contains(text, []byte(loader)) == static || bytes.Contains(text, []byte("go-cmp")) {
			t.Errorf("with static = %v, the notices do not follow what is linked", static)
		}
	}
}
