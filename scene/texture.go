package scene

import (
	"fmt"
	"maps"
	"slices"

	"github.com/metatron-render/metatron/internal/bitmap"
	"github.com/metatron-render/metatron/internal/gltf"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/texture"
	"github.com/metatron-render/metatron/internal/srgb"
)

// encoding is how a texture's R, G and B stand for linear values. The slot decides it, not the image.
type encoding int

const (
	linearEncoded encoding = iota
	srgbEncoded
)

type textureKey struct {
	index    int
	encoding encoding
}

// textureSet is the textures that materials have asked for.
type textureSet struct {
	tags    map[textureKey]res.Tag[texture.Texture]
	waiting map[int][]*texture.Texture // by the image that they wait for
	decode  [2]res.Buf[float32]        // by encoding
}

func (s *textureSet) init(pool *res.Pool) {
	s.tags, s.waiting = map[textureKey]res.Tag[texture.Texture]{}, map[int][]*texture.Texture{}
	linear, curved := make([]float32, 256), make([]float32, 256)
	for i := range linear {
		linear[i], curved[i] = float32(i)/255, float32(srgb.Decode(float64(i)/255))
	}
	s.decode[linearEncoded], s.decode[srgbEncoded] = res.NewBuf(pool, linear), res.NewBuf(pool, curved)
}

// texture reserves a texture. Its texels come later, from [loader.imageTasks].
func (l *loader) texture(key textureKey) (res.Tag[texture.Texture], error) {
	set := &l.textures
	if set.tags == nil {
		set.init(l.pool)
	}
	if tag, ok := set.tags[key]; ok {
		return tag, nil
	}
	image := l.doc.Textures[key.index].Source
	if image == nil {
		return res.None, fmt.Errorf("textures[%d] has no PNG or JPEG image", key.index)
	}
	block, err := l.vectors.textures.Reserve(1)
	if err != nil {
		return res.None, err
	}
	sampler := l.doc.SamplerOf(key.index)
	block.Items[0] = texture.Texture{
		Decode: set.decode[key.encoding],
		WrapU:  wrapOf(sampler.WrapS), WrapV: wrapOf(sampler.WrapT),
		Nearest: flag(sampler.MagFilter == gltf.Nearest),
	}
	set.tags[key], set.waiting[*image] = block.Tag(0), append(set.waiting[*image], &block.Items[0])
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

// imageTasks returns a task for each image in use, which decodes it into the textures that share it.
func (l *loader) imageTasks() []func() error {
	var tasks []func() error
	for _, image := range slices.Sorted(maps.Keys(l.textures.waiting)) {
		tasks = append(tasks, func() error {
			data, err := l.doc.ImageData(image)
			if err != nil {
				return err
			}
			decoded, err := bitmap.Decode(data)
			if err != nil {
				return fmt.Errorf("%s: %w", imagePlace(l.doc, image), err)
			}
			texels := res.NewBuf(l.pool, decoded.Texels)
			for _, t := range l.textures.waiting[image] {
				t.Texels, t.Width, t.Height = texels, uint32(decoded.Width), uint32(decoded.Height)
			}
			return nil
		})
	}
	return tasks
}

func imagePlace(doc *gltf.Document, image int) string {
	if uri := doc.Images[image].URI; uri != "" && len(uri) < 200 { // a longer one holds the data itself
		return fmt.Sprintf("images[%d] (%q)", image, uri)
	}
	return fmt.Sprintf("images[%d]", image)
}
