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
)

// batch is how many samples a pixel takes between looks at the context.
const batch = 64

// Renderer is a scene that is ready to be traced.
type Renderer struct {
	tree    *bvh.Scene
	threads int
}

// New builds the acceleration structures of a world.
func New(ctx context.Context, world *geometry.World, threads int) (*Renderer, error) {
	tags := world.Meshes.Slice()
	meshes := make([]*bvh.Mesh, len(tags))
	place := make(map[res.Tag[geometry.Mesh]]int, len(tags))
	var builders errgroup.Group
	builders.SetLimit(threads)
	for i, tag := range tags {
		place[tag] = i
		builders.Go(func() (err error) {
			meshes[i], err = bvh.BuildMesh(ctx, geometries(tag.In(world.Table)), threads)
			return err
		})
	}
	if err := builders.Wait(); err != nil {
		return nil, err
	}

	instances := make([]bvh.Instance, world.Instances.Len())
	for i := range world.Instances.Len() {
		instance := world.Instances.At(i)
		instances[i] = bvh.Instance{Mesh: meshes[place[instance.Mesh]], ToWorld: &instance.ToWorld, ToObject: &instance.ToObject}
	}
	tree, err := bvh.BuildScene(ctx, instances, threads)
	if err != nil {
		return nil, err
	}
	return &Renderer{tree, threads}, nil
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
