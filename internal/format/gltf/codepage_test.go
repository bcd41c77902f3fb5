package gltf_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestNamesInACodePageAreConverted(t *testing.T) {
	for _, test := range []struct{ name, written, want, page string }{
		{"a second byte that is a backslash", "\x8e\xd4\x97\xbc\x95\\\x83S\x83\x80", "車両表ゴム", "Shift JIS"},
		{"that byte before the quote", "\x8e\xd4\x97\xbc\x95\\", "車両表", "Shift JIS"},
		{"that byte before an n", "\x83\x7d\x83e\x83\\n", "マテソn", "Shift JIS"},
		{"that byte escaped", "\x8e\xd4\x97\xbc\x95\\\\\x83S\x83\x80", "車両表ゴム", "Shift JIS"},
		{"that byte and a real backslash", "\x8e\xd4\x95\\\\\\a", `車表\a`, "Shift JIS"},
		{"an accent before an escape", "caf\xe9 \\\"d\xe9j\xe0\\\"", `café "déjà"`, "Windows-1252"},
		{"Cyrillic", "\xd1\xf2\xe5\xed\xe0", "Стена", "Windows-1251"},
		{"past the first window", strings.Repeat(" ", 70_000) + "T\xfcr", strings.Repeat(" ", 70_000) + "Tür", "Windows-1252"},
	} {
		t.Run(test.name, func(t *testing.T) {
			file := text(`"scene": 0, "scenes": [{}], "nodes": [{"name": "` + test.written + `"}, {"name": "四角 in UTF-8"}]`)
			d := must(openAt(t, filepath.Join(t.TempDir(), "scene.gltf"), file))
			wantEqual(t, []string{d.Nodes[0].Name, d.Nodes[1].Name}, []string{test.want, "四角 in UTF-8"})
			if got := d.Warnings(); len(got) != 1 || !strings.Contains(got[0], "reading it as "+test.page) {
				t.Errorf("got warnings %q, want one that names %s", got, test.page)
			}
		})
	}
}

func TestUTF8IsRecognisedAcrossWindows(t *testing.T) {
	for padding := range 4 {
		name := strings.Repeat(" ", padding) + strings.Repeat("😀", 40_000)
		d := must(openAt(t, filepath.Join(t.TempDir(), "scene.gltf"), text(`"scene": 0, "scenes": [{"name": "`+name+`"}]`)))
		wantEqual(t, d.Warnings(), nil)
	}
}

func TestFilesAreFoundWhateverTheCodePageOfTheirNames(t *testing.T) {
	for _, test := range []struct{ name, file, uri string }{
		{"a uri in a code page", "表面.bin", "\x95\\\x96\xca.bin"},
		{"an escaped one", "表面.bin", "%95%5C%96%CA.bin"},
		{"one that suggests another page", "Я.bin", "\xdf.bin"},
		{"a file that was unpacked without conversion", "\x96\xca.bin", "\x96\xca.bin"},
	} {
		t.Run(test.name, func(t *testing.T) {
			folder := t.TempDir()
			if err := os.WriteFile(filepath.Join(folder, test.file), []byte("ab"), 0o666); err != nil {
				t.Skipf("this file system does not take the name: %v", err)
			}
			d := must(openAt(t, filepath.Join(folder, "scene"), text(`"images": [{"uri": "`+test.uri+`"}]`)))
			wantEqual(t, string(must(d.ImageData(0))), "ab")
		})
	}
}
