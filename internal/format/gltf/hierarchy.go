package gltf

import "fmt"

// Scene is a set of trees of nodes.
type Scene struct {
	Name  string
	Nodes []int `ref:"nodes"` // the roots

	Extensions struct {
		ImageBased struct {
			Light *int `ref:"image-based lights"`
		} `key:"EXT_lights_image_based"`
	}
}

// DefaultScene returns the scene to show: the file's choice, or else the first. It is nil if there is none.
func (d *Document) DefaultScene() *Scene {
	switch {
	case d.Scene != nil:
		return &d.Scenes[*d.Scene]
	case len(d.Scenes) > 0:
		return &d.Scenes[0]
	}
	return nil
}

// Roots returns the root nodes of the default scene. A file without scenes shows every node that has no parent.
func (d *Document) Roots() []int {
	if scene := d.DefaultScene(); scene != nil {
		return scene.Nodes
	}
	isChild := make([]bool, len(d.Nodes))
	for i := range d.Nodes {
		for _, child := range d.Nodes[i].Children {
			isChild[child] = true
		}
	}
	var roots []int
	for i := range d.Nodes {
		if !isChild[i] {
			roots = append(roots, i)
		}
	}
	return roots
}

// noteDefaultScene notes the choice that Roots makes for a file that makes none.
func (d *Document) noteDefaultScene() {
	switch {
	case d.Scene != nil:
	case len(d.Scenes) > 0:
		d.shared.notes.add("", "there is no default scene; taking scenes[0] as the default")
	case len(d.Nodes) > 0:
		d.shared.notes.add("", "there is no default scene, nor any other; showing every node")
	}
}

// none stands for a missing index within this package.
const none = -1

// checkHierarchy checks that the nodes form trees, and that scenes list roots only.
func (d *Document) checkHierarchy() error {
	parents := make([]int32, len(d.Nodes))
	for i := range parents {
		parents[i] = none
	}
	for i := range d.Nodes {
		for _, child := range d.Nodes[i].Children {
			if parents[child] != none {
				return fmt.Errorf("nodes[%d]: is a child of both nodes[%d] and nodes[%d]", child, parents[child], i)
			}
			parents[child] = int32(i)
		}
	}
	if err := checkDepths(parents); err != nil {
		return err
	}

	listed := make([]bool, len(d.Nodes))
	for i, scene := range d.Scenes {
		for _, node := range scene.Nodes {
			if parents[node] != none {
				return fmt.Errorf("scenes[%d]: nodes[%d] is not a root but a child of nodes[%d]", i, node, parents[node])
			}
			if listed[node] {
				return fmt.Errorf("scenes[%d]: nodes[%d] is listed twice", i, node)
			}
			listed[node] = true
		}
		for _, node := range scene.Nodes {
			listed[node] = false
		}
	}
	return nil
}

// checkDepths checks that every node is within maxNodeDepth of a root. It climbs from each node until
// it meets a root or an earlier climb, so it takes linear time.
func checkDepths(parents []int32) error {
	const unknown, climbing = 0, -1
	depths := make([]int32, len(parents))
	for start := range int32(len(parents)) {
		depth, top := int32(0), start
		for ; top != none && depths[top] == unknown; top = parents[top] {
			depths[top] = climbing
			depth++
		}
		if top != none {
			if depths[top] == climbing {
				return fmt.Errorf("nodes[%d]: is its own ancestor", top)
			}
			depth += depths[top]
		}
		if depth > maxNodeDepth {
			return fmt.Errorf("nodes[%d]: is nested past the limit of %d levels", start, maxNodeDepth)
		}
		for node := start; node != top; node = parents[node] {
			depths[node] = depth
			depth--
		}
	}
	return nil
}
