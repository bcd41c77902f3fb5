package path

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/guide"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/medium"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/volume"
)

// vertex is a point where a path scatters: on a surface, or in a medium. It lives for one bounce.
type vertex struct {
	surface geometry.Surface // in a medium, only P is used
	wo      vec.Vec3         // back along the ray that arrived

	// On a surface.
	material *material.Material
	t        float32      // the distance along that ray
	back     bool         // whether the ray met the back of the surface
	ng       vec.Vec3     // the geometric normal, on the side of wo
	beyond   volume.Stack // on the boundary of a volume: the volumes on the far side
	ground   bool         // whether the surface is the job's ground,
	catcher  bool         // and whether the camera sees it there

	// Shading sets these.
	dispersive     bool     // refraction parts the wavelengths
	clear          bool     // it can be a link of a chain
	specular       bool     // it is a mirror or clear glass
	albedo, normal vec.Vec3 // for the guides

	// With feature.Learning.
	cell        *guide.Cell // nil if nothing is known
	roughShare  float32     // see [bsdf.BSDF.RoughShare]
	guidedShare float32     // the probability of scattering by the cell
	guidedGain  float32     // the density of the scattered ray, over the BSDF's

	// In a medium; nil on a surface.
	medium *medium.Medium
}

// onSurface makes v the point where a ray hit a surface.
func (v *vertex) onSurface(world *geometry.World, ray geometry.Ray, hit *geometry.Hit) {
	v.wo, v.t, v.back = ray.Direction.Neg(), hit.T, hit.Back
	v.surface.Locate(world, hit)
	if v.surface.IsShape() {
		v.surface.PlaceAt(world.Table, ray.At(hit.T))
		v.back = v.surface.N.Dot(v.wo) < 0
	} else {
		v.surface.Place()
	}
	v.material = material.Of(world, &v.surface)
	v.material.Interpolate(&v.surface)
	v.ng = v.surface.N
	if v.back {
		v.ng = v.ng.Neg()
	}
}

// within makes v the point at the distance t along a ray through a medium.
func (v *vertex) within(m *medium.Medium, ray geometry.Ray, t float32) {
	v.medium, v.wo = m, ray.Direction.Neg()
	v.surface.P, v.surface.Offset, v.ground = ray.At(t), 0, false
}

func (v *vertex) inMedium() bool { return feature.Compiled(feature.Media) && v.medium != nil }

// origin returns where a ray starts that leaves in the given direction.
func (v *vertex) origin(direction vec.Vec3) vec.Vec3 {
	return v.surface.OffsetOrigin(v.ng.Scale(f32.Sign(direction.Dot(v.ng))))
}

// receiver returns what the light sampler needs to know of a vertex.
func (v *vertex) receiver() light.Receiver {
	if v.inMedium() {
		return light.Receiver{P: v.surface.P, InMedium: true}
	}
	return light.Receiver{P: v.surface.P, N: v.smoothNormal(), TwoSided: v.material.Features.Has(feature.Transmission)}
}

// shade sets up the BSDF of a vertex. In a medium there is none.
func (p *path) shade(scene *Scene, v *vertex, b *bsdf.BSDF) {
	if v.inMedium() {
		v.albedo, v.normal = vec.Splat3(1), v.wo
		return
	}
	var parameters bsdf.Parameters
	p.describe(scene, v, &parameters)
	v.normal, v.specular = parameters.Normal, parameters.IsSpecular()
	v.clear = v.isRefractor() && parameters.Roughness < bsdf.ClearRoughness
	b.Init(scene.Albedos, &parameters)
}

// describe fills in the parameters of a surface's BSDF.
func (p *path) describe(scene *Scene, v *vertex, parameters *bsdf.Parameters) {
	parameters.Wo, parameters.Ng = v.wo, v.ng
	parameters.Features = p.describeInterface(v, &parameters.Interface)
	base := v.material.Shade(scene.World.Table, &v.surface, &p.wavelengths, parameters)
	if !v.material.Features.Has(feature.Unlit) { // [path.addEmission] has given that its colour
		v.albedo = base
	}
}

// eval returns the BSDF times cos θi, or in a medium the phase function, and the density of sampling wi.
func (v *vertex) eval(b *bsdf.BSDF, wi vec.Vec3, side bsdf.Side) (f spectra.Sampled, pdf float32) {
	if v.inMedium() {
		pdf = medium.Phase(v.medium.Anisotropy, -wi.Dot(v.wo))
		return spectra.Flat(pdf), pdf
	}
	f, pdf = b.Eval(wi, side)
	return f, v.mixturePDF(wi, side != bsdf.Reflected, pdf)
}

// sample draws a direction from the BSDF or the phase function, and reports whether there is one.
func (v *vertex) sample(b *bsdf.BSDF, u vec.Vec2, uLobe float32, s *bsdf.Sample) bool {
	if v.inMedium() {
		s.Wi = medium.SamplePhase(v.medium.Anisotropy, v.wo.Neg(), u)
		s.Weight, s.PDF = spectra.Flat(1), medium.Phase(v.medium.Anisotropy, -s.Wi.Dot(v.wo))
		return true
	}
	var found, smooth bool
	if v.isGuided() && uLobe < v.guidedShare {
		s.Wi = v.cell.Directions.Sample(u)
		found = !v.isBehind(s.Wi)
	} else {
		found, smooth = b.SampleLobe(u, sample.Rescale(uLobe-v.guidedShare, 1-v.guidedShare), s)
	}
	v.guidedGain = 1
	switch {
	case !found:
		return false
	case smooth:
		s.Weight = s.Weight.Scale(1 / (1 - v.guidedShare))
	default:
		f, bsdfPDF := b.Eval(s.Wi, bsdf.SideOf(s.Transmitted))
		s.PDF = v.mixturePDF(s.Wi, s.Transmitted, bsdfPDF)
		if bsdfPDF <= 1/f32.Far {
			return false
		}
		s.Weight, v.guidedGain = f.Scale(1/s.PDF), s.PDF/bsdfPDF
	}
	v.mirrorOutOfWedge(s)
	return true
}
