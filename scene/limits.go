package scene

import (
	"fmt"

	"github.com/metatron-render/metatron/internal/format/gltf"
)

const (
	// maxInstances is the least that Vulkan lets a device support.
	maxInstances = 1<<24 - 1
	// maxTriangles counts an instanced mesh once, and a deformed one for each of its nodes.
	maxTriangles = 1<<28 - 1
	// maxTexels counts all the images in use: 16 GiB.
	maxTexels = 1 << 32
)

// sceneCounts is the size that a scene would have, found from its accessors alone.
type sceneCounts struct{ meshes, instances, triangles, instancedTriangles int }

func countScene(doc *gltf.Document, placed *placements) (c sceneCounts) {
	sizes := map[int]int{}
	for _, index := range placed.meshes {
		node := &doc.Nodes[index]
		size, seen := sizes[*node.Mesh]
		if !seen {
			for i := range doc.Meshes[*node.Mesh].Primitives {
				size += doc.TriangleCount(&doc.Meshes[*node.Mesh].Primitives[i])
			}
			sizes[*node.Mesh] = size
		}
		if !seen || needsOwnMesh(node) {
			c.triangles += size
		}
		copies := copyCount(doc, node)
		c.instances, c.instancedTriangles = c.instances+copies, c.instancedTriangles+copies*size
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
	}
	return nil
}
