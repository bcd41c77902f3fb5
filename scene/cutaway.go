package scene

import (
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
)

// cutsAway reports whether [Options.Cutaway] opens a node's mesh, which must then be the node's own. The copies of
// an instanced node share one mesh, so they stay closed.
func (b *builder) cutsAway(node int) bool {
	return b.shells[node] && len(b.doc.Nodes[node].Extensions.Instancing.Attributes) == 0
}

// cutAway removes the single-sided triangles that face away from the camera, before a mesh is finished. Lamps stay.
// So do deformed primitives, whose indices must be the same in every pose.
func (b *builder) cutAway(mesh *loadedMesh, toWorld xform.Transform) {
	toWorld, solid := toWorld.Solid()
	for i := range mesh.primitives {
		p := &mesh.primitives[i]
		if solid && p.Traits&geometry.Culled != 0 && p.mode.IsTriangles() && p.pose == nil && !p.isLamp() {
			p.Triangles = geometry.NewIndices(b.pool, b.options.Cutaway.Facing(&p.Primitive, toWorld), int(p.Positions.Len()))
		}
	}
}

// isLamp reports whether all of the primitive emits, unlike a room that has a lamp painted in its emission texture.
func (p *loadedPrimitive) isLamp() bool {
	return p.emits() && p.Shape.Empty() && p.material.emissionMap.Texture.Empty()
}
