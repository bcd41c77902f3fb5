package bsdf

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Schlick is glTF's Fresnel term: the reflectance moves from F0, at normal incidence, to F90 at the horizon.
type Schlick struct {
	F0  spectra.Sampled
	F90 float32
}

// Grazing is the weight of F90 at the given cosine.
func Grazing(cos float32) float32 {
	m := 1 - min(cos, 1)
	return f32.Sqr(m*m) * m
}

// At returns the reflectance for the cosine between a direction and the facet's normal.
func (s Schlick) At(cos float32) spectra.Sampled {
	g := Grazing(cos)
	return s.F0.Scale(1 - g).Offset(s.F90 * g)
}

func (s Schlick) scale(k float32) Schlick { return Schlick{s.F0.Scale(k), s.F90 * k} }

// mean is the reflectance averaged over the hemisphere, by projected solid angle.
func (s Schlick) mean() spectra.Sampled { return s.F0.Scale(20.0 / 21).Offset(s.F90 / 21) }

// Reflectance0 returns the reflectance at normal incidence, for a relative index of refraction.
func Reflectance0(eta float32) float32 { return f32.Sqr((eta - 1) / (eta + 1)) }

// Dielectric returns Fresnel's reflectance of unpolarised light, where eta is the index beyond the
// surface over that before it. It is exactly 1 for total internal reflection.
func Dielectric(cos, eta float32) float32 {
	beyond := refracted(cos, eta)
	if beyond == 0 {
		return 1
	}
	s, p := amplitudes(1, cos, eta, beyond)
	return min(0.5*(s*s+p*p), f32.BelowOne)
}

// refracted returns the cosine beyond the surface by Snell's law, or 0 if no light gets there.
func refracted(cos, eta float32) float32 { return f32.SafeSqrt(eta*eta-1+cos*cos) / eta }

// amplitudes returns the reflection coefficients of the two polarisations, between two indices.
func amplitudes(n1, cos1, n2, cos2 float32) (s, p float32) {
	return (n1*cos1 - n2*cos2) / (n1*cos1 + n2*cos2), (n2*cos1 - n1*cos2) / (n2*cos1 + n1*cos2)
}

// Conductor returns Fresnel's reflectance of unpolarised light for the complex index n + ik.
func Conductor(cos float32, n, k spectra.Sampled) spectra.Sampled {
	return spectra.Of(conductor(cos, n.X, k.X), conductor(cos, n.Y, k.Y), conductor(cos, n.Z, k.Z), conductor(cos, n.W, k.W))
}

// conductor follows Born and Wolf: a + ib is the square root of (n + ik)² - sin².
func conductor(cos, n, k float32) float32 {
	cos = f32.Clamp(cos, 1e-6, 1)
	cos2, sin2 := cos*cos, 1-cos*cos
	re := n*n - k*k - sin2
	size := f32.Sqrt(re*re + 4*n*n*k*k) // a² + b²
	twice := 2 * cos * f32.SafeSqrt(0.5*(size+re))
	s := (size + cos2 - twice) / (size + cos2 + twice)
	p := s * (cos2*size + sin2*sin2 - twice*sin2) / max(cos2*size+sin2*sin2+twice*sin2, 1e-20)
	return f32.Saturate(0.5 * (s + p))
}

// Refract bends wo through a surface with normal n, which must not reflect it totally.
func Refract(wo, n vec.Vec3, eta float32) vec.Vec3 {
	cos := wo.Dot(n)
	return n.Scale(cos/eta - refracted(cos, eta)).Sub(wo.Scale(1 / eta))
}

func complement(s spectra.Sampled) spectra.Sampled { return spectra.Flat(1).Sub(s) }

func saturate(s spectra.Sampled) spectra.Sampled {
	return s.Max(spectra.Sampled{}).Min(spectra.Flat(1))
}
