package view

import (
	"strconv"

	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/camera"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
)

// Cutaway opens closed shells, such as a room whose walls face inwards. It removes those of their single-sided
// triangles that the camera sees through anyway, so that light can enter. It is comparable, and its zero value cuts nothing.
type Cutaway struct {
	nodes string // a node list of indices
	// The camera's position in homogeneous coordinates. An orthographic camera is at infinity, with a weight of 0.
	eye    xform.Vector
	weight float64
}

// NewCutaway opens the meshes of some nodes towards a camera.
func NewCutaway(nodes []int, c *camera.Camera) Cutaway {
	var indices []string
	for _, node := range nodes {
		indices = append(indices, strconv.Itoa(node))
	}
	if c.Projection == camera.Orthographic {
		return Cutaway{JoinNodes(indices), xform.Widen(c.Frame.Z), 0}
	}
	return Cutaway{JoinNodes(indices), xform.Widen(c.Position), 1}
}

// Nodes returns the set of the nodes that are opened.
func (c Cutaway) Nodes() map[int]bool {
	nodes := map[int]bool{}
	for _, index := range SplitNodes(c.nodes) {
		node, _ := strconv.Atoi(index) // NewCutaway wrote it
		nodes[node] = true
	}
	return nodes
}

// Facing returns the triangles of a primitive that face the camera, once an invertible transform has placed it.
func (c Cutaway) Facing(p *geometry.Primitive, toWorld xform.Transform) (kept [][3]uint32) {
	toObject := toWorld.Inverse()
	eye := toObject.Direction(c.eye).Add(toObject.Origin.Scale(c.weight))
	for _, t := range p.Triangles.Slice() {
		a, b, d := xform.Widen(*p.Positions.At(t[0])), xform.Widen(*p.Positions.At(t[1])), xform.Widen(*p.Positions.At(t[2]))
		if b.Sub(a).Cross(d.Sub(a)).Dot(eye.Sub(a.Scale(c.weight))) > 0 {
			kept = append(kept, t)
		}
	}
	return kept
}
