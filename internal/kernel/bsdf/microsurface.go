package bsdf

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// microsurface is a rough surface as seen from one direction.
type microsurface struct {
	frame vec.Frame
	wo    vec.Vec3 // in the frame
	ggx   GGX
}

// leastCosine keeps wo above the surface.
const leastCosine = 1e-5

// face sets the direction from which the surface is seen, once its frame is set.
func (m *microsurface) face(wo vec.Vec3) {
	m.wo = m.frame.ToLocal(wo)
	m.wo.Z = f32.AtLeast(m.wo.Z, leastCosine)
}

// validReflectionNormal bends a shading normal just far enough that wo is mirrored above the triangle, after
// Keller et al., "The Iray Light Transport Simulation and Rendering System" (2017). Without it, normals
// that face away from the ray leave black rims. ng is the geometric normal on the side of wo.
func validReflectionNormal(wo, normal, ng vec.Vec3) vec.Vec3 {
	mirrored := wo.Reflect(normal)
	lack := min(f32.AtLeast(0.9*wo.Dot(ng), 1e-4), 0.02) - mirrored.Dot(ng)
	if lack <= 0 {
		return normal
	}
	return wo.Add(mirrored.Add(ng.Scale(lack)).Normalize()).Normalize()
}

// reflection is [GGX.Reflection] for a local wi, with the cosine between wi and the facet.
func (m *microsurface) reflection(wi vec.Vec3) (value, pdf, cos float32) {
	if wi.Z <= 0 || m.ggx.Smooth() {
		return 0, 0, 1
	}
	h := m.wo.Add(wi).Normalize()
	value, pdf = m.ggx.Reflection(m.wo, wi, h)
	return value, pdf, wi.Dot(h)
}

// sampleReflection returns a local direction, which is no sample if it is below the plane.
func (m *microsurface) sampleReflection(u vec.Vec2) vec.Vec3 {
	if m.ggx.Smooth() {
		return vec.V3(-m.wo.X, -m.wo.Y, m.wo.Z)
	}
	return m.wo.Reflect(m.ggx.SampleReflection(m.wo, u))
}
