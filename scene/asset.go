package scene

import (
	"slices"
	"sync"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/format/bitmap"
	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/load/albedo"
	"github.com/metatron-render/metatron/internal/load/lighttree"
	"github.com/metatron-render/metatron/internal/load/view"
	"github.com/metatron-render/metatron/spectrum"
)

// asset is a file with all that has been decoded from it, whatever the pose.
type asset struct {
	source     files.Source
	file, root string
	doc        *gltf.Document
	inputs     []stamp
	tables     *tables

	hasPointsOrLines bool
	marksCloth       bool // whether any node has the extension

	arrays        memo[arrayKey, any]
	images        memo[imageKey, *bitmap.Bitmap]
	imageSizes    memo[int, bitmap.Size]
	primitives    memo[primitiveKey, *packedPrimitive]
	decodeTables  memo[[2]int, []float32]
	grids         memo[gltf.Grid, loadedGrid]
	spectrumFiles memo[string, []byte]
	clips         memo[string, *clip]
	origins       memo[originKey, xform.Vector]
	profiles      memo[int, *lightProfile]
	extents       memo[Options, *view.ExtentCache]

	// These hold the latest result only, which the next frame can use if its inputs are the same.
	poses      sync.Map // *pose by poseKey
	boxes      recent[boxesKey, boxedShapes]
	lights     lighttree.Cache
	refined    map[int]refinedMesh // by instance
	imageLight *environment
	simulation simulation
}

func openAsset(source files.Source, file, root string, t *tables) (*asset, error) {
	doc, err := gltf.Open(file, gltf.Options{AssetRoot: root, Source: source})
	if err != nil {
		return nil, err
	}
	a := &asset{source: source, file: file, root: root, doc: doc, tables: t}
	a.hasPointsOrLines = hasPointsOrLines(doc)
	a.marksCloth = slices.ContainsFunc(doc.Nodes, func(n gltf.Node) bool { return n.Extensions.Cloth != nil })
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
			a.inputs = append(a.inputs, stampOf(a.source, file))
		}
	}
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
