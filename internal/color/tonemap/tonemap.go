// Package tonemap turns linear radiance into a picture for a display.
package tonemap

import (
	"fmt"
	"image"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/color"
)

// Curve maps linear Rec. 709, which is not negative, to linear Rec. 709 for a display.
type Curve func(rgb vec.Vec3) vec.Vec3

// ByName returns a tone curve.
func ByName(name string) (Curve, error) {
	switch name {
	case "neutral":
		return neutral, nil
	case "agx":
		return agx, nil
	case "aces":
		return aces, nil
	case "linear":
		return func(rgb vec.Vec3) vec.Vec3 { return rgb }, nil
	}
	return nil, fmt.Errorf("unknown tone map %q: use neutral, agx, aces or linear", name)
}

// Develop scales premultiplied RGBA by gain and maps it to sRGB with straight alpha.
func Develop(rgba []float32, width, height int, gain float32, curve Curve) *image.NRGBA {
	const brightest = 1e30
	picture, encoder := image.NewNRGBA(image.Rect(0, 0, width, height)), color.NewSRGBEncoder()
	for i := 0; i < len(rgba); i += 4 {
		if alpha := rgba[i+3]; alpha > 0 {
			rgb := vec.V3(rgba[i], rgba[i+1], rgba[i+2]).Scale(gain / alpha)
			rgb = curve(rgb.Max(vec.Vec3{}).Min(vec.Splat3(brightest)))
			copy(picture.Pix[i:], []uint8{encoder.Byte(rgb.X), encoder.Byte(rgb.Y), encoder.Byte(rgb.Z), uint8(255*min(alpha, 1) + 0.5)})
		}
	}
	return picture
}
