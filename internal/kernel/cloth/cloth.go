// Package cloth moves cloth by extended position-based dynamics (Macklin et al., "XPBD", 2016), with small steps of
// one iteration each (Macklin et al., "Small Steps in Physics Simulation", 2019). Units are metres and seconds.
//
// Time passes in ticks, and a tick in steps. A back end runs a tick as [Begin] for every particle and then, for each
// step, [Solve] for the patches of one colour after another, and [Move] for every particle. The items of one of
// these passes have no state in common, so their order cannot change a byte.
package cloth

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// The fixed divisions of time.
const (
	TicksInSecond = 60
	StepsInTick   = 40
	Step          = 1.0 / (TicksInSecond * StepsInTick) // in seconds
)

// Gravity is the acceleration along -Y.
const Gravity = 9.81

// Particle is a vertex of the cloth.
//
// A step's displacement is kept apart from the position. Gravity adds under 2 µm to it, which float32 would mostly
// round away in their sum.
type Particle struct {
	X           vec.Vec3
	InverseMass float32  // relative to the mean of its fabric; 0 if it is pinned
	D           vec.Vec3 // the displacement in this step: the velocity times [Step]
	Fabric      uint32
}

// Fabric is what the particles of one cloth have in common.
type Fabric struct {
	Thickness float32 // the distance that it keeps from obstacles
	Friction  float32
	Damping   float32 // the share of its inner motion that a tick takes away
	Drag      float32 // half the density of the air over its own, per metre; 0 in a vacuum
	Wind      vec.Vec3
}

// Tether keeps a particle within a distance of the pin that is nearest along the cloth, so that a long drop does not
// stretch (Kim et al., "Long Range Attachments", 2012). A pinned particle is tethered to its own pin.
type Tether struct {
	Pin    uint32 // or [res.None]
	Length float32
}

// Pin is the path of a pinned particle through a tick.
type Pin struct{ From, To vec.Vec3 }

// Patch is a few adjacent triangles, whose constraints one invocation solves in order. Each field is where its run
// starts, and the next patch's is where it ends. Patches of one colour share no particle.
type Patch struct{ Edges, Hinges, Faces uint32 }

// Model is the cloth's constraints, which never change, and its state.
type Model struct {
	Fabrics res.Buf[Fabric]
	Tethers res.Buf[Tether] // one for each particle
	Patches res.Buf[Patch]  // by colour, and one more to end the last
	Edges   res.Buf[Edge]
	Hinges  res.Buf[Hinge]
	Faces   res.Buf[Face]

	Particles res.Buf[Particle]
}

// Tick is all that one tick reads.
type Tick struct {
	Model
	Time          float32 // at its start
	Pins          res.Buf[Pin]
	Drifts        res.Buf[vec.Vec3] // the mean [Particle.D] of each fabric, by mass
	Still, Moving Obstacles
	Ground        float32 // the height of a level plane, or -[f32.Far]
}
