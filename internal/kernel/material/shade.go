package material

import (
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/f32"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/vec"
)

// Shade fills in the BSDF's parameters at a surface. The caller has set p.Wo and p.Side.
func (m *Material) Shade(table *res.Table, s *geometry.Surface, w *spectra.Wavelengths, p *bsdf.Parameters) {
	f := m.Factors
	if feature.Compiled(feature.Textures) {
		// A loop gives every texture the same call site, which a GPU driver then compiles once.
		for i := range m.Bindings.Len() {
			binding := m.Bindings.At(i)
			f.apply(binding.Slot, binding.Map.at(table, s))
		}
	}

	p.Features = m.Features
	p.Normal = shadingNormal(s, m.Features.Has(feature.NormalMap), f.Normal, p.Side)
	if tinted := s.Primitive.Colors.Len() > 0; tinted || m.Base.Empty() {
		if tinted {
			f.Base = f.Base.Mul(s.Color().XYZ())
		}
		p.Base = w.Reflectance(f.Base)
	} else {
		p.Base = spectra.Eval(table, m.Base, w)
	}

	if m.Features.Has(feature.Specular) {
		p.Metallic, p.Roughness, p.Specular = f.Metallic, f.Roughness, f.Specular
		f0 := spectra.FromRGB(w.Tables, f.SpecularColor.Scale(f32.Sqr((f.IOR-1)/(f.IOR+1))).Min(vec.Splat3(1)))
		p.F0, p.F0Peak = f0.Eval(w.Lambda), f0.Peak()
	}
}

// shadingNormal returns the surface's normal on the given side, never below the triangle's horizon.
func shadingNormal(s *geometry.Surface, mapped bool, local, side vec.Vec3) vec.Vec3 {
	const lowest = 0.02
	var n vec.Vec3
	if mapped && s.Primitive.Tangents.Len() > 0 {
		n = s.MappedNormal(local)
	} else {
		n = s.SmoothNormal()
	}
	n = n.Scale(f32.Sign(side.Dot(s.N)))
	if height := n.Dot(side); height < lowest {
		return n.Add(side.Scale(lowest - height)).Normalize()
	}
	return n
}
