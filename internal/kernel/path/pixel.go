package path

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/trace"
)

// RenderPixel adds samples to one pixel of a tile, until it has the given number. Pixels are numbered by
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

// RenderAt is [RenderPixel] for the pixel with the given index in the image. The pixel's running means
// stay in memory, where they take no registers while a path is traced.
func RenderAt(job *Job, query *trace.Query, image film.Film, index, samples uint32) {
	x, y, pixel := index%job.Width, index/job.Width, image.Pixels.At(index)
	for Wants(job, image, index, samples) {
		var p path
		p.start(job, x, y, pixel.Samples)
		if job.Features.Has(feature.Guides) {
			p.addGuides(job, query, image.Guides.At(index), x, y, pixel.Samples)
		}
		seesBackground := p.trace(job, query)
		rgb, alpha := p.color(job, seesBackground)
		pixel.Add(rgb, alpha)
		pixel.Rays += p.rays
	}
}

// start makes a zero path into sample number n of the pixel at (x, y): it draws the wavelengths and the
// camera ray.
func (p *path) start(job *Job, x, y, n uint32) {
	p.sampler = sample.NewSampler(job.Scene.Sobol, job.Seed, y*job.Width+x, n)
	u := p.sampler.Get4D(p.dimension(forPixel))
	p.wavelengths.Sample(job.Scene.Colors, u.Z)
	var lens vec.Vec2
	if job.Camera.LensRadius > 0 {
		lens = sample.Disc(p.sampler.Get4D(p.dimension(forLens)).XY())
	}
	p.ray, p.tMax = job.Camera.Ray(job.imagePoint(x, y, job.Filter.Sample(u.XY())), lens)

	p.throughput = spectra.Flat(1)
	if job.Scene.Features.Has(feature.Volumes) {
		p.inside, p.uHero, p.pdfRatios = job.Inside, u.W, spectra.Flat(1)
	}
}

// imagePoint returns the camera's coordinates for an offset from the centre of the pixel at (x, y).
func (job *Job) imagePoint(x, y uint32, offset vec.Vec2) vec.Vec2 {
	return vec.V2(2*(float32(x)+0.5+offset.X)/float32(job.Width)-1, 1-2*(float32(y)+0.5+offset.Y)/float32(job.Height))
}

// color returns what a finished path adds to its pixel, premultiplied and in the film's colour space.
func (p *path) color(job *Job, seesBackground bool) (rgb vec.Vec3, alpha float32) {
	rgb, alpha = p.wavelengths.RGB(p.radiance).Scale(f32.Sqr(job.Inside.IOR())), 1
	if seesBackground {
		transmittance := vec.Splat3(1) // exactly, unless a medium is in the way
		if p.throughput != spectra.Flat(1) {
			transmittance = p.wavelengths.RGB(p.throughput.Mul(p.wavelengths.Quartet.D65))
		}
		rgb = rgb.Add(job.Background.XYZ().Mul(transmittance))
		alpha = 1 - (1-job.Background.W)*p.throughput.Mean()
	}
	rgb = job.ToOutput.Vector(rgb)
	if greatest := rgb.Greatest(); greatest > job.Clamp {
		rgb = rgb.Scale(job.Clamp / greatest)
	}
	return rgb, alpha
}
