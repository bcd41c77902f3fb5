package envmap

import (
	"math"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// PhotoStudio paints a studio for product shots, for a camera on the +Z side.
//
// A large key light, high on the left, gives the top, the front and the side of a box three clearly different
// brightnesses, and casts a short soft shadow. A weak fill is on the right, and a strip above and behind. Two black cards stand behind the
// subject on either side, where its outline reflects them, so that metal, glass and glossy white stand out from a
// white backdrop. A white surface that faces up shows at about 1.
func PhotoStudio() *Map {
	m := &Map{Width: 256, Height: 128}
	m.Texels = make([]vec.Vec3, m.Width*m.Height)
	lamps := []softbox{
		{toward(-60, 57), vec.V2(0.42, 0.36), 4.6},
		{toward(68, 24), vec.V2(0.22, 0.42), 0.45},
		{toward(175, 64), vec.V2(0.55, 0.2), 2.8},
	}
	cards := []softbox{{toward: toward(-122, 14), half: vec.V2(0.55, 0.62)}, {toward: toward(122, 14), half: vec.V2(0.55, 0.62)}}
	const walls, card = 0.22, 0.02
	m.eachTexel(func(i int, direction vec.Vec3, _ float64) {
		radiance := float32(walls)
		for _, c := range cards {
			radiance = f32.Lerp(radiance, card, c.coverage(direction, 0.1))
		}
		for _, lamp := range lamps {
			radiance += lamp.radiance * lamp.coverage(direction, 0.08)
		}
		m.Texels[i] = vec.Splat3(radiance)
	})
	return m
}

// toward returns the direction at an azimuth, anticlockwise from +Z as seen from above, and an elevation, in degrees.
func toward(azimuth, elevation float64) vec.Vec3 {
	x, z := math.Sincos(azimuth * math.Pi / 180)
	sin, cos := math.Sincos(elevation * math.Pi / 180)
	return vec.V3(float32(x*cos), float32(sin), float32(z*cos))
}
