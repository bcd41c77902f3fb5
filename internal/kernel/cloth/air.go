package cloth

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// Face is a triangle of the cloth, which meets the air and obstacles.
type Face struct {
	A, B, C uint32
	Mass    float32 // that it gives each corner, on the scale of [Particle.InverseMass]
}

// skinFriction is the drag along the cloth, relative to that across it.
const skinFriction = 0.04

// meetAir applies the drag of a flat plate, ½ρ|u|u per unit of area, where u is the air's relative velocity.
func (f *Face) meetAir(t *Tick, step uint32) {
	a, b, c := t.Particles.At(f.A), t.Particles.At(f.B), t.Particles.At(f.C)
	fabric := t.Fabrics.At(a.Fabric)
	u := gusty(fabric.Wind, a.X, t.Time+float32(step)*Step).Scale(Step).Sub(a.D.Add(b.D).Add(c.D).Scale(1.0 / 3))
	n := b.X.Sub(a.X).Cross(c.X.Sub(a.X))
	across := n.Scale(n.Dot(u) / f32.AtLeast(n.Dot(n), 1/f32.Far))
	// However light the cloth is, it cannot overtake the air.
	impulse := across.Lerp(u, skinFriction).Scale(min(fabric.Drag*u.Length(), 1) * f.Mass)
	a.D, b.D, c.D = a.D.Add(impulse.Scale(a.InverseMass)), b.D.Add(impulse.Scale(b.InverseMass)), c.D.Add(impulse.Scale(c.InverseMass))
}

// gusty returns the wind at a place and a time. Two waves drift with it and push sideways, since a flag that lies exactly
// along a steady wind would never leave its plane.
func gusty(wind, p vec.Vec3, time float32) vec.Vec3 {
	const gusts = 0.2 // of the wind's speed
	speed := wind.Length()
	phase := p.Dot(wind)/f32.AtLeast(speed, 1/f32.Far) - 0.4*speed*time
	return wind.Add(vec.V3(wave(0.83*phase+0.3*p.Y), 0.5*wave(0.37*phase), wave(1.31*phase-0.45*p.Y)).Scale(gusts * speed))
}

// wave is a smooth curve from -1 to 1 with the period 1.
func wave(x float32) float32 {
	t := 2*(x-f32.Floor(x)) - 1
	return 4 * t * (1 - f32.Abs(t))
}
