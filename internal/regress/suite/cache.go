package suite

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/backend/devicename"
	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/base/option"
	"github.com/metatron-render/metatron/internal/jobs/request"
)

const cacheVersion = 1

// Cache remembers the cases that passed. A render is reproducible, so a case passes again for as long as its inputs,
// its settings, its reference and the build are the same. Each case has a file, so shards can share the folder.
type Cache struct {
	folder string
	home   string // the suite's folder. Paths are stored relative to it, so a fresh checkout finds its entries
	build  string
	gpus   string
	opened time.Time
	sums   map[string]string // by path. A file is read once in a run, however many cases use it
}

// pass is the file of one case.
type pass struct {
	Version  int               `json:"version"`
	Recipe   string            `json:"recipe"`
	Files    map[string]string `json:"files"` // the digests of the inputs and of the reference
	Warnings []string          `json:"warnings"`
}

// OpenCache returns the cache in a folder for the cases of a suite file.
func OpenCache(folder, suite string) (*Cache, error) {
	if err := files.Check(filepath.Join(folder, "pass.json")); err != nil {
		return nil, err
	}
	// A version would not tell a developer's builds apart.
	program, err := os.Executable()
	if err != nil {
		return nil, err
	}
	build, err := files.Digest([]string{program})
	return &Cache{folder: folder, home: absolute(filepath.Dir(suite)), build: build, opened: time.Now(), sums: map[string]string{}}, err
}

func (cache *Cache) relative(path string) string {
	path = absolute(path)
	if short, err := filepath.Rel(cache.home, path); err == nil {
		path = short
	}
	return filepath.ToSlash(path)
}

// sum returns "" for a file that cannot be read.
func (cache *Cache) sum(name string) string {
	if _, known := cache.sums[name]; !known {
		path := filepath.FromSlash(name)
		if !filepath.IsAbs(path) {
			path = filepath.Join(cache.home, path)
		}
		cache.sums[name], _ = files.Digest([]string{path})
	}
	return cache.sums[name]
}

func hashOf(text string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(text))) }

// path differs between devices, so that runs on several of them can share the folder.
func (cache *Cache) path(c *Case, device string) string {
	return filepath.Join(cache.folder, hashOf(fmt.Sprintf("%q %q", cache.relative(c.Reference), device))[:32]+".json")
}

// recipe is a hash of all that decides a case's verdict, but for the contents of files.
func (cache *Cache) recipe(c *Case, device string) string {
	incidental := request.FlagsWhere(func(o option.Option) bool { return o.KeepsOutputs })
	settings := c.settings.Without(incidental...).Without("frames", "device").MapPaths(cache.relative)
	slices.SortStableFunc(settings, func(a, b request.Setting) int { return strings.Compare(a.Flag, b.Flag) })
	limits, _ := json.Marshal(c.limits) // they are finite
	return hashOf(fmt.Sprintf("%q %q %q %q %d %t %s %v",
		cache.build, cache.drivers(device), cache.relative(c.Shot.Scene), settings, c.Shot.Frame, c.settings.Has("frames"), limits, c.layoutTolerance))
}

// drivers describes the GPUs that a device's name may stand for, since another driver is another build of the kernel.
func (cache *Cache) drivers(device string) string {
	if name, _ := devicename.Parse(device); name.Kind == devicename.CPU {
		return ""
	}
	if cache.gpus == "" {
		cache.gpus = "GPUs:"
		devices, _ := metatron.Devices()
		for _, d := range devices {
			if d.Driver != "" {
				cache.gpus += fmt.Sprintf(" %q %q %q", d.ID, d.Name, d.Driver)
			}
		}
	}
	return cache.gpus
}

// lookup returns a case's last pass, if that still holds. A file that is damaged or of another version holds nothing.
func (cache *Cache) lookup(c *Case, device string) (last pass, holds bool) {
	data, err := files.Source{}.ReadFile(cache.path(c, device))
	if err != nil || json.Unmarshal(data, &last) != nil || last.Version != cacheVersion || last.Recipe != cache.recipe(c, device) {
		return last, false
	}
	for name, sum := range last.Files {
		if cache.sum(name) != sum {
			return last, false
		}
	}
	return last, len(last.Files) > 0
}

// store records a pass, unless a file has been written during the run: the render may then have seen other contents
// than the digest.
func (cache *Cache) store(c *Case, device string, inputs, warnings []string) error {
	entry := pass{Version: cacheVersion, Recipe: cache.recipe(c, device), Files: map[string]string{}, Warnings: warnings}
	for _, path := range append(slices.Clip(inputs), c.Reference) {
		name := cache.relative(path)
		entry.Files[name] = cache.sum(name)
		info, err := os.Stat(path)
		if entry.Files[name] == "" || err == nil && info.ModTime().After(cache.opened) && !info.ModTime().After(time.Now()) {
			return nil
		}
	}
	return files.Write(files.Output{Path: cache.path(c, device), Write: func(w io.Writer) error { return json.NewEncoder(w).Encode(entry) }})
}
