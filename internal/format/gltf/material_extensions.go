package gltf

import "slices"

// MaterialExtensions holds the extensions of a material. One that is absent has its defaults, which
// change nothing. To read another, add a field and its struct; if presence matters, make it a pointer.
type MaterialExtensions struct {
	Anisotropy          Anisotropy          `key:"KHR_materials_anisotropy"`
	Clearcoat           Clearcoat           `key:"KHR_materials_clearcoat"`
	DiffuseTransmission DiffuseTransmission `key:"KHR_materials_diffuse_transmission"`
	Dispersion          Dispersion          `key:"KHR_materials_dispersion"`
	EmissiveStrength    EmissiveStrength    `key:"KHR_materials_emissive_strength"`
	IOR                 IOR                 `key:"KHR_materials_ior"`
	Iridescence         Iridescence         `key:"KHR_materials_iridescence"`
	Sheen               Sheen               `key:"KHR_materials_sheen"`
	Specular            Specular            `key:"KHR_materials_specular"`
	SpecularGlossiness  *SpecularGlossiness `key:"KHR_materials_pbrSpecularGlossiness"`
	Transmission        Transmission        `key:"KHR_materials_transmission"`
	Unlit               *struct{}           `key:"KHR_materials_unlit"`
	Volume              Volume              `key:"KHR_materials_volume"`
	VolumeScatter       VolumeScatter       `key:"KHR_materials_volume_scatter"`

	Medium  *Medium `key:"METATRON_materials_medium"`
	Spectra Spectra `key:"METATRON_materials_spectra"`
}

// Anisotropy stretches highlights along a direction of the tangent plane.
type Anisotropy struct {
	AnisotropyStrength float32      `clamp:"0 1"`
	AnisotropyRotation float32      // in radians, anticlockwise from the tangent
	AnisotropyTexture  *TextureInfo // the direction in red and green, the strength in blue
}

// Clearcoat is a varnish over everything else.
type Clearcoat struct {
	ClearcoatFactor           float32      `clamp:"0 1"`
	ClearcoatTexture          *TextureInfo // in red
	ClearcoatRoughnessFactor  float32      `clamp:"0 1"`
	ClearcoatRoughnessTexture *TextureInfo // in green
	ClearcoatNormalTexture    *TextureInfo
}

// DiffuseTransmission sends part of the base's light out of the far side.
type DiffuseTransmission struct {
	DiffuseTransmissionFactor       float32      `clamp:"0 1"`
	DiffuseTransmissionTexture      *TextureInfo // in alpha
	DiffuseTransmissionColorFactor  [3]float32   `default:"[1,1,1]" clamp:"0 1"`
	DiffuseTransmissionColorTexture *TextureInfo
}

// Dispersion makes a volume's index of refraction depend on the wavelength.
type Dispersion struct {
	Dispersion float32 `clamp:"0 1000"` // 20 over the Abbe number
}

// EmissiveStrength multiplies a material's emission.
type EmissiveStrength struct {
	EmissiveStrength float32 `default:"1" clamp:"0 inf"`
}

// IOR is the index of refraction of a dielectric.
type IOR struct {
	IOR float32 `key:"ior" default:"1.5" clamp:"0 10000"` // 0 stands for infinity
}

// Iridescence is a thin film over the microfacets.
type Iridescence struct {
	IridescenceFactor           float32      `clamp:"0 1"`
	IridescenceTexture          *TextureInfo // in red
	IridescenceIor              float32      `default:"1.3" clamp:"1 100"`
	IridescenceThicknessMinimum float32      `default:"100" clamp:"0 1000000"` // in nanometres
	IridescenceThicknessMaximum float32      `default:"400" clamp:"0 1000000"`
	IridescenceThicknessTexture *TextureInfo // in green, from the minimum to the maximum
}

// Sheen is the fibres of cloth.
type Sheen struct {
	SheenColorFactor      [3]float32 `clamp:"0 1"`
	SheenColorTexture     *TextureInfo
	SheenRoughnessFactor  float32      `clamp:"0 1"`
	SheenRoughnessTexture *TextureInfo // in alpha
}

// Specular scales and tints the reflection of a dielectric.
type Specular struct {
	SpecularFactor       float32      `default:"1" clamp:"0 1"`
	SpecularTexture      *TextureInfo // in alpha
	SpecularColorFactor  [3]float32   `default:"[1,1,1]" clamp:"0 inf"`
	SpecularColorTexture *TextureInfo
}

// SpecularGlossiness is the archived alternative to [MetallicRoughness].
type SpecularGlossiness struct {
	DiffuseFactor             [4]float32 `default:"[1,1,1,1]" clamp:"0 1"`
	DiffuseTexture            *TextureInfo
	SpecularFactor            [3]float32   `default:"[1,1,1]" clamp:"0 1"`
	GlossinessFactor          float32      `default:"1" clamp:"0 1"`
	SpecularGlossinessTexture *TextureInfo // glossiness in alpha
}

// Transmission turns part of the base into glass.
type Transmission struct {
	TransmissionFactor  float32      `clamp:"0 1"`
	TransmissionTexture *TextureInfo // in red
}

// Volume makes a surface the boundary of a solid. Its thickness texture is a rasteriser's stand-in
// for the traced distance, and is not read.
type Volume struct {
	ThicknessFactor     float32    `clamp:"0 inf"` // 0 for a thin sheet
	AttenuationDistance float32    `default:"inf" clamp:"0 inf"`
	AttenuationColor    [3]float32 `default:"[1,1,1]" clamp:"0 1"`
}

// VolumeScatter is the draft that turns part of a volume's attenuation into scattering.
type VolumeScatter struct {
	MultiscatterColorFactor  [3]float32 `clamp:"0 1"`
	MultiscatterColor        [3]float32 `clamp:"0 1"` // its name in an earlier draft
	MultiscatterColorTexture *TextureInfo
	ScatterAnisotropy        float32 `clamp:"-1 1"`
}

// Variant is a named set of materials, of KHR_materials_variants.
type Variant struct{ Name string }

// VariantMapping gives a primitive a material in some variants.
type VariantMapping struct {
	Material int   `required:"true" ref:"materials"`
	Variants []int `required:"true" ref:"variants"`
}

// Variants returns the document's variants.
func (d *Document) Variants() []Variant { return d.Extensions.Variants.Variants }

// MaterialIn returns a primitive's material in a variant, which may be -1 for none.
func (p *Primitive) MaterialIn(variant int) *int {
	for _, mapping := range p.Extensions.Variants.Mappings {
		if slices.Contains(mapping.Variants, variant) {
			return &mapping.Material
		}
	}
	return p.Material
}
