package gpu

import (
	"context"
	"slices"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/shaders"
)

const (
	// buildBudget bounds the temporary memory of BLAS builds.
	buildBudget = 256 << 20
	// maxRefits is how many poses follow a full build. A refit keeps the tree, which fits ever worse.
	maxRefits = 15
)

// rayQuery is the [tracer] that leaves acceleration structures to the driver.
type rayQuery struct {
	queue  *hal.Queue
	blases backend.MeshCache[blas]
	tlas   *shared[*hal.Structure]
}

type blas struct {
	*shared[*hal.Structure]
	mesh   *geometry.Mesh
	views  []view
	refits int // since its last full build
}

func (r *rayQuery) kernel(s shader) hal.Kernel {
	if s == stageShader {
		return hal.Kernel{SPIRV: shaders.RenderStage(), UsesTLAS: true}
	}
	return hal.Kernel{SPIRV: shaders.Render(), UsesTLAS: true}
}

func (r *rayQuery) deforms() bool { return true }

// build makes a BLAS for each new mesh and, if anything has moved, a TLAS.
func (r *rayQuery) build(ctx context.Context, world *geometry.World, linker *res.Linker) (structures, error) {
	build := func(meshes []*geometry.Mesh) ([]*blas, error) { return r.buildBLASes(ctx, meshes, linker) }
	moved, err := r.blases.Update(world, build, (*blas).Close)
	if err == nil && moved {
		err = r.buildTLAS(ctx, world)
	}
	if err != nil {
		return structures{}, err
	}
	s := structures{tlas: r.tlas.value, size: r.tlas.value.Size(), held: holdings{r.tlas.retain()}}
	for b := range r.blases.All() {
		s.size, s.held = s.size+b.value.Size(), append(s.held, b.retain())
	}
	return s, nil
}

// buildBLASes refits where a mesh is another pose of one in the last world.
func (r *rayQuery) buildBLASes(ctx context.Context, meshes []*geometry.Mesh, linker *res.Linker) ([]*blas, error) {
	lastPoses := map[uint32]*blas{}
	for b := range r.blases.All() {
		lastPoses[b.mesh.Lineage] = b
	}
	inputs, built := make([]hal.Mesh, len(meshes)), make([]*blas, len(meshes))
	for i, mesh := range meshes {
		inputs[i], built[i] = hal.Mesh{Parts: parts(mesh, linker), Deforms: mesh.Lineage != 0}, &blas{mesh: mesh, views: viewsOf(mesh)}
		if last := lastPoses[mesh.Lineage]; inputs[i].Deforms && last != nil && last.refits < maxRefits && onlyMoved(last.mesh, mesh) {
			inputs[i].From, built[i].refits = last.value, last.refits+1
		}
	}
	all, err := r.queue.BuildBLASes(ctx, inputs, buildBudget)
	if err != nil {
		return nil, err
	}
	for i, structure := range all {
		built[i].shared = share(structure)
	}
	return built, nil
}

// onlyMoved reports whether Vulkan allows a refit from one mesh to the other. A lineage alone does not
// tell: the next scene may be of another file, or of another variant.
func onlyMoved(from, to *geometry.Mesh) bool {
	return slices.EqualFunc(from.Primitives.Slice(), to.Primitives.Slice(), func(a, b geometry.Primitive) bool {
		return a.Triangles == b.Triangles && a.Traits == b.Traits && a.Positions.Len() == b.Positions.Len() && a.Boxes.Len() == b.Boxes.Len()
	})
}

// parts describes the very buffers that the kernel reads.
func parts(mesh *geometry.Mesh, linker *res.Linker) (all []hal.Part) {
	for _, p := range mesh.Primitives.Slice() {
		if !p.Shape.Empty() {
			all = append(all, hal.Boxes{Bounds: res.Address(linker, p.Boxes), Count: p.Boxes.Len(), NoDuplicateAnyHit: true})
			continue
		}
		filtered := p.Traits&geometry.Filtered != 0
		all = append(all, hal.Triangles{
			Positions: res.Address(linker, p.Positions), VertexCount: p.Positions.Len(),
			Indices: res.Address(linker, p.Triangles.Words), TriangleCount: p.Triangles.Count, Narrow: p.Triangles.Narrow != 0,
			Opaque: !filtered, NoDuplicateAnyHit: filtered,
		})
	}
	return all
}

// buildTLAS gives each placement the index of its instance in the world.
func (r *rayQuery) buildTLAS(ctx context.Context, world *geometry.World) error {
	row := func(v vec.Vec4) [4]float32 { return [4]float32{v.X, v.Y, v.Z, v.W} }
	placements := make([]hal.Placement, 0, world.Instances.Len())
	for i, instance := range world.Instances.Slice() {
		b := r.blases.Of(instance.Mesh)
		for _, view := range b.views {
			placements = append(placements, hal.Placement{
				BLAS:        b.value,
				Transform:   [3][4]float32{row(instance.ToWorld.X), row(instance.ToWorld.Y), row(instance.ToWorld.Z)},
				CustomIndex: uint32(i), Mask: view.mask, Flags: view.flags,
			})
		}
	}
	tlas, err := r.queue.BuildTLAS(ctx, placements)
	if err == nil {
		r.tlas.Close()
		r.tlas = share(tlas)
	}
	return err
}

func (r *rayQuery) Close() {
	r.tlas.Close()
	for b := range r.blases.All() {
		b.Close()
	}
	*r = rayQuery{}
}
