package scene

import (
	"fmt"
	"sync"

	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/load/cloth"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// poser returns [cloth.Scene.Pose]. Once the animation has ended, every time has the same parts.
func (a *asset) poser(options Options, clothNodes map[int]cloth.Settings) func(seconds float64) ([]cloth.Part, error) {
	var last []cloth.Part
	return func(seconds float64) ([]cloth.Part, error) {
		c, err := a.clip(&options)
		if err != nil {
			return nil, err
		}
		time := 0.0
		if c != nil {
			time = min(max(seconds, c.Start), c.End)
		}
		if last != nil && time == options.Time {
			return last, nil
		}
		options.Time, last = time, nil
		b, err := a.newBuilder(options)
		if err == nil {
			last, err = b.parts(clothNodes)
		}
		return last, err
	}
}

// parts lists the triangles of the visible meshes, and those of the cloth in any case. It reads nothing but positions.
func (b *builder) parts(clothNodes map[int]cloth.Settings) (parts []cloth.Part, err error) {
	transforms := sync.OnceValue(b.placed.allTransforms)
	b.placed.walk(func(node int, toWorld xform.Transform, visible bool) {
		if _, isCloth := clothNodes[node]; err == nil && b.doc.Nodes[node].Mesh != nil && (visible || isCloth) {
			parts, err = b.appendParts(parts, node, toWorld, transforms)
		}
	})
	if err != nil {
		return nil, err
	}
	return parts, nil
}

func (b *builder) appendParts(parts []cloth.Part, node int, toWorld xform.Transform, transforms func() []xform.Transform) ([]cloth.Part, error) {
	r, err := b.rigOf(node, transforms)
	if err != nil {
		return nil, err
	}
	if r.joints != nil {
		toWorld = r.toWorld
	}
	index := *b.doc.Nodes[node].Mesh
	sources, firstVertices := b.doc.Meshes[index].Primitives, firstVertices(b.doc, index)
	for i := range sources {
		source := &sources[i]
		if !source.Mode.IsTriangles() || b.doc.VertexCount(source) == 0 || source.Material != nil && isBareMedium(&b.doc.Materials[*source.Material]) {
			continue
		}
		part, err := b.asset.part(primitiveKey{mesh: index, primitive: i, deformed: true}, source, r)
		if err != nil {
			return nil, err
		}
		part.ID, part.FirstVertex = cloth.PartID{Node: node, Primitive: i}, firstVertices[i]
		err = eachCopy(b.doc, &b.doc.Nodes[node], toWorld, func(toWorld xform.Transform) error {
			if _, solid := toWorld.Solid(); solid && toWorld.Within(maxMagnitude) {
				part.ToWorld = toWorld
				parts = append(parts, part)
			}
			part.ID.Copy++
			return nil
		})
		if err != nil {
			return nil, fmt.Errorf("nodes[%d]: %w", node, err)
		}
	}
	return parts, nil
}

// part returns a primitive's triangles under a rig, in object space.
func (a *asset) part(key primitiveKey, source *gltf.Primitive, r rig) (cloth.Part, error) {
	rest, err := a.primitive(key)
	if err != nil {
		return cloth.Part{}, err
	}
	part := cloth.Part{Positions: rest.Positions.Slice(), Triangles: rest.Triangles, Bounds: rest.bounds}
	if !r.deforms(source) {
		return part, nil
	}
	posed, err := a.pose(key, rest, r)
	if err != nil {
		return part, err
	}
	posed.run()
	positions := posed.Positions.Slice()
	part.Positions, part.Bounds = positions, sync.OnceValue(func() mesh.Box { return mesh.BoundsOf(positions) })
	return part, nil
}

// firstVertices numbers a mesh's vertices through its primitives.
func firstVertices(doc *gltf.Document, index int) []int {
	sources := doc.Meshes[index].Primitives
	first := make([]int, len(sources))
	for i := 1; i < len(sources); i++ {
		first[i] = first[i-1] + doc.VertexCount(&sources[i-1])
	}
	return first
}
