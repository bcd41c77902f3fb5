package scene

import (
	"fmt"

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
	profiled  []placement // the lights of EXT_lights_ies, whose items are their profiles
	cameras   []view.NodeCamera
	hasLights bool // whether it has such lights, or may have at another time

	hierarchy
}

// hierarchy is the trees of nodes that are rendered.
type hierarchy struct {
	doc    *gltf.Document
	scene  *gltf.Scene // nil if the file has none
	roots  []int
	zUp    bool
	hidden []bool       // by the options, or as a lower level of detail; nil if none is
	origin xform.Vector // the point of the file's world that becomes the origin
}

// hierarchyOf returns the hierarchy that the options select.
func hierarchyOf(doc *gltf.Document, options *Options) (h hierarchy, err error) {
	h = hierarchy{doc: doc, scene: doc.DefaultScene(), roots: doc.Roots(), zUp: options.ZUp}
	if options.Scene != "" {
		index, err := findByName("scene", options.Scene, sceneNames(doc))
		if err != nil {
			return h, err
		}
		h.scene, h.roots = &doc.Scenes[index], doc.Scenes[index].Nodes
	}
	if h.hidden, err = findNodes(doc, options.Hide); err != nil {
		return h, fmt.Errorf("hide: %w", err)
	}
	if doc.Uses("MSFT_lod") {
		h.hideLowerLevels()
	}
	return h, nil
}

// hideLowerLevels leaves out the coarser stand-ins of the hierarchy's nodes, which some files place beside them.
func (h *hierarchy) hideLowerLevels() {
	lower := make([]bool, len(h.doc.Nodes))
	h.walk(func(index int, _ xform.Transform, _ bool) {
		if lod := h.doc.Nodes[index].Extensions.LOD; lod != nil && !lower[index] {
			for _, node := range lod.Lower {
				lower[node] = node != index
			}
		}
	})
	for node := range lower {
		lower[node] = lower[node] || h.hides(node)
	}
	h.hidden = lower
}

// upright returns the rotation from the file's axes to the renderer's.
func (h *hierarchy) upright() xform.Transform {
	rotation := xform.Identity()
	if h.zUp {
		rotation.Y, rotation.Z = xform.Vector{0, 0, -1}, xform.Vector{0, 1, 0}
	}
	return rotation
}

func (h *hierarchy) hides(node int) bool { return h.hidden != nil && h.hidden[node] }

// eachMesh visits the placement of each of the meshes, up to the first error.
func (p *placements) eachMesh(visit func(i int, p placement) error) (err error) {
	i := 0
	p.walk(func(index int, toWorld xform.Transform, visible bool) {
		if mesh := p.doc.Nodes[index].Mesh; mesh != nil && visible && err == nil {
			err = visit(i, placement{index, *mesh, toWorld})
			i++
		}
	})
	return err
}

// walk visits the trees depth first, with each node's transform and whether it is visible.
func (h *hierarchy) walk(visit func(index int, toWorld xform.Transform, visible bool)) {
	type level struct {
		waiting []int
		parent  xform.Transform
		visible bool
	}
	toWorld := h.upright()
	toWorld.Origin = toWorld.Direction(h.doc.Extensions.RTC.Center).Sub(h.origin)
	for stack := []level{{h.roots, toWorld, true}}; len(stack) > 0; {
		top := &stack[len(stack)-1]
		if len(top.waiting) == 0 {
			stack = stack[:len(stack)-1]
			continue
		}
		index := top.waiting[0]
		top.waiting = top.waiting[1:]
		node := &h.doc.Nodes[index]
		visible := top.visible && node.Extensions.Visibility.Visible && !h.hides(index)
		below := level{node.Children, top.parent.Mul(xform.FromColumns(node.Transform())), visible}
		visit(index, below.parent, below.visible)
		stack = append(stack, below)
	}
}

// placeNodes flattens the hierarchy.
func placeNodes(h hierarchy, animated bool) *placements {
	doc, placed := h.doc, &placements{hierarchy: h}
	h.walk(func(index int, toWorld xform.Transform, visible bool) {
		node := &doc.Nodes[index]
		if node.Mesh != nil && visible {
			placed.meshes = append(placed.meshes, index)
		}
		light, profiled := node.Light(), node.Extensions.IES
		if light != nil || profiled != nil {
			placed.hasLights = placed.hasLights || visible || animated && !h.hides(index)
		}
		if light != nil && visible {
			placed.lights = append(placed.lights, placement{index, *light, toWorld})
		}
		if profiled != nil && visible {
			placed.profiled = append(placed.profiled, placement{index, profiled.Profile, toWorld})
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
func (h *hierarchy) allTransforms() []xform.Transform {
	doc := h.doc
	isChild := make([]bool, len(doc.Nodes))
	for i := range doc.Nodes {
		for _, child := range doc.Nodes[i].Children {
			isChild[child] = true
		}
	}
	all := hierarchy{doc: doc, zUp: h.zUp, origin: h.origin}
	for i, child := range isChild {
		if !child {
			all.roots = append(all.roots, i)
		}
	}
	transforms := make([]xform.Transform, len(doc.Nodes))
	all.walk(func(index int, toWorld xform.Transform, _ bool) { transforms[index] = toWorld })
	return transforms
}
