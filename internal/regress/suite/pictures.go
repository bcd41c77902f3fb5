package suite

import (
	"bytes"
	"cmp"
	"image"
	"image/png"

	"golang.org/x/image/draw"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/color/tonemap"
	"github.com/metatron-render/metatron/internal/regress/compare"
)

// thumbnail is the longest side at which the pictures of a case that needs no attention are kept, so
// that a page of hundreds of cases still opens.
const thumbnail = 384

// Pictures are PNG files, any of which may be missing.
type Pictures struct{ Reference, Result, HeatMap []byte }

// picture develops radiance with the case's exposure and tone map. Only the result is ever metered, since
// metering the reference as well would hide a change of brightness.
func (c *Case) picture(radiance, result *metatron.Image) image.Image {
	display := c.Shot.Outputs.DisplayOf(result)
	display.Backdrop = cmp.Or(display.Backdrop, c.Shot.Options.Backdrop) // a reference does not bring its own
	if display.AutoExposure {
		display.AutoExposure, display.Exposure = false, min(max(tonemap.Meter(result.Rec709()), -64), 64)
	}
	picture, _ := radiance.Develop(display) // the settings were checked with the case
	return picture
}

// referencePicture shows an EXR reference like the result, and a PNG as it is.
func (c *Case) referencePicture(reference *compare.Image, result *metatron.Image) image.Image {
	if pix := reference.Radiance(); pix != nil {
		return c.picture(&metatron.Image{Width: reference.Width, Height: reference.Height, Pix: pix}, result)
	}
	return reference.Picture()
}

// encode returns a picture as a PNG file, shrunk if the status lets it be.
func encode(picture image.Image, status Status) []byte {
	size := picture.Bounds().Size()
	if side := max(size.X, size.Y); side > thumbnail && !status.Bad() {
		small := image.NewNRGBA(image.Rect(0, 0, max(1, size.X*thumbnail/side), max(1, size.Y*thumbnail/side)))
		draw.BiLinear.Scale(small, small.Bounds(), picture, picture.Bounds(), draw.Src, nil)
		picture = small
	}
	var file bytes.Buffer
	if err := png.Encode(&file, picture); err != nil {
		return nil // it has no pixels
	}
	return file.Bytes()
}
