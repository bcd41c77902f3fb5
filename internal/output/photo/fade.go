package photo

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/kernel/film"
)

// The automatic camera of a photo.
const (
	// Fill is the fraction of the image's width or height that the subject takes up. The rest is room for its shadow.
	Fill = 0.8
	// FOV is the vertical field of view in degrees. A long lens keeps a product's proportions.
	FOV = 28
)

// fadePercent is the share of the image's width and height over which a shadow fades out at each edge.
const fadePercent = 14

// FadeShadow fades the ground's shadow out towards the edges of a transparent image, so that the picture has no
// visible border on a page. A soft light's shadow has no end of its own. The matte comes from a film with guides. Each
// pixel is changed on its own, so shards can be.
func FadeShadow(f film.Film, width, height int, m Matte) {
	for i := range width * height {
		kept := edgeRamp(i%width, width, width*fadePercent/100) * edgeRamp(i/width, height, height*fadePercent/100)
		if kept == 1 || !showsOnlyGround(f, uint32(i)) {
			continue
		}
		m.RGBA[4*i+3] *= kept
		for _, plane := range m.Transmittance {
			plane[i] = f32.Lerp(1, plane[i], kept)
		}
	}
}

// edgeRamp rises smoothly from 0 at both ends of a row of pixels to 1 at a distance from them.
func edgeRamp(at, size, distance int) float32 {
	return smoothstep(float32(min(at, size-1-at)) / float32(max(distance, 1)))
}

func smoothstep(x float32) float32 {
	t := f32.Saturate(x)
	return t * t * (3 - 2*t)
}
