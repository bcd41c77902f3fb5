package scene

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/metatron-render/metatron/internal/format/bitmap"
	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/load/albedo"
	"github.com/metatron-render/metatron/internal/load/lighttree"
	"github.com/metatron-render/metatron/spectrum"
)

// asset is a file with all that has been decoded from it, whatever the pose.
type asset struct {
	file, root string
	doc        *gltf.Document
	inputs     []stamp
	tables     *tables

	arrays        memo[arrayKey, any]
	images        memo[int, *bitmap.Bitmap]
	imageSizes    memo[int, int]
	shapes        memo[shapeKey, *packed]
	decodes       memo[[2]int, []float32]
	grids         memo[gltf.Grid, loadedGrid]
	spectrumFiles memo[string, []byte]
	clips         memo[int, *clip]
	surveys       memo[surveyKey, [4]float64]

	// These hold the latest result only, which the next frame can use if its inputs are the same.
	poses  sync.Map // *pose by poseKey
	boxes  recent[boxesKey, boxedShapes]
	lights lighttree.Cache
}

func openAsset(file, root string, t *tables) (*asset, error) {
	doc, err := gltf.Open(file, gltf.Options{AssetRoot: root})
	if err != nil {
		return nil, err
	}
	a := &asset{file: file, root: root, doc: doc, tables: t}
	a.stampInputs()
	return a, nil
}

// stampInputs takes note of the files that have been read since the last call.
func (a *asset) stampInputs() {
	known := map[string]bool{}
	for _, input := range a.inputs {
		known[input.file] = true
	}
	for _, file := range a.doc.Files() {
		if !known[file] {
			a.inputs = append(a.inputs, stampOf(file))
		}
	}
}

// stamp tells whether a file has changed. Its info is nil if the file is missing.
type stamp struct {
	file string
	info os.FileInfo
}

func stampOf(file string) stamp {
	info, _ := os.Stat(file)
	return stamp{file, info}
}

func unchanged(stamps []stamp) bool {
	return !slices.ContainsFunc(stamps, func(then stamp) bool {
		a, b := then.info, stampOf(then.file).info
		if a == nil || b == nil {
			return a != b
		}
		return !os.SameFile(a, b) || a.Size() != b.Size() || !a.ModTime().Equal(b.ModTime())
	})
}

// memo computes each value once, however many goroutines ask for it.
type memo[K comparable, V any] struct{ calls sync.Map }

func (m *memo[K, V]) get(key K, compute func() (V, error)) (V, error) {
	call, _ := m.calls.LoadOrStore(key, sync.OnceValues(compute))
	return call.(func() (V, error))()
}

// tables are the generated data that every scene shares.
type tables struct {
	pool    *res.Pool
	colors  *spectra.Tables
	albedos *bsdf.Tables
	sobol   res.Buf[sample.SobolEntry]
}

func newTables() *tables {
	pool := res.NewPool()
	return &tables{pool, spectrum.NewTables(pool), albedo.NewTables(pool), sample.NewMatrices(pool)}
}

// find returns the index of the item that has the wanted name or, failing that, number.
func find(kind, wanted string, names []string) (int, error) {
	if i := slices.Index(names, wanted); i >= 0 {
		return i, nil
	}
	var known []string
	for i, name := range names {
		if wanted == strconv.Itoa(i) {
			return i, nil
		}
		known = append(known, fmt.Sprintf("%d %q", i, name))
	}
	return 0, fmt.Errorf("no %s %q; the file has %s", kind, wanted, cmp.Or(strings.Join(known, ", "), "none"))
}

func sceneNames(doc *gltf.Document) []string {
	return convert(doc.Scenes, func(s gltf.Scene) string { return s.Name })
}

func animationNames(doc *gltf.Document) []string {
	return convert(doc.Animations, func(a gltf.Animation) string { return a.Name })
}

func variantNames(doc *gltf.Document) []string {
	return convert(doc.Variants(), func(v gltf.Variant) string { return v.Name })
}
