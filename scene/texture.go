package scene

import (
	"fmt"

	"github.com/metatron-render/metatron/internal/format/bitmap"
	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/texture"
)

// encoding is how a texture's R, G and B stand for linear values. The slot decides it, not the image.
type encoding int

const (
	linearEncoded encoding = iota
	srgbEncoded
	normalEncoded    // linear too, and a direction whose default is Z
	directionEncoded // likewise, with the default X and a strength in blue
)

// neutral returns the texel that changes nothing.
func (e encoding) neutral() uint32 {
	return [...]uint32{0xffffffff, 0xffffffff, 0xffff8080, 0xffff80ff}[e]
}

type textureKey struct {
	index    int
	encoding encoding
}

// textureSet is the textures that materials have asked for.
type textureSet struct {
	tags    map[textureKey]res.Tag[texture.Texture]
	waiting map[int][]waitingTexture // by image
}

type waitingTexture struct {
	*texture.Texture
	encoding encoding
}

// decodeTable returns the linear value of every code of 8 or 16 bits.
func (a *asset) decodeTable(e encoding, codes int) []float32 {
	isSRGB := e == srgbEncoded
	table, _ := a.decodeTables.get([2]int{int(kernelBool(isSRGB)), codes}, func() ([]float32, error) {
		return bitmap.LinearValues(codes, isSRGB), nil
	})
	return table
}

// texture reserves a texture. Its texels come later, from [builder.planImages].
func (b *builder) texture(key textureKey) (res.Tag[texture.Texture], error) {
	set := &b.textures
	if set.tags == nil {
		set.tags, set.waiting = map[textureKey]res.Tag[texture.Texture]{}, map[int][]waitingTexture{}
	}
	if tag, ok := set.tags[key]; ok {
		return tag, nil
	}
	image := b.doc.ImageOf(key.index)
	if image == nil && !b.options.AllowMissing {
		return res.None, fmt.Errorf("textures[%d] has no image in a supported format; --allow-missing renders without it", key.index)
	}
	block, err := reserveResources[texture.Texture](b, 0, 1)
	if err != nil {
		return res.None, err
	}
	sampler := b.doc.SamplerOf(key.index)
	block.Items[0] = texture.Texture{
		WrapU: wrapOf(sampler.WrapS), WrapV: wrapOf(sampler.WrapT),
		Nearest: kernelBool(sampler.MagFilter == gltf.Nearest),
	}
	set.tags[key] = block.Tag(0)
	if t := (waitingTexture{&block.Items[0], key.encoding}); image != nil {
		set.waiting[*image] = append(set.waiting[*image], t)
	} else {
		b.warnings.add(fmt.Sprintf("textures[%d]", key.index), "it has no image in a supported format, and is left out")
		b.leaveOut(t)
	}
	return block.Tag(0), nil
}

func wrapOf(wrap gltf.Wrap) texture.Wrap {
	switch wrap {
	case gltf.ClampToEdge:
		return texture.Clamp
	case gltf.MirroredRepeat:
		return texture.Mirror
	default:
		return texture.Repeat
	}
}

// setTexels gives a texture its image.
func (b *builder) setTexels(t waitingTexture, image *bitmap.Bitmap) {
	codes := 1 << 8
	if image.Wide {
		codes = 1 << 16
	}
	t.Texels, t.Decode = res.NewBuf(b.pool, image.Texels), res.NewBuf(b.pool, b.asset.decodeTable(t.encoding, codes))
	t.Width, t.Height, t.SRGB = uint32(image.Width), uint32(image.Height), kernelBool(t.encoding == srgbEncoded)
}

// leaveOut makes a texture one texel that changes nothing.
func (b *builder) leaveOut(t waitingTexture) {
	b.setTexels(t, &bitmap.Bitmap{Width: 1, Height: 1, Texels: []uint32{t.encoding.neutral()}})
}
