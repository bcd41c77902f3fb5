package backend

import (
	"context"

	"github.com/metatron-render/metatron/internal/backend/bvh"
	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/parallel"
	"github.com/metatron-render/metatron/internal/base/profile"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
)

// The most bytes that a BVH takes on the host while it is built.
const (
	ElementBytes  = 125 // for a triangle, a sphere or a capsule
	InstanceBytes = 250
)

// TreeBuilder is [bvh.BuildMesh] or [bvh.BuildCompactMesh].
type TreeBuilder[Tree any] func(ctx context.Context, geometries []bvh.Geometry, threads int) (*Tree, error)

// BuildTrees builds the BVH of each mesh on the host, for the CPU or for a GPU without ray queries.
// Each mesh's deformation must have run.
func BuildTrees[Tree any](ctx context.Context, build TreeBuilder[Tree], meshes []*geometry.Mesh, threads int) ([]*Tree, error) {
	elements := 0
	for _, mesh := range meshes {
		for _, p := range mesh.Primitives.Slice() {
			elements += int(p.Triangles.Count)
		}
	}
	if err := memory.Check("the acceleration structures", elements*ElementBytes); err != nil {
		return nil, err
	}
	built := make([]*Tree, len(meshes))
	return built, parallel.For(ctx, threads, len(meshes), func(i int) (err error) {
		defer profile.Begin(ctx, "build mesh")()
		built[i], err = build(ctx, geometries(meshes[i]), threads)
		return err
	})
}

func geometries(mesh *geometry.Mesh) []bvh.Geometry {
	all := make([]bvh.Geometry, mesh.Primitives.Len())
	for i, p := range mesh.Primitives.Slice() {
		all[i] = bvh.Geometry{Boxes: p.Boxes.Slice(), Filtered: p.Traits&geometry.Filtered != 0, SingleSided: p.Traits&geometry.Culled != 0}
		if p.Shape.Empty() {
			all[i].Positions, all[i].Triangles = p.Positions.Slice(), p.Triangles.Slice()
		}
	}
	return all
}
