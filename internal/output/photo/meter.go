package photo

import (
	"cmp"
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/color/tonemap"
)

// reading is what the meter finds at one pixel.
type reading struct {
	seen    bool  // whether it shows any of the scene
	subject bool  // and whether that is part of the subject
	shells  []int // the nodes whose back faces are in front of it

	brightness float64 // the greatest of R, G and B
	reflected  float64 // the luminance without the surface's own emission
	albedo     float64
}

type readings []reading

// ofSubject returns the readings of the subject or, if it is out of view, of all that is seen.
func (all readings) ofSubject() readings {
	if subject := all.where(func(r reading) bool { return r.subject }); len(subject) > 0 {
		return subject
	}
	return all.where(func(r reading) bool { return r.seen })
}

func (all readings) where(keep func(reading) bool) readings {
	return slices.DeleteFunc(slices.Clone(all), func(r reading) bool { return !keep(r) })
}

// illumination returns a quantile of the light that falls on the subject, as the radiance that a white surface would
// have. It is what an incident-light meter reads. Dark surfaces say little about it, and so count less.
func (all readings) illumination(quantile float64) float64 {
	const specular = 0.03 // what a black dielectric still reflects
	return all.ofSubject().quantile(quantile, func(r reading) (value, weight float64) {
		return r.reflected / (r.albedo + specular), r.albedo + specular
	})
}

// brightness returns a quantile of the subject's pixels that are not black.
func (all readings) brightness(quantile float64) float64 {
	lit := all.ofSubject().where(func(r reading) bool { return r.brightness > 0 })
	return lit.quantile(quantile, func(r reading) (value, weight float64) { return r.brightness, 1 })
}

// quantile returns a weighted quantile, or 0 without readings.
func (all readings) quantile(q float64, of func(reading) (value, weight float64)) float64 {
	pairs := make([][2]float64, len(all))
	var left float64
	for i, r := range all {
		pairs[i][0], pairs[i][1] = of(r)
		left += q * pairs[i][1]
	}
	slices.SortStableFunc(pairs, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	for i, pair := range pairs {
		if left -= pair[1]; left <= 0 || i == len(pairs)-1 {
			return pair[0]
		}
	}
	return 0
}

const (
	// white is the radiance at which a well-lit white surface is shown, which stays apart from a white backdrop.
	white = 0.88
	// lift is the most by which a subject without bright parts is brightened.
	lift = 1.5
	// stepsPerStop rounds an exposure, so that rounding errors on another machine hardly ever change it.
	stepsPerStop = 8
)

// exposure meters the light that falls on the subject, not the light that it reflects, so that a black thing stays dark
// and a white one light. Lamps may burn out, unless they are much of the subject.
func (all readings) exposure() (stops float64) {
	if all.brightness(1) == 0 {
		return 0
	}
	incident := white / all.illumination(0.8) // infinite if the subject only emits
	gain := min(max(white/all.brightness(0.95), incident), lift*incident, 1/all.brightness(0.65))
	stops = min(max(math.Log2(gain), -tonemap.MaxExposure), tonemap.MaxExposure)
	return float64(int(math.Round(stepsPerStop*stops))) / stepsPerStop // never -0
}
