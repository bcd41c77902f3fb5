package scene

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/metatron-render/metatron/internal/color"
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
		values := make([]float32, codes)
		for i := range values {
			value := float64(i) / float64(codes-1)
			if isSRGB {
				value = color.DecodeSRGB(value)
			}
			values[i] = float32(value)
		}
		return values, nil
	})
	return table
}

// texture reserves a texture. Its texels come later, from [builder.imageTasks].
func (b *builder) texture(key textureKey) (res.Tag[texture.Texture], error) {
	set := &b.textures
	if set.tags == nil {
		set.tags, set.waiting = map[textureKey]res.Tag[texture.Texture]{}, map[int][]waitingTexture{}
	}
	if tag, ok := set.tags[key]; ok {
		return tag, nil
	}
	image := b.doc.ImageOf(key.index)
	if image == nil {
		return res.None, fmt.Errorf("textures[%d] has no image in a supported format", key.index)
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
	set.tags[key], set.waiting[*image] = block.Tag(0), append(set.waiting[*image], waitingTexture{&block.Items[0], key.encoding})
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

// checkTexels refuses images that are too large together, before any is decoded.
func (b *builder) checkTexels() error {
	if len(b.textures.waiting)*bitmap.MaxTexels <= maxTexels {
		return nil
	}
	total := 0
	for image := range b.textures.waiting {
		texels, _ := b.asset.imageSizes.get(image, func() (int, error) {
			data, _ := b.doc.ImageData(image) // decoding it will give the error
			return bitmap.Texels(data), nil
		})
		if total += texels; total > maxTexels {
			return fmt.Errorf("the images are past the limit of %d texels in all", maxTexels)
		}
	}
	return nil
}

// imageTasks returns a task for each image in use, which decodes it into the textures that share it.
func (b *builder) imageTasks() []func() error {
	var tasks []func() error
	for _, image := range slices.Sorted(maps.Keys(b.textures.waiting)) {
		tasks = append(tasks, func() error { return b.fillTextures(image) })
	}
	return tasks
}

func (b *builder) fillTextures(image int) error {
	place := imagePlace(b.doc, image)
	decoded, err := b.asset.image(image)
	missing := b.options.AllowMissing && errors.Is(err, fs.ErrNotExist)
	switch {
	case missing:
		b.warnings.add(place, "the file is missing, so its textures are left out")
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%w; --allow-missing renders without it", err)
	case err != nil:
		return err
	case mislabelled(&b.doc.Images[image], decoded.Format):
		b.warnings.add(place, "its type is not what its name says, and is taken from its content")
	}
	for _, t := range b.textures.waiting[image] {
		if missing {
			decoded = &bitmap.Bitmap{Width: 1, Height: 1, Texels: []uint32{t.encoding.neutral()}}
		}
		codes := 1 << 8
		if decoded.Wide {
			codes = 1 << 16
		}
		t.Texels, t.Decode = res.NewBuf(b.pool, decoded.Texels), res.NewBuf(b.pool, b.asset.decodeTable(t.encoding, codes))
		t.Width, t.Height, t.SRGB = uint32(decoded.Width), uint32(decoded.Height), kernelBool(t.encoding == srgbEncoded)
	}
	return nil
}

func (a *asset) image(image int) (*bitmap.Bitmap, error) {
	return a.images.get(image, func() (*bitmap.Bitmap, error) {
		data, err := a.doc.ImageData(image)
		if err != nil {
			return nil, err
		}
		decoded, err := bitmap.Decode(data)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", imagePlace(a.doc, image), err)
		}
		return decoded, nil
	})
}

// mislabelled reports whether an image's MIME type or file name names another format than its own.
func mislabelled(image *gltf.Image, format string) bool {
	byExtension := map[string]string{".png": "image/png", ".jpg": "image/jpeg", ".jpeg": "image/jpeg", ".webp": "image/webp", ".ktx2": "image/ktx2"}
	return cmp.Or(image.MimeType, format) != format || cmp.Or(byExtension[strings.ToLower(filepath.Ext(image.URI))], format) != format
}

func imagePlace(doc *gltf.Document, image int) string {
	return withURI(fmt.Sprintf("images[%d]", image), doc.Images[image].URI)
}

// withURI adds a file's name to a place.
func withURI(place, uri string) string {
	if uri == "" || strings.HasPrefix(uri, "data:") {
		return place
	}
	return fmt.Sprintf("%s (%q)", place, uri)
}
