package compare

import (
	"cmp"
	"image"
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/color"
	"github.com/metatron-render/metatron/internal/color/tonemap"
	"github.com/metatron-render/metatron/internal/format/exr"
)

// The channels of an image.
const (
	channelNames = "RGBA"
	alpha        = 3
)

// Image is one side of a comparison.
type Image struct {
	Width, Height int
	// Settings are the text attributes of its file.
	Settings map[string]string

	mean          [4][]float32 // linear and premultiplied
	variance      [3][]float32 // of each colour's mean; nil if it is not known
	transmittance [3][]float32 // of a backdrop; nil if it is not known
	samples       int          // for each pixel; 0 if it is not known
	adaptive      bool         // pixels may have stopped short of that count
	half          bool         // colour has the precision of 16-bit floats

	// display is how a picture, such as a PNG, was tone-mapped. It is nil for radiance.
	display *tonemap.Display
	// denoised is the finished image of a file whose noisy layer this is. A denoised picture is its own.
	denoised *Image
}

// Render is a render that is still in memory.
type Render struct {
	Width, Height int
	// Pix holds premultiplied R, G, B and A for each pixel, by rows.
	Pix []float32
	// Layers holds further channels by their names in an EXR file. Only "variance" and "noisy" are used.
	Layers map[string][]float32
	// Chromaticities are those of Pix, or nil for Rec. 709.
	Chromaticities *[4][2]float32
	// Samples is the most that a pixel took, and Paths is the sum over all the pixels.
	Samples int
	Paths   uint64
}

// FromRender returns a render as [Read] would return its EXR file.
func FromRender(render *Render) *Image {
	img := blank(render.Width, render.Height)
	img.samples = render.Samples
	img.adaptive = render.Paths < uint64(img.Width*img.Height)*uint64(img.samples)
	for i, v := range render.Pix {
		img.mean[i%4][i/4] = v
	}
	layer := func(name string) []float32 { return render.Layers[name] }
	if noisy, ok := noisyPlanes(layer); ok {
		img.mean = noisy
	}
	img.findLayers(layer)
	img.toRec709(render.Chromaticities)
	return img
}

func blank(width, height int) *Image {
	img := &Image{Width: width, Height: height}
	for c := range img.mean {
		img.mean[c] = make([]float32, width*height)
	}
	return img
}

// noisyPlanes returns the colour and alpha of a denoised render as they were before, if it is one.
func noisyPlanes(layer func(name string) []float32) (planes [4][]float32, ok bool) {
	for c, letter := range channelNames {
		if planes[c] = layer("noisy." + string(letter)); planes[c] == nil {
			return planes, false
		}
	}
	return planes, true
}

func (img *Image) findLayers(layer func(name string) []float32) {
	if r, g, b := layer("variance.R"), layer("variance.G"), layer("variance.B"); r != nil && g != nil && b != nil {
		img.variance = [3][]float32{r, g, b}
	}
}

// toRec709 converts the colour from other primaries, unless they are nil. How the channels vary together
// is not known, so their variance is given the most that it can be.
func (img *Image) toRec709(primaries *[4][2]float32) {
	if primaries == nil {
		return
	}
	unit := exr.Image{Width: 3, Height: 1, Chromaticities: (*exr.Chromaticities)(primaries), Channels: []exr.Channel{
		{Name: "R", Pixels: []float32{1, 0, 0}}, {Name: "G", Pixels: []float32{0, 1, 0}}, {Name: "B", Pixels: []float32{0, 0, 1}},
	}}
	r, g, b, _ := unit.RGB() // the primaries are a render's, or those of a file that has been converted once
	convert := func(planes [][]float32, term func(weight, v float32) float32, finish func(float32) float32) {
		old := slices.Clone(planes)
		for c, row := range [][]float32{r, g, b} {
			planes[c] = make([]float32, len(old[c]))
			for i := range planes[c] {
				planes[c][i] = finish(term(row[0], old[0][i]) + term(row[1], old[1][i]) + term(row[2], old[2][i]))
			}
		}
	}
	convert(img.mean[:3], func(weight, v float32) float32 { return weight * v }, func(v float32) float32 { return v })
	if img.hasVariance() {
		convert(img.variance[:], func(weight, v float32) float32 { return f32.Abs(weight) * f32.SafeSqrt(v) }, f32.Sqr)
	}
}

