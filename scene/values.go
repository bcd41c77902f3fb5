package scene

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// maxMagnitude bounds coordinates and the strengths of lights, so that the kernel's squares of them are finite.
const maxMagnitude = mesh.MaxCoordinate

// emittedRGB returns a light's colour times its intensity, within what the kernel can carry.
func emittedRGB(color [3]float32, intensity float32) vec.Vec3 {
	return rgbOf(color).Scale(intensity).Min(vec.Splat3(maxMagnitude))
}

func rgbOf(c [3]float32) vec.Vec3 { return vec.V3(c[0], c[1], c[2]) }

// kernelBool returns a bool as the kernel stores one.
func kernelBool(b bool) uint32 {
	if b {
		return 1
	}
	return 0
}

// mapSlice returns the result of a function for each of the items.
func mapSlice[From, To any](items []From, each func(From) To) []To {
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = each(item)
	}
	return converted
}
