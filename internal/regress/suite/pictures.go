package suite

import (
	"bytes"
	"cmp"
	"image"
	"image/png"
	"math"

	"golang.org/x/image/draw"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/color/tonemap"
	"github.com/metatron-render/metatron/internal/regress/compare"
)

// These keep the page small enough to open at once, however many cases it has.
const (
	// The longest side of a thumbnail, in a suite of up to roomyCases and in a very large one.
	largestThumbnail, smallestThumbnail = 384, 64
	roomyCases                          = 25
	// fullSizeBudget is how many bytes the pictures of failures take before they become thumbnails too.
	fullSizeBudget = 16 << 20
)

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

// referencePicture shows an EXR reference like the result, and a PNG as it is. It takes the pixels that were
// decoded for the verdict.
func (c *Case) referencePicture(reference *compare.Image, result *metatron.Image) image.Image {
	if pix := reference.Radiance(); pix != nil {
		return c.picture(&metatron.Image{Width: reference.Width, Height: reference.Height, Pix: pix}, result)
	}
	return reference.Picture()
}

// gallery encodes the pictures of one report.
type gallery struct {
	cases int
	spent int // on failures
}

// encode returns a picture as a PNG file, shrunk if the status or the budget says so.
func (g *gallery) encode(picture image.Image, status Status) []byte {
	size, thumbnail := picture.Bounds().Size(), g.thumbnail()
	if side := max(size.X, size.Y); side > thumbnail && (!status.Bad() || g.spent > fullSizeBudget) {
		small := image.NewNRGBA(image.Rect(0, 0, max(1, size.X*thumbnail/side), max(1, size.Y*thumbnail/side)))
		draw.BiLinear.Scale(small, small.Bounds(), picture, picture.Bounds(), draw.Src, nil)
		picture = small
	}
	var file bytes.Buffer
	if err := png.Encode(&file, picture); err != nil {
		return nil // it has no pixels
	}
	if status.Bad() {
		g.spent += file.Len()
	}
	return file.Bytes()
}

// thumbnail returns the side that gives all the cases together the area of a roomy suite's.
func (g *gallery) thumbnail() int {
	return max(int(largestThumbnail*math.Sqrt(roomyCases/float64(max(g.cases, roomyCases)))), smallestThumbnail)
}
