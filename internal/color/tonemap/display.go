package tonemap

import (
	"cmp"
	"fmt"
	"image"
	"math"
)

// DefaultCurve names the tone curve that is used if no other is asked for.
const DefaultCurve = "neutral"

// maxExposure bounds an exposure in both directions, in stops.
const maxExposure = 64

// Display says how radiance becomes a picture. The zero value is the default.
type Display struct {
	Exposure     float64 // in stops
	AutoExposure bool    // adds the result of [Meter] to Exposure
	Tonemap      string  // for [ByName]; empty means [DefaultCurve]
}

// Check reports whether the settings are valid.
func (d Display) Check() error {
	_, err := d.curve()
	return err
}

func (d Display) curve() (Curve, error) {
	curve, err := ByName(cmp.Or(d.Tonemap, DefaultCurve))
	if inRange := math.Abs(d.Exposure) <= maxExposure; err == nil && !inRange {
		err = fmt.Errorf("exposure must be from %v to %v, not %v", -maxExposure, maxExposure, d.Exposure)
	}
	return curve, err
}

// Develop exposes and tone-maps premultiplied RGBA in linear Rec. 709, and returns sRGB with straight alpha.
func (d Display) Develop(rgba []float32, width, height int) (*image.NRGBA, error) {
	curve, err := d.curve()
	if err != nil {
		return nil, err
	}
	stops := d.Exposure
	if d.AutoExposure {
		stops += Meter(rgba)
	}
	return Develop(rgba, width, height, float32(math.Exp2(min(stops, 100))), curve), nil
}
