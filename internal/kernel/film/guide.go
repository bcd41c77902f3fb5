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

	Number uint32 // of the path, among its pixel's
	Splits uint32 // how often a sample of that pixel splits in two, so that it has 1 << Splits paths

	Rays uint32 // that the path has traced
}

// endsSample reports whether the path is the last of its sample.
func (s *Sample) endsSample() bool { return (s.Number+1)>>s.Splits != s.Number>>s.Splits }

// weights returns those of a path's deviation in Welford's mean, and of its square in M2. The latter is
// scaled so that the count of samples gives the variance of the mean, as if each were one path.
func (s *Sample) weights() (mean, spread float32) {
	mean = 1 / float32(s.Number+1)
	return mean, (1 - mean) / float32(uint32(1)<<(2*s.Splits))
}

// Add takes in the next path.
func (g *Guide) Add(s *Sample) {
	weight, _ := s.weights()
	g.Albedo, g.Normal = g.Albedo.Lerp(s.Albedo, weight), g.Normal.Lerp(s.Normal, weight)
	if s.Transmittance.IsFinite() {
		g.Transmittance = g.Transmittance.Lerp(s.Transmittance, weight)
	}
	g.Late.add(s)
}
