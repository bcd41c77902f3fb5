package tonemap

import (
	"cmp"
	"fmt"
	"image"
	"math"

	"github.com/metatron-render/metatron/internal/base/vec"
)

// DefaultCurve names the tone curve that is used if no other is asked for.
const DefaultCurve = "neutral"

// MaxExposure bounds an exposure in both directions, in stops.
const MaxExposure = 64

// Display says how radiance becomes a picture. The zero value is the default.
type Display struct {
	Exposure     float64 // in stops
	AutoExposure bool    // adds the result of [Meter] to Exposure
	Tonemap      string  // for [ByName]; empty means [DefaultCurve]
	Backdrop     string  // a colour for [color.ParseSRGB]; empty means [NoBackdrop]
	Dither       bool
}

// Check reports whether the settings are valid.
func (d Display) Check() error {
	_, badCurve := d.curve()
	_, badBackdrop := parseBackdrop(d.Backdrop)
	return cmp.Or(badCurve, badBackdrop)
}

func (d Display) curve() (Curve, error) {
	curve, err := ByName(cmp.Or(d.Tonemap, DefaultCurve))
	if inRange := math.Abs(d.Exposure) <= MaxExposure; err == nil && !inRange {
		err = fmt.Errorf("exposure must be from %v to %v, not %v", -MaxExposure, MaxExposure, d.Exposure)
	}
	return curve, err
}

// Radiance is an image in linear Rec. 709.
type Radiance struct {
	Width, Height int
	RGBA          []float32 // premultiplied
	// Transmittance holds a plane for each of R, G and B: the share of a backdrop that shows. If any is
	// missing, it is 1 - alpha.
	Transmittance [3][]float32
}

func (r *Radiance) transmittance(pixel int) vec.Vec3 {
	t := &r.Transmittance
	if pixel >= min(len(t[0]), len(t[1]), len(t[2])) {
		return vec.Splat3(max(1-r.RGBA[4*pixel+3], 0))
	}
	return vec.V3(t[0][pixel], t[1][pixel], t[2][pixel]).Max(vec.Vec3{})
}

// gain returns the factor that the exposure multiplies radiance by.
func (d Display) gain(r *Radiance) float32 {
	stops := d.Exposure
	if d.AutoExposure {
		stops += Meter(r.RGBA)
	}
	return float32(math.Exp2(min(stops, 100)))
}

// Develop exposes and tone-maps radiance, and returns sRGB with straight alpha. With a backdrop it is opaque.
func (d Display) Develop(r *Radiance) (*image.NRGBA, error) {
	if err := d.Check(); err != nil {
		return nil, err
	}
	curve, _ := d.curve()
	backdrop, _ := parseBackdrop(d.Backdrop)
	gain := d.gain(r)

	picture, quantizer := image.NewNRGBA(image.Rect(0, 0, r.Width, r.Height)), newQuantizer(d.Dither)
	for i := range len(r.RGBA) / 4 {
		rgb, alpha := vec.V3(r.RGBA[4*i], r.RGBA[4*i+1], r.RGBA[4*i+2]), r.RGBA[4*i+3]
		switch {
		case backdrop != nil:
			rgb, alpha = curve.over(rgb.Scale(gain), alpha, backdrop.Mul(r.transmittance(i))), 1
		case alpha > 0:
			rgb = curve.show(rgb.Scale(gain / alpha))
		default:
			continue
		}
		if !rgb.IsFinite() { // from a damaged file, or from 0 times an infinite gain
			rgb = vec.Vec3{}
		}
		pixel := quantizer.pixel(rgb, min(alpha, 1), i%r.Width, i/r.Width)
		copy(picture.Pix[4*i:], pixel[:])
	}
	return picture, nil
}
