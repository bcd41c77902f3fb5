// Package cpu runs the kernel as plain Go, over the BVH of package bvh.
package cpu

import (
	"context"

	"golang.org/x/sync/errgroup"

	"github.com/metatron-render/metatron/internal/bvh"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/trace"
	"github.com/metatron-render/metatron/internal/reuse"
)

// Renderer traces one scene after another.
type Renderer struct {
	threads int
	meshes  reuse.Meshes[bvh.Mesh]
	tree    *bvh.Scene
}

// New returns a renderer that uses so many threads.
func New(threads int) *Renderer { return &Renderer{threads: threads} }

// Prepare builds the acceleration structures of a job's scene, but for those that the last one had too.
func (r *Renderer) Prepare(ctx context.Context, _ *res.Pool, job *path.Job) error {
	world := &job.Scene.World
	build := func(meshes []*geometry.Mesh) ([]*bvh.Mesh, error) { return r.build(ctx, meshes) }
	moved, err := r.meshes.Update(world, build, func(*bvh.Mesh) {})
	if err != nil || !moved && r.tree != nil {
		return err
	}
	instances := make([]bvh.Instance, world.Instances.Len())
	for i := range world.Instances.Len() {
		instance := world.Instances.At(i)
		instances[i] = bvh.Instance{Mesh: r.meshes.Of(instance.Mesh), ToWorld: &instance.ToWorld, ToObject: &instance.ToObject}
	}
	r.tree, err = bvh.BuildScene(ctx, instances, r.threads)
	return err
}

func (r *Renderer) build(ctx context.Context, meshes []*geometry.Mesh) ([]*bvh.Mesh, error) {
	built := make([]*bvh.Mesh, len(meshes))
	var builders errgroup.Group
	builders.SetLimit(r.threads)
	for i, mesh := range meshes {
		builders.Go(func() (err error) {
			built[i], err = bvh.BuildMesh(ctx, geometries(mesh), r.threads)
			return err
		})
	}
	return built, builders.Wait()
}

func geometries(mesh *geometry.Mesh) []bvh.Geometry {
	all := make([]bvh.Geometry, mesh.Primitives.Len())
	for i, p := range mesh.Primitives.Slice() {
		all[i] = bvh.Geometry{
			Positions:   p.Positions.Slice(),
			Triangles:   p.Triangles.Slice(),
			Filtered:    p.Traits&geometry.Filtered != 0,
			SingleSided: p.Traits&geometry.Culled != 0,
		}
	}
	return all
}

// NewQuery returns a ray query for one goroutine.
func (r *Renderer) NewQuery() *trace.Query { return trace.NewQuery(r.tree) }

// Memory returns the size of the acceleration structures, in bytes.
func (r *Renderer) Memory() uint64 { return r.tree.Size() }

// Close does nothing: the garbage collector frees a CPU renderer.
func (r *Renderer) Close() {}
