package gltftest

import (
	"bytes"
	"image"
	"image/png"
)

// Material adds a material made of the given fields, such as those from [Matte].
func (b *Builder) Material(fields ...Object) int { return b.Add("materials", fields...) }

// PBR returns the fields that set members of a material's pbrMetallicRoughness.
func PBR(fields Object) Object { return Object{"pbrMetallicRoughness": fields} }

// Plastic returns a dielectric with a linear base colour under a clear specular layer.
func Plastic(r, g, b, roughness float64) Object {
	return PBR(Object{"baseColorFactor": []float64{r, g, b, 1}, "metallicFactor": 0, "roughnessFactor": roughness})
}

// Metal returns a conductor with the given reflectance at normal incidence.
func Metal(r, g, b, roughness float64) Object {
	return Plastic(r, g, b, roughness).With(PBR(Object{"metallicFactor": 1}))
}

// Matte returns a Lambertian material with the given albedo.
func Matte(r, g, b float64) Object {
	return Plastic(r, g, b, 1).With(Extension("KHR_materials_specular", Object{"specularFactor": 0}))
}

// Glow returns a material that reflects nothing and emits the given radiance, which may exceed 1.
func Glow(r, g, b float64) Object {
	strength := max(r, g, b, 1)
	return Matte(0, 0, 0).With(
		Object{"emissiveFactor": []float64{r / strength, g / strength, b / strength}},
		Extension("KHR_materials_emissive_strength", Object{"emissiveStrength": strength}))
}

// Texture embeds an image as a PNG, with a sampler of the given fields. It returns the value for a
// material's baseColorTexture or the like.
func (b *Builder) Texture(img image.Image, sampler ...Object) Object {
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, img); err != nil {
		b.fail(err)
	}
	source := b.Add("images", Object{"bufferView": b.View(encoded.Bytes()), "mimeType": "image/png"})
	return Object{"index": b.Add("textures", Object{"source": source, "sampler": b.Add("samplers", sampler...)})}
}
