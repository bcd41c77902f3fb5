package gltf

import (
	"errors"
	"fmt"
	"math"
)

// Scene is a set of trees of nodes.
type Scene struct {
	Name  string
	Nodes []int `ref:"nodes"` // the roots
}

// Node places a mesh, a camera or a light. Nodes form trees: none has two parents or is its own ancestor.
type Node struct {
	Name     string
	Children []int `ref:"nodes"`
	Mesh     *int  `ref:"meshes"`
	Camera   *int  `ref:"cameras"`
	Skin     *int  `ref:"skins"`

	Matrix      *[16]float64 // by columns; if present, it replaces the next three
	Translation [3]float64
	Rotation    [4]float64 `default:"[0,0,0,1]"` // a quaternion x, y, z, w; not zero
	Scale       [3]float64 `default:"[1,1,1]"`
	Weights     []float32  // of its mesh's morph targets, in place of the mesh's own

	Extensions NodeExtensions
}

// NodeExtensions holds the extensions of a node.
type NodeExtensions struct {
	Punctual struct {
		Light *int `ref:"lights"`
	} `key:"KHR_lights_punctual"`
	Visibility struct {
		Visible bool `default:"true"` // false hides the meshes and lights of the node and all below it
	} `key:"KHR_node_visibility"`
	Instancing struct {
		// Attributes has TRANSLATION, ROTATION or SCALE, with one element for each copy of the mesh.
		Attributes map[string]int `ref:"accessors"`
	} `key:"EXT_mesh_gpu_instancing"`
}

// Light returns the node's index into [Document.Lights], or nil.
func (n *Node) Light() *int { return n.Extensions.Punctual.Light }

// Transform returns the affine matrix, by columns, that takes the node's space to its parent's.
func (n *Node) Transform() [16]float64 {
	if n.Matrix != nil {
		return *n.Matrix
	}
	x, y, z, w := n.Rotation[0], n.Rotation[1], n.Rotation[2], n.Rotation[3]
	k := 2 / n.rotationNorm() // files round their quaternions, which must not scale the node
	s, t := n.Scale, n.Translation
	return [16]float64{
		s[0] * (1 - k*(y*y+z*z)), s[0] * k * (x*y + z*w), s[0] * k * (x*z - y*w), 0,
		s[1] * k * (x*y - z*w), s[1] * (1 - k*(x*x+z*z)), s[1] * k * (y*z + x*w), 0,
		s[2] * k * (x*z + y*w), s[2] * k * (y*z - x*w), s[2] * (1 - k*(x*x+y*y)), 0,
		t[0], t[1], t[2], 1,
	}
}

// rotationNorm returns the squared length of the quaternion.
func (n *Node) rotationNorm() float64 {
	q := n.Rotation
	return q[0]*q[0] + q[1]*q[1] + q[2]*q[2] + q[3]*q[3]
}

func (n *Node) check() error {
	const rounding = 1e-3
	if m := n.Matrix; m != nil {
		if max(math.Abs(m[3]), math.Abs(m[7]), math.Abs(m[11]), math.Abs(m[15]-1)) > rounding {
			return errors.New("the last row of matrix is not 0, 0, 0, 1; glTF stores matrices by columns")
		}
	} else if n.rotationNorm() < rounding*rounding {
		return errors.New("rotation is a zero quaternion")
	}
	return nil
}

// Roots returns the root nodes of the scene to show: the default scene, or else the first. A file
// without scenes shows every node that has no parent.
func (d *Document) Roots() []int {
	if d.Scene != nil {
		return d.Scenes[*d.Scene].Nodes
	}
	if len(d.Scenes) > 0 {
		return d.Scenes[0].Nodes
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

// none stands for a missing index within this package.
const none = -1

// checkHierarchy checks that the nodes form trees, and that scenes list roots only.
func (d *Document) checkHierarchy() error {
	parents := make([]int, len(d.Nodes))
	for i := range parents {
		parents[i] = none
	}
	for i := range d.Nodes {
		for _, child := range d.Nodes[i].Children {
			if parents[child] != none {
				return fmt.Errorf("nodes[%d]: is a child of both nodes[%d] and nodes[%d]", child, parents[child], i)
			}
			parents[child] = i
		}
	}
	if node := findCycle(parents); node != none {
		return fmt.Errorf("nodes[%d]: is its own ancestor", node)
	}

	for i, scene := range d.Scenes {
		listed := make(map[int]bool, len(scene.Nodes))
		for _, node := range scene.Nodes {
			if parents[node] != none {
				return fmt.Errorf("scenes[%d]: nodes[%d] is not a root but a child of nodes[%d]", i, node, parents[node])
			}
			if listed[node] {
				return fmt.Errorf("scenes[%d]: nodes[%d] is listed twice", i, node)
			}
			listed[node] = true
		}
	}
	return nil
}

// findCycle returns a node that is its own ancestor, or none. It climbs from each node until it meets
// a root or an earlier climb, so it takes linear time.
func findCycle(parents []int) int {
	climbOf := make([]int, len(parents))
	for start := range parents {
		climb, node := start+1, start
		for node != none && climbOf[node] == 0 {
			climbOf[node] = climb
			node = parents[node]
		}
		if node != none && climbOf[node] == climb {
			return node
		}
	}
	return none
}
