package bvh

import (
	"context"
	"fmt"

	"github.com/metatron-render/metatron/internal/kernel/vec"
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
	if len(instances) > maxPrimitives {
		return nil, fmt.Errorf("scene has %d instances; the limit is %d", len(instances), maxPrimitives)
	}
	prims := make([]primitive, len(instances))
	err := forChunks(ctx, threads, len(prims), func(_, begin, end int) {
		for i := begin; i < end; i++ {
			prims[i] = primitive{bounds: instances[i].bounds(), index: uint32(i)}
		}
	})
	if err != nil {
		return nil, err
	}
	prims = dropEmpty(prims)

	s := &Scene{placements: makeLarge[placement](len(prims))}
	if s.tree, err = buildTree(ctx, prims, 1, threads); err != nil {
		return nil, err
	}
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

// bounds returns a box in world space that every ray enters if it hits the mesh in object space, or
// an empty box if the instance cannot be hit.
func (in Instance) bounds() box {
	if in.Mesh == nil || len(in.Mesh.hull) == 0 || !isFinite(in.ToWorld) || !isFinite(in.ToObject) {
		return emptyBox()
	}
	absToWorld, absToObject := absolute(in.ToWorld), absolute(in.ToObject)
	world := emptyBox()
	for _, b := range in.Mesh.hull {
		lo, negHi := b.lo.Scale(0.5), b.negHi.Scale(0.5)
		centre, radius := in.ToWorld.Point(lo.Sub(negHi)), absToWorld.Vector(lo.Add(negHi).Neg())
		world = world.union(box{centre.Sub(radius), centre.Neg().Sub(radius)})
	}
	if !world.lo.IsFinite() || !world.negHi.IsFinite() {
		return emptyBox()
	}
	// Taking a ray to object space moves it by a few roundings of its own size and of the
	// translation's, times the transform's condition number. The ray's share is in worldSlack.
	condition := absToWorld.Vector(absToObject.Vector(vec.Splat3(1))).Greatest()
	if !(condition < 1/slack) {
		condition = 1 / slack
	}
	reach := max(world.magnitude(), in.ToWorld.Translation().Abs().Greatest())
	return world.grown(slack * (1 + condition/2) * reach)
}

func columns(m *vec.Affine) [4]vec.Vec3 {
	return [4]vec.Vec3{
		vec.V3(m.X.X, m.Y.X, m.Z.X),
		vec.V3(m.X.Y, m.Y.Y, m.Z.Y),
		vec.V3(m.X.Z, m.Y.Z, m.Z.Z),
		m.Translation(),
	}
}

// absolute returns the magnitudes of the linear part of m.
func absolute(m *vec.Affine) vec.Affine {
	return vec.Affine{X: m.X.XYZ().Abs().Extend(0), Y: m.Y.XYZ().Abs().Extend(0), Z: m.Z.XYZ().Abs().Extend(0)}
}

func isFinite(m *vec.Affine) bool {
	return m.X.XYZ().IsFinite() && m.Y.XYZ().IsFinite() && m.Z.XYZ().IsFinite() && m.Translation().IsFinite()
}
