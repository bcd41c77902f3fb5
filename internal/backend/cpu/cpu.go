// Package cpu runs the kernel on the processor, over the BVH of package bvh.
package cpu

import (
	"context"
	"fmt"

	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/backend/bvh"
	"github.com/metatron-render/metatron/internal/backend/cpu/compiled"
	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/profile"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/trace"
)

// Backend prepares one scene after another.
type Backend struct {
	threads int
	meshes  backend.MeshCache[bvh.Mesh]
	tree    *bvh.Scene
}

// New returns a back end that uses so many threads.
func New(threads int) *Backend { return &Backend{threads: threads} }

// Frame is a scene that is ready to be traced.
type Frame struct {
	threads int
	tree    *bvh.Scene
	memory  backend.Memory
	render  compiled.RenderStream
	idle    chan *worker
}

// Prepare builds the acceleration structures of a job's scene, whose deformations must have run.
func (b *Backend) Prepare(ctx context.Context, pool *res.Pool, job *path.Job) (backend.Frame, error) {
	world := &job.Scene.World
	build := func(meshes []*geometry.Mesh) ([]*bvh.Mesh, error) {
		return backend.BuildTrees(ctx, bvh.BuildMesh, meshes, b.threads)
	}
	moved, err := b.meshes.Update(world, build, func(*bvh.Mesh) {})
	if err != nil {
		return nil, err
	}
	if moved {
		defer profile.Begin(ctx, "build top level")()
		if err := memory.Check("the acceleration structures", int(world.Instances.Len())*backend.InstanceBytes); err != nil {
			return nil, err
		}
		instances := res.MakeLarge[bvh.Instance](int(world.Instances.Len()))
		for i := range world.Instances.Len() {
			instance := world.Instances.At(i)
			instances[i] = bvh.Instance{Mesh: b.meshes.Of(instance.Mesh), ToWorld: &instance.ToWorld, ToObject: &instance.ToObject}
		}
		if b.tree, err = bvh.BuildScene(ctx, instances, b.threads); err != nil {
			return nil, err
		}
	}
	workers := min(b.threads, int(job.Tiles.Count))
	if err := memory.Check(fmt.Sprintf("tracing on %d threads", workers), workerBytes(workers)); err != nil {
		return nil, err
	}
	sizes := backend.Memory{Scene: pool.Size(), Acceleration: b.tree.Size(), Film: backend.FilmSize(job)}
	return &Frame{b.threads, b.tree, sizes, fastestKernel(job.Features), make(chan *worker, workers)}, nil
}

// fastestKernel is the compiled kernel where that can run. It checks no bounds, so a build that is to check them
// runs the kernel as Go.
func fastestKernel(features feature.Set) compiled.RenderStream {
	if kernel := compiled.Kernel(features); kernel != nil && !res.ChecksBounds {
		return kernel
	}
	return path.RenderStream
}

// Close does nothing: the garbage collector frees a CPU's structures.
func (b *Backend) Close() {}

// NewQuery returns a ray query for one goroutine.
func (f *Frame) NewQuery() *trace.Query { return trace.NewQuery(f.tree) }

// Tree returns the scene's BVH.
func (f *Frame) Tree() *bvh.Scene { return f.tree }

// Memory is part of [backend.Frame].
func (f *Frame) Memory() backend.Memory { return f.memory }

// Close does nothing.
func (f *Frame) Close() {}
