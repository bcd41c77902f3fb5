package bsdf

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// GGX is the Trowbridge–Reitz distribution of microfacet normals, with Smith's height-correlated
// masking (Heitz, "Understanding the Masking-Shadowing Function", 2014). Directions are unit vectors
// in the shading frame, and wo is above its plane.
type GGX struct{ X, Y float32 } // α along the tangent and the bitangent

// minAlpha is the roughness below which a surface is a perfect mirror.
const minAlpha = 1e-3

// NewGGX returns the isotropic distribution for glTF's perceptual roughness.
func NewGGX(roughness float32) GGX { return GGX{roughness * roughness, roughness * roughness} }

// Smooth reports whether the distribution is treated as a single normal.
func (g GGX) Smooth() bool { return max(g.X, g.Y) < minAlpha }

// D is the density of microfacets with normal h, per unit of projected solid angle.
func (g GGX) D(h vec.Vec3) float32 {
	return 1 / (f32.Pi * g.X * g.Y * f32.Sqr(f32.Sqr(h.X/g.X)+f32.Sqr(h.Y/g.Y)+h.Z*h.Z))
}

// reach is |cos θ|·(1 + 2Λ) for the direction w.
func (g GGX) reach(w vec.Vec3) float32 {
	return f32.Sqrt(f32.Sqr(g.X*w.X) + f32.Sqr(g.Y*w.Y) + w.Z*w.Z)
}

// Reflection returns f·cos θi for facets that reflect everything, and the density with which
// [GGX.SampleReflection] gives wi. h is the half vector, and wi is above the plane.
func (g GGX) Reflection(wo, wi, h vec.Vec3) (value, pdf float32) {
	d, out := 0.5*g.D(h), g.reach(wo)
	return d * wi.Z / (wi.Z*out + wo.Z*g.reach(wi)), d / (g.bound(wo)*wo.Z + out)
}

// SampleReflection returns a visible normal, leaving out many that would reflect wo into the
// surface (Eto and Tokuyoshi, "Bounded VNDF Sampling for Smith–GGX Reflections", 2023).
func (g GGX) SampleReflection(wo vec.Vec3, u vec.Vec2) vec.Vec3 { return g.visible(wo, g.bound(wo), u) }

func (g GGX) bound(wo vec.Vec3) float32 {
	a2, s2 := f32.Sqr(min(g.X, g.Y)), f32.Sqr(1+f32.Sqrt(wo.X*wo.X+wo.Y*wo.Y))
	return (1 - a2) * s2 / (s2 + a2*wo.Z*wo.Z)
}

// visible samples a spherical cap in the space where α is 1 (Dupuy and Benyoub, "Sampling Visible GGX
// Normals with Spherical Caps", 2023). The whole distribution has a bound of 1.
func (g GGX) visible(wo vec.Vec3, bound float32, u vec.Vec2) vec.Vec3 {
	w := vec.V3(g.X*wo.X, g.Y*wo.Y, wo.Z).Normalize()
	z := 1 - u.X*(1+bound*w.Z)
	r := f32.SafeSqrt(1 - z*z)
	sin, cos := f32.SinCosTurn(u.Y)
	return vec.V3(g.X*(w.X+r*cos), g.Y*(w.Y+r*sin), max(w.Z+z, 1e-9)).Normalize()
}

// SampleVisible returns a normal with the density that [GGX.Visible] gives.
func (g GGX) SampleVisible(wo vec.Vec3, u vec.Vec2) vec.Vec3 { return g.visible(wo, 1, u) }

// Visible returns the density, per solid angle, of the facets that wo meets.
func (g GGX) Visible(wo, h vec.Vec3) float32 { return 2 * g.D(h) * wo.Dot(h) / (wo.Z + g.reach(wo)) }

// Unshadowed returns the chance that wi, on either side, is clear of other facets if wo is.
func (g GGX) Unshadowed(wo, wi vec.Vec3) float32 {
	cos, out := f32.Abs(wi.Z), g.reach(wo)
	return cos * (wo.Z + out) / (cos*out + wo.Z*g.reach(wi))
}
