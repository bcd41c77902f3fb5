package path

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/trace"
	"github.com/metatron-render/metatron/internal/kernel/volume"
)

// touchingReach is how many ray offsets apart two boundaries may be and still count as one.
const touchingReach = 4

// meetBoundary works out which volumes lie beyond the surface. If the same solid fills both sides, the
// surface is no interface: the ray is moved across it, and the result is false.
func (p *path) meetBoundary(scene *Scene, query *trace.Query) bool {
	if p.hit.Back && p.inside.Solid() == nil { // the path came in through a hole in the mesh
		p.inside.Enter(volume.Entry{Material: p.material, Instance: p.surface.Instance, Tint: vec.Splat3(1)})
	}
	p.beyond = p.inside
	distance := p.hit.T
	if scene.Features.Has(feature.TouchingVolumes) {
		p.joinTouching(scene, query)
	}
	if p.hit.Back {
		p.beyond.Leave(p.material, p.surface.Instance)
	} else {
		p.beyond.Enter(volume.Entry{Material: p.material, Instance: p.surface.Instance, Tint: p.material.Interior.Tint(scene.World.Table, &p.surface)})
	}
	if p.beyond.Solid() != p.inside.Solid() {
		return true
	}
	p.inside, p.previousPDF = p.beyond, 0 // it still stops shadow rays
	p.ray.Origin, p.reach = p.surface.Leave(p.parameters.Side.Neg()), max(p.reach-distance, 0)
	return false
}

// joinTouching makes one interface of two boundaries that coincide, as where a liquid lies against its
// glass. A ray hits either, by the luck of rounding, and its offset would skip the other. The path
// leaves the one volume, and goes on at the surface of the volume that it enters.
func (p *path) joinTouching(scene *Scene, query *trace.Query) {
	var hit geometry.Hit
	reach := touchingReach * p.surface.Offset
	if !trace.Touching(query, &scene.World, &p.surface, p.parameters.Side, reach, &hit) {
		return
	}
	left := p.surface
	if p.hit.Back {
		p.hit = hit
		p.arrive(scene)
	} else {
		left.Locate(&scene.World, &hit)
	}
	p.beyond.Leave(material.Of(&scene.World, &left), left.Instance)
	p.surface.Offset += reach
}

// setInterface gives the BSDF the indices of refraction on the two sides of the surface.
func (p *path) setInterface() {
	near := p.inside.IOR()
	p.parameters.Interface.Near, p.parameters.Interface.Eta = near, p.material.Interior.IOR/near
	p.parameters.Features = p.material.Features
	if !p.material.Features.Has(feature.Volumes) {
		return
	}
	p.parameters.Interface.Eta = p.beyond.IOR() / near
	if !feature.Compiled(feature.Dispersion) {
		return
	}
	p.parameters.Features &^= feature.Dispersion
	etas := p.beyond.IORs(p.wavelengths.Lambda).Div(p.inside.IORs(p.wavelengths.Lambda))
	if etas.X == etas.W || !p.material.Features.Has(feature.SolidGlass) {
		return
	}
	hero := heroOf(p.hero)
	p.parameters.Features |= feature.Dispersion
	p.parameters.Interface.Etas, p.parameters.Interface.Hero, p.parameters.Interface.Keep = etas, hero, hero.Scale(4/p.odds.Dot(hero))
	if p.single {
		p.parameters.Interface.Etas, p.parameters.Interface.Keep = vec.Splat4(etas.Dot(hero)), vec.Splat4(1)
	}
}

// heroOf returns 1 at one of the four wavelengths, by u in [0, 1), and 0 at the others.
func heroOf(u float32) spectra.Sampled {
	bit := uint32(1) << uint32(4*u)
	return vec.V4(float32(bit&1), float32(bit>>1&1), float32(bit>>2&1), float32(bit>>3))
}

// cross takes the path to the far side of the surface.
func (p *path) cross() {
	if p.material.Features.Has(feature.Volumes) {
		p.inside = p.beyond
	}
	if p.parameters.Features.Has(feature.Dispersion) {
		p.single, p.odds = true, heroOf(p.hero).Scale(4)
	}
}
