package metatron

import (
	"cmp"
	"fmt"
	"image"
	"io"
	"slices"
	"strconv"

	"github.com/metatron-render/metatron/internal/color/tonemap"
	"github.com/metatron-render/metatron/internal/format/exr"
	"github.com/metatron-render/metatron/internal/format/pngtext"
	"github.com/metatron-render/metatron/internal/output/aov"
	"github.com/metatron-render/metatron/internal/output/record"
)

// Image is a finished render.
type Image struct {
	Width, Height int
	// Pix holds R, G, B and A for each pixel, by rows from the top left. Colour is linear, in
	// Options.ColorSpace and cd/m², premultiplied by alpha. It is negative where light lies outside the gamut.
	Pix []float32
	// Layers holds the channels of the AOVs, by their names in an EXR file, such as "normal.X".
	Layers map[string][]float32

	Stats Stats
	// Inputs lists the files that the image was made from, and any that were missing.
	Inputs []string

	settings record.Settings
	threads  int // that it was rendered with; 0 if it was read from a file
}

// EXROptions say how to write an EXR file. The zero value is the default.
type EXROptions struct {
	// Half stores colour in 16 bits, which keep three digits and reach 65504.
	Half bool
	// Threads limits the work of compression. If it is 0, the limit is the one that the image was rendered
	// with; an image that was read from files uses every core.
	Threads int
}

var colorChannels = [4]string{"R", "G", "B", "A"}

// WriteEXR writes the image as it is: channels R, G, B and A and its layers, with ZIP compression.
// A shard is always written in full precision.
func (img *Image) WriteEXR(w io.Writer, options EXROptions) error {
	half := options.Half && img.settings[record.Shard] == ""
	file := &exr.Image{Width: img.Width, Height: img.Height, Attributes: img.settings, Chromaticities: (*exr.Chromaticities)(img.Chromaticities())}
	for c, name := range colorChannels {
		plane := make([]float32, len(img.Pix)/4)
		for i := range plane {
			plane[i] = img.Pix[4*i+c]
		}
		file.Channels = append(file.Channels, exr.Channel{Name: name, Pixels: plane, Half: half})
	}
	for name, plane := range img.Layers {
		file.Channels = append(file.Channels, exr.Channel{Name: name, Pixels: plane, Half: half && aov.FitsHalf(name)})
	}
	return exr.Encode(w, file, cmp.Or(options.Threads, img.threads))
}

// DecodeEXR is the inverse of [Image.WriteEXR]. The image has no Stats or Inputs.
func DecodeEXR(data []byte) (*Image, error) {
	file, err := exr.Decode(data, 0)
	if err != nil {
		return nil, err
	}
	img := &Image{Width: file.Width, Height: file.Height, Pix: make([]float32, 4*file.Width*file.Height), Layers: map[string][]float32{}, settings: file.Attributes}
	for _, channel := range file.Channels {
		c := slices.Index(colorChannels[:], channel.Name)
		if c < 0 {
			img.Layers[channel.Name] = channel.Pixels
			continue
		}
		for i, value := range channel.Pixels {
			img.Pix[4*i+c] = value
		}
	}
	return img, nil
}

// Display says how radiance becomes a picture. The zero value is the default.
type Display struct {
	// Exposure is in stops: each one doubles the brightness.
	Exposure float64
	// AutoExposure meters the image, and adds Exposure to the result.
	AutoExposure bool
	// Tonemap is "neutral" (Khronos PBR Neutral), "agx", "aces" or "linear".
	Tonemap string
	// Backdrop, if not empty, replaces the [Options.Backdrop] that the image was rendered with. It shows
	// only where the image is transparent.
	Backdrop string
	// Dither hides the bands that 8 bits leave in smooth gradients. Colours that 8 bits can hold stay exact.
	Dither bool
}

// Check reports whether the settings are valid, so that a long render need not be in vain.
func (d Display) Check() error { return tonemap.Display(d).Check() }

// DefaultDisplay meters an image that is lit by the sky, whose units are physical, and no other.
func (img *Image) DefaultDisplay() Display {
	return Display{AutoExposure: img.settings[record.Environment] == "sky"}
}

// Develop returns the image in sRGB with straight alpha.
func (img *Image) Develop(d Display) (*image.NRGBA, error) {
	d.Backdrop = cmp.Or(d.Backdrop, img.settings[record.Backdrop])
	return tonemap.Display(d).Develop(&tonemap.Radiance{
		Width: img.Width, Height: img.Height, RGBA: img.Rec709(),
		Transmittance: [3][]float32{img.Layers["transmittance.R"], img.Layers["transmittance.G"], img.Layers["transmittance.B"]},
	})
}

// WritePNG writes what [Image.Develop] returns.
func (img *Image) WritePNG(w io.Writer, d Display) error {
	picture, err := img.Develop(d)
	if err != nil {
		return err
	}
	text := record.Settings{
		record.Prefix + "tonemap":       cmp.Or(d.Tonemap, tonemap.DefaultCurve),
		record.Prefix + "exposure":      fmt.Sprint(d.Exposure),
		record.Prefix + "auto-exposure": strconv.FormatBool(d.AutoExposure),
	}.With(img.settings)
	if d.Backdrop != "" {
		text[record.Backdrop] = d.Backdrop
	}
	if d.Dither {
		text[record.Prefix+"dither"] = "true"
	}
	return pngtext.Encode(w, picture, text)
}
