package light

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Environment is the light from beyond the scene: one spectrum, or an equirectangular map with +Y at
// its top and u = ½ + atan2(z, x)/2π. A uniform one is not sampled, as no strategy beats the BSDF's.
//
// A sample is a texel plus an offset with the density of a tent. Its density is then the bilinear
// blend of the texels' own, so it follows the filtered radiance even across the edge of a sun.
type Environment struct {
	Texels        res.Buf[vec.Vec4] // radiance, and in W the density over the unit square
	Rows          res.Buf[float32]  // the cumulative distribution of the rows,
	Spans         res.Buf[float32]  // and of the spans within each row, whose texels have one density
	Ends          res.Buf[uint32]   // the column after each span
	FirstSpans    res.Buf[uint32]   // of each row, and of one past the last
	Bands         res.Buf[float32]  // of a sky: spectra in place of the texels' colours, evenly over the visible range
	Width, Height uint32
	Turn          float32                   // how far the map is turned about +Y, anticlockwise from above, in [0, 1)
	Uniform       res.Tag[spectra.Spectrum] // the radiance, if there are no texels
}

// Radiance returns the light from the direction wi, and the density of sampling it.
func (e *Environment) Radiance(table *res.Table, wi vec.Vec3, w *spectra.Wavelengths) (radiance spectra.Sampled, pdf float32) {
	if !feature.Compiled(feature.EnvironmentMap) || e.Texels.Len() == 0 {
		return spectra.Eval(table, e.Uniform, w), 0
	}
	point := e.towards(wi)
	return point.read(w)
}

// Prefetch starts to fetch the texels of a map that [Environment.Radiance] would read.
func (e *Environment) Prefetch(wi vec.Vec3) {
	point := e.towards(wi)
	point.prefetch()
}

func (e *Environment) towards(wi vec.Vec3) mapPoint {
	sinTheta := f32.Sqrt(wi.X*wi.X + wi.Z*wi.Z)
	u, v := 0.5+e.Turn+f32.Atan2(wi.Z, wi.X)/(2*f32.Pi), f32.Atan2(sinTheta, wi.Y)/f32.Pi
	return e.locate((u-f32.Floor(u))*float32(e.Width), v*float32(e.Height), sinTheta)
}

func (e *Environment) sample(w *spectra.Wavelengths, u vec.Vec2, incident *Sample) {
	point := e.aim(u, incident)
	incident.Radiance, incident.PDF = point.read(w)
}

// aim draws the direction of a sample, and returns its place in the map.
func (e *Environment) aim(u vec.Vec2, incident *Sample) mapPoint {
	row, down := sample.Discrete(e.Rows, 0, e.Height, u.Y)
	column, across := e.sampleColumn(row, u.X)
	width, height := float32(e.Width), float32(e.Height)
	x, y := float32(column)+0.5+sample.Tent(across), f32.Abs(float32(row)+0.5+sample.Tent(down))
	x, y = x-width*f32.Floor(x/width), min(y, 2*height-y)

	sinPhi, cosPhi := f32.SinCosTurn(x/width - 0.5 - e.Turn)
	sinTheta, cosTheta := f32.SinCosTurn(0.5 * y / height)
	incident.Wi = vec.V3(sinTheta*cosPhi, cosTheta, sinTheta*sinPhi)
	incident.Delta, incident.Distant = false, true
	return e.locate(x, y, sinTheta)
}

// sampleColumn draws a texel of a row. It also returns a number that is uniform again.
func (e *Environment) sampleColumn(row uint32, u float32) (column uint32, rest float32) {
	first := *e.FirstSpans.At(row)
	span, along := sample.Discrete(e.Spans, first, *e.FirstSpans.At(row + 1)-first, u)
	if span > 0 {
		column = *e.Ends.At(first + span - 1)
	}
	length := *e.Ends.At(first + span) - column
	along *= float32(length)
	within := min(uint32(along), length-1)
	return column + within, min(along-float32(within), f32.BelowOne)
}

// mapPoint is a point of a map, among four texels.
type mapPoint struct {
	of           *Environment
	left, right  uint32 // the columns
	top, bottom  uint32 // the first texels of the rows
	across, down float32
	sinTheta     float32
}

// locate returns the point at (x, y), in texels from the map's top left corner.
func (e *Environment) locate(x, y, sinTheta float32) mapPoint {
	right, bottom := min(uint32(x+0.5), e.Width), min(uint32(y+0.5), e.Height)
	across, down := x+0.5-float32(right), y+0.5-float32(bottom)
	left, top := right-1, (max(bottom, 1)-1)*e.Width
	if right == 0 || right == e.Width {
		left, right = e.Width-1, 0
	}
	return mapPoint{e, left, right, top, min(bottom, e.Height-1) * e.Width, across, down, sinTheta}
}

func (p *mapPoint) prefetch() {
	res.Prefetch(p.of.Texels.At(p.top + p.left))
	res.Prefetch(p.of.Texels.At(p.top + p.right))
	res.Prefetch(p.of.Texels.At(p.bottom + p.left))
	res.Prefetch(p.of.Texels.At(p.bottom + p.right))
}

// read filters the map. It returns the radiance, and the density of sampling it.
func (p *mapPoint) read(w *spectra.Wavelengths) (radiance spectra.Sampled, pdf float32) {
	e, left, right, top, bottom, across, down := p.of, p.left, p.right, p.top, p.bottom, p.across, p.down

	upper := e.Texels.At(top + left).Scale(1 - across).Add(e.Texels.At(top + right).Scale(across))
	lower := e.Texels.At(bottom + left).Scale(1 - across).Add(e.Texels.At(bottom + right).Scale(across))
	texel := upper.Scale(1 - down).Add(lower.Scale(down))
	pdf = texel.W / (2 * f32.Pi * f32.Pi * max(p.sinTheta, 1e-7))
	if !feature.Compiled(feature.Sky) || e.Bands.Len() == 0 {
		return w.Illuminant(texel.XYZ()), pdf
	}
	for corner := range uint32(4) {
		row, column, weight := top, left, f32.Abs((float32(1-corner&1)-across)*(float32(1-corner>>1)-down))
		if corner&1 != 0 {
			column = right
		}
		if corner&2 != 0 {
			row = bottom
		}
		i := row + column
		radiance = radiance.Add(spectra.Of(e.band(i, w.Lambda.X), e.band(i, w.Lambda.Y), e.band(i, w.Lambda.Z), e.band(i, w.Lambda.W)).Scale(weight))
	}
	return radiance, pdf
}

// SkyBands is how many of [Environment.Bands] a texel has.
const SkyBands = 11

func (e *Environment) band(texel uint32, lambda float32) float32 {
	place := f32.Saturate((lambda-spectra.Shortest)/(spectra.Longest-spectra.Shortest)) * (SkyBands - 1)
	i := min(uint32(place), SkyBands-2)
	return f32.Lerp(*e.Bands.At(texel*SkyBands + i), *e.Bands.At(texel*SkyBands + i + 1), place-float32(i))
}
