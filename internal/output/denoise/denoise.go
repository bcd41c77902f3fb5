// Package denoise removes the Monte Carlo noise from a finished render. docs/denoising.md describes the method.
package denoise

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/metatron-render/metatron/internal/base/f32"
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

// AOVs lists the layers that [Denoise] reads, besides the transmittance.
func AOVs() []string { return []string{"albedo", "normal", "variance", "error", "guide_error"} }

// Denoise returns the image with its colour, its alpha and any layer of transmittance denoised, and with the
// layer [NoisyLayer]. The other layers are shared with the input, which is not changed. It needs the albedo, the
// normal and the variance, and does better with all of [AOVs]. The result does not depend on threads.
func Denoise(ctx context.Context, in Image, threads int) (Image, error) {
	if err := in.check(); err != nil {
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

// planes are the channels of a layer.
type planes [][]float32

// planes returns the channels of a layer that the letters name, or nil if any is missing.
func (img *Image) planes(layer, letters string) planes {
	var found planes
	for _, letter := range letters {
		plane := img.Layers[layer+"."+string(letter)]
		if plane == nil {
			return nil
		}
		found = append(found, plane)
	}
	return found
}

// addPlanes gives the image a new layer of zeros.
func (img *Image) addPlanes(layer, letters string) planes {
	for _, letter := range letters {
		img.Layers[layer+"."+string(letter)] = make([]float32, img.Width*img.Height)
	}
	return img.planes(layer, letters)
}

// at returns three channels of a pixel, or one channel three times. What is not finite is zero.
func (p planes) at(i int) vec.Vec3 {
	var v vec.Vec3
	if len(p) == 1 {
		v = vec.Splat3(p[0][i])
	} else {
		v = vec.V3(p[0][i], p[1][i], p[2][i])
	}
	if !v.IsFinite() {
		return vec.Vec3{}
	}
	return v
}

func (img *Image) keepNoisy() {
	noisy := img.addPlanes(NoisyLayer, "RGBA")
	for i, v := range img.Pix {
		noisy[i%4][i/4] = v
	}
}

func (img *Image) denoiseColor(f *filter) {
	f.run(&signal{
		value:    img.planes(NoisyLayer, "RGB").at,
		variance: img.planes("variance", "RGB"),
		errors:   img.planes("error", "RGB"),
	}, func(i int, rgb vec.Vec3) {
		img.Pix[4*i], img.Pix[4*i+1], img.Pix[4*i+2] = rgb.X, rgb.Y, rgb.Z
	})
}

// denoiseMatte denoises the transmittance, or else 1 - alpha, and changes alpha by as much. Alpha has been
// clipped to its range, and the transmittance has not, so only the latter averages to the right value.
func (img *Image) denoiseMatte(f *filter) {
	variance := img.planes("variance", "A")
	if variance == nil || !slices.ContainsFunc(variance[0], func(v float32) bool { return v > 0 }) {
		return
	}
	alpha := img.planes(NoisyLayer, "A")
	noisy := func(i int) vec.Vec3 { return vec.Splat3(1).Sub(alpha.at(i)) }
	var denoised planes
	if transmittance := img.planes("transmittance", "RGB"); transmittance != nil {
		noisy, denoised = transmittance.at, img.addPlanes("transmittance", "RGB")
		for c := range denoised {
			copy(denoised[c], transmittance[c])
		}
	}
	f.run(&signal{value: noisy, variance: variance, errors: img.planes("error", "A"), matte: true}, func(i int, t vec.Vec3) {
		change := f32.Saturate(noisy(i).Luminance()) - f32.Saturate(t.Luminance())
		img.Pix[4*i+3] = f32.Saturate(alpha.at(i).X + change)
		if denoised != nil {
			denoised[0][i], denoised[1][i], denoised[2][i] = t.X, t.Y, t.Z
		}
	})
}
