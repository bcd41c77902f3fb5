// Package film places samples in pixels and averages them.
package film

import "github.com/metatron-render/metatron/internal/kernel/vec"

// Pixel is the state of one pixel. Only one goroutine or invocation touches it at a time, and it
// takes its samples in order, so its bytes do not depend on how the work was divided.
type Pixel struct {
	Mean    vec.Vec4 // linear Rec. 709 and alpha, premultiplied
	Samples uint32
	Rays    uint32
	Dropped uint32 // samples that were not finite, and were counted as black
}

// Add takes in the next sample. Unlike a float32 sum, a running mean keeps a constant exact.
func (p *Pixel) Add(rgb vec.Vec3, alpha float32) {
	if !rgb.IsFinite() {
		rgb = vec.Vec3{}
		p.Dropped++
	}
	p.Samples++
	p.Mean = p.Mean.Lerp(rgb.Extend(alpha), 1/float32(p.Samples))
}
