package scene

import (
	"cmp"
	"context"
	"fmt"

	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/format/bitmap"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/envmap"
)

// maxFaceSide bounds the faces of an image-based light, whose six images are decoded together.
const maxFaceSide = 4096

// imageLight returns the index of the scene's light of EXT_lights_image_based, or nil.
func (h *hierarchy) imageLight() *int {
	if h.scene == nil {
		return nil
	}
	return h.scene.Extensions.ImageBased.Light
}

// environment returns the scene's own environment, if it has one and the options leave the choice open, and
// otherwise that of the options. It returns the last one, if that will do.
func (b *builder) environment(ctx context.Context, last *environment) (*environment, error) {
	index := b.placed.imageLight()
	if index == nil || cmp.Or(b.options.Environment, "auto") != "auto" {
		return readEnvironment(ctx, b.asset.source, last, &b.options, b.placed.hasLights)
	}
	env, err := b.readImageLight(ctx, *index)
	if err != nil {
		return nil, fmt.Errorf("%s: EXT_lights_image_based.lights[%d]: %w; another --env renders without it", b.asset.file, *index, err)
	}
	return env, nil
}

func (b *builder) readImageLight(ctx context.Context, index int) (*environment, error) {
	source := &b.doc.Extensions.ImageBased.Lights[index]
	// Babylon.js, the extension's reference, turns the direction that it looks up, and files are made for that.
	toCube := xform.FromColumns(source.Transform()).Mul(b.placed.upright().Inverse())
	key := environmentKey{
		imageLight: index, toCube: toCube, rotation: b.options.EnvironmentRotation,
		intensity: min(cmp.Or(b.options.EnvironmentIntensity, 1)*float64(source.Intensity), maxMagnitude),
	}
	if last := b.asset.imageLight; last != nil && last.key == key {
		return last, nil
	}
	var cube envmap.Cube
	for face, image := range source.SpecularImages[0] {
		data, err := b.doc.ImageData(image)
		if err != nil {
			return nil, err
		}
		if size := bitmap.Measure(data); max(size.Width, size.Height) > maxFaceSide {
			return nil, fmt.Errorf("%s is past the limit of %d texels on a side", imagePlace(b.doc, image), maxFaceSide)
		}
		if cube[face], err = bitmap.Decode(data); err != nil {
			return nil, fmt.Errorf("%s: %w", imagePlace(b.doc, image), err)
		}
	}
	image, err := cube.Map(ctx, toCube, b.options.Threads)
	if err != nil {
		return nil, err
	}
	b.asset.imageLight = &environment{key: key, pool: res.NewPool()}
	b.asset.imageLight.prepare(image)
	return b.asset.imageLight, nil
}
