package scene

import (
	"fmt"
	"sync"

	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/cloth"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// drape gives a decoded mesh that is cloth its simulated vertices, before it is finished. The indices stay, so that a
// back end can refit its acceleration structure.
func (b *builder) drape(m *loadedMesh, node int) {
	first := firstVertices(b.doc, *b.doc.Nodes[node].Mesh)
	var loaded []*loadedPrimitive
	var sources []cloth.Primitive
	for i := range m.primitives {
		switch p := &m.primitives[i]; {
		case p.rest == nil:
		case p.mode.IsTriangles():
			loaded, sources = append(loaded, p), append(sources, cloth.Primitive{Arrays: p.rest.unpacked, FirstVertex: first[i]})
		default:
			b.warnings.add(fmt.Sprintf("nodes[%d]", node), "the points and lines of a mesh that is cloth are left out")
			m.hasPointsOrLines = false
		}
	}
	for i, arrays := range b.draped.Drape(node, sources) {
		p, draped := loaded[i], *loaded[i].rest
		p.Positions = res.NewBuf(b.pool, arrays.Positions)
		p.Normals, p.Tangents = res.NewBuf(b.pool, mapSlice(arrays.Normals, packNormal)), res.NewBuf(b.pool, mapSlice(arrays.Tangents, packTangent))
		draped.bounds = sync.OnceValue(func() mesh.Box { return mesh.BoundsOf(arrays.Positions) })
		p.rest = &draped
	}
}
