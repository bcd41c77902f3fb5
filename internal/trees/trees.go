// Package trees builds a BVH for each of a scene's meshes on the host, for the CPU or for a GPU that
// walks our own.
package trees

import (
	"context"

	"golang.org/x/sync/errgroup"

	"github.com/metatron-render/metatron/internal/bvh"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/profile"
)

// Builder is [bvh.BuildMesh] or [bvh.BuildCompactMesh].
type Builder[Tree any] func(ctx context.Context, geometries []bvh.Geometry, threads int) (*Tree, error)

// Build returns the tree of each mesh, whose deformation must have run.
func Build[Tree any](ctx context.Context, build Builder[Tree], meshes []*geometry.Mesh, threads int) ([]*Tree, error) {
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
