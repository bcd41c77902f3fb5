package gpu

import (
	"context"
	"maps"
	"slices"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/backend/bvh"
	"github.com/metatron-render/metatron/internal/base/profile"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/walk"
	"github.com/metatron-render/metatron/internal/task"
	"github.com/metatron-render/metatron/shaders"
)

// walker is the [tracer] for devices without ray queries. It builds our own trees on the host, in a
// pool of their own, and its shader walks them.
type walker struct {
	device  *hal.Device
	threads int
	meshes  backend.MeshCache[bvh.CompactMesh]

	buffers *shared[residence]
	address uint64 // of the walk.Scene among them
	size    uint64
}

// NewWalkingBackend returns a back end that needs no ray queries, and builds on so many threads. The
// host must pose the vertices of its scenes.
func (d *Device) NewWalkingBackend(threads int) task.Backend {
	return newBackend(d.device, &walker{device: d.device, threads: threads})
}

func (w *walker) kernel(s shader) hal.Kernel {
	if s == stageShader {
		return hal.Kernel{SPIRV: shaders.WalkStage()}
	}
	return hal.Kernel{SPIRV: shaders.Walk()}
}

func (w *walker) deforms() bool { return false }

// build makes a tree for each new mesh and, if anything has moved, one over the instances.
func (w *walker) build(ctx context.Context, world *geometry.World, _ *res.Linker) (structures, error) {
	build := func(meshes []*geometry.Mesh) ([]*bvh.CompactMesh, error) {
		return backend.BuildTrees(ctx, bvh.BuildCompactMesh, meshes, w.threads)
	}
	moved, err := w.meshes.Update(world, build, func(*bvh.CompactMesh) {})
	if err != nil {
		return structures{}, err
	}
	if moved {
		pool := res.NewPool()
		scene, err := w.buildTopLevel(ctx, pool, world)
		if err != nil {
			return structures{}, err
		}
		if err := w.upload(ctx, pool, res.NewBuf(pool, []walk.Scene{scene})); err != nil {
			return structures{}, err
		}
	}
	return structures{address: w.address, size: w.size, held: holdings{w.buffers.retain()}}, nil
}

func (w *walker) buildTopLevel(ctx context.Context, pool *res.Pool, world *geometry.World) (walk.Scene, error) {
	defer profile.Begin(ctx, "build top level")()
	instances := make([]bvh.CompactInstance, world.Instances.Len())
	for i := range world.Instances.Len() {
		instance := world.Instances.At(i)
		instances[i] = bvh.CompactInstance{Mesh: w.meshes.Of(instance.Mesh), ToWorld: &instance.ToWorld, ToObject: &instance.ToObject}
	}
	return bvh.BuildCompactScene(ctx, pool, instances, w.threads)
}

// upload puts a pool of trees on the device, but for the meshes that are there already.
func (w *walker) upload(ctx context.Context, pool *res.Pool, scene res.Buf[walk.Scene]) error {
	buffers := residence{}
	if w.buffers != nil {
		buffers = w.buffers.value.keep(pool)
		w.buffers.Close()
	}
	w.buffers = share(buffers)
	linker, fresh, err := buffers.place(w.device, pool)
	if err != nil {
		return err
	}
	w.address, w.size = res.Address(linker, scene), pool.Size()
	return buffers.upload(ctx, w.device.Async, pool, linker, slices.Sorted(maps.Values(fresh)))
}

func (w *walker) Close() {
	w.buffers.Close()
	*w = walker{}
}
