package metatron

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/metatron-render/metatron/internal/base/profile"
	"github.com/metatron-render/metatron/internal/output/denoise"
	"github.com/metatron-render/metatron/internal/output/photo"
	"github.com/metatron-render/metatron/internal/output/record"
)

// Denoise does to a finished image what [Options.Denoise] does: it replaces Pix, and keeps the old pixels in
// the layer "noisy". The image needs the AOVs "albedo", "normal" and "variance", and comes out better with
// "error" and "guide_error" too. After an error it is unchanged.
func (img *Image) Denoise(ctx context.Context) error {
	if img.settings[record.Shard] != "" {
		return errors.New("a shard cannot be denoised alone: merge the shards first")
	}
	defer profile.Begin(ctx, "denoise")()
	out, err := denoise.Denoise(ctx, denoise.Image{Width: img.Width, Height: img.Height, Pix: img.Pix, Layers: img.Layers}, img.threads)
	if err != nil {
		return err
	}
	noisy := img.matte()
	img.Pix, img.Layers, img.settings = out.Pix, out.Layers, img.settings.With(record.Settings{record.Denoise: "true"})
	if t := noisy.Transmittance; img.settings[record.PhotoShadow] == softShadow && t[0] != nil && t[1] != nil && t[2] != nil {
		normal := [3][]float32{img.Layers["normal.X"], img.Layers["normal.Y"], img.Layers["normal.Z"]}
		photo.SmoothShadow(img.Width, img.Height, noisy, img.matte(), normal)
	}
	return nil
}

// denoiseIfAsked denoises a whole image whose settings ask for it, and drops the layers that only served that.
// A shard keeps them for [Merge].
func (img *Image) denoiseIfAsked(ctx context.Context) error {
	if img.settings[record.Denoise] != "true" || img.settings[record.Shard] != "" {
		return nil
	}
	if err := img.Denoise(ctx); err != nil {
		return err
	}
	wanted := append(strings.Split(img.settings[record.AOVs], ","), denoise.NoisyLayer)
	maps.DeleteFunc(img.Layers, func(channel string, _ []float32) bool {
		layer, _, _ := strings.Cut(channel, ".")
		return !slices.Contains(wanted, layer)
	})
	return nil
}

// filmAOVs returns the AOVs that were asked for, and those that denoising reads.
func (o *Options) filmAOVs() []string {
	if !o.Denoise {
		return o.AOVs
	}
	names := slices.Concat(o.AOVs, denoise.AOVs())
	if o.Transparent || slices.Contains(names, "transmittance") {
		names = append(names, "transmittance", "transmittance_error")
	}
	return slices.Compact(slices.Sorted(slices.Values(names)))
}
