package pngtext

import (
	"bytes"
	"image"
	"strings"
	"testing"
)

func encoded(t testing.TB, text map[string]string) []byte {
	var file bytes.Buffer
	if err := Encode(&file, image.NewGray(image.Rect(0, 0, 1, 1)), text); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func FuzzDecode(f *testing.F) {
	f.Add(encoded(f, map[string]string{"metatron/spp": "64", "metatron/camera": "四角\x00"}))
	f.Add([]byte("\x89PNG\r\n\x1a\n\xff\xff\xff\xffiTXt...."))
	f.Fuzz(func(t *testing.T, file []byte) {
		size := 0
		for key, value := range Decode(file) {
			size += len(key) + len(value)
		}
		if size > len(file) {
			t.Errorf("%d bytes of text came from a file of %d", size, len(file))
		}
		// Any bytes can also be a value, and come back as they are but for what is not UTF-8.
		if got, want := Decode(encoded(t, map[string]string{"key": string(file)}))["key"], strings.ToValidUTF8(string(file), "\uFFFD"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	})
}
