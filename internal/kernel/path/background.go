package path

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// isDirectView reports whether the path's ray shows the camera what is behind the scene. The camera ray does.
// If the job allows, so does one that has passed only clear glass and still leads away from the camera.
func (p *path) isDirectView(job *Job) bool {
	throughGlass := job.Features.Has(feature.TransparentGlass) && p.onlyClearGlass
	return p.depth == 0 || throughGlass && p.ray.Direction.Dot(job.Camera.Frame.Z) < 0
}

// finish turns a traced path into a sample of the film. If it has reached the job's background, or the
// ground that stands for it, some of that shows through.
func (p *path) finish(job *Job, showsBackground bool, s *film.Sample) {
	if p.leavesTrail() {
		p.trail.Radiance = p.radiance.Mean()
	}
	radiance, background := p.radiance, job.Background.XYZ()
	var shown float32 // the share of the background that shows, for alpha
	if job.Features.Has(feature.Ground) && p.catch.caught {
		rgb, luminance := p.catch.ratio(p.wavelengths.RGB(p.radiance.Sub(p.catch.unoccluded)))
		radiance, background = p.catch.foreground, p.catch.background
		s.Transmittance, shown = p.filterColor(p.catch.throughput).Mul(rgb), p.catch.throughput.Mean()*luminance
	} else if showsBackground {
		s.Transmittance, shown = p.filterColor(p.throughput), p.throughput.Mean()
	}

	rgb := p.wavelengths.RGB(radiance).Scale(f32.Sqr(job.Inside.IOR()))
	rgb = job.ToOutput.Vector(rgb.Add(background.Mul(s.Transmittance)))
	if greatest := rgb.Greatest(); greatest > job.Clamp {
		rgb = rgb.Scale(job.Clamp / greatest)
	}
	s.RGB, s.Alpha = rgb, 1
	if job.HasBackground != 0 && f32.IsFinite(shown) {
		s.Alpha = 1 - (1-job.Background.W)*shown
	}
	s.Albedo, s.Normal, s.Rays = p.appearance.albedo, p.appearance.normal, p.rays
}

// filterColor returns the colour that white light has after a spectral transmittance.
func (p *path) filterColor(transmittance spectra.Sampled) vec.Vec3 {
	if transmittance == spectra.Flat(1) {
		return vec.Splat3(1) // without rounding
	}
	return p.wavelengths.RGB(transmittance.Mul(p.wavelengths.Quartet.D65))
}
