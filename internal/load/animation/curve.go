package animation

import (
	"math"
	"sort"

	"github.com/metatron-render/metatron/internal/format/gltf"
)

// curve is a sampler's keys.
type curve struct {
	times, values []float32
	width         int // numbers in one value
	interpolation gltf.Interpolation
	rotation      bool // the values are quaternions
}

// part returns a key's value, or with an offset of -1 or 1 a spline's tangents there.
func (c *curve) part(key, offset int) []float32 {
	if c.interpolation == gltf.InterpolateCubic {
		key = 3*key + 1 + offset
	}
	return c.values[key*c.width : (key+1)*c.width]
}

// at evaluates the curve. It holds its end values outside its keys. Of two keys at one time, the
// second counts from then on.
func (c *curve) at(time float32) []float32 {
	next := sort.Search(len(c.times), func(i int) bool { return c.times[i] > time })
	if next == 0 || next == len(c.times) || c.interpolation == gltf.InterpolateStep {
		return c.part(max(next-1, 0), 0)
	}
	span := float64(c.times[next]) - float64(c.times[next-1])
	t := (float64(time) - float64(c.times[next-1])) / span
	a, b := c.part(next-1, 0), c.part(next, 0)

	weightA, weightB := 1-t, t
	sums := make([]float64, c.width)
	switch {
	case c.interpolation == gltf.InterpolateCubic: // Hermite's basis
		weightB = t * t * (3 - 2*t)
		weightA = 1 - weightB
		for i := range sums {
			sums[i] = span * t * (1 - t) * ((1-t)*float64(c.part(next-1, 1)[i]) - t*float64(c.part(next, -1)[i]))
		}
	case c.rotation:
		weightA, weightB = slerp(a, b, t)
	}
	value := make([]float32, c.width)
	for i, sum := range sums {
		value[i] = float32(min(max(sum+weightA*float64(a[i])+weightB*float64(b[i]), -math.MaxFloat32), math.MaxFloat32))
	}
	return value
}

// slerp returns the weights that turn one quaternion into another evenly, the short way.
func slerp(a, b []float32, t float64) (weightA, weightB float64) {
	var cos float64
	for i := range a {
		cos += float64(a[i]) * float64(b[i])
	}
	side, angle := math.Copysign(1, cos), math.Acos(min(math.Abs(cos), 1))
	if angle < 1e-4 {
		return 1 - t, side * t
	}
	return math.Sin((1-t)*angle) / math.Sin(angle), side * math.Sin(t*angle) / math.Sin(angle)
}
