package scene

import (
	"fmt"
	"math"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/medium"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// loadedMaterial is a material with what its primitives must know of it.
type loadedMaterial struct {
	material.Material
	tag    res.Tag[geometry.Material]
	traits geometry.Traits
	needs  mesh.Needs
	glow   *loadedGlow // nil unless its medium emits

	emissionMap material.Map
}

// materialKey is a material as one kind of primitive shows it.
type materialKey struct {
	index     int  // -1 is the default
	noNormals bool // it is on points or lines that have no normals to be lit by
}

// material returns a primitive's material, converting it at its first use.
func (b *builder) material(index *int, noNormals bool) (*loadedMaterial, error) {
	key, source := materialKey{-1, noNormals}, (*gltf.Material)(nil)
	if index != nil {
		key.index, source = *index, &b.doc.Materials[*index]
	}
	if known := b.materials[key]; known != nil {
		return known, nil
	}
	if source == nil {
		source = new(gltf.DefaultMaterial())
	}
	m := materialBuilder{builder: b, source: source, loadedMaterial: &loadedMaterial{needs: mesh.Needs{Tiling: 1}}}
	m.build(noNormals)
	if m.err == nil {
		m.Bindings, m.EmissionBindings = res.NewBuf(b.pool, m.bindings), res.NewBuf(b.pool, m.emissionBindings())
		m.Features, m.Traits = m.Features|m.mapFeatures(), m.glassTraits()
		m.tag, m.err = addResource[geometry.Material](b, 0, m.Material)
	}
	if m.err != nil {
		return nil, fmt.Errorf("materials[%d]: %w", key.index, m.err)
	}
	b.root.Features |= m.Features
	b.materials[key] = m.loadedMaterial
	return m.loadedMaterial, nil
}

// mapFeatures returns the texture look-ups that a finished material needs, besides that of a vertex.
func (m *loadedMaterial) mapFeatures() (features feature.Set) {
	if !m.AlphaMap.Texture.Empty() {
		features |= feature.AlphaMaps
	}
	if m.Features.Has(feature.ThinGlass) && m.Bindings.Len() > 0 {
		features |= feature.SheetMaps
	}
	if m.EmissionBindings.Len() > 0 {
		features |= feature.EmissionMaps
	}
	if !m.Interior.TintMap.Texture.Empty() {
		features |= feature.TintMaps
	}
	return features
}

// materialBuilder converts one material. Only the textures that can show are bound, and so decoded.
type materialBuilder struct {
	*loadedMaterial
	builder  *builder
	source   *gltf.Material
	bindings []material.Binding
	err      error // the first

	addedMap, coatMap material.Map // see [materialBuilder.emissionBindings]
}

var noMap = material.Map{Texture: res.None}

func (m *materialBuilder) build(noNormals bool) {
	extensions := &m.source.Extensions
	m.Base, m.Emission, m.Reflectance, m.Lamp, m.N, m.K = res.None, res.None, res.None, res.None, res.None, res.None
	m.AlphaMap, m.emissionMap, m.addedMap, m.coatMap = noMap, noMap, noMap, noMap
	m.Interior = material.Interior{IOR: extensions.IOR.IOR, TintMap: noMap, Medium: medium.Medium{Absorption: res.None, Scattering: res.None, Color: res.None}}
	if isBareMedium(m.source) {
		m.invisible()
		return
	}
	m.DoubleSided = kernelBool(m.source.DoubleSided)
	if !m.source.DoubleSided {
		m.traits |= geometry.Culled
	}
	color, colorTexture := m.source.PBR.BaseColorFactor, m.source.PBR.BaseColorTexture
	legacy := m.source.Extensions.SpecularGlossiness
	if legacy != nil {
		color, colorTexture = legacy.DiffuseFactor, legacy.DiffuseTexture
	}
	m.alpha(color[3], colorTexture)
	rgb := rgbOf([3]float32(color[:3]))
	if m.source.Extensions.Unlit != nil {
		m.unlit(rgb, colorTexture)
		return
	}
	if noNormals && !transmits(m.source) {
		m.unlitWithEmission(rgb, colorTexture)
		return
	}

	m.needs.Normals = true
	if m.measuredSurface(&extensions.Spectra) {
		rgb = vec.Splat3(1)
	}
	if source := extensions.Spectra.Sellmeier; source != nil {
		m.sellmeier(source)
	}
	m.base(rgb, colorTexture)
	m.emission()
	if legacy != nil {
		m.specularGlossiness(legacy)
		return
	}
	m.transmission()
	m.specular()
	m.clearcoat()
	m.sheen()
}

func (m *materialBuilder) base(rgb vec.Vec3, texture *gltf.TextureInfo) {
	m.Factors.Base = rgb
	m.bind(material.BaseSlot, texture, srgbEncoded)
	if texture == nil {
		m.Base = recordingError(m, m.builder.reflectance)(rgb)
	}
	m.Factors.Normal = m.normalMap(material.NormalSlot, feature.NormalMap, m.source.NormalTexture)
}

// normalMap binds a normal texture, if there is one, and returns the factor that it multiplies.
func (m *materialBuilder) normalMap(slot material.Slot, f feature.Set, info *gltf.TextureInfo) vec.Vec3 {
	if info == nil {
		return vec.Vec3{}
	}
	m.Features |= f
	m.wantTangents(m.bind(slot, info, normalEncoded))
	return vec.V3(info.Scale, info.Scale, 1)
}

// wantTangents asks for a tangent space. The first to ask chooses the coordinates that it follows.
func (m *materialBuilder) wantTangents(follow material.Map) {
	if !m.needs.Tangents {
		follow.Texture, follow.U.Z, follow.V.Z = res.None, 0, 0 // so that a sliding texture makes no new ones
		m.needs.Tangents, m.needs.TangentMap = true, follow
	}
}

func (m *materialBuilder) alpha(factor float32, texture *gltf.TextureInfo) {
	if m.source.AlphaMode == gltf.AlphaOpaque {
		return
	}
	m.Features |= feature.Alpha
	m.traits |= geometry.Filtered
	m.Alpha, m.Cutoff, m.AlphaMap = factor, m.source.AlphaCutoff, m.textureMap(texture, srgbEncoded)
	if m.source.AlphaMode == gltf.AlphaBlend {
		m.Cutoff = -1
	}
}

// bind puts a texture, if there is one, in a slot.
func (m *materialBuilder) bind(slot material.Slot, info *gltf.TextureInfo, e encoding) material.Map {
	bound := m.textureMap(info, e)
	if !bound.Texture.Empty() {
		m.bindings = append(m.bindings, material.Binding{Slot: slot, Map: bound})
	}
	return bound
}

func (m *materialBuilder) textureMap(info *gltf.TextureInfo, e encoding) material.Map {
	if info == nil {
		return noMap
	}
	t, texCoord := info.Extensions.Transform, info.TexCoord
	if t.TexCoord != nil {
		texCoord = *t.TexCoord
	}
	sin, cos := math.Sincos(float64(t.Rotation))
	m.Features |= feature.Textures
	for m.needs.Tiling < max(f32.Abs(t.Scale[0]), f32.Abs(t.Scale[1])) { // in steps, so that an animated scale packs few times
		m.needs.Tiling *= 2
	}
	if m.builder.doc.SamplerOf(info.Index).MagFilter == gltf.Nearest { // the least error can change the texel
		m.needs.Tiling = f32.Far
	}
	return material.Map{
		Texture: recordingError(m, m.builder.texture)(textureKey{info.Index, e}),
		UVSet:   m.uvSet(texCoord),
		U:       vec.V3(float32(cos)*t.Scale[0], float32(sin)*t.Scale[1], t.Offset[0]),
		V:       vec.V3(float32(-sin)*t.Scale[0], float32(cos)*t.Scale[1], t.Offset[1]),
	}
}

// uvSet returns the kernel's UV set for the attribute TEXCOORD_n.
func (m *materialBuilder) uvSet(n int) uint32 {
	set := m.needs.UVSet(n)
	if set >= geometry.InlineUVSets {
		m.Features |= feature.MoreUVSets
	}
	return set
}

func (m *materialBuilder) fail(err error) {
	if m.err == nil {
		m.err = err
	}
}

// recordingError turns a step that can fail into one that leaves its error with the builder.
func recordingError[In, Out any](m *materialBuilder, step func(In) (Out, error)) func(In) Out {
	return func(in In) Out {
		out, err := step(in)
		m.fail(err)
		return out
	}
}
