package scene

import (
	"fmt"

	"github.com/metatron-render/metatron/internal/format/gltf"
)

const (
	// maxInstances is the least that Vulkan lets a device support.
	maxInstances = 1<<24 - 1
	// maxTriangles counts points and line segments too. It counts an instanced mesh once, and a deformed one
	// for each of its nodes.
	maxTriangles = 1<<28 - 1
	// maxTexels counts all the images in use: 16 GiB.
	maxTexels = 1 << 32
)

// sceneCounts is the size that a scene would have, found from its accessors alone.
type sceneCounts struct{ meshes, instances, triangles, instancedTriangles, elements int }

func countScene(doc *gltf.Document, placed *placements) (c sceneCounts) {
	sizes := map[int]struct{ triangles, elements int }{}
	for _, index := range placed.meshes {
		node := &doc.Nodes[index]
		size, seen := sizes[*node.Mesh]
		if !seen {
			for i := range doc.Meshes[*node.Mesh].Primitives {
				p := &doc.Meshes[*node.Mesh].Primitives[i]
				size.triangles, size.elements = size.triangles+doc.TriangleCount(p), size.elements+doc.ElementCount(p)
			}
			sizes[*node.Mesh] = size
		}
		if !seen || needsOwnMesh(node) {
			c.triangles, c.elements = c.triangles+size.triangles, c.elements+size.elements
		}
		copies := copyCount(doc, node)
		c.instances, c.instancedTriangles = c.instances+copies, c.instancedTriangles+copies*size.triangles
	}
	c.meshes = len(sizes)
	return c
}

// checkSize refuses a scene that is past the limits, before anything is decoded.
func checkSize(doc *gltf.Document, placed *placements) error {
	switch c := countScene(doc, placed); {
	case c.instances > maxInstances:
		return fmt.Errorf("%d instances are past the limit of %d", c.instances, maxInstances)
	case c.triangles > maxTriangles:
		return fmt.Errorf("%d triangles are past the limit of %d", c.triangles, maxTriangles)
	case c.elements > maxTriangles:
		return fmt.Errorf("%d points, line segments and triangles are past the limit of %d", c.elements, maxTriangles)
	}
	return nil
}
