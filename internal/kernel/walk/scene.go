// Package walk traces rays in a compute kernel, for GPUs that have no ray queries. Package bvh builds
// its trees, and shaders/bvh.glsl offers its [Query] to the rest of the kernel.
//
// Nodes are eight wide with quantized boxes, after Ylitie, Karras and Laine, "Efficient Incoherent Ray
// Traversal on GPUs Transmitted Compressed Wide BVHs" (2017). Unlike theirs, the walk has no stack: nodes
// link to their parents, so that a tree of any depth takes four registers and no scratch memory.
package walk

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Scene is a tree over placements. The root of every tree is its first node.
type Scene struct {
	Nodes      res.Buf[Node]
	Placements res.Buf[Placement]
}

// Placement is an instance of a mesh, which is a tree over either triangles or boxes.
type Placement struct {
	ToObject  vec.Affine
	Nodes     res.Buf[Node]
	Triangles res.Buf[Triangle]
	Boxes     res.Buf[Element]
	Instance  uint32
	_         [3]uint32
}

// Element says which triangle or box of a mesh something is.
type Element struct {
	Index    uint32 // within its geometry
	Geometry uint32 // with the flags below
}

// The flags in [Element.Geometry].
const (
	Filtered    uint32 = 1 << 31 // every hit is a candidate
	SingleSided uint32 = 1 << 30 // a hit on the back is one, if the query asks
	neverSet    uint32 = 1 << 29 // see [barrier]

	geometryMask = neverSet - 1
)

// Triangle holds its corners by axis, so that a ray permutes the axes by its choice of rows.
type Triangle struct {
	Rows [3]vec.Vec3
	Element
}
