package envmap

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// softbox is a rectangular lamp that faces the origin.
type softbox struct {
	toward   vec.Vec3
	half     vec.Vec2 // of its width and height, at distance 1
	radiance float32
}

// coverage returns 1 for a direction within the rectangle and 0 for one outside it. Its edge is blurred by softness
// on either side.
func (s softbox) coverage(direction vec.Vec3, softness float32) float32 {
	z := s.toward.Normalize()
	if direction.Dot(z) <= 0 {
		return 0
	}
	x := vec.V3(0, 1, 0).Cross(z).Normalize()
	frame := vec.Frame{X: x, Y: z.Cross(x), Z: z}
	d := frame.ToLocal(direction)
	return smoothstep(softness, -softness, max(f32.Abs(d.X/d.Z)-s.half.X, f32.Abs(d.Y/d.Z)-s.half.Y))
}

// Studio paints a grey photographic studio: a key light high on the left of the automatic camera, a
// weaker fill on its right, and a strip behind the subject. A white surface shows at about 1.
func Studio() *Map {
	m := &Map{Width: 512, Height: 256}
	m.Texels = make([]vec.Vec3, m.Width*m.Height)
	lamps := []softbox{
		{vec.V3(-0.40, 0.72, 0.75), vec.V2(0.36, 0.28), 6},
		{vec.V3(1.00, 0.30, 0.10), vec.V2(0.20, 0.42), 2.6},
		{vec.V3(-0.25, 0.90, -0.75), vec.V2(0.60, 0.11), 5},
	}
	m.eachTexel(func(i int, direction vec.Vec3, _ float64) {
		radiance := f32.Lerp(0.17, 0.5, smoothstep(-0.8, 0.5, direction.Y))
		for _, lamp := range lamps {
			radiance += lamp.radiance * lamp.coverage(direction, 0.03)
		}
		m.Texels[i] = vec.Splat3(radiance)
	})
	return m
}

func smoothstep(from, to, x float32) float32 {
	t := f32.Saturate((x - from) / (to - from))
	return t * t * (3 - 2*t)
}
