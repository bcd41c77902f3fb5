package film

import "github.com/metatron-render/metatron/internal/base/vec"

// TrailSteps is how many rough vertices of a path a [Trail] holds.
const TrailSteps = 4

// Trail is what a path of a pilot render leaves behind, for the host to learn from. Spectra are kept as their means.
type Trail struct {
	Steps    [TrailSteps]Step
	Count    uint32  // of its steps
	Open     uint32  // 1 while the last one awaits its Distance
	Radiance float32 // of the whole path
	_        uint32
}

// Step is a vertex of a trail.
type Step struct {
	P, N, Wi vec.Vec3
	ULight   vec.Vec3 // the random numbers of the light sample
	Distance float32  // along Wi, to the next vertex or [f32.Far]
	PDF      float32  // of Wi; 0 if no ray of a rough lobe went on
	Share    float32  // of the BSDF that may be guided

	Arriving, Leaving float32 // the path's throughput, before and after scattering
	Before, After     float32 // the path's radiance, before and after the light sample
}
