package material

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Patch is the shape of a surface around a point, as shading sees it.
type Patch struct {
	Normal     vec.Vec3 // the shading normal
	DNdU, DNdV vec.Vec3 // its derivatives by the barycentric coordinates
	Roughness  float32
}

// Patch works out that shape on the side of the geometric normal ng. The derivatives are forward
// differences, so they hold for normal maps too, and are exactly zero on a flat face.
func (m *Material) Patch(table *res.Table, s *geometry.Surface, ng vec.Vec3, p *Patch) {
	near, step := *s, m.differenceStep(table, s)
	var f Factors
	for i := range uint32(3) { // the point itself, and one along each coordinate
		near.U, near.V = s.U+step*float32(i&1), s.V+step*float32(i>>1)
		if i == 0 || m.Features.Has(feature.NormalMap) {
			m.FactorsAt(table, &near, &f)
		}
		m.Interpolate(&near)
		normal := m.normal(&near, &f, ng)
		switch i {
		case 0:
			p.Normal, p.Roughness = normal, f.Roughness
		case 1:
			p.DNdU = normal.Sub(p.Normal).Scale(1 / (near.U - s.U))
		default:
			p.DNdV = normal.Sub(p.Normal).Scale(1 / (near.V - s.V))
		}
	}
}

// differenceStep returns a step in barycentric coordinates that is well above rounding, and well within a
// texel of the normal map.
func (m *Material) differenceStep(table *res.Table, s *geometry.Surface) float32 {
	const shortest, longest, ofTexel = 1e-6, 0.01, 0.03
	if !m.Features.Has(feature.NormalMap) {
		return longest
	}
	var texels float32 // along the triangle's edges
	for i := range m.Bindings.Len() {
		if binding := m.Bindings.At(i); binding.Slot == NormalSlot {
			uvs, image := s.Primitive.UVSet(binding.Map.UVSet), binding.Map.Texture.In(table)
			a := binding.Map.Transform(uvs.At(s.A))
			ab, ac := binding.Map.Transform(uvs.At(s.B)).Sub(a), binding.Map.Transform(uvs.At(s.C)).Sub(a)
			texels = f32.Sqrt(max(ab.X*ab.X+ab.Y*ab.Y, ac.X*ac.X+ac.Y*ac.Y)) * float32(max(image.Width, image.Height))
		}
	}
	return max(ofTexel/max(texels, ofTexel/longest), shortest)
}
