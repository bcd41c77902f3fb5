package scene

import (
	"slices"

	"github.com/metatron-render/metatron/internal/gltf"
	"github.com/metatron-render/metatron/internal/xform"
)

// placement is a mesh, light or camera at a node.
type placement struct {
	node, item int
	toWorld    xform.Transform
}

// placements are the contents of a scene, in the depth-first order of its nodes.
type placements struct {
	meshes, lights []placement
	cameras        []placedCamera
}

// placeNodes flattens the hierarchy. It keeps its own stack, as a file may nest without limit.
func placeNodes(doc *gltf.Document) *placements {
	type visit struct {
		node   int
		parent xform.Transform
	}
	var stack []visit
	push := func(nodes []int, parent xform.Transform) {
		for _, node := range slices.Backward(nodes) {
			stack = append(stack, visit{node, parent})
		}
	}
	placed := &placements{}
	for push(doc.Roots(), xform.Identity()); len(stack) > 0; {
		at := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		node := &doc.Nodes[at.node]
		toWorld := at.parent.Mul(xform.FromColumns(node.Transform()))
		if node.Mesh != nil {
			placed.meshes = append(placed.meshes, placement{at.node, *node.Mesh, toWorld})
		}
		if light := node.Light(); light != nil {
			placed.lights = append(placed.lights, placement{at.node, *light, toWorld})
		}
		if node.Camera != nil {
			placed.cameras = append(placed.cameras,
				placedCamera{placement{at.node, *node.Camera, toWorld}, node.Name, doc.Cameras[*node.Camera]})
		}
		push(node.Children, toWorld)
	}
	return placed
}
