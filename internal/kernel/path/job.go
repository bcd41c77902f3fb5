// Package path is the top of the kernel: it follows paths of light from the camera, and adds what
// they carry to the film.
package path

import (
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/camera"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/trace"
	"github.com/metatron-render/metatron/internal/kernel/vec"
)

// Scene is the root of a pool: all that the kernel reads, but for the settings of one render.
type Scene struct {
	World    geometry.World
	Lights   light.Set
	Colors   *spectra.Tables
	Albedos  *bsdf.Tables
	Sobol    res.Buf[sample.SobolEntry]
	Features feature.Set
}

// Job is one image of a scene.
type Job struct {
	Scene         *Scene
	Camera        camera.Camera
	Filter        film.Filter
	Tiles         film.Tiles
	Width, Height uint32
	Seed          uint32
	MaxDepth      uint32 // in scattering events
	Transparent   uint32 // 1 if the camera does not see the environment
}

// RenderPixel adds samples to one pixel of a tile, until it has the given number. Pixels count by
// rows from the top left, in both the tile and the image.
func RenderPixel(job *Job, query *trace.Query, pixels res.Buf[film.Pixel], tile, pixel, samples uint32) {
	x, y := job.Tiles.Corner(tile)
	x, y = x+pixel%film.TileSide, y+pixel/film.TileSide
	if x >= job.Width || y >= job.Height {
		return
	}
	index := y*job.Width + x
	state := *pixels.At(index)
	var p path
	for state.Samples < samples {
		p.sampler = sample.Start(job.Scene.Sobol, job.Seed, index, state.Samples)
		u := p.sampler.Next4()
		p.wavelengths.Sample(job.Scene.Colors, u.Z)
		offset := job.Filter.Sample(u.XY())
		p.ray, p.reach = job.Camera.Ray(vec.V2(
			2*(float32(x)+0.5+offset.X)/float32(job.Width)-1,
			1-2*(float32(y)+0.5+offset.Y)/float32(job.Height)))

		alpha := p.follow(job, query)
		state.Add(p.wavelengths.RGB(p.radiance), alpha)
	}
	state.Rays += p.rays
	*pixels.At(index) = state
}
