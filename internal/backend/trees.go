package backend

import (
	"context"

	"golang.org/x/sync/errgroup"

	"github.com/metatron-render/metatron/internal/backend/bvh"
	"github.com/metatron-render/metatron/internal/base/profile"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
)

// TreeBuilder is [bvh.BuildMesh] or [bvh.BuildCompactMesh].
type TreeBuilder[Tree any] func(ctx context.Context, geometries []bvh.Geometry, threads int) (*Tree, error)

// BuildTrees builds the BVH of each mesh on the host, for the CPU or for a GPU without ray queries.
// Each mesh's deformation must have run.
func BuildTrees[Tree any](ctx context.Context, build TreeBuilder[Tree], meshes []*geometry.Mesh, threads int) ([]*Tree, error) {
	built := make([]*Tree, len(meshes))
	var builders errgroup.Group
	builders.SetLimit(threads)
	for i, mesh := range meshes {
		builders.Go(func() (err error) {
			defer profile.Begin(ctx, "build mesh")()
			built[i], err = build(ctx, geometries(mesh), threads)
			return err
		})
	}
	return built, builders.Wait()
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
