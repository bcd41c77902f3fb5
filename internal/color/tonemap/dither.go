package tonemap

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/color"
)

// ditherMargin is how near a value must be to one of the 256 levels to be left exact, as a fraction of a
// level. It keeps rounding errors from speckling a backdrop or an unlit texture.
const ditherMargin = 1.0 / 8

// quantizer turns linear display light into bytes of sRGB.
type quantizer struct {
	encoder *color.SRGBEncoder
	dither  bool
	levels  [256]float32 // the linear value of each byte
}

func newQuantizer(dither bool) *quantizer {
	q := &quantizer{encoder: color.NewSRGBEncoder(), dither: dither}
	for i := range q.levels {
		q.levels[i] = float32(color.DecodeSRGB(float64(i) / 255))
	}
	return q
}

// pixel encodes straight RGBA at (x, y). The channels share a threshold, so that grey stays grey.
func (q *quantizer) pixel(rgb vec.Vec3, alpha float32, x, y int) [4]uint8 {
	if !q.dither {
		return [4]uint8{q.encoder.Byte(rgb.X), q.encoder.Byte(rgb.Y), q.encoder.Byte(rgb.Z), uint8(255*alpha + 0.5)}
	}
	threshold := ditherMargin + (1-2*ditherMargin)*color.DitherThreshold(x, y)
	return [4]uint8{q.dithered(rgb.X, threshold), q.dithered(rgb.Y, threshold), q.dithered(rgb.Z, threshold), uint8(255*alpha + 1 - threshold)}
}

// dithered returns the upper of the two levels around a value if the value is further towards it than the
// threshold, and otherwise the lower.
func (q *quantizer) dithered(linear, threshold float32) uint8 {
	lower := q.encoder.Byte(linear)
	if lower > 0 && linear < q.levels[lower] {
		lower--
	}
	if lower < 255 && linear > q.levels[lower]+threshold*(q.levels[lower+1]-q.levels[lower]) {
		return lower + 1
	}
	return lower
}
