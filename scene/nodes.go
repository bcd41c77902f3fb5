package scene

import (
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/load/view"
)

// placement is a mesh or light at a node.
type placement struct {
	node, item int
	toWorld    xform.Transform
}

// placements are the visible contents of a scene, in the depth-first order of its nodes.
type placements struct {
	meshes    []int // their nodes; there can be millions, so [placements.eachMesh] finds their transforms again
	lights    []placement
	cameras   []view.NodeCamera
	hasLights bool // whether it has punctual lights, or may have at another time

	doc   *gltf.Document
	roots []int
}

// eachMesh visits the placement of each of the meshes, up to the first error.
func (p *placements) eachMesh(visit func(i int, p placement) error) (err error) {
	i := 0
	walk(p.doc, p.roots, func(index int, toWorld xform.Transform, visible bool) {
		if mesh := p.doc.Nodes[index].Mesh; mesh != nil && visible && err == nil {
			err = visit(i, placement{index, *mesh, toWorld})
			i++
		}
	})
	return err
}

// walk visits the trees under roots depth first, with each node's transform and whether it is visible.
func walk(doc *gltf.Document, roots []int, visit func(index int, toWorld xform.Transform, visible bool)) {
	type level struct {
		waiting []int
		parent  xform.Transform
		visible bool
	}
	for stack := []level{{roots, xform.Identity(), true}}; len(stack) > 0; {
		top := &stack[len(stack)-1]
		if len(top.waiting) == 0 {
			stack = stack[:len(stack)-1]
			continue
		}
		index := top.waiting[0]
		top.waiting = top.waiting[1:]
		node := &doc.Nodes[index]
		below := level{node.Children, top.parent.Mul(xform.FromColumns(node.Transform())), top.visible && node.Extensions.Visibility.Visible}
		visit(index, below.parent, below.visible)
		stack = append(stack, below)
	}
}

// placeNodes flattens the hierarchy.
func placeNodes(doc *gltf.Document, roots []int, animated bool) *placements {
	placed := &placements{doc: doc, roots: roots}
	walk(doc, roots, func(index int, toWorld xform.Transform, visible bool) {
		node := &doc.Nodes[index]
		if node.Mesh != nil && visible {
			placed.meshes = append(placed.meshes, index)
		}
		if light := node.Light(); light != nil {
			placed.hasLights = placed.hasLights || visible || animated
			if visible {
				placed.lights = append(placed.lights, placement{index, *light, toWorld})
			}
		}
		if node.Camera != nil {
			placed.cameras = append(placed.cameras, view.NodeCamera{
				Node: index, Index: *node.Camera, NodeName: node.Name, ToWorld: toWorld, Source: doc.Cameras[*node.Camera],
			})
		}
	})
	return placed
}

// allTransforms returns the transform of every node, as a joint need not be in the scene.
func allTransforms(doc *gltf.Document) []xform.Transform {
	isChild := make([]bool, len(doc.Nodes))
	for i := range doc.Nodes {
		for _, child := range doc.Nodes[i].Children {
			isChild[child] = true
		}
	}
	var roots []int
	for i, child := range isChild {
		if !child {
			roots = append(roots, i)
		}
	}
	transforms := make([]xform.Transform, len(doc.Nodes))
	walk(doc, roots, func(index int, toWorld xform.Transform, _ bool) { transforms[index] = toWorld })
	return transforms
}
