package tonemap

import (
	"fmt"
	"image"
	"slices"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/color"
)

// NoBackdrop is the name that leaves a background transparent.
const NoBackdrop = "none"

// HasBackdrop reports whether the name of a backdrop asks for one.
func HasBackdrop(name string) bool { return name != "" && name != NoBackdrop }

// parseBackdrop returns a backdrop's colour in linear display light, or nil if there is none.
func parseBackdrop(name string) (*vec.Vec3, error) {
	if !HasBackdrop(name) {
		return nil, nil
	}
	rgb, err := color.ParseSRGB(name)
	if err != nil {
		return nil, fmt.Errorf("backdrop: %w", err)
	}
	linear := func(c int) float32 { return float32(color.DecodeSRGB(float64(rgb[c]) / 255)) }
	return new(vec.V3(linear(0), linear(1), linear(2))), nil
}

// over composites exposed, premultiplied radiance over what shows of a backdrop, which is in display light.
//
// The tone curve is applied to the unpremultiplied colour, so an edge is a plain mix of the subject and the
// backdrop, without a fringe. That alone would limit a highlight on clear glass to the glass's small alpha, so
// the result is at least as bright as the radiance would be over black.
func (curve Curve) over(radiance vec.Vec3, alpha float32, backdrop vec.Vec3) vec.Vec3 {
	if radiance.Greatest() <= 0 {
		return backdrop
	}
	overBlack := curve.show(radiance)
	if alpha >= 1 {
		return overBlack.Add(backdrop)
	}
	if alpha > minAlpha {
		backdrop = backdrop.Add(curve.show(radiance.Scale(1 / alpha)).Scale(alpha))
	}
	return backdrop.Max(overBlack)
}

// FlattenOnWhite makes a picture opaque, for a format without alpha.
func FlattenOnWhite(picture *image.NRGBA) {
	q := newQuantizer(false)
	for p := range slices.Chunk(picture.Pix, 4) {
		if alpha := float32(p[3]) / 255; alpha < 1 {
			for c, level := range p[:3] {
				p[c] = q.encoder.Byte(alpha*q.levels[level] + 1 - alpha)
			}
			p[3] = 255
		}
	}
}

// minAlpha is too little to show, and keeps 1/alpha finite.
const minAlpha = 1e-6
