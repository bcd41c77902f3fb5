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

// Scene is a tree over instances, and over the leaves of those that it flattens. It does not change once
// built, so any number of queries can share it.
type Scene struct {
	tree
	placements []placement // of the instances that are not flattened
	spaces     []placement // the transforms of those that are, from firstSpace on
	size       uint64
}

const (
	// meshSpace stands for the space of the instance that a query has entered.
	meshSpace = iota
	firstSpace
)

// transform is an affine map by columns, the translation last.
type transform [4]vec.Vec3

// placement is what traversal needs of an instance, in one cache line.
type placement struct {
	toObject transform
	mesh     *Mesh
	root     ref
	index    uint32 // among the caller's instances
}

// BuildScene builds a scene on at most threads goroutines. Instances of empty meshes, and those
// whose transforms are not finite, are left out.
func BuildScene(ctx context.Context, instances []Instance, threads int) (*Scene, error) {
	return buildScene(ctx, instances, meshesToFlatten(instances), max(threads, 1))
}

func buildScene(ctx context.Context, instances []Instance, flatten map[*Mesh]bool, threads int) (*Scene, error) {
	var leaves []primitive
	flattened := make([]bool, len(instances))
	for i := range instances {
		if in := &instances[i]; flatten[in.Mesh] {
			if p, ok := newPlacing(in.ToWorld, in.ToObject); ok && p.condition <= maxFlatCondition {
				leaves, flattened[i] = appendLeaves(leaves, in, i, &p), true
			}
		}
	}
	d, prims, err := buildSceneTree(ctx, len(instances), leaves, width, threads, func(i int) box {
		if in := instances[i]; in.Mesh != nil && !flattened[i] {
			return in.Mesh.hull.placed(in.ToWorld, in.ToObject)
		}
		return emptyBox()
	})
	if err != nil {
		return nil, err
	}
	s := new(Scene)
	if err := s.layOut(d, prims, instances); err != nil {
		return nil, err
	}
	s.measure(instances)
	return s, nil
}

// buildSceneTree returns a tree over count instances and further primitives, with one of them in a leaf,
// and the primitives in its order.
func buildSceneTree(ctx context.Context, count int, further []primitive, width, threads int, boundsOf func(i int) box) (*draft, []primitive, error) {
	if count+len(further) > maxIndex {
		return nil, nil, fmt.Errorf("scene has %d instances; the limit is %d", count, maxIndex-len(further))
	}
	prims := res.MakeLarge[primitive](count + len(further))
	copy(prims[count:], further)
	err := forChunks(ctx, threads, count, func(_, begin, end int) {
		for i := begin; i < end; i++ {
			prims[i] = primitive{bounds: boundsOf(i), index: uint32(i)}
		}
	})
	if err != nil {
		return nil, nil, err
	}
	prims = dropEmpty(prims)
	d, err := buildTree(ctx, prims, limits{width: width, leafSize: 1}, threads)
	return d, prims, err
}

// layOut makes the tree, with a placement for each instance among prims and a copy of each leaf.
func (s *Scene) layOut(d *draft, prims []primitive, instances []Instance) (err error) {
	lines, whole := 0, 0
	for _, p := range prims {
		if r := ref(p.geometry); r.isLeaf() {
			lines += instances[p.index].Mesh.leaf(r).lines()
		} else {
			whole++
		}
	}
	s.placements = makeLarge[placement](whole)[:0]
	copies := make(map[uint32]ref, len(prims)-whole)
	s.tree, err = layOut(d, lines, func(l link, line int) (ref, int) {
		p := &prims[l.first]
		in := &instances[p.index]
		if r := ref(p.geometry); r.isLeaf() {
			copies[l.first] = leafRef(line, r.rowLength())
			return copies[l.first], in.Mesh.leaf(r).lines()
		}
		s.placements = append(s.placements, placement{columns(in.ToObject), in.Mesh, in.Mesh.root, p.index})
		return otherRef(uint32(len(s.placements) - 1)), 0
	})
	if err != nil {
		return err
	}
	spaces := s.findSpaces(prims, instances)
	for i, p := range prims {
		if r, in := ref(p.geometry), &instances[p.index]; r.isLeaf() {
			s.copyLeaf(copies[uint32(i)], in.Mesh, r, spaces[columns(in.ToObject)], p.index)
		}
	}
	return nil
}

// Size returns the bytes that the scene and its meshes hold, with each mesh counted once.
func (s *Scene) Size() uint64 { return s.size }

func (s *Scene) measure(instances []Instance) {
	s.size = sizeOf(s.words) + sizeOf(s.placements) + sizeOf(s.spaces)
	counted := map[*Mesh]bool{nil: true}
	for _, in := range instances {
		if !counted[in.Mesh] {
			counted[in.Mesh] = true
			s.size += in.Mesh.size()
		}
	}
}

func columns(m *vec.Affine) transform {
	return transform{
		vec.V3(m.X.X, m.Y.X, m.Z.X),
		vec.V3(m.X.Y, m.Y.Y, m.Z.Y),
		vec.V3(m.X.Z, m.Y.Z, m.Z.Z),
		m.Translation(),
	}
}
