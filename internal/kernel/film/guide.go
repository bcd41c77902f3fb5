package film

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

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

// Late is the mean of a pixel's latest samples: those since their number was last a power of two. They are
// stratified among themselves, and so are the earlier ones. How far the two groups disagree therefore shows the
// pixel's error far better than the variance of its samples does, or the difference of the even and the odd ones.
type Late struct {
	Samples        uint32
	Color          vec.Vec4 // with alpha
	Albedo, Normal vec.Vec3
}

func (l *Late) add(s *Sample, before uint32) {
	if before&(before-1) == 0 {
		l.Samples, l.Color, l.Albedo, l.Normal = 0, vec.Vec4{}, vec.Vec3{}, vec.Vec3{}
	}
	l.Samples++
	weight := 1 / float32(l.Samples)
	var rgb vec.Vec3
	if s.RGB.IsFinite() {
		rgb = s.RGB
	}
	l.Color = l.Color.Add(rgb.Extend(s.Alpha).Sub(l.Color).Scale(weight))
	l.Albedo, l.Normal = l.Albedo.Lerp(s.Albedo, weight), l.Normal.Lerp(s.Normal, weight)
}

// scale turns the difference of a late mean from that of all the samples into a number whose variance is
// that of the latter, if the samples are independent.
func (l *Late) scale(samples uint32) float32 {
	return f32.Sqrt(float32(l.Samples) / float32(max(samples-l.Samples, 1)))
}

// ColorError returns a random number for each of the pixel's channels, about as large as its error.
func (g *Guide) ColorError(p *Pixel) vec.Vec4 {
	if p.Samples < 2 {
		return p.Mean
	}
	return g.Late.Color.Sub(p.Mean).Scale(g.Late.scale(p.Samples))
}

// GuideError returns the lengths of such errors of the albedo and of the normal.
func (g *Guide) GuideError(p *Pixel) vec.Vec2 {
	return vec.V2(g.Late.Albedo.Sub(g.Albedo).Length(), g.Late.Normal.Sub(g.Normal).Length()).Scale(g.Late.scale(p.Samples))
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
