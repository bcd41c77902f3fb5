package ies

import (
	"cmp"
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/base/xform"
)

// Web is a photometric web: luminous intensity over the whole sphere, to be interpolated bilinearly in its angles.
//
// The luminaire's space is that of EXT_lights_ies. It is aimed along -Z, and vertical angles rise from there
// towards +X. Horizontal angles go towards +Y in type C, and towards -Y in types A and B.
type Web struct {
	// Axes are the web's in the luminaire's space. Polar angles start at its Z, and azimuths go from its X
	// towards its Y.
	Axes xform.Transform
	// Polar rises from 0 to 180 degrees, and Azimuth from 0 to 360. A repeated angle makes a step.
	Polar, Azimuth []float64
	// Candela has, for each azimuth, a value for each polar angle. Some are positive, and none is negative.
	Candela []float64
	// Warnings describe what was repaired.
	Warnings []string
}

// Peak returns the greatest intensity.
func (w *Web) Peak() float64 { return slices.Max(w.Candela) }

// Reach returns an angle from the aim, in radians, beyond which the intensity is nowhere above a threshold.
func (w *Web) Reach(threshold float64) float64 {
	count, leastCosine := len(w.Polar), 1.0
	for j := range len(w.Azimuth) - 1 {
		for i := range count - 1 {
			near, far := w.Candela[j*count+i:], w.Candela[(j+1)*count+i:]
			empty := w.Polar[i] == w.Polar[i+1] || w.Azimuth[j] == w.Azimuth[j+1]
			if empty || max(near[0], near[1], far[0], far[1]) <= threshold {
				continue
			}
			for corner := range 4 {
				sinPolar, cosPolar := sinCos(w.Polar[i+corner%2])
				sin, cos := sinCos(w.Azimuth[j+corner/2])
				leastCosine = min(leastCosine, -w.Axes.Direction(xform.Vector{sinPolar * cos, sinPolar * sin, cosPolar})[2])
			}
			// Behind a luminaire of type A or B, a cell's farthest point need not be a corner.
			if w.Axes.Z[2] == 0 && (w.Azimuth[j] < 90 || w.Azimuth[j+1] > 270) {
				return math.Pi
			}
		}
	}
	return math.Acos(max(leastCosine, -1))
}

func sinCos(degrees float64) (sin, cos float64) { return math.Sincos(degrees * math.Pi / 180) }

// unfold turns a measurement into a web.
func (m *measurement) unfold() (*Web, error) {
	kind := m.photometricType
	if len(m.horizontal) == 1 { // in any type, one plane stands for all those around the aim
		kind = typeC
	}
	vertical, err := newAxis(m.vertical, "vertical", false)
	if err != nil {
		return nil, err
	}
	horizontal, err := newAxis(m.horizontal, "horizontal", kind == typeC)
	if err != nil {
		return nil, err
	}

	w := &Web{Warnings: m.warnings}
	var verticalErr error
	switch kind {
	case typeC:
		sin, cos := sinCos(horizontal.first())
		w.Axes = xform.Transform{X: xform.Vector{cos, sin, 0}, Y: xform.Vector{-sin, cos, 0}, Z: xform.Vector{0, 0, -1}}
		vertical, verticalErr = vertical.covering(0, 180, "vertical")
		horizontal, err = horizontal.fullTurn()
	case typeB: // the horizontal angle is a latitude
		w.Axes = xform.Transform{X: xform.Vector{0, 0, 1}, Y: xform.Vector{-1, 0, 0}, Z: xform.Vector{0, 1, 0}}
		vertical, verticalErr = vertical.bothSides(180, "vertical")
		horizontal, err = horizontal.bothSides(90, "horizontal")
	default: // the vertical angle is a latitude
		w.Axes = xform.Transform{X: xform.Vector{0, 0, 1}, Y: xform.Vector{0, 1, 0}, Z: xform.Vector{-1, 0, 0}}
		vertical, verticalErr = vertical.bothSides(90, "vertical")
		horizontal, err = horizontal.bothSides(180, "horizontal")
	}
	if err := cmp.Or(verticalErr, err); err != nil {
		return nil, err
	}
	if kind == typeB {
		w.fill(horizontal, vertical, func(h, v int) float64 { return m.candela[h][v] })
	} else {
		w.fill(vertical, horizontal, func(v, h int) float64 { return m.candela[h][v] })
	}
	return w, nil
}

func (w *Web) fill(polar, azimuth axis, measured func(polar, azimuth int) float64) {
	for _, p := range polar {
		w.Polar = append(w.Polar, p.angle)
	}
	w.Candela = make([]float64, len(polar)*len(azimuth))
	for j, a := range azimuth {
		w.Azimuth = append(w.Azimuth, a.angle)
		for i, p := range polar {
			if a.source != dark && p.source != dark {
				w.Candela[j*len(polar)+i] = measured(p.source, a.source)
			}
		}
	}
}
