package material

import "github.com/metatron-render/metatron/internal/base/vec"

// Factors are the numbers that shape a BSDF, as glTF defines them. Textures multiply them.
type Factors struct {
	Base                vec.Vec3
	Metallic, Roughness float32
	Normal              vec.Vec3 // in tangent space; before its texture, (scale, scale, 1)
	Specular            float32
	SpecularColor       vec.Vec3

	Anisotropy          float32
	AnisotropyDirection vec.Vec2 // in tangent space

	Iridescence, FilmIOR    float32
	FilmThinnest, FilmExtra float32 // in nanometres; a texture scales the extra

	Transmission     float32
	Translucency     float32 // diffuse transmission
	TranslucentColor vec.Vec3

	Coat, CoatRoughness float32
	CoatNormal          vec.Vec3

	Sheen          vec.Vec3
	SheenRoughness float32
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
	SpecularGlossinessSlot
	AnisotropySlot
	IridescenceSlot
	FilmThicknessSlot
	TransmissionSlot
	TranslucencySlot
	TranslucentColorSlot
	CoatSlot
	CoatRoughnessSlot
	CoatNormalSlot
	SheenSlot
	SheenRoughnessSlot

	// These are only among a material's EmissionBindings, which may hold CoatSlot too.
	EmissionSlot
	AddedEmissionSlot
	AlphaSlot
)

// Binding puts a texture in a slot.
type Binding struct {
	Slot Slot
	Map  Map
}

func (f *Factors) apply(slot Slot, texel vec.Vec4) {
	rgb := texel.XYZ()
	switch slot {
	case BaseSlot:
		f.Base = f.Base.Mul(rgb)
	case MetallicRoughnessSlot:
		f.Roughness, f.Metallic = f.Roughness*texel.Y, f.Metallic*texel.Z
	case NormalSlot:
		f.Normal = f.Normal.Mul(signed(rgb))
	case SpecularSlot:
		f.Specular *= texel.W
	case SpecularColorSlot:
		f.SpecularColor = f.SpecularColor.Mul(rgb)
	case SpecularGlossinessSlot:
		f.SpecularColor, f.Roughness = f.SpecularColor.Mul(rgb), 1-(1-f.Roughness)*texel.W
	case AnisotropySlot:
		d, turn := signed(rgb), f.AnisotropyDirection
		f.AnisotropyDirection, f.Anisotropy = vec.V2(d.X*turn.X-d.Y*turn.Y, d.X*turn.Y+d.Y*turn.X), f.Anisotropy*texel.Z
	case IridescenceSlot:
		f.Iridescence *= texel.X
	case FilmThicknessSlot:
		f.FilmExtra *= texel.Y
	case TransmissionSlot:
		f.Transmission *= texel.X
	case TranslucencySlot:
		f.Translucency *= texel.W
	case TranslucentColorSlot:
		f.TranslucentColor = f.TranslucentColor.Mul(rgb)
	case CoatSlot:
		f.Coat *= texel.X
	case CoatRoughnessSlot:
		f.CoatRoughness *= texel.Y
	case CoatNormalSlot:
		f.CoatNormal = f.CoatNormal.Mul(signed(rgb))
	case SheenSlot:
		f.Sheen = f.Sheen.Mul(rgb)
	case SheenRoughnessSlot:
		f.SheenRoughness *= texel.W
	}
}

// signed decodes a direction from a texel.
func signed(rgb vec.Vec3) vec.Vec3 { return rgb.Scale(2).Sub(vec.Splat3(1)) }