func (img *Image) hasVariance() bool { return img.variance[0] != nil }

// fromPicture takes sRGB with straight alpha, as levels from 0 to white.
func fromPicture(width, height int, display tonemap.Display, white int, level func(pixel, channel int) int) *Image {
	linear := make([]float32, white+1)
	for v := range linear {
		linear[v] = float32(color.DecodeSRGB(float64(v) / float64(white)))
	}
	img := blank(width, height)
	img.display = &display
	for i := range width * height {
		img.mean[alpha][i] = float32(level(i, alpha)) / float32(white)
		for c := range alpha {
			img.mean[c][i] = linear[level(i, c)] * img.mean[alpha][i]
		}
	}
	return img
}

// Picture returns the image for a report. Radiance is tone-mapped as in a default PNG, and what is
// not finite is black.
func (img *Image) Picture() image.Image {
	if img.display != nil {
		return img.develop(tonemap.Display{Tonemap: "linear"})
	}
	return img.develop(tonemap.Display{})
}

// Radiance returns a copy of the pixels as premultiplied RGBA in linear Rec. 709. It returns nil for an
// image that is already tone-mapped, such as a PNG. Of a denoised file, it gives the finished image.
func (img *Image) Radiance() []float32 {
	if img.display != nil {
		return nil
	}
	return cmp.Or(img.denoised, img).interleaved()
}

func (img *Image) interleaved() []float32 {
	rgba := make([]float32, 4*img.Width*img.Height)
	for i := range rgba {
		rgba[i] = img.mean[i%4][i/4]
	}
	return rgba
}

// develop takes valid settings.
func (img *Image) develop(display tonemap.Display) *image.NRGBA {
	rgba := img.interleaved()
	for i, v := range rgba {
		if !finite(v) {
			rgba[i] = 0
		}
	}
	picture, _ := display.Develop(&tonemap.Radiance{Width: img.Width, Height: img.Height, RGBA: rgba, Transmittance: img.transmittance})
	return picture
}

// shownLike returns the image as a picture, if it is radiance and the other is a picture.
func (img *Image) shownLike(other *Image) *Image {
	if img.display != nil || other.display == nil {
		return img
	}
	if img.denoised != nil && other.denoised != nil {
		img = img.denoised
	}
	pix := img.develop(*other.display).Pix
	shown := fromPicture(img.Width, img.Height, *other.display, math.MaxUint8, func(i, c int) int { return int(pix[4*i+c]) })
	shown.samples, shown.adaptive = img.samples, img.adaptive
	return shown
}

// largestHalf is what brighter values become in 16-bit floats.
const largestHalf = 65504

// clippedLike returns the image clipped where the other's 16-bit floats were.
func (img *Image) clippedLike(other *Image) *Image {
	if img.half || !other.half {
		return img
	}
	clipped := *img
	for c, plane := range img.mean[:alpha] {
		clipped.mean[c] = slices.Clone(plane)
		for i, v := range other.mean[c] {
			if v == largestHalf || v == -largestHalf {
				clipped.mean[c][i] = min(max(plane[i], -largestHalf), largestHalf)
			}
		}
	}
	return &clipped
}

// broken lists the pixels that hold a NaN or an infinity, or a variance that is NaN. An infinite
// variance is only a square that overflowed.
func (img *Image) broken() (pixels []int) {
	for i := range img.Width * img.Height {
		sound := finite(img.mean[alpha][i])
		for c, variance := range img.variance {
			sound = sound && finite(img.mean[c][i]) && (variance == nil || !math.IsNaN(float64(variance[i])))
		}
		if !sound {
			pixels = append(pixels, i)
		}
	}
	return pixels
}

// brightest returns the largest magnitude among a pixel's R, G and B.
func (img *Image) brightest(i int) float64 {
	r, g, b := img.mean[0][i], img.mean[1][i], img.mean[2][i]
	return float64(max(r, -r, g, -g, b, -b))
}

func finite(v float32) bool { return math.Abs(float64(v)) <= math.MaxFloat32 }
