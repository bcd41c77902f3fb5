package scene

import (
	"slices"
	"sync"

	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/mesh"
	"github.com/metatron-render/metatron/internal/load/refine"
)

// refineInstances gives a mesh of their own to the instances that package refine changes.
func (b *builder) refineInstances(list *instanceList) error {
	s := refine.Scene{Instances: list.instances, Meshes: list.shapes, Pool: res.NewPool()}
	changed, err := s.Refine()
	if err != nil {
		return err
	}
	last := b.asset.refined
	b.asset.refined = map[int]refinedMesh{}
	if len(changed) == 0 {
		return nil
	}
	block, err := reserveResources[geometry.Mesh](b, 0, len(changed))
	if err != nil {
		return err
	}
	for i, instance := range changed {
		primitives := mapSlice(s.Meshes[instance].Primitives, func(p refine.Primitive) geometry.Primitive { return p.Primitive })
		last[instance].lendBuffers(primitives)
		for _, p := range primitives {
			register(b.pool, &p)
		}
		b.asset.refined[instance], block.Items[i].Primitives = primitives, res.NewBuf(b.pool, primitives)
		list.instances[instance].Mesh, list.meshes = block.Tag(i), append(list.meshes, block.Tag(i))
	}
	used := map[res.Tag[geometry.Mesh]]bool{}
	for i := range list.instances {
		used[list.instances[i].Mesh] = true
	}
	list.meshes = slices.DeleteFunc(list.meshes, func(tag res.Tag[geometry.Mesh]) bool { return !used[tag] })
	return nil
}

// refinedMesh is the primitives that one instance was given.
type refinedMesh []geometry.Primitive

// lendBuffers gives the next frame's primitives this one's shape where that is the same, so that a back end
// recognises it and keeps its acceleration structure.
func (m refinedMesh) lendBuffers(next []geometry.Primitive) {
	for i := range min(len(m), len(next)) {
		if slices.Equal(m[i].Positions.Slice(), next[i].Positions.Slice()) && slices.Equal(m[i].Triangles.Words.Slice(), next[i].Triangles.Words.Slice()) {
			next[i].Positions, next[i].Triangles.Words = m[i].Positions, m[i].Triangles.Words
		}
	}
}

// register puts the buffers of a primitive's triangles in a pool.
func register(pool *res.Pool, p *geometry.Primitive) {
	res.NewBuf(pool, p.Positions.Slice())
	res.NewBuf(pool, p.Triangles.Words.Slice())
	res.NewBuf(pool, p.Normals.Slice())
	res.NewBuf(pool, p.Tangents.Slice())
	res.NewBuf(pool, p.Colors.Slice())
	for _, set := range p.UVs {
		res.NewBuf(pool, set.Exact.Slice())
	}
}

// describe returns a finished mesh as package refine sees it.
func (m *loadedMesh) describe() *refine.Mesh {
	described := &refine.Mesh{Rigid: !m.isCloth}
	for _, p := range m.drawn {
		next := refine.Primitive{Primitive: p.Primitive, Layer: p.layer(), Emits: p.emits() && p.Shape.Empty()}
		switch {
		case !p.Shape.Empty():
			described.Rigid = false
		case p.pose != nil:
			described.Rigid = false
			next.Bounds = sync.OnceValue(func() mesh.Box {
				p.pose.run()
				return mesh.BoundsOf(p.Positions.Slice())
			})
		default:
			described.Rigid, next.Bounds = described.Rigid && !p.material.Features.Has(feature.Grids), p.rest.bounds
		}
		described.Primitives = append(described.Primitives, next)
	}
	return described
}

func (p *loadedPrimitive) layer() refine.Layer {
	switch features := p.material.Features; {
	case !p.Shape.Empty() || features.Has(feature.Invisible):
		return refine.Ignored
	case features.Has(feature.Volumes):
		return refine.Solid
	case features.Has(feature.ThinGlass):
		return refine.Sheet
	case features.Has(feature.Alpha) && p.material.Cutoff < 0:
		return refine.Blended
	default:
		return refine.Opaque
	}
}
