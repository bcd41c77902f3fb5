package scene

import (
	"context"
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/load/envmap"
	"github.com/metatron-render/metatron/internal/load/sky"
)

// sunRadius is the angle from the sun's centre to its limb, in radians.
const sunRadius = 0.00465

// Sun places the sun of the environment "sky".
type Sun struct {
	// Elevation is in degrees above the horizon, and Azimuth clockwise from -Z as seen from above.
	Elevation, Azimuth float64
	// Turbidity is the air's haziness: 1 has no aerosols at all.
	Turbidity float64
}

// computeSky computes the atmosphere. Its colours serve only to sample it.
func (e *environment) computeSky(ctx context.Context, threads int) error {
	sun, intensity := e.key.sun, float32(e.key.intensity)
	computed, err := sky.Compute(ctx, sky.Options{Elevation: sun.Elevation, Turbidity: sun.Turbidity}, threads)
	if err != nil {
		return err
	}
	const _ = uint(sky.Bands-light.SkyBands) + uint(light.SkyBands-sky.Bands) // they must be equal
	bands := mapSlice(computed.Radiance, func(v float32) float32 { return min(v*intensity, maxMagnitude) })
	image := &envmap.Map{Width: computed.Width, Height: computed.Height}
	for texel := range slices.Chunk(bands, sky.Bands) {
		image.Texels = append(image.Texels, vec.V3(texel[6], texel[4], texel[2])) // 620, 540 and 460 nm
	}
	rotation := 90 - sun.Azimuth + e.key.rotation
	e.resource, e.estimate = image.Prepare(e.pool, rotation)
	e.resource.Bands = res.NewBuf(e.pool, bands)

	e.sunIrradiance = res.NewBuf(e.pool, mapSlice(computed.Sun[:], func(v float32) float32 { return min(v*intensity, maxMagnitude) }))
	up, level := math.Sincos(sun.Elevation * math.Pi / 180)
	sin, cos := math.Sincos(rotation * math.Pi / 180)
	e.toSun = xform.Vector{level * cos, up, -level * sin}.Narrow()
	return nil
}

// addSun adds the disc of a sky's sun, unless it has set.
func (b *builder) addSun(e *environment, lights *lightList) error {
	b.root.Features |= feature.Sky
	brightest := slices.Max(e.sunIrradiance.Slice())
	if brightest == 0 {
		return nil
	}
	b.root.Features |= feature.MeasuredSpectra
	spectrum, err := addResource[spectra.Spectrum](b, spectra.DenseVariant, spectra.Dense{Values: e.sunIrradiance})
	if err != nil {
		return err
	}
	set := &b.root.Lights
	set.DiscSource = uint32(len(lights.distant))
	set.Disc, err = addResource[light.Disc](b, light.DiscVariant, light.Disc{Toward: e.toSun, Chord: sunRadius, Irradiance: spectrum})
	lights.distant = append(lights.distant, light.Distant{Light: res.Tag[light.Light](set.Disc), Toward: e.toSun.Scale(brightest)})
	return err
}
