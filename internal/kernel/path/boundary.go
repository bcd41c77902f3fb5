package path

import (
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/trace"
	"github.com/metatron-render/metatron/internal/kernel/volume"
)

// touchingOffsets is how many ray offsets apart two boundaries may be and still count as one.
const touchingOffsets = 4

// isInterface works out which volumes lie beyond a vertex on the boundary of one, given those that the
// ray came through. It reports false if the same solid fills both sides, so that nothing scatters there.
func (v *vertex) isInterface(world *geometry.World, query *trace.Query, inside *volume.Stack) bool {
	if v.back && inside.Solid() == nil { // the path came in through a hole in the mesh
		inside.Enter(world.Table, volume.At(&v.surface))
	}
	v.beyond = *inside
	if world.Features.Has(feature.TouchingVolumes) {
		v.joinTouching(world, query)
	}
	if boundary := volume.At(&v.surface); v.back {
		v.beyond.Leave(world.Table, boundary)
	} else {
		boundary.Tint = volume.NewTint(v.material.Interior.Tint(world.Table, &v.surface))
		v.beyond.Enter(world.Table, boundary)
	}
	return v.beyond.Solid() != inside.Solid()
}

// joinTouching makes one interface of two boundaries that coincide, as where a liquid lies against its
// glass. Rounding decides which of them a ray hits, and the offset of the next ray would skip the other.
// The vertex is put on the volume that the path enters, and the one that it leaves is taken off the stack.
func (v *vertex) joinTouching(world *geometry.World, query *trace.Query) {
	var hit geometry.Hit
	gap := touchingOffsets * v.surface.Offset
	if !trace.Touching(query, world, &v.surface, v.ng, gap, &hit) {
		return
	}
	left := v.surface
	if v.back {
		hit.T = v.t
		v.onSurface(world, geometry.Ray{Direction: v.wo.Neg()}, &hit)
	} else {
		left.Locate(world, &hit)
	}
	v.beyond.Leave(world.Table, volume.At(&left))
	v.surface.Offset += gap
}

// passThrough moves the ray across a boundary that is no interface.
func (p *path) passThrough(v *vertex) {
	p.crossings++
	p.inside = v.beyond
	p.previousPDF = 0 // the boundary still stops shadow rays
	p.chain.passThrough(v)
	p.ray.Origin, p.tMax = v.surface.OffsetOrigin(v.ng.Neg()), max(p.tMax-v.t, 0)
}

// describeInterface fills in the indices of refraction on the two sides of a vertex. It returns the
// features of its material, with dispersion only if this interface disperses, as it notes in v.
func (p *path) describeInterface(v *vertex, boundary *bsdf.Interface) feature.Set {
	features := v.material.Features
	boundary.IOR = p.inside.IOR()
	if !features.Has(feature.Volumes) {
		boundary.Eta = v.material.Interior.IOR / boundary.IOR
		return features
	}
	boundary.Eta = v.beyond.IOR() / boundary.IOR
	if !feature.Compiled(feature.Dispersion) {
		return features
	}
	etas := v.beyond.IORs(p.wavelengths.Lambda).Div(p.inside.IORs(p.wavelengths.Lambda))
	if etas.X == etas.W || !features.Has(feature.SolidGlass) {
		return features &^ feature.Dispersion
	}
	hero := heroMask(p.uHero)
	boundary.Hero, v.dispersive = hero, true
	if p.monochromatic {
		boundary.Etas, boundary.HeroWeight = spectra.Flat(etas.Dot(hero)), spectra.Flat(1)
	} else {
		boundary.Etas, boundary.HeroWeight = etas, hero.Scale(4/p.pdfRatios.Dot(hero))
	}
	return features | feature.Dispersion
}

// heroMask returns 1 at one of the four wavelengths, chosen by u in [0, 1), and 0 at the others.
func heroMask(u float32) spectra.Sampled {
	bit := uint32(1) << uint32(4*u)
	return spectra.Of(float32(bit&1), float32(bit>>1&1), float32(bit>>2&1), float32(bit>>3))
}

// enterFarSide updates the path for a ray that is transmitted at a vertex.
func (p *path) enterFarSide(v *vertex) {
	if v.material.Features.Has(feature.Volumes) {
		p.inside = v.beyond
	}
	if v.dispersive {
		p.monochromatic, p.pdfRatios = true, heroMask(p.uHero).Scale(4)
	}
}
