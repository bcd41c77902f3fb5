package volume

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// Tint is a colour in one word. It holds 1 - √c for each channel in 10 bits, which is finer than 8-bit sRGB.
// The zero Tint is exactly white, so a GPU's compiler drops it from a scene that has no other.
type Tint uint32

const tintSteps = 1<<10 - 1

// NewTint packs a linear colour with components in [0, 1].
func NewTint(rgb vec.Vec3) Tint {
	return Tint(tintCode(rgb.X) | tintCode(rgb.Y)<<10 | tintCode(rgb.Z)<<20)
}

func tintCode(c float32) uint32 { return uint32((1-f32.Sqrt(f32.Saturate(c)))*tintSteps + 0.5) }

// RGB returns the linear colour.
func (t Tint) RGB() vec.Vec3 {
	codes := vec.V3(float32(t&tintSteps), float32(t>>10&tintSteps), float32(t>>20))
	root := vec.Splat3(1).Sub(codes.Scale(1.0 / tintSteps))
	return root.Mul(root)
}
