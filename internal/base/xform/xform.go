// Package xform composes and inverts transforms in double precision, so that a deep hierarchy is
// rounded to float32 only once.
package xform

import (
	"math"

	"github.com/metatron-render/metatron/internal/base/vec"
)

// Vector is a point or direction in double precision.
type Vector [3]float64

// Widen converts a kernel vector.
func Widen(v vec.Vec3) Vector { return Vector{float64(v.X), float64(v.Y), float64(v.Z)} }

// Narrow rounds a to a kernel vector.
func (a Vector) Narrow() vec.Vec3 { return vec.V3(float32(a[0]), float32(a[1]), float32(a[2])) }

// Add returns a + b.
func (a Vector) Add(b Vector) Vector { return Vector{a[0] + b[0], a[1] + b[1], a[2] + b[2]} }

// Sub returns a - b.
func (a Vector) Sub(b Vector) Vector { return Vector{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }

// Scale returns a·s.
func (a Vector) Scale(s float64) Vector { return Vector{a[0] * s, a[1] * s, a[2] * s} }

// Dot returns the scalar product.
func (a Vector) Dot(b Vector) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

// Cross returns the right-handed vector product.
func (a Vector) Cross(b Vector) Vector {
	return Vector{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// Length returns the Euclidean length.
func (a Vector) Length() float64 { return math.Sqrt(a.Dot(a)) }

// Normalize returns a at unit length; a must not be zero.
func (a Vector) Normalize() Vector { return a.Scale(1 / a.Length()) }

// Transform is an affine map, as the images of the axes and of the origin.
type Transform struct{ X, Y, Z, Origin Vector }

// Identity returns the transform that changes nothing.
func Identity() Transform {
	return Transform{X: Vector{1, 0, 0}, Y: Vector{0, 1, 0}, Z: Vector{0, 0, 1}}
}

// FromColumns takes a 4×4 matrix that is stored by columns, as in glTF.
func FromColumns(m [16]float64) Transform {
	return Transform{Vector(m[0:3]), Vector(m[4:7]), Vector(m[8:11]), Vector(m[12:15])}
}

// Direction transforms a direction.
func (t Transform) Direction(v Vector) Vector {
	return t.X.Scale(v[0]).Add(t.Y.Scale(v[1])).Add(t.Z.Scale(v[2]))
}

// Point transforms a position.
func (t Transform) Point(p Vector) Vector { return t.Direction(p).Add(t.Origin) }

// Mul returns the transform that applies u and then t.
func (t Transform) Mul(u Transform) Transform {
	return Transform{t.Direction(u.X), t.Direction(u.Y), t.Direction(u.Z), t.Point(u.Origin)}
}

// Cofactors returns the transform of area-weighted normals: the inverse transpose, times the
// determinant. It exists even where the inverse does not.
func (t Transform) Cofactors() Transform {
	return Transform{X: t.Y.Cross(t.Z), Y: t.Z.Cross(t.X), Z: t.X.Cross(t.Y)}
}

// Determinant returns the factor by which t scales volumes; it is negative for a mirror.
func (t Transform) Determinant() float64 { return t.X.Dot(t.Y.Cross(t.Z)) }

func (t Transform) norm() float64 { return math.Sqrt(t.X.Dot(t.X) + t.Y.Dot(t.Y) + t.Z.Dot(t.Z)) }

// Solid returns t in an invertible form. A transform that flattens space into a plane is given a
// trace of thickness. One that leaves only a line or a point has no such form.
func (t Transform) Solid() (solid Transform, ok bool) {
	const thinnest = 1e-7
	c := t.Cofactors()
	size, area := t.norm(), c.norm()
	if area <= 1e-14*size*size {
		return t, false
	}
	// The thinnest direction has about the length determinant/area, and the next about area/size.
	if det, least := t.Determinant(), thinnest*area/size; math.Abs(det) < least*area {
		k := least / area
		if det < 0 {
			k = -k
		}
		t.X, t.Y, t.Z = t.X.Add(c.X.Scale(k)), t.Y.Add(c.Y.Scale(k)), t.Z.Add(c.Z.Scale(k))
	}
	return t, true
}

// Inverse returns the inverse, which must exist.
func (t Transform) Inverse() Transform {
	c, k := t.Cofactors(), 1/t.Determinant()
	column := func(i int) Vector { return Vector{c.X[i], c.Y[i], c.Z[i]}.Scale(k) }
	inverse := Transform{X: column(0), Y: column(1), Z: column(2)}
	inverse.Origin = inverse.Direction(t.Origin).Scale(-1)
	return inverse
}

// Rounded returns t as the kernel will see it, still in double precision.
func (t Transform) Rounded() Transform {
	return Transform{Widen(t.X.Narrow()), Widen(t.Y.Narrow()), Widen(t.Z.Narrow()), Widen(t.Origin.Narrow())}
}

// Within reports whether every number of t is finite and at most limit in size.
func (t Transform) Within(limit float64) bool { return t.norm() <= limit && t.Origin.Length() <= limit }

// Affine rounds t to the kernel's form.
func (t Transform) Affine() vec.Affine {
	row := func(i int) vec.Vec4 {
		return vec.V4(float32(t.X[i]), float32(t.Y[i]), float32(t.Z[i]), float32(t.Origin[i]))
	}
	return vec.Affine{X: row(0), Y: row(1), Z: row(2)}
}

// FromAffine converts a transform from the kernel's form.
func FromAffine(m *vec.Affine) Transform {
	return Transform{
		X: Widen(vec.V3(m.X.X, m.Y.X, m.Z.X)), Y: Widen(vec.V3(m.X.Y, m.Y.Y, m.Z.Y)), Z: Widen(vec.V3(m.X.Z, m.Y.Z, m.Z.Z)),
		Origin: Widen(m.Translation()),
	}
}
