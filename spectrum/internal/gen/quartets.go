package main

import (
	"log"
	"sort"

	"github.com/metatron-render/metatron/internal/color/cie"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

const (
	quartetCount = 256
	sliver       = 0.25 // nm, the step of the running integral
)

// Each wavelength of a quartet sweeps its own band. Of all edges on a 5 nm grid that keep the four
// moving forward, these leave the least colour noise on random sigmoid spectra.
var bandEdges = [5]float64{spectra.Shortest, 475, 540, 600, spectra.Longest}

// quartets cuts the four bands so that every quartet takes the same share of D65's X, Y and Z.
// That is three equations for four cuts: the third band advances evenly, and the others follow.
func quartets() []spectra.Quartet {
	light := newDaylight()
	toRGB := cie.Rec709()
	var edges [5]float64
	for i, lambda := range bandEdges {
		edges[i] = light.massBelow(lambda)
	}
	white, _, _ := light.at(edges[4])
	cuts := [4]float64(edges[:4])
	goal := light.sum(cuts)

	table := make([]spectra.Quartet, quartetCount)
	for k := range table {
		previous := cuts
		cuts[2] += (edges[3] - edges[2]) / quartetCount
		goal = goal.Add(white.Scale(1.0 / quartetCount))
		for range 20 { // Newton's method
			var slopes cie.Matrix
			free := [3]int{0, 1, 3}
			for i, band := range free {
				_, slopes[i], _ = light.at(cuts[band])
			}
			for i, change := range slopes.Solve(goal.Sub(light.sum(cuts))) {
				cuts[free[i]] += change
			}
		}

		var columns [6][4]float32
		for band := range cuts {
			below, _, start := light.at(previous[band])
			above, _, end := light.at(cuts[band])
			if end <= start {
				log.Fatalf("band %d runs backwards at %.1f nm", band, start)
			}
			d65 := meanD65(start, end) / light.luminance
			rgb := toRGB.Apply(above.Sub(below)).Scale(quartetCount / d65)
			for i, value := range []float64{start, end - start, d65, rgb[0], rgb[1], rgb[2]} {
				columns[i][band] = float32(value)
			}
		}
		column := func(i int) spectra.Sampled {
			return spectra.Of(columns[i][0], columns[i][1], columns[i][2], columns[i][3])
		}
		table[k] = spectra.Quartet{Start: column(0), Width: column(1), D65: column(2), R: column(3), G: column(4), B: column(5)}
	}
	return table
}

// meanD65 averages the illuminant over an interval, weighted by the eye's response. The intervals at
// the ends of the range are wide, and the response is far from even in them.
func meanD65(start, end float64) float64 {
	const steps = 64
	var sum, weights float64
	for i := range steps {
		lambda := start + (end-start)*(float64(i)+0.5)/steps
		weight := mass(cie.Observer(lambda))
		sum, weights = sum+weight*cie.D65.At(lambda), weights+weight
	}
	return sum / weights
}

// daylight is the running integral of D65's XYZ over wavelength. It is indexed by mass, the sum
// X + Y + Z so far, in which its slope is a chromaticity and never vanishes.
type daylight struct {
	running   []cie.Triple
	luminance float64 // of the CIE's table
}

func newDaylight() daylight {
	d := daylight{running: []cie.Triple{{}}, luminance: cie.XYZ(cie.D65.At)[1]}
	var sum cie.Triple
	for lambda := spectra.Shortest + sliver/2; lambda < spectra.Longest; lambda += sliver {
		sum = sum.Add(cie.Observer(lambda).Scale(cie.D65.At(lambda)))
		d.running = append(d.running, sum)
	}
	for i := range d.running {
		d.running[i] = d.running[i].Scale(1 / sum[1])
	}
	return d
}

func mass(xyz cie.Triple) float64 { return xyz[0] + xyz[1] + xyz[2] }

func (d daylight) massBelow(lambda float64) float64 {
	return mass(d.running[int((lambda-spectra.Shortest)/sliver)])
}

// at returns the integral up to mass m, its slope there, and the wavelength.
func (d daylight) at(m float64) (xyz, slope cie.Triple, lambda float64) {
	i := sort.Search(len(d.running)-2, func(i int) bool { return mass(d.running[i+1]) > m })
	step := d.running[i+1].Sub(d.running[i])
	t := (m - mass(d.running[i])) / mass(step)
	return d.running[i].Add(step.Scale(t)), step.Scale(1 / mass(step)), spectra.Shortest + (float64(i)+t)*sliver
}

func (d daylight) sum(cuts [4]float64) (total cie.Triple) {
	for _, m := range cuts {
		xyz, _, _ := d.at(m)
		total = total.Add(xyz)
	}
	return total
}
