package main

import (
	"math"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/color/cie"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// restraint penalises large coefficients. White and the brightest colours are reached only in the
// limit, and a node that ran off towards it would spoil the interpolation around it.
const restraint = 1e-10

// sigmoids fits every node of the table that [spectra.FromRGB] reads. It works outward from middle
// grey, whose coefficients are zero, so that each fit starts from a neighbour's answer.
func sigmoids() []vec.Vec3 {
	const last = spectra.SigmoidSide - 1
	eye := newEye()
	fits := make([]cie.Triple, spectra.SigmoidIndex(3, 0, 0, 0))
	table := make([]vec.Vec3, len(fits))
	for part := range uint32(3) {
		for layer := range uint32(spectra.SigmoidLayers) {
			dim := 1 - float64(layer)/(spectra.SigmoidLayers-1)
			top := 1 - dim*dim/2
			for n := range uint32(spectra.SigmoidSide * spectra.SigmoidSide) {
				row, column := last-n/spectra.SigmoidSide, last-n%spectra.SigmoidSide
				var start, rgb cie.Triple
				switch {
				case layer > 0:
					start = fits[spectra.SigmoidIndex(part, layer-1, row, column)]
				case column < last:
					start = fits[spectra.SigmoidIndex(part, 0, row, column+1)]
				case row < last:
					start = fits[spectra.SigmoidIndex(part, 0, row+1, column)]
				}
				rgb[part], rgb[(part+1)%3], rgb[(part+2)%3] = top, top*ratioAt(column), top*ratioAt(row)
				c := eye.fit(rgb, start)
				index := spectra.SigmoidIndex(part, layer, row, column)
				fits[index], table[index] = c, vec.V3(float32(c[0]), float32(c[1]), float32(c[2]))
			}
		}
	}
	return table
}

func ratioAt(node uint32) float64 {
	t := float64(node) / (spectra.SigmoidSide - 1)
	return t * t / (t*t + (1-t)*(1-t))
}

// eye turns a reflectance into its colour under D65, by the midpoint rule.
type eye []struct {
	powers cie.Triple // t², t and 1
	rgb    cie.Triple
}

func newEye() eye {
	const width = 2.5
	e := make(eye, (spectra.Longest-spectra.Shortest)/width)
	toRGB := cie.Rec709()
	var white cie.Triple
	for i := range e {
		lambda := spectra.Shortest + (float64(i)+0.5)*width
		t := float64(spectra.Reduced(spectra.Flat(float32(lambda))).X)
		e[i].powers = cie.Triple{t * t, t, 1}
		e[i].rgb = toRGB.Apply(cie.Observer(lambda).Scale(cie.D65.At(lambda)))
		white = white.Add(e[i].rgb)
	}
	for i := range e {
		for c := range white {
			e[i].rgb[c] /= white[c]
		}
	}
	return e
}

// see returns the colour of the sigmoid with coefficients c, and its derivative by each of them.
func (e eye) see(c cie.Triple) (rgb cie.Triple, slopes cie.Matrix) {
	for _, at := range e {
		x := c.Dot(at.powers)
		r := 1 / math.Sqrt(1+x*x)
		rgb = rgb.Add(at.rgb.Scale(0.5 + 0.5*x*r))
		for k, power := range at.powers {
			slopes[k] = slopes[k].Add(at.rgb.Scale(0.5 * r * r * r * power))
		}
	}
	return rgb, slopes
}

// fit finds the coefficients for a colour by Gauss–Newton steps, halving any that does not help.
func (e eye) fit(goal, c cie.Triple) cie.Triple {
	cost := func(c, rgb cie.Triple) float64 { return goal.Sub(rgb).Dot(goal.Sub(rgb)) + restraint*c.Dot(c) }
	rgb, slopes := e.see(c)
	for range 100 {
		var normal cie.Matrix
		var downhill cie.Triple
		for i := range normal {
			normal[i] = cie.Triple{slopes[i].Dot(slopes[0]), slopes[i].Dot(slopes[1]), slopes[i].Dot(slopes[2])}
			normal[i][i] += restraint
			downhill[i] = slopes[i].Dot(goal.Sub(rgb)) - restraint*c[i]
		}
		for step := normal.Solve(downhill); ; step = step.Scale(0.5) {
			if step.Dot(step) < 1e-10*(1+c.Dot(c)) {
				return c
			}
			next := c.Add(step)
			if nextRGB, nextSlopes := e.see(next); cost(next, nextRGB) < cost(c, rgb) {
				c, rgb, slopes = next, nextRGB, nextSlopes
				break
			}
		}
	}
	return c
}
