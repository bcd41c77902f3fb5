package material

import "github.com/metatron-render/metatron/internal/kernel/vec"

// Factors are the numbers that shape a BSDF, as glTF defines them. Textures multiply them.
type Factors struct {
	Base                vec.Vec3
	Metallic, Roughness float32
	Normal              vec.Vec3 // in tangent space; before its texture, (scale, scale, 1)
	Specular            float32
	SpecularColor       vec.Vec3
	IOR                 float32
}

// Slot says which factors a texture multiplies.
type Slot uint32

// The slots.
const (
	BaseSlot Slot = iota
	MetallicRoughnessSlot
	NormalSlot
	SpecularSlot
	SpecularColorSlot
)

// Binding puts a texture in a slot.
type Binding struct {
	Slot Slot
	Map  Map
}

func (f *Factors) apply(slot Slot, texel vec.Vec4) {
	switch slot {
	case BaseSlot:
		f.Base = f.Base.Mul(texel.XYZ())
	case MetallicRoughnessSlot:
		f.Roughness *= texel.Y
		f.Metallic *= texel.Z
	case NormalSlot:
		f.Normal = f.Normal.Mul(texel.Scale(2).Offset(-1).XYZ())
	case SpecularSlot:
		f.Specular *= texel.W
	case SpecularColorSlot:
		f.SpecularColor = f.SpecularColor.Mul(texel.XYZ())
	}
}
