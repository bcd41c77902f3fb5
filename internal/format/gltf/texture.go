package gltf

import (
	"cmp"
	"errors"
	"fmt"
)

// TextureInfo is a material's use of a texture.
type TextureInfo struct {
	Index    int     `required:"true" ref:"textures"`
	TexCoord int     // the n of the attribute TEXCOORD_n, which a primitive may lack
	Scale    float32 `default:"1"` // of a normal texture's x and y

	Extensions struct {
		Transform TextureTransform `key:"KHR_texture_transform"`
	}
}

// TextureTransform scales, turns and then moves texture coordinates.
type TextureTransform struct {
	Offset   [2]float32
	Rotation float32    // in radians; it turns the image clockwise
	Scale    [2]float32 `default:"[1,1]"`
	TexCoord *int       // replaces the texture's own
}

// Texture pairs an image with a sampler.
type Texture struct {
	Name    string
	Source  *int `ref:"images"` // nil if only an extension supplies the image
	Sampler *int `ref:"samplers"`

	Extensions struct {
		WebP   TextureSource `key:"EXT_texture_webp"`
		BasisU TextureSource `key:"KHR_texture_basisu"`
	}
}

// TextureSource is a texture's image in a format that needs an extension.
type TextureSource struct {
	Source *int `ref:"images"`
}

// ImageOf returns the image of a texture, or nil if it has none. A plain source comes first, since the
// others are usually lossy copies of it.
func (d *Document) ImageOf(texture int) *int {
	t := &d.Textures[texture]
	return cmp.Or(t.Source, t.Extensions.WebP.Source, t.Extensions.BasisU.Source)
}

// Sampler says how a texture is filtered and repeated.
type Sampler struct {
	Name      string
	MagFilter Filter
	MinFilter Filter
	WrapS     Wrap `default:"10497"`
	WrapT     Wrap `default:"10497"`
}

// SamplerOf returns the sampler of a texture, or the default one if it names none.
func (d *Document) SamplerOf(texture int) Sampler {
	if i := d.Textures[texture].Sampler; i != nil {
		return d.Samplers[*i]
	}
	return Sampler{WrapS: Repeat, WrapT: Repeat}
}

// Filter is a way to interpolate texels.
type Filter int

// The filters, by OpenGL's numbers.
const (
	AnyFilter            Filter = 0 // left to the renderer
	Nearest              Filter = 9728
	Linear               Filter = 9729
	NearestMipmapNearest Filter = 9984
	LinearMipmapNearest  Filter = 9985
	NearestMipmapLinear  Filter = 9986
	LinearMipmapLinear   Filter = 9987
)

func (f Filter) check() error {
	return oneOf(f, AnyFilter, Nearest, Linear,
		NearestMipmapNearest, LinearMipmapNearest, NearestMipmapLinear, LinearMipmapLinear)
}

// Wrap is what a texture does outside the unit square.
type Wrap int

// The wrap modes, by OpenGL's numbers.
const (
	Repeat         Wrap = 10497
	ClampToEdge    Wrap = 33071
	MirroredRepeat Wrap = 33648
)

func (w Wrap) check() error { return oneOf(w, Repeat, ClampToEdge, MirroredRepeat) }

// Image is the location of an encoded image.
type Image struct {
	Name       string
	URI        string `key:"uri"`
	BufferView *int   `ref:"bufferViews"`
	MimeType   string // often missing or wrong: trust the content
}

func (m *Image) check() error { return checkLocation(m.URI, m.BufferView) }

func checkLocation(uri string, bufferView *int) error {
	if uri == "" && bufferView == nil {
		return errors.New("has neither uri nor bufferView")
	}
	return nil
}

// ImageData returns the encoded bytes of an image, reading its file if it has one. They may be part
// of a buffer, so the caller must not change them.
func (d *Document) ImageData(image int) (data []byte, err error) {
	place := fmt.Sprintf("images[%d]", image)
	m := &d.Images[image]
	if m.BufferView == nil {
		return d.ReadFile(place, m.URI)
	}
	if data, err = d.viewData(*m.BufferView); err != nil {
		return nil, fmt.Errorf("%s: %w", place, err)
	}
	return data, nil
}
