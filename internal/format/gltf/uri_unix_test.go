//go:build unix

package gltf_test

import (
	"path/filepath"
	"syscall"
	"testing"

	"github.com/metatron-render/metatron/internal/format/gltf"
)

func TestAFIFOIsRefusedWithoutBlocking(t *testing.T) {
	folder := t.TempDir()
	fifo := filepath.Join(folder, "fifo")
	if err := syscall.Mkfifo(fifo, 0o666); err != nil {
		t.Fatal(err)
	}
	_, err := gltf.Open(fifo, gltf.Options{})
	wantError(t, err, "not a regular file")
	_, err = openAt(t, filepath.Join(folder, "scene"), text(`"buffers": [{"byteLength": 1, "uri": "fifo"}]`))
	wantError(t, err, "not a regular file")
}
