// Package path is the top of the kernel: it follows paths of light from the camera, and adds what
// they carry to the film.
package path

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/camera"
	"github.com/metatron-render/metatron/internal/kernel/deform"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/trace"
	"github.com/metatron-render/metatron/internal/kernel/volume"
)

// Scene is the root of a pool: all that the kernel reads, but for the settings of one render.
type Scene struct {
	World    geometry.World
	Lights   light.Set
	Colors   *spectra.Tables
	Albedos  *bsdf.Tables
	Sobol    res.Buf[sample.SobolEntry]
	Features feature.Set

	// Deformations fill the vertices of the meshes that move. They must run before those are read.
	Deformations res.Buf[deform.Job]
}

// Job is one image of a scene.
type Job struct {
	Scene         *Scene
	Features      feature.Set // the scene's, and the job's own
	Camera        camera.Camera
	Filter        film.Filter
	Tiles         film.Tiles
	Width, Height uint32
	Seed          uint32
	MaxDepth      uint32 // in scattering events
	Strategy      Strategy
	Inside        volume.Stack // the volumes around the camera
	Noise         float32      // if not 0, a pixel takes no more samples once [film.Pixel.Converged] says so
	ToOutput      vec.Affine   // from Rec. 709 to the film's colour space and white
	Clamp         float32      // the greatest R, G or B that one sample may have

	Background    vec.Vec4 // the colour and alpha of camera rays that leave the scene,
	HasBackground uint32   // if this is 1; otherwise they see the environment
}

// RenderPixel adds samples to one pixel of a tile, until it has the given number. Pixels count by
// rows from the top left, in both the tile and the image.
func RenderPixel(job *Job, query *trace.Query, image film.Film, tile, pixel, samples uint32) {
	x, y := job.Tiles.Corner(tile)
	x, y = x+pixel%film.TileSide, y+pixel/film.TileSide
	if x < job.Width && y < job.Height {
		RenderAt(job, query, image, y*job.Width+x, samples)
	}
}

// Wants reports whether a pixel has work left before it has the given number of samples.
func Wants(job *Job, image film.Film, index, samples uint32) bool {
	pixel := image.Pixels.At(index)
	return pixel.Samples < samples && !pixel.Converged(job.Noise)
}

// RenderAt is [RenderPixel] for the pixel with the given index.
func RenderAt(job *Job, query *trace.Query, image film.Film, index, samples uint32) {
	x, y, state := index%job.Width, index/job.Width, *image.Pixels.At(index)
	p := path{strategy: job.Strategy}
	for state.Samples < samples && !state.Converged(job.Noise) {
		p.sampler = sample.Start(job.Scene.Sobol, job.Seed, index, state.Samples)
		p.start(job, x, y)
		if job.Features.Has(feature.Guides) {
			p.observe(job, query, image.Guides.At(index), x, y, state.Samples)
		}
		open := p.follow(job, query)
		color := p.color(job, open)
		state.Add(color.XYZ(), color.W)
	}
	state.Rays += p.rays
	*image.Pixels.At(index) = state
}

// start draws a path's wavelengths and its ray through the pixel at (x, y).
func (p *path) start(job *Job, x, y uint32) {
	u := p.sampler.Next4()
	p.wavelengths.Sample(job.Scene.Colors, u.Z)
	var lens vec.Vec2
	if job.Camera.LensRadius > 0 {
		lens = sample.Disc(p.sampler.Next4().XY())
	}
	p.ray, p.reach = job.Camera.Ray(job.point(x, y, job.Filter.Sample(u.XY())), lens)

	p.radiance, p.throughput, p.previousPDF = vec.Vec4{}, vec.Splat4(1), 0
	if job.Scene.Features.Has(feature.Volumes) {
		p.inside, p.hero, p.odds, p.single = job.Inside, u.W, vec.Splat4(1), false
	}
}

// point returns the camera's coordinates for an offset from the centre of the pixel at (x, y).
func (job *Job) point(x, y uint32, offset vec.Vec2) vec.Vec2 {
	return vec.V2(2*(float32(x)+0.5+offset.X)/float32(job.Width)-1, 1-2*(float32(y)+0.5+offset.Y)/float32(job.Height))
}

// color returns what a finished path adds to its pixel. If it is open, the background shows through.
func (p *path) color(job *Job, open bool) vec.Vec4 {
	rgb, alpha := p.wavelengths.RGB(p.radiance).Scale(f32.Sqr(job.Inside.IOR())), float32(1)
	if open {
		shown := vec.Splat3(1)
		if p.throughput != vec.Splat4(1) {
			shown = p.wavelengths.RGB(p.throughput.Mul(p.wavelengths.Quartet.D65))
		}
		rgb, alpha = rgb.Add(job.Background.XYZ().Mul(shown)), 1-(1-job.Background.W)*p.throughput.Mean()
	}
	rgb = job.ToOutput.Vector(rgb)
	if greatest := rgb.Greatest(); greatest > job.Clamp {
		rgb = rgb.Scale(job.Clamp / greatest)
	}
	return rgb.Extend(alpha)
}
