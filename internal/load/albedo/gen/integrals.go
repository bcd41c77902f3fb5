package main

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/sample"
)

// integrate averages f over a golden-ratio lattice of n points in the unit square.
func integrate(n uint32, f func(u vec.Vec2) vec.Vec2) vec.Vec2 {
	var x, y float64
	for i := range n {
		value := f(vec.V2((float32(i)+0.5)/float32(n), float32(i*0x9e3779b9>>8)/(1<<24)))
		x, y = x+float64(value.X), y+float64(value.Y)
	}
	return vec.V2(float32(x/float64(n)), float32(y/float64(n)))
}

// mean averages f over the hemisphere, by projected solid angle.
func mean(f func(w vec.Vec3) vec.Vec2) vec.Vec2 {
	return integrate(8192, func(u vec.Vec2) vec.Vec2 {
		w := sample.Sphere(vec.V2(u.X/2, u.Y))
		return f(w).Scale(2 * w.Z)
	})
}

// reflection returns a [bsdf.Albedo].
func reflection(g bsdf.GGX, wo vec.Vec3, points uint32) vec.Vec2 {
	if g.Smooth() {
		return vec.V2(0, bsdf.Grazing(wo.Z))
	}
	sums := integrate(points, func(u vec.Vec2) vec.Vec2 {
		h := g.SampleReflection(wo, u)
		wi := wo.Reflect(h)
		if wi.Z <= 0 {
			return vec.Vec2{}
		}
		value, pdf := g.Reflection(wo, wi, h)
		return vec.V2(1, bsdf.Grazing(wo.Dot(h))).Scale(value / pdf)
	})
	return vec.V2(max(1-sums.X, 0), sums.Y)
}

// glass returns an entry of [bsdf.Tables.Glass].
func glass(g bsdf.GGX, eta float32, wo vec.Vec3) vec.Vec2 {
	if g.Smooth() {
		return vec.Vec2{}
	}
	return integrate(2048, func(u vec.Vec2) vec.Vec2 {
		fresnel, reflected, refracted := bsdf.FacetLosses(g, eta, wo, g.SampleVisible(wo, u))
		return vec.V2(f32.Lerp(refracted, reflected, fresnel), refracted)
	})
}

// sheen returns the albedo of white fibres. Its points crowd towards the horizon, as the lobe does.
func sheen(roughness float32, wo vec.Vec3) vec.Vec2 {
	return integrate(4096, func(u vec.Vec2) vec.Vec2 {
		wi := sample.Sphere(vec.V2((1-u.X*u.X)/2, u.Y))
		return vec.V2(4*f32.Pi*u.X*bsdf.Charlie(roughness, vec.V3(0, 0, 1), wo, wi), 0)
	})
}
