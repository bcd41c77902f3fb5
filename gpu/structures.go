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

// buildStructures builds a compacted BLAS for each mesh, from the very buffers that the kernel
// reads, and a TLAS whose instances are in the world's order.
func (r *Renderer) buildStructures(ctx context.Context, world *geometry.World) (err error) {
	meshes := make([][]hal.Triangles, world.Meshes.Len())
	place := make(map[res.Tag[geometry.Mesh]]int, len(meshes))
	for i, tag := range world.Meshes.Slice() {
		place[tag] = i
		for _, p := range tag.In(world.Table).Primitives.Slice() {
			filtered := p.Traits&geometry.Filtered != 0
			meshes[i] = append(meshes[i], hal.Triangles{
				Positions: res.Address(r.linker, p.Positions), VertexCount: p.Positions.Len(),
				Indices: res.Address(r.linker, p.Triangles), TriangleCount: p.Triangles.Len(),
				Opaque: !filtered, NoDuplicateAnyHit: filtered,
			})
		}
	}
	if r.blases, err = r.device.BuildBLASes(ctx, meshes, buildBudget); err != nil {
		return err
	}

	row := func(v vec.Vec4) [4]float32 { return [4]float32{v.X, v.Y, v.Z, v.W} }
	placements := make([]hal.Placement, world.Instances.Len())
	for i, instance := range world.Instances.Slice() {
		placements[i] = hal.Placement{
			BLAS:      r.blases.Structures[place[instance.Mesh]],
			Transform: [3][4]float32{row(instance.ToWorld.X), row(instance.ToWorld.Y), row(instance.ToWorld.Z)},
			Mask:      0xff,
		}
	}
	r.tlas, err = r.device.BuildTLAS(ctx, placements)
	return err
}
