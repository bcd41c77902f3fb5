package scene

import (
	"fmt"
	"slices"

	"github.com/metatron-render/metatron/internal/gltf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// loadedMesh is a glTF mesh on its way into the pool. However many nodes use it, it is loaded once.
type loadedMesh struct {
	tag      res.Tag[geometry.Mesh]
	resource *geometry.Mesh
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

// planMeshes reserves the meshes that are placed, with their materials and textures, and returns the
// tasks that decode them.
func (l *loader) planMeshes(placed *placements) (map[int]*loadedMesh, []func() error, error) {
	variant, err := l.findVariant()
	if err != nil {
		return nil, nil, err
	}
	meshes := map[int]*loadedMesh{}
	var tasks []func() error
	for _, p := range placed.meshes {
		if meshes[p.item] != nil {
			continue
		}
		block, err := l.vectors.meshes.Reserve(1)
		if err != nil {
			return nil, nil, err
		}
		sources := l.doc.Meshes[p.item].Primitives
		mesh := &loadedMesh{tag: block.Tag(0), resource: &block.Items[0], parts: make([]part, len(sources))}
		meshes[p.item] = mesh
		for i := range sources {
			if l.doc.TriangleCount(&sources[i]) == 0 {
				continue
			}
			part := &mesh.parts[i]
			if part.material, err = l.material(sources[i].MaterialIn(variant)); err != nil {
				return nil, nil, err
			}
			tasks = append(tasks, func() (err error) {
				part.Primitive, err = l.primitive(p.item, i, part.material)
				return err
			})
		}
	}
	return meshes, tasks, nil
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

func primitivePlace(mesh, primitive int) string {
	return fmt.Sprintf("meshes[%d].primitives[%d]", mesh, primitive)
}

// findVariant returns the index of the variant that was asked for, or -1 for none.
func (l *loader) findVariant() (int, error) {
	if l.options.Variant == "" {
		return -1, nil
	}
	names := variantNames(l.doc)
	if i := slices.Index(names, l.options.Variant); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf("no variant %q; the file has %q", l.options.Variant, names)
}

func variantNames(doc *gltf.Document) []string {
	names := []string{}
	for _, variant := range doc.Variants() {
		names = append(names, variant.Name)
	}
	return names
}
