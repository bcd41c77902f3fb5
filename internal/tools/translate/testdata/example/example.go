// Package example is translated into example.glsl, which shows how the output is meant to read.
package example

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Kind tells lamps apart.
type Kind uint32

const (
	Point Kind = iota // shines everywhere
	Spot              // shines along its axis
)

// Colour is a vec3 too, since it is defined as one.
type Colour vec.Vec3

// Position is only another name.
type Position = vec.Vec3

// Lamp is in device memory.
type Lamp struct {
	Kind    Kind
	Next    *Lamp // or nil
	ToWorld vec.Affine
	Colour  Colour
}

// Scene is the root of all resources.
type Scene struct {
	Lamps res.Buf[res.Tag[Lamp]]
	Table *res.Table
}

// Query is declared by hand-written GLSL.
//
//glsl:type Query
type Query struct{ hostOnly map[string]int }

// Hit is mentioned only by a hand-written function.
type Hit struct{ Distance float32 }

// Occluded has a hand-written GLSL body.
//
//glsl:call occluded
func (q *Query) Occluded(from, to Position) (bool, Hit) { return len(q.hostOnly) > 0, Hit{} }

// probe must be declared after Query.
type probe struct {
	query Query
	lit   bool
}

// falloff is the inverse-square law. C:\
func falloff(length float32) float32 {
	const nearest = 1e-3 // metres
	return f32.InvPi / f32.Sqr(max(length, nearest))
}

// Gather sums the light that reaches p.
func (s *Scene) Gather(q *Query, p Position) (sum vec.Vec3) {
	for i := range s.Lamps.Len() {
		lamp := s.Lamps.At(i).In(s.Table)
		origin := lamp.ToWorld.Translation()
		if blocked, _ := q.Occluded(p, origin); blocked {
			continue
		}

		// Spots are brighter by the ratio of the solid angles.
		weight := falloff(origin.Sub(p).Length())
		switch lamp.Kind {
		case Point:
		case Spot:
			weight *= 2 * f32.Pi // roughly
		}
		sum = sum.Add(vec.Vec3(lamp.Colour).Scale(weight))
	}
	return sum
}

// Dim halves a lamp, wherever it is.
func (l *Lamp) Dim() { l.Colour.X /= 2 }

// Lit reports what the probe found.
func (p *probe) Lit() bool { return p.lit }

// Unused is reached only as a root.
const Unused = 8

// HostOnly is outside the subset, and no root reaches it.
func HostOnly() []string { return nil }

// Loops has one of each kind of range over an integer.
func Loops(n uint32, terms [2]uint32) (sum uint32) {
	for rolled := range uint32(2) {
		sum += rolled
	}
	for indexed := range 2 {
		sum += terms[indexed]
	}
	for counted := range n {
		sum += counted
	}
	return sum
}
