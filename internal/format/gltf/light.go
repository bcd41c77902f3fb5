package gltf

import (
	"fmt"
	"math"
)

// Light is a light of KHR_lights_punctual. Spot and directional lights shine down their node's -Z.
type Light struct {
	Name      string
	Type      LightType  `required:"true"`
	Color     [3]float32 `default:"[1,1,1]" clamp:"0 inf"` // linear
	Intensity float32    `default:"1"`                     // candela, or lux if directional
	Range     float32    `default:"inf"`                   // positive
	Spot      Spot

	Extensions struct {
		Spectrum *Spectrum `key:"METATRON_lights_spectrum"` // in place of Color
	}
}

// Lights returns the document's punctual lights.
func (d *Document) Lights() []Light { return d.Extensions.Punctual.Lights }

func (l *Light) check() error {
	switch {
	case l.Intensity < 0:
		return fmt.Errorf("intensity %g is negative", l.Intensity)
	case l.Range < 0:
		return fmt.Errorf("range %g is negative", l.Range)
	case l.Range == 0: // what some exporters write for no limit
		l.Range = float32(math.Inf(1))
	}
	if l.Type != LightSpot {
		return nil
	}
	inner, outer := l.Spot.InnerConeAngle, l.Spot.OuterConeAngle
	switch {
	case outer <= 0 || outer > math.Pi: // glTF stops at π/2, but its falloff holds for wider cones
		return fmt.Errorf("outerConeAngle %g is not between 0 and pi radians", outer)
	case inner < 0 || inner > outer:
		return fmt.Errorf("innerConeAngle %g is not between 0 and outerConeAngle %g", inner, outer)
	}
	return nil
}

// Spot is the cone of a spot light, in radians from its axis. The angles may be equal.
type Spot struct {
	InnerConeAngle float32
	OuterConeAngle float32 `default:"0.7853981633974483"`
}

// LightType is the shape of a light's emission.
type LightType string

// The types of light.
const (
	LightDirectional LightType = "directional"
	LightPoint       LightType = "point"
	LightSpot        LightType = "spot"
)

func (t LightType) check() error { return oneOf(t, LightDirectional, LightPoint, LightSpot) }
