package cloth

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Fall is what gravity takes from [Particle.D] in a step. Cloth that starts with half of it follows the exact parabola.
const Fall = Gravity * Step * Step

// longestStep bounds a particle's speed to 120 m/s, so that no parameters can make its position overflow.
const longestStep = 120 * Step

// Pass is one kind of work in a tick.
type Pass uint32

// The passes.
const (
	Begin Pass = iota // over the particles, once in a tick
	Solve             // over the patches of one colour
	Move              // over the particles, at the end of a step
)

// Run does a pass for the particles or patches from first up to end.
func Run(t *Tick, pass Pass, first, end, step uint32) {
	for i := first; i < end; i++ {
		switch pass {
		case Begin:
			begin(t, i)
		case Solve:
			solvePatch(t, i, step)
		default:
			move(t, i, step)
		}
	}
}

// begin sets a pinned particle on its way through a tick, and damps any other.
//
// Damping takes away motion relative to the cloth's centre of mass (Müller et al., "Position Based Dynamics", 2007), so it
// does not slow a fall.
func begin(t *Tick, i uint32) {
	p := t.Particles.At(i)
	if p.InverseMass == 0 {
		pin := t.Pins.At(t.Tethers.At(i).Pin)
		p.X, p.D = pin.From, pin.To.Sub(pin.From).Scale(1.0/StepsInTick)
		return
	}
	p.D = p.D.Lerp(*t.Drifts.At(p.Fabric), t.Fabrics.At(p.Fabric).Damping)
}

// solvePatch applies the air and the constraints of a patch to the displacements of its particles.
func solvePatch(t *Tick, patch, step uint32) {
	first, end := *t.Patches.At(patch), *t.Patches.At(patch + 1)
	if t.Fabrics.At(t.Particles.At(t.Faces.At(first.Faces).A).Fabric).Drag > 0 {
		for i := first.Faces; i < end.Faces; i++ {
			t.Faces.At(i).meetAir(t, step)
		}
	}
	for i := first.Hinges; i < end.Hinges; i++ {
		t.Hinges.At(i).solve(t.Particles)
	}
	for i := first.Edges; i < end.Edges; i++ {
		t.Edges.At(i).solve(t.Particles)
	}
	for layer := range uint32(layers) {
		if obstacles := t.layer(layer); obstacles.Nodes.Len() > 0 {
			for i := first.Faces; i < end.Faces; i++ {
				obstacles.stopFace(t, i, step)
			}
		}
	}
}

// move ends a particle's step, and begins its next. Contacts come last, so that they hold exactly.
func move(t *Tick, i, step uint32) {
	p, tether := t.Particles.At(i), *t.Tethers.At(i)
	if tether.Pin != res.None {
		pin := t.Pins.At(tether.Pin)
		anchor := pin.From.Lerp(pin.To, float32(step+1)/StepsInTick)
		if p.InverseMass == 0 {
			p.X = anchor
			return
		}
		away := p.X.Sub(anchor).Add(p.D)
		if squared := away.Dot(away); squared > tether.Length*tether.Length {
			p.D = p.D.Sub(away.Scale(1 - tether.Length/f32.Sqrt(squared)))
		}
	}
	p.D = limited(p.D)

	for layer := range uint32(layers) {
		if obstacles := t.layer(layer); obstacles.Nodes.Len() > 0 {
			obstacles.stopParticle(t, i, step)
		}
	}
	if fabric := t.Fabrics.At(p.Fabric); p.X.Y+p.D.Y < t.Ground+fabric.Thickness {
		shift, change := respond(fabric, vec.V3(0, 1, 0), p.X.Y-t.Ground, p.D)
		p.X, p.D = p.X.Add(shift), p.D.Add(change)
	}

	p.X = p.X.Add(p.D)
	p.D.Y -= Fall
}

func limited(d vec.Vec3) vec.Vec3 {
	squared := d.Dot(d)
	switch {
	case !f32.IsFinite(squared):
		return vec.Vec3{}
	case squared > longestStep*longestStep:
		return d.Scale(longestStep / f32.Sqrt(squared))
	default:
		return d
	}
}
