package suite

import (
	"bytes"
	"image"
	"image/png"

	"golang.org/x/image/draw"
)

// thumbnail is the longest side at which the pictures of a case that needs no attention are kept, so
// that a page of hundreds of cases still opens.
const thumbnail = 384

// Pictures are PNG files, any of which may be missing.
type Pictures struct{ Reference, Result, HeatMap []byte }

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
