package vec

import "github.com/metatron-render/metatron/internal/base/f32"

// Vec3 is a point, a direction or an RGB colour.
//
//glsl:type vec3
type Vec3 struct{ X, Y, Z float32 }

// V3 returns (x, y, z).
//
//glsl:call vec3
func V3(x, y, z float32) Vec3 { return Vec3{x, y, z} }

// Splat3 returns (s, s, s).
//
//glsl:call vec3
func Splat3(s float32) Vec3 { return Vec3{s, s, s} }

// Add returns a + b.
//
//glsl:op +
func (a Vec3) Add(b Vec3) Vec3 { return Vec3{a.X + b.X, a.Y + b.Y, a.Z + b.Z} }

// Sub returns a - b.
//
//glsl:op -
func (a Vec3) Sub(b Vec3) Vec3 { return Vec3{a.X - b.X, a.Y - b.Y, a.Z - b.Z} }

// Mul multiplies component by component.
//
//glsl:op *
func (a Vec3) Mul(b Vec3) Vec3 { return Vec3{a.X * b.X, a.Y * b.Y, a.Z * b.Z} }

// Scale returns a·s.
//
//glsl:op *
func (a Vec3) Scale(s float32) Vec3 { return Vec3{a.X * s, a.Y * s, a.Z * s} }

// Neg returns -a.
//
//glsl:op -
func (a Vec3) Neg() Vec3 { return Vec3{-a.X, -a.Y, -a.Z} }

// Dot returns the scalar product.
//
//glsl:call dot
func (a Vec3) Dot(b Vec3) float32 { return a.X*b.X + a.Y*b.Y + a.Z*b.Z }

// Cross returns the right-handed vector product.
//
//glsl:call cross
func (a Vec3) Cross(b Vec3) Vec3 {
	return Vec3{a.Y*b.Z - a.Z*b.Y, a.Z*b.X - a.X*b.Z, a.X*b.Y - a.Y*b.X}
}

// Length returns the Euclidean length.
//
//glsl:call length
func (a Vec3) Length() float32 { return f32.Sqrt(a.Dot(a)) }

// Normalize returns a at unit length; a must not be zero.
//
//glsl:call normalize
func (a Vec3) Normalize() Vec3 { return a.Scale(1 / f32.Sqrt(a.X*a.X+a.Y*a.Y+a.Z*a.Z)) }

// Abs returns the magnitude of each component.
//
//glsl:call abs
func (a Vec3) Abs() Vec3 { return Vec3{f32.Abs(a.X), f32.Abs(a.Y), f32.Abs(a.Z)} }

// Min returns the lesser of each pair of components.
//
//glsl:call min
func (a Vec3) Min(b Vec3) Vec3 { return Vec3{min(a.X, b.X), min(a.Y, b.Y), min(a.Z, b.Z)} }

// Max returns the greater of each pair of components.
//
//glsl:call max
func (a Vec3) Max(b Vec3) Vec3 { return Vec3{max(a.X, b.X), max(a.Y, b.Y), max(a.Z, b.Z)} }

// Greatest returns the greatest component.
func (a Vec3) Greatest() float32 { return max(a.X, a.Y, a.Z) }

// Lerp returns a at t = 0 and b at t = 1.
func (a Vec3) Lerp(b Vec3, t float32) Vec3 { return a.Add(b.Sub(a).Scale(t)) }

// Reflect mirrors a about the unit normal n. Both a and the result point away from the surface.
func (a Vec3) Reflect(n Vec3) Vec3 { return n.Scale(2 * a.Dot(n)).Sub(a) }

// IsFinite reports whether no component is infinite or NaN.
func (a Vec3) IsFinite() bool { return f32.IsFinite(a.X) && f32.IsFinite(a.Y) && f32.IsFinite(a.Z) }

// Extend returns (a, w).
//
//glsl:call vec4
func (a Vec3) Extend(w float32) Vec4 { return Vec4{a.X, a.Y, a.Z, w} }

// Luminance returns the Y of a linear Rec. 709 colour.
func (a Vec3) Luminance() float32 { return 0.2126*a.X + 0.7152*a.Y + 0.0722*a.Z }
