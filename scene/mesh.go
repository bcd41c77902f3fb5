package scene

import (
	"sync"

	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/xform"
)

// loadedMesh is a glTF mesh on its way into the pool. Nodes share it, unless they deform it.
type loadedMesh struct {
	tag      res.Tag[geometry.Mesh]
	resource *geometry.Mesh
	rig      rig
	parts    []part

	// These are set by finish.
	primitives []part // the parts that have triangles
	emitters   uint64 // emitting triangles
	volumes    int    // primitives that bound a volume
	used       bool
}

// part is one primitive of a mesh.
type part struct {
	geometry.Primitive
	material *loadedMaterial
}

func (p *part) emits() bool { return p.material.Features.Has(feature.EmissiveSurfaces) }

// planMeshes reserves the mesh of each placement, with its materials and textures, and returns the
// tasks that decode them.
func (b *builder) planMeshes() (meshes []*loadedMesh, tasks []func() error, err error) {
	variant := -1
	if b.options.Variant != "" {
		if variant, err = find("variant", b.options.Variant, variantNames(b.doc)); err != nil {
			return nil, nil, err
		}
	}
	transforms := sync.OnceValue(func() []xform.Transform { return allTransforms(b.doc) })
	common := map[int]*loadedMesh{}
	for _, p := range b.placed.meshes {
		alone := deformsAlone(&b.doc.Nodes[p.node])
		if mesh := common[p.item]; mesh != nil && !alone {
			meshes = append(meshes, mesh)
			continue
		}
		mesh := &loadedMesh{}
		if mesh.rig, err = b.rigOf(p, transforms); err != nil {
			return nil, nil, err
		}
		if tasks, err = b.planMesh(mesh, p.item, variant, tasks); err != nil {
			return nil, nil, err
		}
		if meshes = append(meshes, mesh); !alone {
			common[p.item] = mesh
		}
	}
	return meshes, tasks, nil
}

func (b *builder) planMesh(mesh *loadedMesh, index, variant int, tasks []func() error) ([]func() error, error) {
	block, err := b.vectors.meshes.Reserve(1)
	if err != nil {
		return nil, err
	}
	sources := b.doc.Meshes[index].Primitives
	mesh.tag, mesh.resource, mesh.parts = block.Tag(0), &block.Items[0], make([]part, len(sources))
	for i := range sources {
		if b.doc.TriangleCount(&sources[i]) == 0 {
			continue
		}
		part := &mesh.parts[i]
		if part.material, err = b.material(sources[i].MaterialIn(variant)); err != nil {
			return nil, err
		}
		key := shapeKey{index, i, part.material.needs, mesh.rig.deforms(&sources[i])}
		tasks = append(tasks, func() error { return b.fill(part, key, mesh.rig) })
	}
	return tasks, nil
}

// fill decodes and poses one primitive.
func (b *builder) fill(p *part, key shapeKey, r rig) error {
	s, err := b.asset.shape(key)
	if err == nil && key.deformed {
		s, err = b.asset.pose(key, s, r)
	}
	if err != nil {
		return err
	}
	for _, repair := range s.repairs {
		b.warnings.add(key.place(), repair)
	}
	p.Primitive = s.primitive(b.pool)
	p.Material, p.Traits = p.material.tag, p.material.traits
	return nil
}

// finish puts the decoded parts in the pool, and numbers their emitting triangles.
func (m *loadedMesh) finish(pool *res.Pool) {
	m.primitives = make([]part, 0, len(m.parts))
	var primitives []geometry.Primitive
	for _, p := range m.parts {
		if p.Triangles.Len() == 0 {
			continue
		}
		p.FirstEmitter = uint32(m.emitters)
		if p.emits() {
			m.emitters += uint64(p.Triangles.Len())
		}
		if p.material.Features.Has(feature.Volumes) {
			m.volumes++
		}
		m.primitives, primitives = append(m.primitives, p), append(primitives, p.Primitive)
	}
	m.resource.Primitives = res.NewBuf(pool, primitives)
}
