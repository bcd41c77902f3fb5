package gltf

import (
	"errors"
	"math"
)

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
	Cloth *Cloth        `key:"METATRON_cloth"`
	IES   *ProfileLight `key:"EXT_lights_ies"`
	LOD   *struct {
		Lower []int `key:"ids" ref:"nodes"` // coarser stand-ins for the node
	} `key:"MSFT_lod"`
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

// rounding is how far a file's matrices and quaternions may be from exact.
const rounding = 1e-3

func (n *Node) check() error {
	if m := n.Matrix; m != nil {
		if max(math.Abs(m[3]), math.Abs(m[7]), math.Abs(m[11]), math.Abs(m[15]-1)) > rounding {
			return errors.New("the last row of matrix is not 0, 0, 0, 1; glTF stores matrices by columns")
		}
	} else if n.rotationNorm() < rounding*rounding {
		return errors.New("rotation is a zero quaternion")
	}
	return nil
}
