package scene

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/parallel"
	"github.com/metatron-render/metatron/internal/format/bitmap"
	"github.com/metatron-render/metatron/internal/format/gltf"
)

// imageKey is an image as it is kept. The other fields are zero unless it is shrunk, in which case the result depends
// on whether a texture reads it as sRGB.
type imageKey struct {
	image, maxSide int
	isSRGB         bool
}

func (b *builder) imageKeyOf(image int, size bitmap.Size, e encoding) imageKey {
	if size.Within(b.options.MaxTextureSize) == size {
		return imageKey{image: image}
	}
	return imageKey{image, b.options.MaxTextureSize, e == srgbEncoded}
}

// planImages measures the images in use, and adds them to the census. It returns a task for each, which decodes it
// into the textures that share it.
func (b *builder) planImages(ctx context.Context) (tasks []func() error, err error) {
	images := slices.Sorted(maps.Keys(b.textures.waiting))
	sizes := make([]bitmap.Size, len(images))
	err = parallel.For(ctx, min(b.options.Threads, mostReaders), len(images), func(i int) (err error) {
		sizes[i], err = b.asset.imageSize(images[i])
		return err
	})
	if err != nil {
		return nil, err
	}
	texels := 0
	for i, image := range images {
		size, kept, peak := sizes[i], sizes[i].Within(b.options.MaxTextureSize), 0
		if texels += kept.Width * kept.Height; texels > maxTexels {
			return nil, fmt.Errorf("the images are past the limit of %d texels in all; --max-texture-size shrinks them", maxTexels)
		}
		counted := map[imageKey]bool{}
		for _, t := range b.textures.waiting[image] {
			if key := b.imageKeyOf(image, size, t.encoding); !counted[key] && !b.asset.images.has(key) {
				counted[key], b.census.Images, peak = true, append(b.census.Images, size), size.Peak(key.maxSide)
			}
		}
		tasks = append(tasks, func() error {
			return memory.Do(imagePlace(b.doc, image), peak, func() error { return b.fillTextures(image, size) })
		})
	}
	return tasks, nil
}

// mostReaders bounds the files that are in memory together while they are measured.
const mostReaders = 4

// imageSize returns the zero size for an image that is at fault: decoding it will give the error.
func (a *asset) imageSize(image int) (bitmap.Size, error) {
	return a.imageSizes.get(image, func() (bitmap.Size, error) {
		data, err := a.doc.ImageData(image)
		if errors.Is(err, memory.ErrExceeded) {
			return bitmap.Size{}, err
		}
		return bitmap.Measure(data), nil
	})
}

func (b *builder) fillTextures(image int, size bitmap.Size) error {
	place := imagePlace(b.doc, image)
	for _, t := range b.textures.waiting[image] {
		decoded, err := b.asset.image(b.imageKeyOf(image, size, t.encoding))
		switch {
		case errors.Is(err, fs.ErrNotExist) && b.options.AllowMissing:
			b.warnings.add(place, "the file is missing, so its textures are left out")
			b.leaveOut(t)
			continue
		case errors.Is(err, fs.ErrNotExist):
			return fmt.Errorf("%w; --allow-missing renders without it", err)
		case err != nil:
			return err
		case mislabelled(&b.doc.Images[image], decoded.Format):
			b.warnings.add(place, "its type is not what its name says, and is taken from its content")
		}
		b.setTexels(t, decoded)
	}
	return nil
}

func (a *asset) image(key imageKey) (*bitmap.Bitmap, error) {
	return a.images.get(key, func() (*bitmap.Bitmap, error) {
		data, err := a.doc.ImageData(key.image)
		if err != nil {
			return nil, err
		}
		decoded, err := bitmap.Decode(data)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", imagePlace(a.doc, key.image), err)
		}
		return decoded.Shrink(key.maxSide, key.isSRGB), nil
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
