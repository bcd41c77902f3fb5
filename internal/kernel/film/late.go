package film

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// Late is the mean of a pixel's latest samples: those since their number was last a power of two. They are
// stratified among themselves, and so are the earlier ones. How far the two groups disagree therefore shows the
// pixel's error far better than the variance of its samples does, or the difference of the even and the odd ones.
type Late struct {
	Samples                       uint32
	Color                         vec.Vec4 // with alpha
	Albedo, Normal, Transmittance vec.Vec3
}

func (l *Late) add(s *Sample) {
	before := s.Number >> s.Splits
	within := s.Number - before<<s.Splits
	if within == 0 && before&(before-1) == 0 {
		*l = Late{}
	}
	weight := 1 / float32(l.Samples<<s.Splits+within+1)
	if s.endsSample() {
		l.Samples++
	}
	var rgb vec.Vec3
	if s.RGB.IsFinite() {
		rgb = s.RGB
	}
	l.Color = l.Color.Add(rgb.Extend(s.Alpha).Sub(l.Color).Scale(weight))
	l.Albedo, l.Normal = l.Albedo.Lerp(s.Albedo, weight), l.Normal.Lerp(s.Normal, weight)
	if s.Transmittance.IsFinite() {
		l.Transmittance = l.Transmittance.Lerp(s.Transmittance, weight)
	}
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

// TransmittanceError is [Guide.ColorError] for the transmittance.
func (g *Guide) TransmittanceError(p *Pixel) vec.Vec3 {
	return g.Late.Transmittance.Sub(g.Transmittance).Scale(g.Late.scale(p.Samples))
}
