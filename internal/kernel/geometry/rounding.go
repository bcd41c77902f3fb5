package geometry

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// Rounding bounds how far float32 can displace a point of an instance on its way to world space and
// back, as a ray's origin, to object space: by Gain·|p| + Slack along each object axis.
//
// The terms are those of van Antwerpen, "Solving Self-Intersection Artifacts in DirectX Raytracing"
// (2023). What depends only on the transform is worked out once per instance, at the price of
// bounding each coordinate of p by its length.
type Rounding struct{ Gain, Slack vec.Vec3 }

// The bounds on each step's error, relative to the size of its terms.
const (
	interpolationError = f32.Epsilon
	productError       = 3 * f32.Epsilon // of a matrix row and a point
	translationError   = 2 * f32.Epsilon
	intersectionError  = 6 * f32.Epsilon // of the ray–triangle test, relative to the triangle's extent
)

// NewRounding returns the bounds for a transform and its inverse.
func NewRounding(toWorld, toObject *vec.Affine) Rounding {
	forward, back := magnitudes(toWorld), magnitudes(toObject)
	stretch := back.Vector(forward.Vector(vec.Splat3(1)))
	return Rounding{
		Gain:  stretch.Scale(productError + translationError).Add(vec.Splat3(interpolationError)),
		Slack: back.Vector(forward.Translation()).Scale(2).Add(back.Translation()).Scale(translationError),
	}
}

func magnitudes(m *vec.Affine) vec.Affine {
	abs := func(row vec.Vec4) vec.Vec4 { return row.XYZ().Abs().Extend(f32.Abs(row.W)) }
	return vec.Affine{X: abs(m.X), Y: abs(m.Y), Z: abs(m.Z)}
}

// along returns the bound in the direction of the object-space normal n, times the length of n.
func (r *Rounding) along(n, p vec.Vec3, extent float32) float32 {
	bound := r.Gain.Scale(p.Length()).Add(r.Slack).Add(vec.Splat3(intersectionError * extent))
	return bound.Dot(n.Abs())
}
