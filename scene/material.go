package scene

import (
	"fmt"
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
	tag        res.Tag[geometry.Material]
	traits     geometry.Traits
	texCoords  []int // the n of the TEXCOORD_n in each of the kernel's UV sets
	tangentSet int   // the UV set that tangents follow, or -1 if it needs none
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
	b := materialBuilder{loader: l, source: source, loadedMaterial: &loadedMaterial{tangentSet: -1}}
	b.base()
	b.specular()
	b.alpha()
	b.emission()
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

func (b *materialBuilder) base() {
	pbr := &b.source.PBR
	b.Factors.Base, b.Base = rgbOf([3]float32(pbr.BaseColorFactor[:3])), res.None
	if b.bind(material.BaseSlot, pbr.BaseColorTexture, srgbEncoded); pbr.BaseColorTexture == nil {
		b.Base = keep(b, b.loader.reflectance)(b.Factors.Base)
	}
	if normal := b.source.NormalTexture; normal != nil {
		b.Features |= feature.NormalMap
		b.Factors.Normal = vec.V3(normal.Scale, normal.Scale, 1)
		b.tangentSet = int(b.bind(material.NormalSlot, normal, linearEncoded).UVSet)
	}
	if b.DoubleSided = flag(b.source.DoubleSided); !b.source.DoubleSided {
		b.traits |= geometry.Culled
	}
}

func (b *materialBuilder) specular() {
	pbr, specular, f := &b.source.PBR, &b.source.Extensions.Specular, &b.Factors
	if pbr.MetallicFactor == 0 && specular.SpecularFactor == 0 {
		return
	}
	b.Features |= feature.Specular
	f.Metallic, f.Roughness, f.IOR = pbr.MetallicFactor, pbr.RoughnessFactor, 1.5
	f.Specular, f.SpecularColor = specular.SpecularFactor, rgbOf(specular.SpecularColorFactor)
	b.bind(material.MetallicRoughnessSlot, pbr.MetallicRoughnessTexture, linearEncoded)
	b.bind(material.SpecularSlot, specular.SpecularTexture, linearEncoded)
	b.bind(material.SpecularColorSlot, specular.SpecularColorTexture, srgbEncoded)
}

func (b *materialBuilder) alpha() {
	b.AlphaMap.Texture = res.None
	if b.source.AlphaMode == gltf.AlphaOpaque {
		return
	}
	b.Features |= feature.Alpha
	b.traits |= geometry.Filtered
	b.Alpha, b.Cutoff = b.source.PBR.BaseColorFactor[3], b.source.AlphaCutoff
	if b.source.AlphaMode == gltf.AlphaBlend {
		b.Cutoff = -1
	}
	b.AlphaMap = b.textureMap(b.source.PBR.BaseColorTexture, srgbEncoded)
}

func (b *materialBuilder) emission() {
	b.Emission, b.EmissionMap.Texture = res.None, res.None
	b.EmissionRGB = strength(b.source.EmissiveFactor, b.source.Extensions.EmissiveStrength.EmissiveStrength)
	if b.EmissionRGB.Greatest() > 0 {
		b.Features |= feature.EmissiveSurfaces
		b.Emission = keep(b, b.loader.illuminant)(b.EmissionRGB)
		b.EmissionMap = b.textureMap(b.source.EmissiveTexture, srgbEncoded)
	}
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
		return material.Map{Texture: res.None}
	}
	set := slices.Index(b.texCoords, info.TexCoord)
	if set < 0 {
		if set = len(b.texCoords); set == len(geometry.Primitive{}.UVs) {
			b.fail(fmt.Errorf("its textures use more than %d sets of texture coordinates", set))
			return material.Map{Texture: res.None}
		}
		b.texCoords = append(b.texCoords, info.TexCoord)
	}
	b.Features |= feature.Textures
	return material.Map{Texture: keep(b, b.loader.texture)(textureKey{info.Index, e}), UVSet: uint32(set)}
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
