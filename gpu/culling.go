package gpu

import (
	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
)

// The cull masks of rays, as in shaders/rayquery.glsl.
const (
	cullingRays = 1 << iota // those that pass through the back of single-sided surfaces
	otherRays
)

// view is how some rays see the instances of a mesh.
type view struct {
	mask  uint8
	flags hal.PlacementFlags
}

// viewsOf leaves back faces to the hardware where it can, so that opaque hits never return to the shader.
//
// Vulkan culls by instance, but glTF by primitive. So a mesh with primitives of both kinds is placed twice:
// culling rays are offered all its hits, and the kernel decides; other rays see it as it is.
func viewsOf(mesh *geometry.Mesh) []view {
	var culled uint32
	for _, p := range mesh.Primitives.Slice() {
		if p.Traits&geometry.Culled != 0 {
			culled++
		}
	}
	switch culled {
	case 0:
		return []view{{cullingRays | otherRays, hal.NeverCull}}
	case mesh.Primitives.Len():
		return []view{{cullingRays | otherRays, 0}}
	default:
		return []view{{cullingRays, hal.NeverCull | hal.ForceNotOpaque}, {otherRays, hal.NeverCull}}
	}
}
