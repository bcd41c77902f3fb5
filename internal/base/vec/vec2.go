// Package vec holds the kernel's vectors and transforms.
//
// The vectors are structs of at most four named fields, which Go keeps in registers, and each maps
// to the GLSL type of the same size.
package vec

// Vec2 is a pair of floats.
//
//glsl:type vec2
type Vec2 struct{ X, Y float32 }

// V2 returns (x, y).
//
//glsl:call vec2
func V2(x, y float32) Vec2 { return Vec2{x, y} }

// Add returns a + b.
//
//glsl:op +
func (a Vec2) Add(b Vec2) Vec2 { return Vec2{a.X + b.X, a.Y + b.Y} }

// Sub returns a - b.
//
//glsl:op -
func (a Vec2) Sub(b Vec2) Vec2 { return Vec2{a.X - b.X, a.Y - b.Y} }

// Scale returns a·s.
//
//glsl:op *
func (a Vec2) Scale(s float32) Vec2 { return Vec2{a.X * s, a.Y * s} }

// Dot returns the scalar product.
//
//glsl:call dot
func (a Vec2) Dot(b Vec2) float32 { return a.X*b.X + a.Y*b.Y }

// Offset adds s to both components.
//
//glsl:op +
func (a Vec2) Offset(s float32) Vec2 { return Vec2{a.X + s, a.Y + s} }

// Lerp returns a at t = 0 and b at t = 1.
func (a Vec2) Lerp(b Vec2, t float32) Vec2 { return Vec2{a.X + (b.X-a.X)*t, a.Y + (b.Y-a.Y)*t} }
