package cloth

import (
	"context"
	"slices"

	"github.com/metatron-render/metatron/internal/backend/simulate"
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	kernel "github.com/metatron-render/metatron/internal/kernel/cloth"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// run is a simulation in progress. All that it does follows from the ticks before, so a tick is the same whichever
// frame it is reached for.
type run struct {
	*Timeline
	solver simulate.Solver
	ticks  int // so far

	// The solver owns what these hold.
	particles []kernel.Particle
	contacts  [4][]kernel.Contact

	// These are of the end of the last tick.
	parts  []Part
	pins   []vec.Vec3
	box    mesh.Box   // of the cloth
	speed  float32    // its greatest
	drifts []vec.Vec3 // see [kernel.Tick]

	// The still obstacles are kept while they are the same, and the cloth is well within their region.
	still      tree
	stillSpans []span
	region     mesh.Box
}

func (t *Timeline) newRun(solver simulate.Solver) *run {
	r := &run{Timeline: t, solver: solver, particles: slices.Clone(t.start), parts: t.firstParts, region: mesh.EmptyBox()}
	r.pins = t.pinsAt(r.parts, nil)
	for i := range r.contacts {
		r.contacts[i] = make([]kernel.Contact, []uint32{uint32(len(t.start)), t.Faces.Len()}[i%2])
	}
	return r
}

// advance runs the next tick, and returns the positions.
func (r *run) advance(ctx context.Context) ([]vec.Vec3, error) {
	parts, err := r.scene.Pose(float64(r.ticks+1) / kernel.TicksInSecond)
	if err != nil {
		return nil, err
	}
	pool := res.NewPool()
	pool.Share(r.pool)
	tick := kernel.Tick{Model: r.Model, Time: float32(r.ticks) / kernel.TicksInSecond, Ground: -f32.Far}
	if ground := r.scene.Ground; ground.Given {
		tick.Ground = float32(ground.Value - r.origin[1])
	}
	tick.Particles, tick.Pins = res.NewBuf(pool, r.particles), res.NewBuf(pool, r.movePins(parts))
	tick.Drifts = res.NewBuf(pool, r.drifts)
	if err := r.findObstacles(pool, &tick, parts); err != nil {
		return nil, err
	}
	particles, err := r.solver.Advance(ctx, simulate.Work{Pool: pool, Tick: res.NewBuf(pool, []kernel.Tick{tick}), Colours: r.colours, Threads: r.scene.Threads})
	if err != nil {
		return nil, err
	}
	r.ticks, r.parts = r.ticks+1, parts
	return r.observe(particles), nil
}

// observe measures the particles, and returns a copy of their positions.
func (r *run) observe(particles []kernel.Particle) []vec.Vec3 {
	positions := make([]vec.Vec3, len(particles))
	momenta, masses := make([]xform.Vector, r.Fabrics.Len()), make([]float64, r.Fabrics.Len())
	r.speed, r.drifts = 0, make([]vec.Vec3, len(masses))
	for i, p := range particles {
		if !isNear(p.X) {
			continue
		}
		positions[i], r.speed = p.X, max(r.speed, p.D.Length()/kernel.Step)
		if fixed := &r.start[i]; fixed.InverseMass > 0 {
			mass := 1 / float64(fixed.InverseMass)
			momenta[fixed.Fabric], masses[fixed.Fabric] = momenta[fixed.Fabric].Add(xform.Widen(p.D).Scale(mass)), masses[fixed.Fabric]+mass
		}
	}
	for fabric, mass := range masses {
		r.drifts[fabric] = momenta[fabric].Scale(1 / max(mass, 1e-30)).Narrow()
	}
	r.box = mesh.BoundsOf(positions)
	return positions
}

func (r *run) movePins(parts []Part) []kernel.Pin {
	next, paths := r.pinsAt(parts, r.pins), make([]kernel.Pin, len(r.pins))
	for i := range paths {
		paths[i] = kernel.Pin{From: r.pins[i], To: next[i]}
		r.speed = max(r.speed, next[i].Sub(r.pins[i]).Length()*kernel.TicksInSecond)
	}
	r.pins = next
	return paths
}

// findObstacles gives a tick the triangles that the cloth can reach in it.
func (r *run) findObstacles(pool *res.Pool, tick *kernel.Tick, parts []Part) (err error) {
	const suddenSpeed = 10 // in m/s: what a blow or a whip may add within a tick
	reach := r.box.Grown((2*r.speed+suddenSpeed)/kernel.TicksInSecond + 2*r.thickness)
	still, moving := r.spansOf(r.parts, parts)
	same := slices.EqualFunc(still, r.stillSpans, func(a, b span) bool { return samePose(a.to, b.to) })
	if !same || r.region.Union(reach) != r.region {
		r.region, r.stillSpans, tick.Still.Changed = reach.Grown(reach.Max.Sub(reach.Min).Greatest()/4), still, 1
		if r.still, err = newTree(still, r.origin, r.region); err != nil {
			return err
		}
	}
	passing, err := newTree(moving, r.origin, reach)
	tick.Moving.Changed = 1
	r.still.fill(pool, &tick.Still, r.contacts[0], r.contacts[1])
	passing.fill(pool, &tick.Moving, r.contacts[2], r.contacts[3])
	return err
}

func (t *tree) fill(pool *res.Pool, o *kernel.Obstacles, ofParticles, ofFaces []kernel.Contact) {
	o.Nodes, o.Triangles, o.Fastest = res.NewBuf(pool, t.nodes), res.NewBuf(pool, t.triangles), t.fastest
	o.ParticleContacts, o.FaceContacts = res.NewBuf(pool, ofParticles), res.NewBuf(pool, ofFaces)
}
