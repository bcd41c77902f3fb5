package scene

import (
	"slices"
	"sync"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/refine"
)

// loadedMesh is a glTF mesh on its way into the pool. Nodes share it, unless they deform it.
type loadedMesh struct {
	tag              res.Tag[geometry.Mesh]
	resource         *geometry.Mesh
	rig              rig
	primitives       []loadedPrimitive
	hasPointsOrLines bool
	isCloth          bool

	// These are set by finish.
	drawn    []loadedPrimitive // those that the kernel's mesh has
	emitters uint64            // emitting triangles, spheres and capsules
	glowing  []*loadedMaterial // those whose media emit
	volumes  int               // primitives that bound a volume
	shape    *refine.Mesh      // nil until an instance uses it
}

// loadedPrimitive is one primitive of a mesh, with its material.
type loadedPrimitive struct {
	geometry.Primitive
	material *loadedMaterial
	mode     gltf.Mode
	rest     *packedPrimitive
	pose     *pose // nil unless it is deformed
}

// emits reports whether it is sampled as a light.
func (p *loadedPrimitive) emits() bool { return p.material.Features.Has(feature.EmissiveSurfaces) }

// planMeshes reserves the mesh of each placement, with its materials and textures, and returns the
// tasks that decode them.
func (b *builder) planMeshes() (meshes []*loadedMesh, tasks []func() error, err error) {
	variant := -1
	if b.options.Variant != "" {
		if variant, err = findByName("variant", b.options.Variant, variantNames(b.doc)); err != nil {
			return nil, nil, err
		}
	}
	transforms := sync.OnceValue(b.placed.allTransforms)
	common := map[int]*loadedMesh{}
	meshes = make([]*loadedMesh, 0, len(b.placed.meshes))
	for _, node := range b.placed.meshes {
		index, alone := *b.doc.Nodes[node].Mesh, needsOwnMesh(&b.doc.Nodes[node]) || b.cutsAway(node) || b.draped.Has(node)
		if mesh := common[index]; mesh != nil && !alone {
			meshes = append(meshes, mesh)
			continue
		}
		mesh := &loadedMesh{}
		if mesh.rig, err = b.rigOf(node, transforms); err != nil {
			return nil, nil, err
		}
		if mesh.isCloth = b.draped.Has(node); mesh.isCloth { // the simulation has taken over from its skin and its morphs
			mesh.rig = rig{node: node, toWorld: b.draped.ToWorld(node)}
		}
		if tasks, err = b.planMesh(mesh, index, variant, tasks); err != nil {
			return nil, nil, err
		}
		meshes = append(meshes, mesh)
		if !alone {
			common[index] = mesh
		}
	}
	return meshes, tasks, nil
}

func (b *builder) planMesh(mesh *loadedMesh, index, variant int, tasks []func() error) ([]func() error, error) {
	block, err := reserveResources[geometry.Mesh](b, 0, 1)
	if err != nil {
		return nil, err
	}
	sources := b.doc.Meshes[index].Primitives
	// Any number of nodes may each have their own copy of a mesh, with a task for each primitive.
	if err := memory.Check("the meshes", memory.Of[loadedPrimitive](2*len(sources))); err != nil {
		return nil, err
	}
	mesh.tag, mesh.resource, mesh.primitives = block.Tag(0), &block.Items[0], make([]loadedPrimitive, len(sources))
	for i := range sources {
		if b.doc.VertexCount(&sources[i]) == 0 {
			continue
		}
		primitive := &mesh.primitives[i]
		primitive.mode = sources[i].Mode
		if !primitive.mode.IsTriangles() {
			mesh.hasPointsOrLines = true
			b.root.Features |= feature.Shapes
		}
		_, hasNormals := sources[i].Attributes["NORMAL"]
		lit := primitive.mode.IsTriangles() || hasNormals || b.options.LitPoints
		if primitive.material, err = b.material(sources[i].MaterialIn(variant), !lit); err != nil {
			return nil, err
		}
		key := primitiveKey{index, i, primitive.material.needs, mesh.isCloth || mesh.rig.deforms(&sources[i])}
		if key.deformed {
			mesh.resource.Lineage = uint32(2 * (index + 1))
			if mesh.rig.node >= 0 {
				mesh.resource.Lineage = uint32(2*mesh.rig.node + 1)
			}
		}
		if mesh.rig.deforms(&sources[i]) {
			b.deformed = append(b.deformed, primitive)
		}
		bytes := b.countPrimitive(key, &mesh.rig)
		tasks = append(tasks, func() error {
			return memory.Do("the meshes", bytes, func() error { return b.loadPrimitive(primitive, key, mesh.rig) })
		})
	}
	return tasks, nil
}

// loadPrimitive decodes and poses one primitive.
func (b *builder) loadPrimitive(p *loadedPrimitive, key primitiveKey, r rig) (err error) {
	if p.rest, err = b.asset.primitive(key); err != nil {
		return err
	}
	shown := p.rest
	if r.deforms(&b.doc.Meshes[key.mesh].Primitives[key.primitive]) {
		if p.pose, err = b.asset.pose(key, p.rest, r); err != nil {
			return err
		}
		shown = &p.pose.packedPrimitive
		// The light tree and the boxes of shapes and of glass are made on the host, whatever the device.
		if p.material.Features.Has(feature.EmissiveSurfaces) || !p.mode.IsTriangles() || p.material.Traits&material.Refractor != 0 {
			p.pose.run()
		}
	}
	for _, repair := range shown.repairs {
		b.warnings.add(key.place(), repair)
	}
	b.pool.Share(shown.pool)
	p.Primitive = shown.Primitive
	p.Material, p.Traits = p.material.tag, p.material.traits
	return nil
}

// finish puts the decoded primitives in the pool, and numbers their emitting triangles.
func (m *loadedMesh) finish(pool *res.Pool) {
	m.drawn = make([]loadedPrimitive, 0, len(m.primitives))
	var primitives []geometry.Primitive
	for _, p := range m.primitives {
		if p.Triangles.Count == 0 || !p.mode.IsTriangles() && p.Shape.Empty() { // those get a mesh of their own
			continue
		}
		p.FirstEmitter = uint32(m.emitters)
		if p.emits() {
			m.emitters += uint64(p.Triangles.Count)
		}
		if p.material.Features.Has(feature.Volumes) && !p.material.Features.Has(feature.Invisible) {
			m.volumes++
		}
		if p.material.glow != nil && !slices.Contains(m.glowing, p.material) {
			m.glowing = append(m.glowing, p.material)
		}
		m.drawn = append(m.drawn, p)
		primitives = append(primitives, p.Primitive)
	}
	m.resource.Primitives = res.NewBuf(pool, primitives)
}
