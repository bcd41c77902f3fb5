package scene

import (
	"fmt"
	"slices"

	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// searchedTriangles is how many triangles are searched for those without area, so that describing a file is quick.
const searchedTriangles = 1 << 23

// notes returns the lines of [Info.Notes].
func notes(placed *placements) []string {
	doc, found := placed.doc, &warnings{}
	for _, extension := range slices.Concat(doc.ExtensionsUsed, doc.ExtensionsRequired) {
		if harmless(doc, extension) {
			found.add("", fmt.Sprintf("extension %q cannot change the picture, and is ignored", extension))
		}
	}
	seen, budget := map[int]bool{}, searchedTriangles
	for _, node := range placed.meshes {
		index := *doc.Nodes[node].Mesh
		if seen[index] {
			continue
		}
		seen[index] = true
		for i := range doc.Meshes[index].Primitives {
			p, place := &doc.Meshes[index].Primitives[i], primitiveKey{mesh: index, primitive: i}.place()
			if doc.VertexCount(p) == 0 {
				continue
			}
			noteAttributes(doc, p, func(message string) { found.add(place, message) })
			if cost := max(doc.TriangleCount(p), doc.VertexCount(p)/3); p.Mode.IsTriangles() && cost <= budget {
				budget -= cost
				if hasDegenerate(doc, index, i) {
					found.add(place, "triangles that have no area are left out")
				}
			}
		}
	}
	return append([]string{}, slices.Concat(doc.Notes(), found.lines())...)
}

// noteAttributes says what becomes of a primitive's missing normals and tangents.
func noteAttributes(doc *gltf.Document, p *gltf.Primitive, note func(message string)) {
	var m gltf.Material
	if p.Material != nil {
		m = doc.Materials[*p.Material]
	}
	_, hasNormals := p.Attributes["NORMAL"]
	_, hasTangents := p.Attributes["TANGENT"]
	switch {
	case m.Extensions.Unlit != nil:
		return
	case !p.Mode.IsTriangles():
		if !hasNormals {
			note("its points or lines have no normals, so they are unlit")
		}
		return
	case !hasNormals:
		note("normals are missing, so it is shaded flat")
	}
	needsTangents := m.NormalTexture != nil || m.Extensions.Clearcoat.ClearcoatNormalTexture != nil || m.Extensions.Anisotropy.AnisotropyStrength > 0
	if needsTangents && (!hasTangents || !hasNormals) {
		note("tangents are missing, and are made by MikkTSpace")
	}
}

// hasDegenerate reports whether a primitive has triangles without area at rest. If it cannot be read, a render says why.
func hasDegenerate(doc *gltf.Document, meshIndex, primitive int) bool {
	triangles, err := doc.Triangles(meshIndex, primitive)
	if err != nil {
		return false
	}
	positions, err := doc.Vec3s(doc.Meshes[meshIndex].Primitives[primitive].Attributes["POSITION"])
	arrays := mesh.Arrays{Triangles: triangles, Positions: positions}
	return err == nil && arrays.DropDegenerate(true) > 0
}
