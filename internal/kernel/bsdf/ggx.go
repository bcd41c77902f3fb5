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
func (g GGX) Smooth() bool { return g.X < minAlpha && g.Y < minAlpha }

// D is the density of microfacets with normal h, per unit of projected solid angle.
func (g GGX) D(h vec.Vec3) float32 {
	return 1 / (f32.Pi * g.X * g.Y * f32.Sqr(f32.Sqr(h.X/g.X)+f32.Sqr(h.Y/g.Y)+h.Z*h.Z))
}

// Lambda is Smith's Λ: the area of the microfacets that face away from w, over that of the surface, both
// as seen from w. It is the same on either side of the plane.
func (g GGX) Lambda(w vec.Vec3) float32 {
	alpha2Tan2 := (f32.Sqr(g.X*w.X) + f32.Sqr(g.Y*w.Y)) / f32.AtLeast(w.Z*w.Z, 1/f32.Far)
	return 0.5 * (f32.Sqrt(1+alpha2Tan2) - 1)
}

// G1 is the masking function: the share of the microfacets facing w that no other hides from it.
func (g GGX) G1(w vec.Vec3) float32 { return 1 / (1 + g.Lambda(w)) }

// G2OverG1 is the probability that a microfacet seen from wo is seen from wi too, on either side. G2 is
// the height-correlated masking-shadowing function, 1/(1 + Λ(wo) + Λ(wi)).
func (g GGX) G2OverG1(wo, wi vec.Vec3) float32 {
	lambdaO := g.Lambda(wo)
	return (1 + lambdaO) / (1 + lambdaO + g.Lambda(wi))
}

// Reflection returns f·cos θi = D·G2/(4 cos θo) for microfacets that reflect everything, and the density
// with which [GGX.SampleReflection] gives wi. h is the half vector, and wi is above the plane.
func (g GGX) Reflection(wo, wi, h vec.Vec3) (value, pdf float32) {
	d, lambdaO := g.D(h)/(4*wo.Z), g.Lambda(wo)
	return d / (1 + lambdaO + g.Lambda(wi)), d / (0.5*(1+g.capBound(wo)) + lambdaO)
}

// SampleReflection returns a visible normal, leaving out many that would reflect wo into the
// surface (Eto and Tokuyoshi, "Bounded VNDF Sampling for Smith–GGX Reflections", 2023).
func (g GGX) SampleReflection(wo vec.Vec3, u vec.Vec2) vec.Vec3 {
	return g.sampleCap(wo, g.capBound(wo), u)
}

// capBound is the paper's k: how much of the lower part of the spherical cap is kept.
func (g GGX) capBound(wo vec.Vec3) float32 {
	a2, s2 := f32.Sqr(min(g.X, g.Y)), f32.Sqr(1+f32.Sqrt(wo.X*wo.X+wo.Y*wo.Y))
	return (1 - a2) * s2 / (s2 + a2*wo.Z*wo.Z)
}

// sampleCap samples a spherical cap in the space where α is 1 (Dupuy and Benyoub, "Sampling Visible GGX
// Normals with Spherical Caps", 2023). The whole distribution has a bound of 1.
func (g GGX) sampleCap(wo vec.Vec3, bound float32, u vec.Vec2) vec.Vec3 {
	w := vec.V3(g.X*wo.X, g.Y*wo.Y, wo.Z).Normalize()
	z := 1 - u.X*(1+bound*w.Z)
	r := f32.SafeSqrt(1 - z*z)
	sin, cos := f32.SinCosTurn(u.Y)
	return vec.V3(g.X*(w.X+r*cos), g.Y*(w.Y+r*sin), f32.AtLeast(w.Z+z, 1e-9)).Normalize()
}

// SampleVisible returns a normal with the density that [GGX.VisiblePDF] gives.
func (g GGX) SampleVisible(wo vec.Vec3, u vec.Vec2) vec.Vec3 { return g.sampleCap(wo, 1, u) }

// VisiblePDF is the distribution of visible normals, per solid angle of h.
func (g GGX) VisiblePDF(wo, h vec.Vec3) float32 { return g.G1(wo) * g.D(h) * wo.Dot(h) / wo.Z }
