package cloth

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// Every particle and every face keeps the plane that parts it from the nearest obstacle. Faces need one too, or the
// edge of a table would cut through the cloth between two particles. The nearest obstacle is sought again before the
// cloth can have come close to any other, so cloth that is at rest, or far from everything, seldom searches.

// Contact is such a plane.
type Contact struct {
	Normal   vec.Vec3 // towards the cloth; zero if nothing is near
	Point    vec.Vec3 // on the obstacle, at the start of the tick
	Motion   vec.Vec3 // of that point in a step
	Weights  vec.Vec3 // of a face's corners, at the point where it touches
	Leeway   float32  // how much farther the cloth may move before the next search
	Obstacle uint32   // its index
}

// movingSteps is how often moving obstacles are sought in any case, since they can come closer by themselves.
const movingSteps = StepsInTick / 2

// isStale takes a step's relative motion out of the leeway, and reports whether a search is due.
func (o *Obstacles) isStale(c *Contact, motion float32, step uint32) bool {
	c.Leeway -= motion
	return c.Leeway <= 0 || step == 0 && o.Changed != 0 || o.Fastest > 0 && step%movingSteps == 0
}

// stopParticle keeps a particle off the obstacles.
func (o *Obstacles) stopParticle(t *Tick, i, step uint32) {
	p, c := t.Particles.At(i), o.ParticleContacts.At(i)
	fabric := t.Fabrics.At(p.Fabric)
	if motion := p.D.Sub(c.Motion).Length(); o.isStale(c, motion, step) {
		o.search(c, Triangle{p.X, p.X, p.X}, fabric.Thickness, motion, step)
	}
	gap, d := c.gap(p.X, step), p.D.Sub(c.Motion)
	if c.Normal != (vec.Vec3{}) && gap+min(c.Normal.Dot(d), 0) < fabric.Thickness {
		shift, change := respond(fabric, c.Normal, gap, d)
		p.X, p.D = p.X.Add(shift), p.D.Add(change)
	}
}

// faceThickness is the share of the thickness that faces keep. It leaves smooth obstacles to the particles alone.
const faceThickness = 0.5

// stopFace keeps the inside and the edges of a face off the obstacles.
func (o *Obstacles) stopFace(t *Tick, i, step uint32) {
	face, contact := t.Faces.At(i), o.FaceContacts.At(i)
	a, b, c := t.Particles.At(face.A), t.Particles.At(face.B), t.Particles.At(face.C)
	fabric := *t.Fabrics.At(a.Fabric)
	fabric.Thickness *= faceThickness
	da, db, dc := a.D.Sub(contact.Motion), b.D.Sub(contact.Motion), c.D.Sub(contact.Motion)
	if motion := f32.Sqrt(f32.AtLeast(f32.AtLeast(da.Dot(da), db.Dot(db)), dc.Dot(dc))); o.isStale(contact, motion, step) {
		o.search(contact, Triangle{a.X, b.X, c.X}, fabric.Thickness, motion, step)
	}
	if contact.Normal == (vec.Vec3{}) {
		return
	}
	w := contact.Weights
	gap, d := contact.gap(Triangle{a.X, b.X, c.X}.at(w), step), Triangle{a.D, b.D, c.D}.at(w).Sub(contact.Motion)
	if gap+min(contact.Normal.Dot(d), 0) >= fabric.Thickness {
		return
	}
	shares := w.Mul(vec.V3(a.InverseMass, b.InverseMass, c.InverseMass))
	total := shares.Dot(w)
	if total <= 0.1*shares.Greatest() { // it touches next to a pin, which the other corners have no leverage on
		return
	}
	shift, change := respond(&fabric, contact.Normal, gap, d)
	shares = shares.Scale(1 / total)
	a.X, a.D = a.X.Add(shift.Scale(shares.X)), a.D.Add(change.Scale(shares.X))
	b.X, b.D = b.X.Add(shift.Scale(shares.Y)), b.D.Add(change.Scale(shares.Y))
	c.X, c.D = c.X.Add(shift.Scale(shares.Z)), c.D.Add(change.Scale(shares.Z))
}

// gap returns the height of a point above the plane, at the start of a step.
func (c *Contact) gap(x vec.Vec3, step uint32) float32 {
	return c.Normal.Dot(x.Sub(c.Point).Sub(c.Motion.Scale(float32(step))))
}

// respond stops a point that is gap above a plane, and is about to move by d relative to it. It returns a shift of the
// position, and a change of the displacement with Coulomb's friction.
//
// A point that is already too close is shifted. As a displacement that would be a velocity, and throw it off.
func respond(fabric *Fabric, normal vec.Vec3, gap float32, d vec.Vec3) (shift, change vec.Vec3) {
	lift := f32.Clamp(fabric.Thickness-gap, 0, fabric.Thickness/2)
	approach := -normal.Dot(d)
	push := f32.AtLeast(approach-f32.AtLeast(gap-fabric.Thickness, 0), 0)
	slip := d.Add(normal.Scale(approach))
	held := min(fabric.Friction*push/f32.AtLeast(slip.Length(), 1/f32.Far), 1)
	return normal.Scale(lift), normal.Scale(push).Sub(slip.Scale(held))
}
