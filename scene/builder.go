package scene

import (
	"cmp"
	"context"
	"slices"

	"github.com/metatron-render/metatron/internal/base/parallel"
	"github.com/metatron-render/metatron/internal/base/profile"
	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/kernel/deform"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/cloth"
)

// builder is the state of one scene while it is converted.
type builder struct {
	asset    *asset
	doc      *gltf.Document // the asset's, in this pose
	options  Options
	placed   *placements
	shells   map[int]bool // the nodes of [Options.Cutaway]
	draped   *cloth.Shape // nil unless cloth has been simulated
	warnings warnings
	advice   []string // see [Scene.Advice]

	pool    *res.Pool
	vectors map[vectorKey]any // a *res.Vector for each type of resource in use
	root    *path.Scene

	materials      map[materialKey]*loadedMaterial
	textures       textureSet
	emitting       []emittingInstance
	glowing        []glowingInstance
	deformed       []*loadedPrimitive
	pointsAndLines pointLineMeshes
	census         meshCensus
}

// newBuilder poses the document and flattens its hierarchy.
func (a *asset) newBuilder(options Options) (b *builder, err error) {
	b = &builder{asset: a, doc: a.doc, options: options, pool: res.NewPool(), materials: map[materialKey]*loadedMaterial{}}
	b.vectors = map[vectorKey]any{}
	b.pointsAndLines.meshes = map[pointLineKey]*loadedMesh{}
	a.boxes.nextScene()
	b.pool.Share(a.tables.pool)
	b.root = res.New(b.pool, path.Scene{Colors: a.tables.colors, Albedos: a.tables.albedos, Sobol: a.tables.sobol})
	if err := cmp.Or(b.checkSupport(), b.animate()); err != nil {
		return nil, err
	}
	h, err := hierarchyOf(b.doc, &options)
	if err != nil {
		return nil, err
	}
	b.placed, b.shells = placeNodes(h, options.Animated), options.Cutaway.Nodes()
	if err := checkSize(b.doc, b.placed); err != nil {
		return nil, err
	}
	b.recentre()
	return b, nil
}

// buildWorld fills the vectors of materials, textures and meshes, and places the instances. Every
// resource is reserved first, in the file's order; the slow work of filling them is done in parallel.
//
// It calls admitted in between, once the scene is known to fit in memory.
func (b *builder) buildWorld(ctx context.Context, admitted func()) error {
	meshes, meshTasks, err := b.planMeshes()
	if err != nil {
		return err
	}
	imageTasks, err := b.planImages(ctx)
	if err == nil {
		err = b.checkMemory(ctx, meshes)
	}
	if err != nil {
		return err
	}
	admitted()
	tasks := slices.Concat(imageTasks, meshTasks)
	err = parallel.For(ctx, b.options.Threads, len(tasks), func(i int) error {
		defer profile.Begin(ctx, "decode")()
		return tasks[i]()
	})
	if err != nil {
		return err
	}
	b.root.Deformations = res.NewBuf(b.pool, mapSlice(b.deformed, func(p *loadedPrimitive) deform.Deformation { return p.pose.job }))
	if len(b.deformed) == 0 && !b.asset.mayHaveCloth(&b.options) { // the packed arrays are all that is needed from here on
		b.asset.arrays.calls.Clear()
	}
	return b.instantiate(meshes)
}

// deformer returns the function that poses the scene's vertices on the host.
func (b *builder) deformer() func() {
	runs, threads := mapSlice(b.deformed, func(p *loadedPrimitive) func() { return p.pose.run }), b.options.Threads
	return func() {
		_ = parallel.For(context.Background(), threads, len(runs), func(i int) error { // it cannot fail
			runs[i]()
			return nil
		})
	}
}
