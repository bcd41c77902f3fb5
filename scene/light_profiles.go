package scene

import (
	"fmt"
	"math"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/format/ies"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/lighttree"
)

// lightProfile is an IES file in the kernel's form, which all the lights that use it share.
type lightProfile struct {
	place    string
	warnings []string

	axes                   xform.Transform // of the table, in the light's space
	polar, azimuth, values []float32
	peak                   float64 // in candela
	spread, edge           float32 // see [lighttree.Bounds]
}

func (a *asset) lightProfile(index int) (*lightProfile, error) {
	return a.profiles.get(index, func() (*lightProfile, error) {
		data, place, err := a.doc.ProfileData(index)
		if err != nil {
			return nil, err
		}
		place = withURI(place, a.doc.Extensions.IES.Lights[index].URI)
		web, err := ies.Decode(data)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", place, err)
		}
		over := func(values []float64, unit float64) []float32 {
			return mapSlice(values, func(v float64) float32 { return float32(v / unit) })
		}
		p := &lightProfile{place: place, warnings: web.Warnings, axes: web.Axes, peak: web.Peak()}
		p.polar, p.azimuth, p.values = over(web.Polar, 180), over(web.Azimuth, 360), over(web.Candela, p.peak)

		// The light tree's estimate falls off as a cosine beyond the spread. It must stay well above zero
		// wherever there is any light, and be flat across the beam.
		const widestEdge, margin = 75 * math.Pi / 180, 0.01
		lit := web.Reach(0)
		spread := max(web.Reach(p.peak/2), lit-widestEdge)
		p.spread, p.edge = float32(spread), float32(lit-spread+margin)
		return p, nil
	})
}

// addProfiled adds a light of EXT_lights_ies.
func (b *builder) addProfiled(p placement, lights *lightList) error {
	profile, err := b.asset.lightProfile(p.item)
	if err != nil {
		return err
	}
	for _, warning := range profile.warnings {
		b.warnings.add(profile.place, warning)
	}
	if !p.toWorld.Within(maxMagnitude) {
		return fmt.Errorf("its transform reaches past %g", maxMagnitude)
	}
	source := b.doc.Nodes[p.node].Extensions.IES
	rgb := emittedRGB(source.Color, float32(min(float64(source.Multiplier)*profile.peak, maxMagnitude)))
	rotation, aimed := withoutScale(p.toWorld)
	if rgb.Greatest() <= 0 || !aimed {
		return nil
	}
	spectrum, err := b.illuminant(rgb)
	if err != nil {
		return err
	}
	lamp, axes := pointLight(p.toWorld.Origin.Narrow(), spectrum), rotation.Mul(profile.axes)
	lamp.Profile, err = addResource[light.Profile](b, 0, light.Profile{
		Frame: vec.Frame{X: axes.X.Narrow(), Y: axes.Y.Narrow(), Z: axes.Z.Narrow()},
		Polar: res.NewBuf(b.pool, profile.polar), Azimuth: res.NewBuf(b.pool, profile.azimuth), Values: res.NewBuf(b.pool, profile.values),
	})
	if err != nil {
		return err
	}
	b.root.Features |= feature.LightProfiles
	return b.addLamp(lamp, lighttree.Bounds{
		Min: lamp.Position, Max: lamp.Position, Axis: rotation.Z.Narrow().Neg(),
		Spread: profile.spread, Edge: profile.edge, Intensity: brightnessOf(rgb),
	}, lights)
}

// withoutScale returns the rotation of a transform, with its mirroring. There is none if it has collapsed its Z
// or X axis.
func withoutScale(t xform.Transform) (rotation xform.Transform, ok bool) {
	y := t.Z.Cross(t.X)
	if y.Length() == 0 {
		return rotation, false
	}
	rotation.Y, rotation.Z = y.Normalize(), t.Z.Normalize()
	rotation.X = rotation.Y.Cross(rotation.Z)
	if t.Determinant() < 0 {
		rotation.Y = rotation.Y.Scale(-1)
	}
	return rotation, true
}
