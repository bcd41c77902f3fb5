// Package tonemap turns linear radiance into a picture for a display.
package tonemap

import (
	"fmt"
	"image"

	"github.com/metatron-render/metatron/internal/kernel/vec"
	"github.com/metatron-render/metatron/internal/srgb"
)

// Curve maps linear Rec. 709, which is not negative, to linear Rec. 709 for a display.
type Curve func(rgb vec.Vec3) vec.Vec3

// ByName returns a tone curve.
func ByName(name string) (Curve, error) {
	switch name {
	case "neutral":
		return neutral, nil
	case "linear":
		return func(rgb vec.Vec3) vec.Vec3 { return rgb }, nil
	}
	return nil, fmt.Errorf("unknown tone map %q: use neutral or linear", name)
}

// neutral is Khronos PBR Neutral. It takes away a dielectric's 4% of reflection, keeps colours as
// they are up to 0.76, and rolls what is brighter off towards white.
func neutral(rgb vec.Vec3) vec.Vec3 {
	const reflection, knee, bleach = 0.04, 0.8 - 0.04, 0.15
	offset := float32(reflection)
	if least := min(rgb.X, rgb.Y, rgb.Z); least < 2*reflection {
		offset = least - least*least/(4*reflection)
	}
	rgb = rgb.Sub(vec.Splat3(offset))
	peak := rgb.Greatest()
	if peak <= knee {
		return rgb
	}
	rolled := 1 - (1-knee)*(1-knee)/(peak+1-2*knee)
	return vec.Splat3(rolled).Lerp(rgb.Scale(rolled/peak), 1/(bleach*(peak-rolled)+1))
}

// Develop scales premultiplied RGBA by gain and maps it to sRGB with straight alpha.
func Develop(rgba []float32, width, height int, gain float32, curve Curve) *image.NRGBA {
	const brightest = 1e30
	picture, encoder := image.NewNRGBA(image.Rect(0, 0, width, height)), srgb.NewEncoder()
	for i := 0; i < len(rgba); i += 4 {
		if alpha := rgba[i+3]; alpha > 0 {
			rgb := vec.V3(rgba[i], rgba[i+1], rgba[i+2]).Scale(gain / alpha)
			rgb = curve(rgb.Max(vec.Vec3{}).Min(vec.Splat3(brightest)))
			copy(picture.Pix[i:], []uint8{encoder.Byte(rgb.X), encoder.Byte(rgb.Y), encoder.Byte(rgb.Z), uint8(255*min(alpha, 1) + 0.5)})
		}
	}
	return picture
}
