package bsdf

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// sheen is KHR_materials_sheen: fibres that stand off cloth and catch light at its rim. Light that
// they do not reflect goes on to the layers below, so none is lost among them.
type sheen struct {
	normal    vec.Vec3
	roughness float32
	weight    spectra.Sampled
}

// init prepares the layer for the given share of the light, and returns the share that it takes.
func (s *sheen) init(tables *Tables, p *Parameters, share float32) float32 {
	s.normal, s.roughness = validReflectionNormal(p.Wo, p.Normal, p.Ng), p.SheenRoughness
	albedo := tables.sheen(s.roughness, max(p.Wo.Dot(s.normal), 0))
	// The model's fitted shadowing lets it reflect more than all at the very rim.
	s.weight = p.Sheen.Scale(share / max(albedo, 1))
	return share * p.SheenPeak * min(albedo, 1)
}

func (s *sheen) eval(wo, wi vec.Vec3) (value spectra.Sampled, pdf float32) {
	if wi.Dot(s.normal) <= 0 {
		return value, 0
	}
	return s.weight.Scale(Charlie(s.roughness, s.normal, wo, wi)), 0.5 * f32.InvPi
}

// sample draws uniformly from the hemisphere, since the lobe lies near the horizon.
func (s *sheen) sample(u vec.Vec2) vec.Vec3 {
	var frame vec.Frame
	frame.Around(s.normal)
	return frame.ToWorld(sample.Sphere(vec.V2(0.5*u.X, u.Y)))
}

// Charlie returns f·cos θi for white fibres, after Conty Estevez and Kulla, "Production Friendly
// Microfacet Sheen BRDF" (2017). Both directions are above the surface with normal n.
func Charlie(roughness float32, n, wo, wi vec.Vec3) float32 {
	alpha := f32.Sqr(max(roughness, 0.07))
	cosO, cosI, h := max(wo.Dot(n), 1e-4), wi.Dot(n), wo.Add(wi)
	sin2 := max(1-f32.Sqr(h.Dot(n))/max(h.Dot(h), 1e-20), 1e-20)
	d := (2 + 1/alpha) * f32.Exp(0.5/alpha*f32.Log(sin2)) / (2 * f32.Pi)
	return d / (4 * cosO * (1 + fibreLambda(cosO, alpha) + fibreLambda(cosI, alpha)))
}

// fibreLambda is the paper's fit of Smith's Λ.
func fibreLambda(cos, alpha float32) float32 {
	if cos < 0.5 {
		return f32.Exp(fibreFit(cos, alpha))
	}
	return f32.Exp(2*fibreFit(0.5, alpha) - fibreFit(1-cos, alpha))
}

func fibreFit(x, alpha float32) float32 {
	t := f32.Sqr(1 - alpha)
	power := f32.Exp(f32.Lerp(0.19823, 0.16801, t) * f32.Log(max(x, 1e-20)))
	return f32.Lerp(21.5473, 25.3245, t)/(1+f32.Lerp(3.82987, 3.32435, t)*power) +
		f32.Lerp(-1.97760, -1.27393, t)*x + f32.Lerp(-4.32054, -4.85967, t)
}
