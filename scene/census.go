package scene

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/kernel/deform"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/load/census"
)

// What the loader takes, in bytes.
const (
	primitiveBytes = 2 << 10 // for the pool, the cache entries and the tree of any primitive
	posedBytes     = 20      // for a deformed vertex's position, normal and tangent
	indexBytes     = 12      // for an element
	repairBytes    = 36      // while a vertex's normal is repaired
	tangentBytes   = 64      // while tangents are made, for each vertex and for each triangle
	dracoBytes     = 160     // while a triangle is decompressed
)

// meshCensus counts what the planned primitives will take. That which the asset has decoded already is left out,
// since it is in use.
type meshCensus struct {
	census.Census
	primitives map[primitiveKey]bool
	accessors  map[int]bool
}

// primitiveCost is the memory of one primitive: see [census.Census] for the three kinds.
type primitiveCost struct{ kept, unpacked, working int }

// countPrimitive adds a primitive to the census, and returns the most bytes that loading it takes.
func (b *builder) countPrimitive(key primitiveKey, r *rig) int {
	c, source := &b.census, &b.doc.Meshes[key.mesh].Primitives[key.primitive]
	if c.primitives == nil {
		c.primitives, c.accessors = map[primitiveKey]bool{}, map[int]bool{}
	}
	vertices, elements := b.doc.VertexCount(source), b.doc.ElementCount(source)
	split := vertices // once tangents have been made
	if _, smooth := source.Attributes["NORMAL"]; makesTangents(source, key) && !smooth {
		split = 3 * elements
	}

	var cost primitiveCost
	decoded := b.asset.primitives.has(key)
	isNew := !decoded && !c.primitives[key]
	if isNew {
		c.primitives[key], cost = true, c.restCost(b.doc, source, key, split)
	}
	if isNew || key.deformed {
		c.Elements += elements
	}
	if key.deformed { // nothing is let go of in a scene that deforms
		cost.kept += cost.unpacked + primitiveBytes + posedBytes*split
		cost.unpacked = 0
		if !decoded {
			cost.kept += c.rigCost(source, r, vertices, split)
		}
	}
	c.Geometry, c.Unpacked, c.Working = c.Geometry+cost.kept, c.Unpacked+cost.unpacked, max(c.Working, cost.working)
	return cost.kept + cost.unpacked + cost.working
}

func makesTangents(source *gltf.Primitive, key primitiveKey) bool {
	_, hasNormals := source.Attributes["NORMAL"]
	_, hasTangents := source.Attributes["TANGENT"]
	return key.needs.Tangents && source.Mode.IsTriangles() && (!hasNormals || !hasTangents)
}

// firstUse reports whether an accessor is yet to be counted. Primitives that share one share its array.
func (c *meshCensus) firstUse(accessor int) bool {
	seen := c.accessors[accessor]
	c.accessors[accessor] = true
	return !seen
}

// attributeBytes returns what a vertex's attribute takes as floats and when it is packed, or 0 if it is not read.
func attributeBytes(name string, key primitiveKey) (floats, packed int) {
	switch {
	case name == "POSITION":
		return 0, 12
	case name == "NORMAL" && key.needs.Normals:
		return 12, 4
	case name == "TANGENT" && key.needs.Tangents:
		return 16, 4
	case name == "COLOR_0":
		return 16, 8
	case slices.Contains(key.needs.UVAttributes(), name):
		return 8, 8
	}
	return 0, 0
}

// restCost is that of a primitive before it is deformed.
func (c *meshCensus) restCost(doc *gltf.Document, source *gltf.Primitive, key primitiveKey, split int) primitiveCost {
	vertices, elements := doc.VertexCount(source), doc.ElementCount(source)
	cost := primitiveCost{kept: primitiveBytes + indexBytes*elements, working: indexBytes * elements}
	ownVertices := makesTangents(source, key)
	for _, name := range slices.Sorted(maps.Keys(source.Attributes)) {
		floats, packed := attributeBytes(name, key)
		if c.firstUse(source.Attributes[name]) {
			cost.kept, cost.unpacked = cost.kept+packed*vertices, cost.unpacked+floats*vertices
		}
		if ownVertices {
			cost.unpacked += (floats + packed) * split
		}
		if name == "NORMAL" && floats > 0 {
			cost.working += repairBytes * vertices
		}
		if source.Extensions.Draco != nil { // the stream's own copy
			cost.kept += memory.Of[float32](vertices * doc.Accessors[source.Attributes[name]].Type.Components())
		}
	}
	if ownVertices {
		cost.kept, cost.unpacked = cost.kept+posedBytes*split, cost.unpacked+memory.Of[vec.Vec4](split)
		cost.working += tangentBytes * (split + elements)
	}
	if source.Extensions.Draco != nil {
		cost.kept, cost.working = cost.kept+indexBytes*elements, max(cost.working, dracoBytes*elements)
	}
	if !source.Mode.IsTriangles() {
		cost.kept, cost.working = cost.kept+memory.Of[[2]vec.Vec3](elements), cost.working+2*indexBytes*elements
	}
	return cost
}

// rigCost returns the bytes of a primitive's morph targets and of its joints' influences, at one node.
func (c *meshCensus) rigCost(source *gltf.Primitive, r *rig, vertices, split int) (bytes int) {
	for i, target := range source.Targets[:min(len(source.Targets), len(r.weights))] {
		for _, accessor := range target {
			if r.weights[i] != 0 && c.firstUse(accessor) { // one of another length is refused unread
				bytes += memory.Of[vec.Vec3](vertices)
			}
		}
	}
	for name := range source.Attributes {
		if r.joints != nil && strings.HasPrefix(name, "JOINTS_") {
			bytes += memory.Of[deform.Influence](4*split) + memory.Of[vec.Vec4](2*vertices)
		}
	}
	return bytes
}

// checkMemory completes the census, and refuses a scene whose render cannot fit.
func (b *builder) checkMemory(ctx context.Context, meshes []*loadedMesh) error {
	c := &b.census.Census
	c.MaxTextureSize = b.options.MaxTextureSize
	emitters := map[*loadedMesh]int{}
	for i, index := range b.placed.meshes {
		node, mesh := &b.doc.Nodes[index], meshes[i]
		if _, known := emitters[mesh]; !known {
			emitters[mesh] = b.countEmitters(mesh, *node.Mesh)
		}
		copies := copyCount(b.doc, node)
		c.Instances, c.Emitters = c.Instances+copies, min(c.Emitters+copies*emitters[mesh], maxEmitters)
		if mesh.hasPointsOrLines {
			c.Instances += copies
		}
	}
	return c.Check(ctx)
}

func (b *builder) countEmitters(mesh *loadedMesh, index int) (triangles int) {
	for i := range mesh.primitives {
		if m := mesh.primitives[i].material; m != nil && m.Features.Has(feature.EmissiveSurfaces) {
			triangles += b.doc.TriangleCount(&b.doc.Meshes[index].Primitives[i])
		}
	}
	return triangles
}
