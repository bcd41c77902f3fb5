package bvh

import (
	"math"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
)

func TestNoRayEscapesAClosedMesh(t *testing.T) {
	for _, setting := range settings {
		t.Run(setting.name, func(t *testing.T) {
			rng := newRandom(1)
			inWorld := func(p vec.Vec3) vec.Vec3 { return setting.centre.Add(p.Scale(setting.size)) }
			for _, g := range []Geometry{blob(12), cube(8)} {
				baked := g.mapped(inWorld)
				checkClosed(t, rng, baked, unmoved(mustMesh(t, baked)), inWorld)
				turned := rng.place(mustMesh(t, g), vec.V3(1, -2, 3).Scale(setting.size), setting.centre)
				checkClosed(t, rng, g, turned, turned.ToWorld.Point)
			}
		})
	}
}

// checkClosed aims rays at the vertices and edges of g from inside, which inWorld maps the unit ball to.
func checkClosed(t *testing.T, rng random, g Geometry, in Instance, inWorld func(vec.Vec3) vec.Vec3) {
	t.Helper()
	loops := append(queries(mustScene(t, in)), queries(mustInstance(t, in, in))...)
	for i := range 12 * len(g.Triangles) {
		v := g.Triangles[i/12]
		along := []float32{0, 0, 0.5, rng.Float32()}[i%4]
		target := in.ToWorld.Point(g.Positions[v[i%3]].Lerp(g.Positions[v[(i+1)%3]], along))
		origin := inWorld(rng.inCube().Scale(0.4 * float32(rng.IntN(2))))
		for _, q := range loops {
			if r := (ray{origin, target.Sub(origin), inf}); !q.trace(r, Flags(i/4%2), acceptAll) {
				t.Fatalf("%s: ray %v escaped", q.loopName(), r)
			}
		}
	}
}

func TestRaysAlongBoxPlanesHit(t *testing.T) {
	const n = 8
	m := mustMesh(t, cube(n))
	forEachLoop(t, mustScene(t, unmoved(m), unmoved(m)), func(t *testing.T, q *Query) {
		zeros := []float32{0, float32(math.Copysign(0, -1))}
		for i := range 24 * (n + 1) * (n + 1) {
			axis, sign, cell := i%3, float32(1-i/3%2*2), i/24
			var o, d [3]float32
			o[(axis+1)%3], o[(axis+2)%3] = float32(cell%(n+1))*2/n-1, float32(cell/(n+1))*2/n-1
			d[axis], d[(axis+1)%3], d[(axis+2)%3] = 2*sign, zeros[i/6%2], zeros[i/12%2]
			r := ray{vec.V3(o[0], o[1], o[2]), vec.V3(d[0], d[1], d[2]), inf}
			if !q.trace(r, 0, acceptAll) || q.Committed().T != 0.5 || !q.Committed().Back {
				t.Fatalf("ray %v: found %v, %v; want a back face at 0.5", r, q.Found(), *q.Committed())
			}
		}
	})
}

func TestTheEndsOfARayAreOpen(t *testing.T) {
	forEachLoop(t, mustScene(t, unmoved(mustMesh(t, cube(2)))), func(t *testing.T, q *Query) {
		inside, onFace, up := vec.V3(0.25, 0.5, 0), vec.V3(0.25, 0.5, 1), vec.V3(0, 0, 1)
		for r, want := range map[ray]bool{
			{inside, up, 1}:                      false,
			{inside, up, math.Nextafter32(1, 2)}: true,
			{onFace, up, inf}:                    false,
		} {
			if got := q.trace(r, 0, acceptAll); got != want {
				t.Errorf("ray %v: found is %v", r, got)
			}
		}
	})
}

// vec64 is for references that owe nothing to the code under test.
type vec64 [3]float64

func widen(v vec.Vec3) vec64 { return vec64{float64(v.X), float64(v.Y), float64(v.Z)} }

func (a vec64) plus(s float64, b vec64) vec64 {
	return vec64{a[0] + s*b[0], a[1] + s*b[1], a[2] + s*b[2]}
}
func (a vec64) dot(b vec64) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }
func (a vec64) length() float64     { return math.Sqrt(a.dot(a)) }
func (a vec64) cross(b vec64) vec64 {
	return vec64{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

func TestHitsAreAccurateEvenOnSlivers(t *testing.T) {
	rng, hits := newRandom(1), 0
	for i := range 3000 {
		size := []float32{1e-6, 1, 1e6}[i%3]
		a, b := rng.inCube().Scale(size), rng.inCube().Scale(size)
		c := a.Lerp(b, rng.Float32()).Add(rng.direction().Scale(size * []float32{1, 1e-4}[i%2]))
		var g Geometry
		g.add(a, b, c)
		origin := rng.inCube().Scale(size)
		r := ray{origin, a.Lerp(b, rng.Float32()).Lerp(c, rng.Float32()).Sub(origin).Scale(1 / size), inf}

		o, d, p := widen(r.origin), widen(r.direction), widen(a)
		e1, e2 := widen(b).plus(-1, p), widen(c).plus(-1, p)
		reach := max(p.plus(-1, o).length(), widen(b).plus(-1, o).length(), widen(c).plus(-1, o).length())
		for _, q := range queries(mustScene(t, unmoved(mustMesh(t, g)))) {
			if !q.trace(r, 0, acceptAll) {
				continue
			}
			hits++
			h := q.Committed()
			onRay, onTriangle := o.plus(float64(h.T), d), p.plus(float64(h.U), e1).plus(float64(h.V), e2)
			if gap := onRay.plus(-1, onTriangle).length() / reach; !(gap <= 6*0x1p-24) {
				t.Errorf("%s, ray %v: t and (u, v) differ by %.1f roundings", q.loopName(), r, gap*0x1p24)
			}
			if h.U < 0 || h.V < 0 || h.Back != (d.dot(e1.cross(e2)) > 0) {
				t.Errorf("%s, ray %v: hit %v of %v", q.loopName(), r, *h, g.Positions)
			}
		}
	}
	if hits < 2900 {
		t.Errorf("only %d rays hit", hits)
	}
}

func TestBackIsJudgedInObjectSpace(t *testing.T) {
	mirror := identity
	mirror.X.X = -1
	forEachLoop(t, mustScene(t, Instance{mustMesh(t, cube(1)), &mirror, &mirror}), func(t *testing.T, q *Query) {
		if !q.trace(ray{vec.V3(3, 0.1, 0.2), vec.V3(-1, 0, 0), inf}, 0, acceptAll) || q.Committed().Back {
			t.Errorf("the outside of a mirrored cube gave %v", *q.Committed())
		}
	})
}
