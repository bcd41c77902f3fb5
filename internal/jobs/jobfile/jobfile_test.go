package jobfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"
)

// read reads a document in a folder with some scenes, whose own name looks like a pattern.
func read(t *testing.T, text string) ([]Entry, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{"jobs.toml": text, "a.glb": "", "é[1].glb": "", "sub/x/s.gltf": "", "sub/y/s.gltf": ""} {
		path := filepath.Join("[p]", name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return Read("[p]/jobs.toml", "job", "shards", "camera")
}

func TestKeysAndFlagsReplaceTheDefaultsAndPathsFollowTheFile(t *testing.T) {
	entries, err := read(t, `version = 1
[defaults]
spp = 8
output = ["d.png", "d.exr"]
env = [0.5, 0.5, 0.25]
shards = 4
camera = "all"
[[job]]
scene = "a.glb"
size = [96, 64]
transparent = true
look-from = [0, 1.5, 4]
flags = ["--look-at", "0,0,0", "--spp", 2]
[[job]]
scene = "a.glb"
flags = "-o 'my file.png' --env sky.hdr --stats=s.json --asset-root .. --checkpoint /c --camera 2"
`)
	if err != nil {
		t.Fatal(err)
	}
	a, _ := entries[0].Request()
	b, _ := entries[1].Request()
	shards, _ := entries[1].Extra["shards"].Number()
	got := []any{
		a.Options.Samples, a.Options.Height, a.Options.Transparent, *a.Options.LookFrom, a.Options.Environment, a.Outputs.Paths(),
		b.Options.Samples, b.Options.Environment, b.Options.AssetRoot, b.Options.Checkpoint, b.Outputs.Paths(), b.Options.Camera,
		shards, len(entries[0].Extra), len(entries[1].Extra), entries[1].Place,
	}
	want := []any{
		2, 64, true, [3]float64{0, 1.5, 4}, "0.5,0.5,0.25", []string{"[p]/d.png", "[p]/d.exr"},
		8, "[p]/sky.hdr", ".", "/c", []string{"[p]/my file.png", "[p]/s.json"}, "2",
		4.0, 2, 1, "[p]/jobs.toml:14",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestPatternsGiveAnEntryForEachScene(t *testing.T) {
	for keys, want := range map[string]string{
		`scene = "a.glb"`:                   "a=a.glb",
		`scene = "é[1].glb", name = "n"`:    "n=é[1].glb",
		`scene = 'sub\x\s.gltf', name = 7`:  "7=sub/x/s.gltf",
		`scene = "**/*.gltf"`:               "sub_x_s=sub/x/s.gltf sub_y_s=sub/y/s.gltf",
		`scene = "sub/*/s.*", name = "n"`:   "n_x_s=sub/x/s.gltf n_y_s=sub/y/s.gltf",
		`scene = ["a.*", "sub/../sub/y/*"]`: "a=a.glb s=sub/y/s.gltf",
	} {
		entries, err := read(t, "job = [{"+keys+"}]")
		var got []string
		for _, e := range entries {
			got = append(got, e.Name+"="+strings.TrimPrefix(e.Scene, "[p]/"))
		}
		if err != nil || strings.Join(got, " ") != want {
			t.Errorf("%s: got %q, %v; want %q", keys, got, err, want)
		}
	}
}

func TestErrorsGiveTheLineAndARemedy(t *testing.T) {
	const job = "[[job]]\nscene = 'a.glb'\n"
	for text, want := range map[string]string{
		"version = 2\nnew = 1":     ":1: version 2 needs a later release",
		"\n[[jobs]]":               `:2: unknown key "jobs"; did you mean "job"?`,
		"spp = 1\n" + job:          `:1: unknown key "spp"; settings go under [defaults]`,
		"[job]\nscene = 'a.glb'":   ":1: there is no [[job]] table",
		"":                         ": there is no [[job]] table",
		"[[job]]\nspp = 1":         ":1: the table names no scene",
		"[[job]]\nscene = '*.obj'": `:2: scene: no file matches "[p]/*.obj"`,
		job + "max_depth = 1\n" + job + "max_depth = 2":      `:3: unknown key "max_depth"; did you mean "max-depth"?`,
		job + "samples = 1":                                  `:3: unknown key "samples"; did you mean "spp"?`,
		job + "name = '''\n[[job]]\n''' # [\nspp = 1.5":      `:6: spp: bad value "1.5": want a whole number`,
		job + "look-at = [\n0,\n0,\n0]\n" + "spp = 0":        ":7: spp: samples per pixel must be from 1",
		job + "look-at = [0, 0, 0]":                          ":1: the points to look from and at must be given together",
		job + "size = 96x96":                                 ":3: expected a top-level item to end with a newline",
		job + "variant = ['a', 'b']":                         ":3: variant: want one value",
		job + "flags = '--sp 4'":                             `:3: flags: unknown flag: --sp; did you mean "--spp"?`,
		job + "flags = ['--spp 4']":                          "a flag and its value are two strings",
		job + "flags = '-o \"a'":                             ":3: flags: a quote is not closed",
		job + "flags = '--spp 4'\nspp = 2":                   ":4: spp: spp is given both",
		job + "name = 'caf\xe9'":                             ": line 3 is not UTF-8",
		"[defaults]\ntonemap = 'x'\n" + job:                  ":2: tonemap:",
		"[[job]]\nscene = \"C:\\Users\\a.glb\"\n" + "\n\n\n": "in single quotes",
	} {
		if _, err := read(t, text); err == nil || !strings.HasPrefix(err.Error(), "[p]/jobs.toml") || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestFilesAreReadAsWindowsSavesThem(t *testing.T) {
	const text = "\r\n[[job]]\r\nscene = 'é[1].glb'\r\n"
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(text)
		return encoded
	}
	for _, saved := range []string{
		text, "\ufeff" + text,
		utf16(unicode.LittleEndian, unicode.UseBOM), utf16(unicode.BigEndian, unicode.UseBOM), utf16(unicode.LittleEndian, unicode.IgnoreBOM),
	} {
		if entries, err := read(t, saved); err != nil || entries[0].Name != "é[1]" || entries[0].Place != "[p]/jobs.toml:2" {
			t.Errorf("%q: got %v, %v", saved, entries, err)
		}
	}
}

func TestWhatWouldExhaustTheParserIsRefusedFirst(t *testing.T) {
	const job = "[[job]]\nscene = 'a.glb'\n"
	for _, text := range []string{
		"a = " + strings.Repeat("[", 3_000_000),
		"a = " + strings.Repeat("{a=", 100),
		strings.Repeat("a.", 100) + "a = 1",
		"[" + strings.Repeat("a", 2000) + "]",
	} {
		if _, err := read(t, job+text); err == nil || !strings.Contains(err.Error(), "jobs.toml:3: it is nested more than 8 deep") {
			t.Errorf("%.20q: got %v", text, err)
		}
	}
	noise := strings.Repeat("[{.", 500)
	for _, name := range []string{`"\"` + noise + `"`, "'" + noise + `\'`, `"""` + "\n" + noise + `""""`, "'x' # it's " + noise + "]"} {
		if _, err := read(t, job+"name = "+name+"\n# "+noise+"\nspp = 1"); err != nil {
			t.Errorf("%.20q: %v", name, err)
		}
	}
}
