// Package denoise removes the Monte Carlo noise from a finished render. docs/denoising.md describes the method.
package denoise

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// Image is a render with its AOVs.
type Image struct {
	Width, Height int
	Pix           []float32            // premultiplied R, G, B and A for each pixel, by rows
	Layers        map[string][]float32 // by the names of an EXR file's channels
}

// NoisyLayer is the layer that keeps the colour and alpha as they were rendered.
const NoisyLayer = "noisy"

// AOVs lists the layers that [Denoise] reads, besides "transmittance" and "transmittance_error".
func AOVs() []string { return []string{"albedo", "normal", "variance", "error", "guide_error"} }

// Denoise returns the image with its colour, its alpha and any layer of transmittance denoised, and with the
// layer [NoisyLayer]. The other layers are shared with the input, which is not changed. It needs the albedo, the
// normal and the variance, and does better with all of [AOVs]. The result does not depend on threads.
func Denoise(ctx context.Context, in Image, threads int) (Image, error) {
	if err := in.check(); err != nil {
		return Image{}, err
	}
	if err := memory.Check("denoising", Bytes(in.Width*in.Height)); err != nil {
		return Image{}, err
	}
	out := Image{in.Width, in.Height, slices.Clone(in.Pix), maps.Clone(in.Layers)}
	again := in.planes(NoisyLayer, "RGBA") != nil
	if !again {
		out.keepNoisy()
	}
	f := newFilter(grid{ctx, threads, in.Width, in.Height}, &in)
	out.denoiseColor(f)
	if !again { // the noisy transmittance was not kept
		out.denoiseMatte(f)
	}
	if err := ctx.Err(); err != nil {
		return Image{}, err
	}
	return out, nil
}

// Bytes returns the most memory that [Denoise] takes besides its input.
func Bytes(pixels int) int {
	const result, scratch = 16 + 16 + 12, 16 + 4 + 4 + 16 // the last is for what single steps hold
	return memory.Of[pixel](pixels) + (result+scratch)*pixels
}

func (img *Image) check() error {
	pixels := img.Width * img.Height
	if img.Width < 1 || img.Height < 1 || len(img.Pix) != 4*pixels {
		return fmt.Errorf("%d values are not the pixels of an image of %dx%d", len(img.Pix), img.Width, img.Height)
	}
	for _, name := range slices.Sorted(maps.Keys(img.Layers)) {
		if len(img.Layers[name]) != pixels {
			return fmt.Errorf("channel %q has %d pixels, not %d", name, len(img.Layers[name]), pixels)
		}
	}
	var missing []string
	for _, layer := range [][2]string{{"albedo", "RGB"}, {"normal", "XYZ"}, {"variance", "RGB"}} {
		if img.planes(layer[0], layer[1]) == nil {
			missing = append(missing, layer[0])
		}
	}
	if missing != nil {
		return fmt.Errorf("denoising needs layers that the image lacks: %s; render it with --aov %s",
			strings.Join(missing, ", "), strings.Join(AOVs(), ","))
	}
	return nil
}

func (img *Image) keepNoisy() {
	noisy := img.addPlanes(NoisyLayer, "RGBA")
	for c, plane := range noisy {
		for i := range plane {
			plane[i] = img.Pix[4*i+c]
		}
	}
}

func (img *Image) denoiseColor(f *filter) {
	f.run(&signal{
		value:    img.planes(NoisyLayer, "RGB").at,
		variance: img.planes("variance", "RGB").at,
		errors:   img.planes("error", "RGB").reader(),
	}, func(i int, rgb vec.Vec3) {
		img.Pix[4*i], img.Pix[4*i+1], img.Pix[4*i+2] = rgb.X, rgb.Y, rgb.Z
	})
}
