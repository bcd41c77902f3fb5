package light

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/sample"
)

// Profile is a measured distribution of intensity. It keeps the angles of the measurement, however they are
// spaced, so that no peak is lost to resampling.
type Profile struct {
	Frame vec.Frame // polar angles start at its Z, and azimuths go from its X towards its Y

	// The angles rise from 0 to 1, which stands for 180° in Polar and 360° in Azimuth. A repeated one makes a step.
	Polar, Azimuth res.Buf[float32]
	Values         res.Buf[float32] // relative to the peak: for each azimuth, one for each polar angle
}

// At interpolates the profile bilinearly in its angles, for the unit direction in which the light leaves.
func (p *Profile) At(direction vec.Vec3) float32 {
	d := p.Frame.ToLocal(direction)
	polar, azimuth := f32.Atan2(f32.Sqrt(d.X*d.X+d.Y*d.Y), d.Z)/f32.Pi, f32.Atan2(d.Y, d.X)/(2*f32.Pi)
	count := p.Polar.Len()
	// The angles after the first have the form of a cumulative distribution, so the same search serves.
	i, s := sample.Discrete(p.Polar, 1, count-1, min(polar, f32.BelowOne))
	j, t := sample.Discrete(p.Azimuth, 1, p.Azimuth.Len()-1, min(azimuth-f32.Floor(azimuth), f32.BelowOne))
	near, far := j*count+i, (j+1)*count+i
	return f32.Lerp(f32.Lerp(*p.Values.At(near), *p.Values.At(near + 1), s), f32.Lerp(*p.Values.At(far), *p.Values.At(far + 1), s), t)
}
