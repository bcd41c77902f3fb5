package medium

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// Phase is Henyey and Greenstein's density of light that turns by the angle with the given cosine. g is
// the mean of that cosine, within ±0.999.
func Phase(g, cos float32) float32 {
	d := max(f32.Sqr(1-f32.Abs(g))+2*(f32.Abs(g)-g*cos), 1e-7)
	return (1 - g*g) / (4 * f32.Pi * d * f32.Sqrt(d))
}

// SamplePhase turns a direction of travel with that density. The inverse of its distribution is
// arranged so that it holds at g = 0 too.
func SamplePhase(g float32, direction vec.Vec3, u vec.Vec2) vec.Vec3 {
	s := 2*u.X - 1
	cos := f32.Clamp((s+0.5*g*(s*s+3)+g*g*s+0.5*g*g*g*(s*s-1))/f32.Sqr(1+g*s), -1, 1)
	y, x := f32.SinCosTurn(u.Y)
	sin := f32.SafeSqrt(1 - cos*cos)
	var frame vec.Frame
	frame.Around(direction)
	return frame.ToWorld(vec.V3(sin*x, sin*y, cos))
}
