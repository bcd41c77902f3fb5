// Package film places samples in pixels and averages them.
package film

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Film is the state of an image, by rows from the top left.
type Film struct {
	Pixels res.Buf[Pixel]
	Guides res.Buf[Guide] // empty unless they were asked for
	Trails res.Buf[Trail] // of a pilot render: one for each sample of each pixel
}

// Pixel is the state of one pixel. Only one goroutine or invocation touches it at a time, and it
// takes its samples in order, so its bytes do not depend on how the work was divided.
type Pixel struct {
	Mean    vec.Vec4 // linear Rec. 709 and alpha, premultiplied
	Spread  vec.Vec4 // Welford's M2: the sum of the samples' squared deviations from the mean
	Samples uint32
	Rays    uint32
	Dropped uint32 // samples that were not finite, and were counted as black
	Stopped uint32 // 1 once adaptive sampling has finished with it
}

// Add takes in the next path, by Welford's method. Unlike a float32 sum, it keeps a constant exact.
func (p *Pixel) Add(s *Sample) {
	p.Rays += s.Rays
	rgb := s.RGB
	if !rgb.IsFinite() {
		rgb = vec.Vec3{}
		p.Dropped++
	}
	if s.endsSample() {
		p.Samples++
	}
	weight, spreadWeight := s.weights()
	step := rgb.Extend(s.Alpha).Sub(p.Mean)
	p.Mean, p.Spread = p.Mean.Add(step.Scale(weight)), p.Spread.Add(step.Scale(spreadWeight).Mul(step))
}

// Variance estimates the variance of the mean as if the samples were independent. They are stratified,
// so the true error is smaller. A single sample is taken to be as uncertain as it is large.
func (p *Pixel) Variance() vec.Vec4 {
	if p.Samples < 2 {
		return p.Mean.Mul(p.Mean)
	}
	return p.Spread.Scale(1 / (float32(p.Samples) * float32(p.Samples-1))).Min(vec.Splat4(f32.Far))
}
