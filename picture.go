package metatron

import (
	"cmp"
	"fmt"
	"image"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/color/tonemap"
	"github.com/metatron-render/metatron/internal/format/jfif"
	"github.com/metatron-render/metatron/internal/format/pngtext"
	"github.com/metatron-render/metatron/internal/output/photo"
	"github.com/metatron-render/metatron/internal/output/record"
)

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

// DefaultDisplay returns how the image is meant to be shown. A photo has the exposure that was metered for it, and is
// dithered. Of other images, only one that is lit by the sky is metered, as its units are physical.
func (img *Image) DefaultDisplay() Display {
	if stops, err := strconv.ParseFloat(img.settings[record.PhotoExposure], 64); err == nil {
		return Display{Exposure: stops, Tonemap: img.settings[record.PhotoTonemap], Dither: true}
	}
	return Display{AutoExposure: img.settings[record.Environment] == "sky"}
}

// Develop returns the image in sRGB with straight alpha.
func (img *Image) Develop(d Display) (*image.NRGBA, error) {
	if err := memory.Check("developing the image", pictureBytes(img.Width*img.Height)); err != nil {
		return nil, err
	}
	d.Backdrop = cmp.Or(d.Backdrop, img.settings[record.Backdrop])
	radiance := tonemap.Radiance{Width: img.Width, Height: img.Height, RGBA: img.Rec709()}
	if img.settings[record.Transparent] == "true" { // otherwise the pixels hold the background already
		radiance.Transmittance = img.transmittance()
	}
	return tonemap.Display(d).Develop(&radiance)
}

// transmittance returns the planes of that layer, which are nil if the image lacks it.
func (img *Image) transmittance() [3][]float32 {
	return [3][]float32{img.Layers["transmittance.R"], img.Layers["transmittance.G"], img.Layers["transmittance.B"]}
}

func (img *Image) matte() photo.Matte {
	return photo.Matte{RGBA: img.Pix, Transmittance: img.transmittance()}
}

// WritePNG writes what [Image.Develop] returns.
func (img *Image) WritePNG(w io.Writer, d Display) error {
	picture, err := img.Develop(d)
	if err != nil {
		return err
	}
	return pngtext.Encode(w, picture, img.pictureSettings(d))
}

// WriteJPEG writes what [Image.Develop] returns, at a quality from 1 to 100; 0 means 92. A JPEG has no alpha, so
// its backdrop is white unless another is given.
func (img *Image) WriteJPEG(w io.Writer, d Display, quality int) error {
	if img.settings[record.Transparent] != "false" && !tonemap.HasBackdrop(cmp.Or(d.Backdrop, img.settings[record.Backdrop])) {
		d.Backdrop = "white"
	}
	picture, err := img.Develop(d)
	if err != nil {
		return err
	}
	var comment strings.Builder
	settings := img.pictureSettings(d)
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		fmt.Fprintf(&comment, "%s=%q\n", key, settings[key])
	}
	return jfif.Encode(w, picture, cmp.Or(quality, jfif.DefaultQuality), comment.String())
}

// pictureSettings returns what a picture records: the settings of the render, and those of the display.
func (img *Image) pictureSettings(d Display) record.Settings {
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
	return text
}
