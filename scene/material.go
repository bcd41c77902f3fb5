package scene

import (
	"fmt"
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/gltf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/vec"
)

// loadedMaterial is a material with what its primitives must know of it.
type loadedMaterial struct {
	material.Material
	tag           res.Tag[geometry.Material]
	traits        geometry.Traits
	texCoords     []int // the n of the TEXCOORD_n in each of the kernel's UV sets
	needsTangents bool
	tangentMap    material.Map // whose coordinates made tangents follow
}

// material returns a primitive's material, converting it at its first use.
func (l *loader) material(index *int) (*loadedMaterial, error) {
	key, source := -1, (*gltf.Material)(nil)
	if index != nil {
		key, source = *index, &l.doc.Materials[*index]
	}
	if m := l.materials[key]; m != nil {
		return m, nil
	}
	if source == nil {
		source = new(gltf.DefaultMaterial())
	}
	b := materialBuilder{loader: l, source: source, loadedMaterial: &loadedMaterial{tangentMap: noMap}}
	b.build()
	if b.err == nil {
		b.Bindings = res.NewBuf(l.pool, b.bindings)
		b.tag, b.err = appendAs[geometry.Material](l.vectors.materials, b.Material)
	}
	if b.err != nil {
		return nil, fmt.Errorf("materials[%d]: %w", key, b.err)
	}
	l.root.Features |= b.Features
	l.materials[key] = b.loadedMaterial
	return b.loadedMaterial, nil
}

// materialBuilder converts one material. Only the textures that can show are bound, and so decoded.
type materialBuilder struct {
	*loadedMaterial
	loader   *loader
	source   *gltf.Material
	bindings []material.Binding
	err      error // the first
}

var noMap = material.Map{Texture: res.None}

func (b *materialBuilder) build() {
	b.Base, b.Emission, b.Interior = res.None, res.None, material.Interior{IOR: b.source.Extensions.IOR.IOR, Color: res.None}
	b.AlphaMap, b.EmissionMap, b.CoatMap = noMap, noMap, noMap
	if b.DoubleSided = flag(b.source.DoubleSided); !b.source.DoubleSided {
		b.traits |= geometry.Culled
	}
	color, colorTexture := b.source.PBR.BaseColorFactor, b.source.PBR.BaseColorTexture
	legacy := b.source.Extensions.SpecularGlossiness
	if legacy != nil {
		color, colorTexture = legacy.DiffuseFactor, legacy.DiffuseTexture
	}
	b.alpha(color[3], colorTexture)
	rgb := rgbOf([3]float32(color[:3]))
	if b.source.Extensions.Unlit != nil {
		b.unlit(rgb, colorTexture)
		return
	}

	b.base(rgb, colorTexture)
	b.emission()
	if legacy != nil {
		b.specularGlossiness(legacy)
		return
	}
	b.transmission()
	b.specular()
	b.clearcoat()
	b.sheen()
}

func (b *materialBuilder) base(rgb vec.Vec3, texture *gltf.TextureInfo) {
	b.Factors.Base = rgb
	if b.bind(material.BaseSlot, texture, srgbEncoded); texture == nil {
		b.Base = keep(b, b.loader.reflectance)(rgb)
	}
	b.Factors.Normal = b.normalMap(material.NormalSlot, feature.NormalMap, b.source.NormalTexture)
}

// normalMap binds a normal texture, if there is one, and returns the factor that it multiplies.
func (b *materialBuilder) normalMap(slot material.Slot, f feature.Set, info *gltf.TextureInfo) vec.Vec3 {
	if info == nil {
		return vec.Vec3{}
	}
	b.Features |= f
	b.wantTangents(b.bind(slot, info, linearEncoded))
	return vec.V3(info.Scale, info.Scale, 1)
}

// wantTangents asks for a tangent space. The first to ask chooses the coordinates that it follows.
func (b *materialBuilder) wantTangents(m material.Map) {
	if !b.needsTangents {
		b.needsTangents, b.tangentMap = true, m
	}
}

func (b *materialBuilder) alpha(factor float32, texture *gltf.TextureInfo) {
	if b.source.AlphaMode == gltf.AlphaOpaque {
		return
	}
	b.Features |= feature.Alpha
	b.traits |= geometry.Filtered
	b.Alpha, b.Cutoff, b.AlphaMap = factor, b.source.AlphaCutoff, b.textureMap(texture, srgbEncoded)
	if b.source.AlphaMode == gltf.AlphaBlend {
		b.Cutoff = -1
	}
}

func (b *materialBuilder) emission() {
	b.EmissionRGB = strength(b.source.EmissiveFactor, b.source.Extensions.EmissiveStrength.EmissiveStrength)
	if b.EmissionRGB.Greatest() > 0 {
		b.Features |= feature.EmissiveSurfaces
		b.Emission = keep(b, b.loader.illuminant)(b.EmissionRGB)
		b.EmissionMap = b.textureMap(b.source.EmissiveTexture, srgbEncoded)
	}
}

// unlit makes a black surface that glows with the base colour. It is not sampled as a light.
func (b *materialBuilder) unlit(rgb vec.Vec3, texture *gltf.TextureInfo) {
	b.Features |= feature.Unlit
	b.EmissionRGB, b.EmissionMap = rgb, b.textureMap(texture, srgbEncoded)
}

// bind puts a texture, if there is one, in a slot.
func (b *materialBuilder) bind(slot material.Slot, info *gltf.TextureInfo, e encoding) material.Map {
	m := b.textureMap(info, e)
	if !m.Texture.Empty() {
		b.bindings = append(b.bindings, material.Binding{Slot: slot, Map: m})
	}
	return m
}

func (b *materialBuilder) textureMap(info *gltf.TextureInfo, e encoding) material.Map {
	if info == nil {
		return noMap
	}
	t, texCoord := info.Extensions.Transform, info.TexCoord
	if t.TexCoord != nil {
		texCoord = *t.TexCoord
	}
	sin, cos := math.Sincos(float64(t.Rotation))
	b.Features |= feature.Textures
	return material.Map{
		Texture: keep(b, b.loader.texture)(textureKey{info.Index, e}),
		UVSet:   b.uvSet(texCoord),
		U:       vec.V3(float32(cos)*t.Scale[0], float32(sin)*t.Scale[1], t.Offset[0]),
		V:       vec.V3(float32(-sin)*t.Scale[0], float32(cos)*t.Scale[1], t.Offset[1]),
	}
}

// uvSet returns the kernel's UV set for the attribute TEXCOORD_n.
func (b *materialBuilder) uvSet(n int) uint32 {
	if set := slices.Index(b.texCoords, n); set >= 0 {
		return uint32(set)
	}
	if len(b.texCoords) == len(geometry.Primitive{}.UVs) {
		b.fail(fmt.Errorf("its textures use more than %d sets of texture coordinates", len(b.texCoords)))
		return 0
	}
	b.texCoords = append(b.texCoords, n)
	return uint32(len(b.texCoords) - 1)
}

func (b *materialBuilder) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

// keep turns a step that can fail into one that leaves its error with the builder.
func keep[In, Out any](b *materialBuilder, step func(In) (Out, error)) func(In) Out {
	return func(in In) Out {
		out, err := step(in)
		b.fail(err)
		return out
	}
}
