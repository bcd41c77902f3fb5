package film

import "github.com/metatron-render/metatron/internal/base/vec"

// Guide is what a pixel holds besides its colour, for denoisers and compositors. All but the depth and the
// ID are means over the pixel's samples.
type Guide struct {
	// Albedo and Normal are those of the first rough surface, which may be seen in a mirror or through
	// clear glass. They are zero on the background.
	Albedo vec.Vec3
	Depth  float32 // of the first surface at the pixel's centre, along the camera's axis
	Normal vec.Vec3
	ID     uint32 // of that surface: its glTF node's index plus 1

	// Transmittance is the share of the background that shows, in each of Rec. 709's channels. It is
	// 1 - alpha on a transparent background, but keeps the colour of glass and of shadows.
	Transmittance vec.Vec3

	Late Late
}

// NoDepth is the depth of the background, as in Blender.
const NoDepth = 1e10

// Sample is what one path adds to its pixel.
type Sample struct {
	RGB   vec.Vec3 // premultiplied
	Alpha float32

	Albedo, Normal, Transmittance vec.Vec3 // see [Guide]
}

// Add takes in a sample, which comes after so many others.
func (g *Guide) Add(s *Sample, before uint32) {
	weight := 1 / float32(before+1)
	g.Albedo, g.Normal = g.Albedo.Lerp(s.Albedo, weight), g.Normal.Lerp(s.Normal, weight)
	if s.Transmittance.IsFinite() {
		g.Transmittance = g.Transmittance.Lerp(s.Transmittance, weight)
	}
	g.Late.add(s, before)
}
