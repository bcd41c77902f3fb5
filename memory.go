package metatron

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/backend/devicename"
	"github.com/metatron-render/metatron/internal/backend/learn"
	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/load/census"
	"github.com/metatron-render/metatron/internal/output/aov"
	"github.com/metatron-render/metatron/internal/output/denoise"
)

// withinMemory runs one render under its limit. What earlier images have left behind must not decide whether it
// fits, so if it is refused before it traces, the renderer lets go of that and tries again.
func (r *Renderer) withinMemory(options Options, render func(Options) (*Image, error)) (*Image, error) {
	defer memory.Cap(options.MaxMemory)()
	used, traced := r.device != nil, false
	first := options
	first.Progress = func(done float64) {
		traced = true
		options.Progress(done)
	}
	img, err := render(first)
	if !errors.Is(err, ErrMemory) || !used || traced {
		return img, err
	}
	if err := r.Close(); err != nil {
		return nil, err
	}
	return render(options)
}

// expect tells the loader what the render will need besides the scene. A side of the image that is left to the
// camera is not known yet, so it is left to [checkImageMemory].
func (r *Renderer) expect(ctx context.Context, o *Options) context.Context {
	width, height := o.Width, o.Height
	if width == 0 && height == 0 {
		width, height = defaultWidth, defaultWidth*3/4
	}
	later := census.Render{Image: o.imageBytes(cmp.Or(width, 1), cmp.Or(height, 1)), PerInstance: backend.InstanceBytes}
	if r.device.id.Kind != devicename.Vulkan || o.isPhoto() { // a photo is metered on the CPU
		later.PerElement = backend.ElementBytes
	}
	return census.Expect(ctx, later)
}

// checkImageMemory refuses an image that cannot fit beside its scene.
func checkImageMemory(p *prepared, o *Options) error {
	width, height := int(p.job.Width), int(p.job.Height)
	if err := memory.Check(fmt.Sprintf("an image of %dx%d", width, height), o.imageBytes(width, height)); err != nil {
		return fmt.Errorf("%w; give a smaller --size", err)
	}
	return nil
}

// imageBytes returns the most that the film, the pilot render, the image and its outputs take at any one time.
func (o *Options) imageBytes(width, height int) int {
	pixels, names := width*height, o.filmAOVs()
	if pixels > maxPixels { // which has an error of its own
		return 0
	}
	filmSize, channels := memory.Of[film.Pixel](pixels), len(colorChannels)+aov.CountChannels(names)
	if aov.NeedGuides(names) {
		filmSize += memory.Of[film.Guide](pixels)
	}
	image := memory.Of[float32](channels * pixels)
	peak := image + max(filmSize, exrBytes(pixels, channels), pictureBytes(pixels))
	if o.Preview != nil {
		peak += image
	}
	if job := (&path.Job{Width: uint32(width), Height: uint32(height), MaxDepth: uint32(o.MaxDepth)}); o.learns(job) {
		peak = max(peak, filmSize+learn.Bytes(job.Width, job.Height))
	}
	if o.Checkpoint != "" { // it is read whole
		peak = max(peak, 2*filmSize)
	}
	if o.Denoise && o.Shard.Count == 0 {
		peak = max(peak, image+denoise.Bytes(pixels))
	}
	return peak
}

// exrBytes is what writing an EXR file takes: the colour as planes, and the file if nothing compresses.
func exrBytes(pixels, channels int) int {
	return memory.Of[float32]((len(colorChannels) + channels) * pixels)
}

// pictureBytes is what writing a picture takes: the pixels in Rec. 709, their luminance for metering, the bytes,
// and the file.
func pictureBytes(pixels int) int { return (16 + 8 + 4 + 12) * pixels }
