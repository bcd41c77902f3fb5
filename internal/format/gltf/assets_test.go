package gltf_test

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/metatron-render/metatron/internal/format/gltf"
)

// inTree makes files that hold their own names in a temporary folder, which it returns.
func inTree(t *testing.T, names ...string) string {
	t.Helper()
	top := t.TempDir()
	for _, name := range names {
		path := filepath.Join(top, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		write(t, path, []byte(name))
	}
	return top
}

func imageFile(uris ...string) []byte {
	var images []string
	for _, uri := range uris {
		images = append(images, fmt.Sprintf(`{"uri": %q}`, uri))
	}
	return text(`"images": [` + strings.Join(images, ",") + `]`)
}

func TestSloppyURIsFindTheirFile(t *testing.T) {
	tests := []struct{ name, file, uri, warning string }{
		{"escapes", "a b%.png", "a%20b%25.png", ""},
		{"other scripts", "текстуры/木.png", "текстуры/%E6%9C%A8.png", ""},
		{"a space", "a b.png", "a b.png", ""},
		{"backslashes", "maps/a.png", `maps\a.png`, "backslashes"},
		{"a bare percent sign", "100%.png", "100%.png", "% that is not escaped"},
		{"a name that looks escaped", "a%20b.png", "a%20b.png", "% that is not escaped"},
		{"letter case", "Maps/Ёж.PNG", "maps/ёж.png", "letter case"},
		{"decomposed accents", "cafe\u0301.png", "caf\u00e9.png", "accents"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			top := inTree(t, test.file)
			d := must(openAt(t, filepath.Join(top, "scene"), imageFile(test.uri, test.uri)))
			for _, image := range []int{1, 0, 1} {
				wantEqual(t, string(must(d.ImageData(image))), test.file)
			}
			got := strings.Join(d.Warnings(), "\n")
			_, err := os.Stat(filepath.Join(top, test.uri))
			if forgiven := err == nil && (test.warning == "letter case" || test.warning == "accents"); test.warning == "" || forgiven {
				wantEqual(t, got, "") // Windows and macOS find such a file themselves
			} else if !strings.HasPrefix(got, "images[0] and 1 more: ") || !strings.Contains(got, test.warning) || strings.Contains(got, "\n") {
				t.Errorf("got warnings %q, want %q", got, test.warning)
			}
		})
	}
}

func TestAnAmbiguousLetterCaseIsAnError(t *testing.T) {
	top := inTree(t, "ab.png", "AB.png")
	if len(must(os.ReadDir(top))) == 1 {
		t.Skip("the file system ignores letter case")
	}
	d := must(openAt(t, filepath.Join(top, "scene"), imageFile("Ab.png", "AB.png")))
	_, err := d.ImageData(0)
	wantError(t, err, `"Ab.png" is ambiguous: it could be "AB.png" or "ab.png"`)
	wantEqual(t, string(must(d.ImageData(1))), "AB.png")
}

func TestURIsAreConfined(t *testing.T) {
	top := inTree(t, "work/maps/a", "work/model/a", "work-other/a", "library/a", "library/model/a")
	t.Chdir(filepath.Join(top, "work"))
	linkErr := errors.Join(
		os.Symlink(filepath.Join(top, "library", "a"), filepath.Join("model", "file-link")),
		os.Symlink(filepath.Join(top, "library"), filepath.Join("model", "folder-link")),
		os.Symlink(filepath.Join(top, "work", "maps"), filepath.Join("model", "inner-link")))
	absolute := filepath.ToSlash(top)

	tests := []struct {
		name, folder, uri, file string
		root                    string // that the URI needs
	}{
		{"up into the working directory", "model", "../maps/a", "work/maps/a", ""},
		{"an absolute path into it", "model", absolute + "/work/maps/a", "work/maps/a", ""},
		{"a file URL into it", "model", "file:///" + strings.TrimPrefix(absolute, "/") + "/work/maps/a", "work/maps/a", ""},
		{"a link within it", "model", "inner-link/a", "work/maps/a", ""},
		{"beside a scene elsewhere", "../library/model", "a", "library/model/a", ""},
		{"above a scene elsewhere", "../library/model", "../a", "library/a", "../library"},
		{"up and out", "model", "../../library/a", "library/a", "../library"},
		{"escaped dots", "model", `%2E%2E%2F..\library/a`, "library/a", "../library"},
		{"the wrong case", "model", "../../library/A", "library/a", "../library"},
		{"a folder whose name starts alike", "model", "../../work-other/a", "work-other/a", ".."},
		{"an absolute path", "model", absolute + "/library/a", "library/a", top},
		{"a link to a file", "model", "file-link", "library/a", top},
		{"a link to a folder", "model", "folder-link/a", "library/a", top},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			if linkErr != nil && strings.Contains(test.uri, "link") {
				t.Skip(linkErr)
			}
			scene := write(t, filepath.Join(test.folder, "scene"), imageFile(test.uri))
			wantEqual(t, string(must(must(gltf.Open(scene, gltf.Options{AssetRoot: test.root})).ImageData(0))), test.file)
			if test.root != "" {
				_, err := must(gltf.Open(scene, gltf.Options{})).ImageData(0)
				wantError(t, err, "--asset-root DIR")
				_, err = openAt(t, scene, text(fmt.Sprintf(`"buffers": [{"byteLength": 1, "uri": %q}]`, test.uri)))
				wantError(t, err, "--asset-root DIR")
			}
		})
	}
	_, err := gltf.Open(filepath.Join("model", "scene"), gltf.Options{AssetRoot: "gone"})
	wantError(t, err, `--asset-root "gone" is not a folder`)
}

func TestMissingFilesAreListedAndDoNotExist(t *testing.T) {
	top := inTree(t, "model/a", "model/unread", "b")
	scene := filepath.Join(top, "model", "scene")
	_, err := gltf.Open(scene, gltf.Options{})
	wantEqual(t, errors.Is(err, fs.ErrNotExist), true)

	d := must(openAt(t, scene, imageFile("a", "gone", "../gone", "../b", "unread")))
	for image, missing := range []bool{false, true, true, false} {
		_, err := d.ImageData(image)
		wantEqual(t, errors.Is(err, fs.ErrNotExist), missing)
	}
	wantEqual(t, d.Files(), []string{filepath.Join(top, "model", "a"), filepath.Join(top, "model", "gone"), scene})
}

func TestAGitLFSPointerIsNamed(t *testing.T) {
	top := t.TempDir()
	write(t, filepath.Join(top, "data"), []byte(lfsPointer))
	_, err := must(openAt(t, filepath.Join(top, "scene"), imageFile("data"))).ImageData(0)
	wantError(t, err, "Git LFS pointer")
	for _, length := range []string{"4", "12345"} {
		_, err = openAt(t, filepath.Join(top, "scene"), text(`"buffers": [{"uri": "data", "byteLength": `+length+`}]`))
		wantError(t, err, "Git LFS pointer")
	}
}
