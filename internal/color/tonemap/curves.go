package tonemap

import (
	"math"

	"github.com/metatron-render/metatron/internal/base/vec"
)

// neutral is Khronos PBR Neutral. It takes away a dielectric's 4% of reflection, keeps colours as
// they are up to 0.76, and rolls what is brighter off towards white.
func neutral(rgb vec.Vec3) vec.Vec3 {
	const reflection, knee, bleach = 0.04, 0.8 - 0.04, 0.15
	offset := float32(reflection)
	if least := min(rgb.X, rgb.Y, rgb.Z); least < 2*reflection {
		offset = least - least*least/(4*reflection)
	}
	rgb = rgb.Sub(vec.Splat3(offset))
	peak := rgb.Greatest()
	if peak <= knee {
		return rgb
	}
	rolled := 1 - (1-knee)*(1-knee)/(peak+1-2*knee)
	return vec.Splat3(rolled).Lerp(rgb.Scale(rolled/peak), 1/(bleach*(peak-rolled)+1))
}

// agx is Troy Sobotka's AgX, with Benjamin Wrensch's polynomial for its contrast curve. The primaries
// are pulled towards white, so that bright colours bleach without changing hue, and 16.5 stops around
// middle grey are shown.
func agx(rgb vec.Vec3) vec.Vec3 {
	const darkest, stops = -12.47393, 16.5
	inset := matrix{{0.842479, 0.078434, 0.079224}, {0.042328, 0.878469, 0.079166}, {0.042376, 0.078434, 0.879143}}
	outset := matrix{{1.196879, -0.098021, -0.099030}, {-0.052897, 1.151903, -0.098961}, {-0.052972, -0.098043, 1.151074}}
	shown := each(inset.apply(rgb), func(v float64) float64 {
		x := min(max((math.Log2(max(v, 1e-10))-darkest)/stops, 0), 1)
		return (((((15.5*x-40.14)*x+31.96)*x-6.868)*x+0.4298)*x+0.1191)*x - 0.00232
	})
	return each(outset.apply(shown), func(v float64) float64 { return math.Pow(max(v, 0), 2.2) })
}

// aces is Stephen Hill's fit of the ACES reference rendering and its sRGB output transform. As in
// glTF viewers, it is brightened by 1/0.6 so that exposure matches the other curves.
func aces(rgb vec.Vec3) vec.Vec3 {
	in := matrix{{0.59719, 0.35458, 0.04823}, {0.07600, 0.90834, 0.01566}, {0.02840, 0.13383, 0.83777}}
	out := matrix{{1.60475, -0.53108, -0.07367}, {-0.10208, 1.10813, -0.00605}, {-0.00327, -0.07276, 1.07602}}
	return out.apply(each(in.apply(rgb.Scale(1/0.6)), func(v float64) float64 {
		return (v*(v+0.0245786) - 0.000090537) / (v*(0.983729*v+0.4329510) + 0.238081)
	}))
}

func each(rgb vec.Vec3, f func(float64) float64) vec.Vec3 {
	return vec.V3(float32(f(float64(rgb.X))), float32(f(float64(rgb.Y))), float32(f(float64(rgb.Z))))
}

// matrix is by rows.
type matrix [3][3]float32

func (m *matrix) apply(v vec.Vec3) vec.Vec3 {
	row := func(i int) float32 { return m[i][0]*v.X + m[i][1]*v.Y + m[i][2]*v.Z }
	return vec.V3(row(0), row(1), row(2))
}
