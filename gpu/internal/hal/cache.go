package hal

import (
	"bytes"
	"crypto/sha256"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/vk"
	"github.com/metatron-render/metatron/internal/base/files"
)

const (
	// A cache file is this line, the SHA-256 of the driver's data, and that data. Drivers trust what
	// they are given, and some crash on a damaged cache.
	cacheMagic = "metatron pipeline cache 1\n"
	// maxCacheSize is where a cache starts afresh, since a driver never drops old kernels from it.
	maxCacheSize = 128 << 20
)

// pipelineCache only saves time, so whatever goes wrong with it is ignored.
type pipelineCache struct {
	handle vk.PipelineCache // null if there is none
	path   string

	mu    sync.Mutex
	saved [sha256.Size]byte // the digest of what the file holds
}

func (d *Device) openCache(folder string) {
	if folder == "" {
		return
	}
	c := &d.cache
	c.path = filepath.Join(folder, d.adapter.cacheName)
	data := readCache(c.path)
	c.saved = sha256.Sum256(data)
	info := vk.PipelineCacheCreateInfo{InitialDataSize: uintptr(len(data)), PInitialData: unsafe.Pointer(unsafe.SliceData(data))}
	c.handle, _ = create("vkCreatePipelineCache", d.api.CreatePipelineCache, d.handle, info.Ptr())
}

// readCache returns the driver's data, or nil unless the file is sound.
func readCache(path string) []byte {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > maxCacheSize {
		return nil
	}
	file, err := os.ReadFile(path)
	rest, ours := bytes.CutPrefix(file, []byte(cacheMagic))
	if err != nil || !ours || len(rest) < sha256.Size || sha256.Sum256(rest[sha256.Size:]) != [sha256.Size]byte(rest) {
		return nil
	}
	return slices.Clone(rest[sha256.Size:]) // aligned, for the driver's sake
}

// saveCache writes the cache if it has changed. Of two processes that do so at once, the later wins.
func (d *Device) saveCache() {
	c := &d.cache
	c.mu.Lock()
	defer c.mu.Unlock()
	var size uintptr
	if c.handle == 0 || d.api.GetPipelineCacheData(d.handle, c.handle, &size, nil) != vk.Success || size == 0 {
		return
	}
	data := make([]byte, size)
	if d.api.GetPipelineCacheData(d.handle, c.handle, &size, unsafe.Pointer(&data[0])) != vk.Success {
		return
	}
	digest := sha256.Sum256(data[:size])
	if digest == c.saved || os.MkdirAll(filepath.Dir(c.path), 0o700) != nil {
		return
	}
	c.saved = digest
	_ = files.Write(files.Output{Path: c.path, Write: func(w io.Writer) error {
		_, err := w.Write(slices.Concat([]byte(cacheMagic), digest[:], data[:size]))
		return err
	}})
}
