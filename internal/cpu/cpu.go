// Package cpu runs the kernel as plain Go, over the BVH of package bvh.
package cpu

import (
	"context"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/metatron-render/metatron/internal/bvh"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/trace"
	"github.com/metatron-render/metatron/internal/reuse"
)

// batch is how many samples a pixel takes between looks at the context.
const batch = 64

// Renderer traces one scene after another.
type Renderer struct {
	threads int
	meshes  reuse.Meshes[bvh.Mesh]
	tree    *bvh.Scene
}

// New returns a renderer that uses so many threads.
func New(threads int) *Renderer { return &Renderer{threads: threads} }

// Prepare builds the acceleration structures of a scene, but for those that the last one had too.
func (r *Renderer) Prepare(ctx context.Context, _ *res.Pool, scene *path.Scene) error {
	world := &scene.World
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

// Render returns the job's pixels with the given number of samples. It calls progress, from one
// goroutine at a time, with the share that is done.
func (r *Renderer) Render(ctx context.Context, job *path.Job, samples uint32, progress func(done float64)) ([]film.Pixel, error) {
	pixels := res.NewBuf(res.NewPool(), make([]film.Pixel, job.Width*job.Height))
	var (
		next     atomic.Uint32
		mu       sync.Mutex
		finished float64 // in samples of a tile
		workers  errgroup.Group
	)
	for range min(r.threads, int(job.Tiles.Count)) {
		workers.Go(func() error {
			query := r.NewQuery()
			for tile := next.Add(1) - 1; tile < job.Tiles.Count; tile = next.Add(1) - 1 {
				for done := uint32(0); done < samples; done += batch {
					step := min(batch, samples-done)
					for pixel := range uint32(film.TileSide * film.TileSide) {
						if err := ctx.Err(); err != nil {
							return err
						}
						path.RenderPixel(job, query, pixels, tile, pixel, done+step)
					}
					mu.Lock()
					finished += float64(step)
					progress(finished / (float64(job.Tiles.Count) * float64(samples)))
					mu.Unlock()
				}
			}
			return nil
		})
	}
	if err := workers.Wait(); err != nil {
		return nil, err
	}
	return pixels.Slice(), nil
}

// Close does nothing: the garbage collector frees a CPU renderer.
func (r *Renderer) Close() {}
