package vec

// Vec4 is an RGBA colour, a row of a transform, or a quantity at four wavelengths.
//
//glsl:type vec4
type Vec4 struct{ X, Y, Z, W float32 }

// V4 returns (x, y, z, w).
//
//glsl:call vec4
func V4(x, y, z, w float32) Vec4 { return Vec4{x, y, z, w} }

// Splat4 returns (s, s, s, s).
//
//glsl:call vec4
func Splat4(s float32) Vec4 { return Vec4{s, s, s, s} }

// Add returns a + b.
//
//glsl:op +
func (a Vec4) Add(b Vec4) Vec4 { return Vec4{a.X + b.X, a.Y + b.Y, a.Z + b.Z, a.W + b.W} }

// Sub returns a - b.
//
//glsl:op -
func (a Vec4) Sub(b Vec4) Vec4 { return Vec4{a.X - b.X, a.Y - b.Y, a.Z - b.Z, a.W - b.W} }

// Mul multiplies component by component.
//
//glsl:op *
func (a Vec4) Mul(b Vec4) Vec4 { return Vec4{a.X * b.X, a.Y * b.Y, a.Z * b.Z, a.W * b.W} }

// Div divides component by component.
//
//glsl:op /
func (a Vec4) Div(b Vec4) Vec4 { return Vec4{a.X / b.X, a.Y / b.Y, a.Z / b.Z, a.W / b.W} }

// Scale returns a·s.
//
//glsl:op *
func (a Vec4) Scale(s float32) Vec4 { return Vec4{a.X * s, a.Y * s, a.Z * s, a.W * s} }

// Offset adds s to every component.
//
//glsl:op +
func (a Vec4) Offset(s float32) Vec4 { return Vec4{a.X + s, a.Y + s, a.Z + s, a.W + s} }

// Dot returns the scalar product.
//
//glsl:call dot
func (a Vec4) Dot(b Vec4) float32 { return a.X*b.X + a.Y*b.Y + a.Z*b.Z + a.W*b.W }

// Greatest returns the greatest component.
func (a Vec4) Greatest() float32 { return max(a.X, a.Y, a.Z, a.W) }

// Mean returns the average of the components.
func (a Vec4) Mean() float32 { return (a.X + a.Y + a.Z + a.W) * 0.25 }

// Lerp returns a at t = 0 and b at t = 1.
func (a Vec4) Lerp(b Vec4, t float32) Vec4 {
	return Vec4{a.X + (b.X-a.X)*t, a.Y + (b.Y-a.Y)*t, a.Z + (b.Z-a.Z)*t, a.W + (b.W-a.W)*t}
}

// XYZ drops the last component.
//
//glsl:call vec3
func (a Vec4) XYZ() Vec3 { return Vec3{a.X, a.Y, a.Z} }

// XY keeps the first two components.
//
//glsl:call vec2
func (a Vec4) XY() Vec2 { return Vec2{a.X, a.Y} }

// Min returns the lesser of each pair of components.
//
//glsl:call min
func (a Vec4) Min(b Vec4) Vec4 {
	return Vec4{min(a.X, b.X), min(a.Y, b.Y), min(a.Z, b.Z), min(a.W, b.W)}
}

// Max returns the greater of each pair of components.
//
//glsl:call max
func (a Vec4) Max(b Vec4) Vec4 {
	return Vec4{max(a.X, b.X), max(a.Y, b.Y), max(a.Z, b.Z), max(a.W, b.W)}
}
