package gpu

import (
	"context"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/vec"
)

// buildBudget bounds the temporary memory of one batch of BLAS builds.
const buildBudget = 256 << 20

type blas struct {
	structure *hal.Structure
	owner     *shared
}

// buildStructures builds a compacted BLAS for each new mesh and, if anything has moved, a TLAS whose
// instances are in the world's order.
func (r *Renderer) buildStructures(ctx context.Context, world *geometry.World) error {
	build := func(meshes []*geometry.Mesh) ([]*blas, error) { return r.buildBLASes(ctx, meshes) }
	moved, err := r.blases.Update(world, build, func(b *blas) { b.owner.release() })
	if err != nil || !moved {
		return err
	}
	row := func(v vec.Vec4) [4]float32 { return [4]float32{v.X, v.Y, v.Z, v.W} }
	placements := make([]hal.Placement, world.Instances.Len())
	for i, instance := range world.Instances.Slice() {
		placements[i] = hal.Placement{
			BLAS:      r.blases.Of(instance.Mesh).structure,
			Transform: [3][4]float32{row(instance.ToWorld.X), row(instance.ToWorld.Y), row(instance.ToWorld.Z)},
			Mask:      0xff,
		}
	}
	if r.tlas != nil {
		r.tlas.Close()
	}
	r.tlas, err = r.device.BuildTLAS(ctx, placements)
	return err
}

// buildBLASes builds from the very buffers that the kernel reads.
func (r *Renderer) buildBLASes(ctx context.Context, meshes []*geometry.Mesh) ([]*blas, error) {
	if len(meshes) == 0 {
		return nil, nil
	}
	triangles := make([][]hal.Part, len(meshes))
	for i, mesh := range meshes {
		for _, p := range mesh.Primitives.Slice() {
			filtered := p.Traits&geometry.Filtered != 0
			if !p.Shape.Empty() {
				triangles[i] = append(triangles[i], hal.Boxes{Bounds: res.Address(r.linker, p.Boxes), Count: p.Boxes.Len(), NoDuplicateAnyHit: true})
				continue
			}
			triangles[i] = append(triangles[i], hal.Triangles{
				Positions: res.Address(r.linker, p.Positions), VertexCount: p.Positions.Len(),
				Indices: res.Address(r.linker, p.Triangles.Words), TriangleCount: p.Triangles.Count, Narrow: p.Triangles.Narrow != 0,
				Opaque: !filtered, NoDuplicateAnyHit: filtered,
			})
		}
	}
	group, err := r.device.BuildBLASes(ctx, triangles, buildBudget)
	if err != nil {
		return nil, err
	}
	owner, built := &shared{users: len(meshes), close: group.Close}, make([]*blas, len(meshes))
	for i, structure := range group.Structures {
		built[i] = &blas{structure, owner}
	}
	return built, nil
}
