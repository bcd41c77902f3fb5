package cloth

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Obstacles are the triangles near the cloth that stand still during a tick, or those that move. The two layers have
// contacts of their own, so that the floor that cloth lies on cannot hide a ball that rolls into it.
type Obstacles struct {
	Nodes     res.Buf[Node] // a BVH, depth first
	Triangles res.Buf[Obstacle]
	Fastest   float32 // the longest motion of a corner in one step
	Changed   uint32  // 1 if they are not those of the last tick

	ParticleContacts, FaceContacts res.Buf[Contact] // state
}

const layers = 2

func (t *Tick) layer(i uint32) *Obstacles {
	if i == 0 {
		return &t.Still
	}
	return &t.Moving
}

// Obstacle is a triangle at the start of a tick, and the motion of its corners in a step.
type Obstacle struct{ Start, Motion Triangle }

func (o *Obstacle) at(step uint32) Triangle {
	s := float32(step)
	return Triangle{o.Start.A.Add(o.Motion.A.Scale(s)), o.Start.B.Add(o.Motion.B.Scale(s)), o.Start.C.Add(o.Motion.C.Scale(s))}
}

// Node bounds some obstacles throughout a tick. Its children follow it.
type Node struct {
	Min, Max     vec.Vec3
	Skip         uint32 // the node after those
	First, Count uint32 // the triangles of a leaf
}

// search finds the obstacle that is nearest to a face, or to a particle, which is a face with no extent. motion is how
// far that goes in this step.
func (o *Obstacles) search(c *Contact, face Triangle, thickness, motion float32, step uint32) {
	// Looking far ahead is dearer than looking again.
	const thicknesses, steps = 4, 2 * StepsInTick
	radius := thicknesses*thickness + steps*motion + movingSteps*o.Fastest
	best := pair{squared: radius * radius, enough: f32.Sqr(thickness + 2*motion + o.Fastest)}
	last := min(c.Obstacle, o.Triangles.Len()-1)
	best.improve(face, o.Triangles.At(last).at(step)) // mostly it is still the nearest, and prunes the rest
	found, lo, hi := last, face.lowest(), face.highest()
	for n := uint32(0); n < o.Nodes.Len(); {
		node := o.Nodes.At(n)
		if squaredApart(lo, hi, node.Min, node.Max) >= best.squared {
			n = node.Skip
			continue
		}
		for i := node.First; i < node.First+node.Count; i++ {
			if i != last && best.improve(face, o.Triangles.At(i).at(step)) {
				found = i
			}
		}
		n++
	}

	// Until the next search, no obstacle can come within half the thickness.
	distance := f32.Sqrt(best.squared)
	*c = Contact{Leeway: max(distance-thickness/2, distance/2, thickness/8) - motion, Obstacle: found}
	if !best.exact {
		return
	}
	obstacle := o.Triangles.At(found)
	touched := obstacle.at(step)
	// Where they touch there is no direction between them, and the cloth is taken to lie on the front.
	away := best.onFace.Sub(best.onObstacle)
	if distance < 0.01*thickness {
		away = touched.normal()
	}
	c.Normal = away.Scale(1 / f32.AtLeast(away.Length(), 1/f32.Far))
	c.Weights, c.Motion = face.weightsOf(best.onFace), obstacle.Motion.at(touched.weightsOf(best.onObstacle))
	c.Point = best.onObstacle.Sub(c.Motion.Scale(float32(step)))
}
