package path

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// The ground is a shadow catcher: an infinite, level, Lambertian plane. For light, and in reflections, it
// is an ordinary surface. The camera sees the background there instead, scaled by the ratio of the ground's
// radiance with the scene to that without (differential rendering, Debevec 1998).
//
// A path estimates the difference of the two from the same random numbers, and divides it by the exact
// radiance without the scene. So the ratio is unbiased, and has no noise where the scene changes nothing.

// Ground is that plane.
type Ground struct {
	Height float32
	// Distant is the radiance that the environment and directional lights give it without the scene, in
	// linear Rec. 709.
	Distant vec.Vec3

	// These let a point on it be shaded as any other.
	Material  material.Material
	Primitive geometry.Primitive
	Instance  geometry.Instance
}

// groundAlbedo is that of white paper.
const groundAlbedo = 0.8

// distance returns where a ray from above meets the ground, or [f32.Far].
func (g *Ground) distance(ray geometry.Ray) float32 {
	const farthest = 1e15 // the kernel squares distances
	above := ray.Origin.Y - g.Height
	if above <= 0 || ray.Direction.Y >= 0 || above > -ray.Direction.Y*farthest {
		return f32.Far
	}
	return above / -ray.Direction.Y
}

// onGround makes v the point where a ray meets the ground, at the distance t.
func (v *vertex) onGround(g *Ground, ray geometry.Ray, t float32) {
	up := vec.V3(0, 1, 0)
	v.wo, v.t, v.ng, v.material, v.ground = ray.Direction.Neg(), t, up, &g.Material, true
	v.surface.Instance, v.surface.Primitive = &g.Instance, &g.Primitive
	v.surface.P, v.surface.N, v.surface.Smooth = ray.At(t), up, up
	v.surface.P.Y = g.Height
}

func (v *vertex) isGround() bool { return feature.Compiled(feature.Ground) && v.ground }

// catchesShadows reports whether v is on the ground, where the camera sees the background.
func (v *vertex) catchesShadows() bool { return feature.Compiled(feature.Ground) && v.catcher }

// shadowCatch is what a path remembers of the point where the camera has seen the ground. From there on, the
// path's radiance is that of the ground with the scene.
type shadowCatch struct {
	caught     bool
	foreground spectra.Sampled // the path's radiance up to the ground,
	throughput spectra.Sampled // and its throughput
	background vec.Vec3        // the colour behind the ground

	unoccluded      spectra.Sampled // the path's estimate of the ground's radiance without the scene
	exactUnoccluded vec.Vec3        // its true value
}

// catchShadows starts the path afresh at a point of the ground that the camera sees.
func (p *path) catchShadows(job *Job, v *vertex) {
	v.catcher = true
	p.catch.caught, p.catch.foreground, p.catch.throughput = true, p.radiance, p.throughput
	p.catch.background = job.Background.XYZ()
	if job.HasBackground == 0 {
		p.previousPDF = 0
		p.catch.background = p.wavelengths.RGB(p.environment(job))
	}
	punctual := job.Scene.Lights.PunctualIrradiance(job.Scene.World.Table, v.surface.P, v.ng, &p.wavelengths)
	p.catch.exactUnoccluded = job.Ground.Distant.Add(p.wavelengths.RGB(punctual).Scale(groundAlbedo * f32.InvPi))
	p.radiance, p.throughput = spectra.Sampled{}, spectra.Flat(1)
}

// ratio returns the ground's radiance with the scene over that without, by channel and by luminance, given
// the difference of the two. Where no light reaches the ground, there is none for the scene to take.
func (c *shadowCatch) ratio(difference vec.Vec3) (rgb vec.Vec3, luminance float32) {
	unoccluded := c.exactUnoccluded.Luminance()
	if unoccluded < 1/f32.Far {
		return vec.Splat3(1), 1
	}
	divisor := c.exactUnoccluded.Max(vec.Splat3(0.1 * unoccluded)) // a coloured light may lack a channel
	rgb = vec.V3(1+difference.X/divisor.X, 1+difference.Y/divisor.Y, 1+difference.Z/divisor.Z)
	return rgb, 1 + difference.Luminance()/unoccluded
}

// SetGround gives the job a ground at the given height. It is host code, for a job that has its scene.
func (job *Job) SetGround(height float32) {
	job.Features |= feature.Ground
	g := &job.Ground
	*g = Ground{Height: height}
	g.Material = material.Matte(groundAlbedo)
	g.Primitive.Shape, g.Instance.FirstEmitter = res.None, res.None

	// Integrate over the distant lights with the kernel's own estimator. It is stratified, so the error of
	// this many samples is far below 1%.
	const samples = 4096
	distantOnly, scene := *job, *job.Scene
	scene.Lights.Tree, distantOnly.Scene, distantOnly.Seed = light.Tree{}, &scene, 0
	var sum vec.Vec3
	for n := range uint32(samples) {
		var p path
		p.start(&distantOnly, 0, 0, n)
		var v vertex
		v.onGround(g, geometry.Ray{Direction: vec.V3(0, -1, 0)}, 0)
		var b bsdf.BSDF
		p.shade(&scene, &v, &b)
		var direct connection
		var l lightSample
		p.sampleLight(&scene, &v, &l)
		if l.found && p.connect(&distantOnly, &v, &b, &l.incident, l.density, &direct) {
			p.radiance = direct.radiance
		}
		var next bsdf.Sample
		if u := p.draw(forScattering); v.sample(&b, u.XY(), u.Z, &next) {
			p.bounce(&v, &next)
			p.radiance = p.radiance.Add(p.throughput.Mul(p.environment(&distantOnly)))
		}
		sum = sum.Add(p.wavelengths.RGB(p.radiance))
	}
	g.Distant = sum.Scale(1.0 / samples)
}
