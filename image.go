package metatron

import (
	"cmp"
	"fmt"
	"image"
	"io"
	"math"
	"strconv"

	"github.com/metatron-render/metatron/internal/exr"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/pngtext"
	"github.com/metatron-render/metatron/internal/tonemap"
)

// Image is a finished render.
type Image struct {
	Width, Height int
	// Pix holds R, G, B and A for each pixel, by rows from the top left. Colour is linear Rec. 709
	// in cd/m², premultiplied by alpha. It is negative where light lies outside that gamut.
	Pix   []float32
	Stats Stats

	settings map[string]string
}

func newImage(job *path.Job, pixels []film.Pixel, o *Options, stats Stats) *Image {
	img := &Image{Width: int(job.Width), Height: int(job.Height), Pix: make([]float32, 0, 4*len(pixels))}
	stats.Width, stats.Height, stats.Samples = img.Width, img.Height, o.Samples
	for _, p := range pixels {
		img.Pix = append(img.Pix, p.Mean.X, p.Mean.Y, p.Mean.Z, p.Mean.W)
		stats.Paths, stats.Rays, stats.Dropped = stats.Paths+uint64(p.Samples), stats.Rays+uint64(p.Rays), stats.Dropped+uint64(p.Dropped)
	}
	if stats.Dropped > 0 {
		o.Warn(fmt.Sprintf("%d of %d paths carried light that was not finite, and count as black", stats.Dropped, stats.Paths))
	}
	img.Stats, img.settings = stats, settingsOf(o, stats.Device)
	return img
}

// EXROptions say how to write an EXR file. The zero value is the default.
type EXROptions struct {
	// Half stores colour in 16 bits, which keep three digits and reach 65504.
	Half bool
}

// WriteEXR writes the image as it is: channels R, G, B and A, with ZIP compression.
func (img *Image) WriteEXR(w io.Writer, options EXROptions) error {
	file := &exr.Image{Width: img.Width, Height: img.Height, Attributes: img.settings}
	for c, name := range []string{"R", "G", "B", "A"} {
		plane := make([]float32, len(img.Pix)/4)
		for i := range plane {
			plane[i] = img.Pix[4*i+c]
		}
		file.Channels = append(file.Channels, exr.Channel{Name: name, Pixels: plane, Half: options.Half})
	}
	return exr.Encode(w, file)
}

// Display says how radiance becomes a picture. The zero value is the default.
type Display struct {
	// Exposure is in stops: each one doubles the brightness.
	Exposure float64
	// AutoExposure meters the image, and adds Exposure to the result.
	AutoExposure bool
	// Tonemap is "neutral" (Khronos PBR Neutral), "agx", "aces" or "linear".
	Tonemap string
}

// Check reports whether the settings are valid, so that a long render need not be in vain.
func (d Display) Check() error {
	_, err := d.curve()
	return err
}

func (d Display) curve() (tonemap.Curve, error) {
	curve, err := tonemap.ByName(cmp.Or(d.Tonemap, "neutral"))
	return curve, cmp.Or(err, within("exposure", d.Exposure, -64, 64))
}

// Develop returns the image in sRGB with straight alpha.
func (img *Image) Develop(d Display) (*image.NRGBA, error) {
	curve, err := d.curve()
	if err != nil {
		return nil, err
	}
	if d.AutoExposure {
		d.Exposure += tonemap.Meter(img.Pix)
	}
	return tonemap.Develop(img.Pix, img.Width, img.Height, float32(math.Exp2(min(d.Exposure, 100))), curve), nil
}

// WritePNG writes what [Image.Develop] returns.
func (img *Image) WritePNG(w io.Writer, d Display) error {
	picture, err := img.Develop(d)
	if err != nil {
		return err
	}
	text := map[string]string{
		"metatron/tonemap":       cmp.Or(d.Tonemap, "neutral"),
		"metatron/exposure":      fmt.Sprint(d.Exposure),
		"metatron/auto-exposure": strconv.FormatBool(d.AutoExposure),
	}
	for key, value := range img.settings {
		text[key] = value
	}
	return pngtext.Encode(w, picture, text)
}
