package bvh

import (
	"context"
	"fmt"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Instance places a mesh in the world. The transforms are each other's inverses, and are read during
// the build only.
type Instance struct {
	Mesh              *Mesh
	ToWorld, ToObject *vec.Affine
}

// Scene is a tree over instances. It does not change once built, so any number of queries can share it.
type Scene struct {
	tree
	placements []placement
	size       uint64
}

// placement is what traversal needs of an instance, in one cache line.
type placement struct {
	toObject [4]vec.Vec3 // by columns, the translation last
	mesh     *Mesh
	root     ref
	index    uint32 // among the caller's instances
}

// BuildScene builds a scene on at most threads goroutines. Instances of empty meshes, and those
// whose transforms are not finite, are left out.
func BuildScene(ctx context.Context, instances []Instance, threads int) (*Scene, error) {
	threads = max(threads, 1)
	t, prims, err := buildSceneTree(ctx, len(instances), threads, func(i int) box {
		if in := instances[i]; in.Mesh != nil {
			return in.Mesh.hull.placed(in.ToWorld, in.ToObject)
		}
		return emptyBox()
	})
	if err != nil {
		return nil, err
	}
	s := &Scene{tree: t, placements: makeLarge[placement](len(prims))}
	err = forChunks(ctx, threads, len(prims), func(_, begin, end int) {
		for i := begin; i < end; i++ {
			in := instances[prims[i].index]
			s.placements[i] = placement{columns(in.ToObject), in.Mesh, in.Mesh.root, prims[i].index}
		}
	})
	if err != nil {
		return nil, err
	}
	s.measure()
	return s, nil
}

// buildSceneTree returns a tree with one instance in a leaf, and the instances in its order.
func buildSceneTree(ctx context.Context, count, threads int, boundsOf func(i int) box) (tree, []primitive, error) {
	if count > maxPrimitives {
		return tree{}, nil, fmt.Errorf("scene has %d instances; the limit is %d", count, maxPrimitives)
	}
	prims := res.MakeLarge[primitive](count)
	err := forChunks(ctx, threads, count, func(_, begin, end int) {
		for i := begin; i < end; i++ {
			prims[i] = primitive{bounds: boundsOf(i), index: uint32(i)}
		}
	})
	if err != nil {
		return tree{}, nil, err
	}
	prims = dropEmpty(prims)
	t, err := buildTree(ctx, prims, 1, threads)
	return t, prims, err
}

// Size returns the bytes that the scene holds, with each mesh counted once.
func (s *Scene) Size() uint64 { return s.size }

func (s *Scene) measure() {
	s.size = sizeOf(s.nodes) + sizeOf(s.placements)
	counted := map[*Mesh]bool{}
	for i := range s.placements {
		if m := s.placements[i].mesh; !counted[m] {
			counted[m] = true
			s.size += m.size()
		}
	}
}

func columns(m *vec.Affine) [4]vec.Vec3 {
	return [4]vec.Vec3{
		vec.V3(m.X.X, m.Y.X, m.Z.X),
		vec.V3(m.X.Y, m.Y.Y, m.Z.Y),
		vec.V3(m.X.Z, m.Y.Z, m.Z.Z),
		m.Translation(),
	}
}
