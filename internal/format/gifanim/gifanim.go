// Package gifanim writes animated GIF files that do not flicker. All frames share one palette, which is fitted to
// the whole animation, and are dithered by one fixed pattern. So a pixel changes only if its colour does.
package gifanim

import (
	"fmt"
	"image"
	"image/gif"
	"io"
	"math"

	"github.com/metatron-render/metatron/internal/base/memory"
)

// MaxRate is the most frames a second that a GIF can play. Browsers slow a faster one down to 10.
const MaxRate = 50

// maxPixels bounds the frames together, which package gif needs in memory at a byte a pixel.
const maxPixels = 1 << 30

// Encode writes count opaque frames of one size, which loop at rate frames a second. It asks for each frame twice.
func Encode(w io.Writer, count int, frame func(i int) (*image.NRGBA, error), rate float64) error {
	colors := histogram{}
	for i := range count {
		picture, err := frame(i)
		if err != nil {
			return err
		}
		pixels := float64(count) * float64(len(picture.Pix)/4)
		if pixels > maxPixels {
			return fmt.Errorf("%d frames of this size are too many for a GIF; use .apng, or a smaller size", count)
		}
		if i == 0 {
			if err := memory.Check("the frames of the GIF", int(pixels)); err != nil {
				return err
			}
		}
		colors.add(picture, i, int(pixels))
	}

	ditherer := newDitherer(colors.palette())
	var file gif.GIF
	for i := range count {
		picture, err := frame(i)
		if err != nil {
			return err
		}
		file.Image, file.Delay = append(file.Image, ditherer.apply(picture)), append(file.Delay, delay(i, rate))
		file.Config = image.Config{ColorModel: file.Image[0].Palette, Width: picture.Rect.Dx(), Height: picture.Rect.Dy()}
	}
	return gif.EncodeAll(w, &file)
}

// delay returns how long a frame shows, in hundredths of a second. Rounding errors do not add up over the frames.
func delay(frame int, rate float64) int {
	start := func(frame int) float64 { return math.Round(100 * float64(frame) / rate) }
	return int(min(start(frame+1)-start(frame), math.MaxUint16))
}
