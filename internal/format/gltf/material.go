package gltf

import "reflect"

// Material is a metallic-roughness material. Its colour factors are linear.
type Material struct {
	Name             string
	PBR              MetallicRoughness `key:"pbrMetallicRoughness"`
	NormalTexture    *TextureInfo
	OcclusionTexture *TextureInfo
	EmissiveFactor   [3]float32 `clamp:"0 inf"` // exporters older than EmissiveStrength go above 1
	EmissiveTexture  *TextureInfo
	AlphaMode        AlphaMode `default:"\"OPAQUE\""`
	AlphaCutoff      float32   `default:"0.5" clamp:"0 inf"`
	DoubleSided      bool
	Extensions       MaterialExtensions
}

// DefaultMaterial returns the material of a primitive that names none.
func DefaultMaterial() Material {
	return schemas{}.of(reflect.TypeFor[Material]()).defaults.Interface().(Material)
}

// MetallicRoughness is the core of a material.
type MetallicRoughness struct {
	BaseColorFactor          [4]float32 `default:"[1,1,1,1]" clamp:"0 1"`
	BaseColorTexture         *TextureInfo
	MetallicFactor           float32      `default:"1" clamp:"0 1"`
	RoughnessFactor          float32      `default:"1" clamp:"0 1"`
	MetallicRoughnessTexture *TextureInfo // roughness in green, metalness in blue
}

// AlphaMode says what the base colour's alpha means.
type AlphaMode string

// The alpha modes.
const (
	AlphaOpaque AlphaMode = "OPAQUE" // ignored
	AlphaMask   AlphaMode = "MASK"   // the surface is absent where alpha is below the cutoff
	AlphaBlend  AlphaMode = "BLEND"  // coverage
)

func (m AlphaMode) check() error { return oneOf(m, AlphaOpaque, AlphaMask, AlphaBlend) }
