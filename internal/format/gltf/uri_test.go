package gltf_test

import (
	"errors"
	"io/fs"
	"path/filepath"
	"testing"
)

func TestURIs(t *testing.T) {
	tests := []struct{ name, file, uri, wantError string }{
		{"base64", "", "data:application/octet-stream;base64,YWI=", ""},
		{"base64 without padding", "", "DATA:;base64,YWI", ""},
		{"escaped data", "", "data:,a%62", ""},
		{"an escaped name", "a b+é.bin", "a%20b+%C3%A9.bin", ""},
		{"an unescaped name", "100% é.bin", "100% é.bin", ""},
		{"backslashes", "a.bin", `.\\a.bin`, ""},
		{"bad base64", "", "data:;base64,!", "illegal base64"},
		{"data without a comma", "", "data:abc", "no comma"},
		{"a missing file", "", "gone.bin", "gone.bin"},
		{"a Windows drive", "", `Q:\\art\\gone.bin`, "gone.bin"},
		{"a folder", "", ".", "not a regular file"},
		{"a URL", "", "https://example.invalid/a.bin", "not a relative path"},
		{"a network share", "", `%5C%5Cexample.invalid/a.bin`, "not a relative path"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			folder := t.TempDir()
			if test.file != "" {
				write(t, filepath.Join(folder, test.file), []byte("ab"))
			}
			scene := filepath.Join(folder, "scene")
			_, bufferErr := openAt(t, scene, text(`"buffers": [{"byteLength": 2, "uri": "`+test.uri+`"}]`))
			image, imageErr := must(openAt(t, scene, text(`"images": [{"uri": "`+test.uri+`"}]`))).ImageData(0)
			if test.wantError != "" {
				wantError(t, bufferErr, test.wantError)
				wantError(t, imageErr, test.wantError)
			} else if bufferErr != nil || imageErr != nil || string(image) != "ab" {
				t.Errorf("got %q, %v, %v", image, bufferErr, imageErr)
			}
		})
	}
}

func TestImagesAreReadOnDemand(t *testing.T) {
	folder := t.TempDir()
	d := must(openAt(t, filepath.Join(folder, "scene"), text(`"images": [{"uri": "late.png"}]`)))
	if _, err := d.ImageData(0); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v", err)
	}
	write(t, filepath.Join(folder, "late.png"), []byte("ab"))
	wantEqual(t, string(must(d.ImageData(0))), "ab")
}
