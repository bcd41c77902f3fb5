package photo

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/film"
)

// Fill is the fraction of the image's width or height that the subject takes up. The rest is room for its shadow.
const Fill = 0.8

// fadeWidth is the fraction of the image's width and height over which a shadow fades out at each edge.
const fadeWidth = 0.14

// FadeShadow fades the ground's shadow out towards the edges of a transparent image, so that the picture has no
// visible border on a page. A soft light's shadow has no end of its own. rgba and the planes of transmittance, which may
// be nil, come from a film with guides. Each pixel is changed on its own, so shards can be.
func FadeShadow(f film.Film, width, height int, rgba []float32, transmittance [3][]float32) {
	ramp := func(at, size int) float32 {
		t := f32.Saturate(float32(min(at, size-1-at)) / (fadeWidth * float32(size)))
		return t * t * (3 - 2*t)
	}
	for i, pixel := range f.Pixels.Slice() {
		kept := ramp(i%width, width) * ramp(i/width, height)
		onlyGround := pixel.Samples > 0 && pixel.Mean.XYZ() == vec.Vec3{} && f.Guides.At(uint32(i)).Normal == vec.Vec3{}
		if kept == 1 || !onlyGround {
			continue
		}
		rgba[4*i+3] *= kept
		for _, plane := range transmittance {
			if plane != nil {
				plane[i] = f32.Lerp(1, plane[i], kept)
			}
		}
	}
}
