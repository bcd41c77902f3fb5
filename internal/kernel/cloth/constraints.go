package cloth

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// With one iteration in a step, a constraint C moves particle i by -C·wᵢ·∇ᵢC / (Σ wⱼ|∇ⱼC|² + α̃), where w is the
// inverse mass and α̃ the compliance over the square of the step. The compliances here are α̃.

// Edge keeps two particles at a distance.
type Edge struct {
	A, B       uint32
	Length     float32
	Compliance float32
	// Buckling is the compliance while it is shortened by up to [MostBuckling]. Real cloth folds within an edge, and
	// triangles that could not shorten would lock into a stiff shell.
	Buckling float32
}

// MostBuckling is a share of an edge's length.
const MostBuckling = 0.1

func (e *Edge) solve(particles res.Buf[Particle]) {
	a, b := particles.At(e.A), particles.At(e.B)
	weight, along := a.InverseMass+b.InverseMass, a.towards(b)
	length := f32.Sqrt(f32.AtLeast(along.Dot(along), 1/f32.Far))
	excess := length - e.Length
	pull := excess / (weight + f32.Select(excess > 0, e.Compliance, e.Buckling))
	if crushed := excess + MostBuckling*e.Length; crushed < 0 {
		pull = min(pull, crushed/(weight+e.Compliance))
	}
	shift := along.Scale(pull / length)
	a.D, b.D = a.D.Add(shift.Scale(a.InverseMass)), b.D.Sub(shift.Scale(b.InverseMass))
}

// Hinge resists bending at the edge AB, between the triangles that C and D complete. Its measure is the length of
// Σ Kᵢxᵢ, which is the edge's length times the angle for cloth that does not stretch (Bergou et al., "A Quadratic
// Bending Model for Inextensible Surfaces", 2006).
type Hinge struct {
	A, B, C, D uint32
	K          vec.Vec4 // they add up to 0
	Rest       float32
	Softness   float32 // 1 / (Σ wᵢKᵢ² + α̃)
}

func (h *Hinge) solve(particles res.Buf[Particle]) {
	a, b, c, d := particles.At(h.A), particles.At(h.B), particles.At(h.C), particles.At(h.D)
	bend := a.towards(b).Scale(h.K.Y).Add(a.towards(c).Scale(h.K.Z)).Add(a.towards(d).Scale(h.K.W))
	share := h.Softness
	if h.Rest > 0 {
		share *= 1 - h.Rest/f32.Sqrt(f32.AtLeast(bend.Dot(bend), 1/f32.Far))
	}
	a.D = a.D.Sub(bend.Scale(share * h.K.X * a.InverseMass))
	b.D = b.D.Sub(bend.Scale(share * h.K.Y * b.InverseMass))
	c.D = c.D.Sub(bend.Scale(share * h.K.Z * c.InverseMass))
	d.D = d.D.Sub(bend.Scale(share * h.K.W * d.InverseMass))
}

// towards returns the vector to another particle at the end of the step.
func (p *Particle) towards(other *Particle) vec.Vec3 { return other.X.Sub(p.X).Add(other.D.Sub(p.D)) }
