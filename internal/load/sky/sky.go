// Package sky computes the spectral radiance of a cloudless sky, as seen from the ground.
//
// It follows Hillaire, "A Scalable and Production Ready Sky and Atmosphere Rendering Technique" (2020):
// tables of the sunlight and of the multiply scattered light in the air, then one march for each direction.
//
// That method takes later scattering to be isotropic, which would send half of a thick haze's light back
// into space. So the aerosols' forward lobe is kept apart here, as in the delta-Eddington approximation.
// To the diffuse light it is hardly an obstacle, and it turns direct sunlight into an aureole.
package sky

import (
	"context"
	"fmt"
	"math"

	"github.com/metatron-render/metatron/internal/base/parallel"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Bands is the number of wavelengths in a texel: 380, 420, ... 780 nm. Between them radiance is linear.
const Bands = 11

const (
	width, height = 256, 128
	bandWidth     = (spectra.Longest - spectra.Shortest) / (Bands - 1) // nm
	sunStep       = 5                                                  // nm
)

// spectrum has a value for each band.
type spectrum [Bands]float64

// Options describes the weather and the time of day.
type Options struct {
	Elevation float64 // of the sun, in degrees from -10 to 90
	Turbidity float64 // from 1, pure air, through 2.5, a clear day, to 20, a thick haze
}

// Sky is the light that reaches the ground. In its units a constant spectrum of 1 is 1 cd/m², or 1 lux.
type Sky struct {
	Width, Height int
	// Radiance has [Bands] values for each texel of an equirectangular map, with +Y on top and
	// u = 0.5 + atan2(z, x)/2π. The sun is towards +X, but its disc is left out. The lower half is grey ground.
	Radiance []float32
	// Sun is the irradiance of a surface that faces the sun, every 5 nm from 380. It is zero after sunset.
	Sun [81]float32
}

// Compute returns the sky, which is the same for any number of threads.
func Compute(ctx context.Context, o Options, threads int) (*Sky, error) {
	if !(o.Elevation >= -10 && o.Elevation <= 90) {
		return nil, fmt.Errorf("the sun's elevation is %g, and must be from -10 to 90 degrees", o.Elevation)
	}
	if !(o.Turbidity >= 1 && o.Turbidity <= 20) {
		return nil, fmt.Errorf("the turbidity is %g, and must be from 1 to 20", o.Turbidity)
	}
	a := newAtmosphere(o)
	s := &Sky{Width: width, Height: height, Radiance: make([]float32, width*height*Bands)}
	for _, pass := range []struct {
		rows int
		fill func(row int)
	}{
		{len(a.beams), a.fillBeams},
		{len(a.diffuse), a.fillDiffuse},
		{height / 2, func(y int) { a.paintRow(s, y) }},
	} {
		err := parallel.For(ctx, threads, pass.rows, func(row int) error {
			pass.fill(row)
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	if o.Elevation >= 0 {
		path := columnAbove(0, math.Sin(a.elevation))
		for i := range s.Sun {
			lambda := float64(spectra.Shortest + i*sunStep)
			s.Sun[i] = float32(sunlight(lambda) * math.Exp(-opticsAt(lambda, o.Turbidity).extinction(path)))
		}
	}
	a.paintGround(s)
	return s, nil
}

func (s *Sky) texel(x, y int) []float32 { return s.Radiance[(y*s.Width+x)*Bands:][:Bands] }
