package bvh

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
)

// world is a scene together with what it was built from.
type world struct {
	instances  []Instance
	geometries map[*Mesh][]Geometry
}

func (w *world) mesh(t testing.TB, geometries ...Geometry) *Mesh {
	m := mustMesh(t, geometries...)
	if w.geometries == nil {
		w.geometries = map[*Mesh][]Geometry{}
	}
	w.geometries[m] = geometries
	return m
}

// bruteForce returns every hit of r, in the order of byIdentity, without the help of any box.
func (w *world) bruteForce(r ray) []Hit {
	var hits []Hit
	var vertices projection
	l := leaf{new(leafHeader), make([]uint32, 3*4), 4}
	l.triangles[0] = 1<<cornerBits | 2<<(2*cornerBits)
	for i, in := range w.instances {
		var frame rayFrame
		p := placement{toObject: columns(in.ToObject)}
		frame.set(p.point(r.origin), p.vector(r.direction))
		geometries := w.geometries[in.Mesh]
		for j, g := range geometries {
			for k, v := range g.Triangles {
				hit := Hit{Instance: uint32(i), Geometry: uint32(j), Triangle: uint32(k)}
				for corner, vertex := range v {
					for axis, x := range components(g.Positions[vertex]) {
						l.words[4*axis+corner] = math.Float32bits(x)
					}
				}
				frame.project(l, &vertices)
				if frame.intersect(l, &vertices, 0, r.tMax, &hit) && !collinear(g.corners(k)) {
					hits = append(hits, hit)
				}
			}
		}
	}
	return hits
}

func byIdentity(a, b Hit) int {
	return cmp.Or(cmp.Compare(a.Instance, b.Instance), cmp.Compare(a.Geometry, b.Geometry), cmp.Compare(a.Triangle, b.Triangle))
}

func (w *world) isCandidate(h Hit, flags Flags) bool {
	g := w.geometries[w.instances[h.Instance].Mesh][h.Geometry]
	return g.Filtered || g.SingleSided && h.Back && flags&OfferBackFaces != 0
}

// vertex returns a random vertex in world space.
func (w *world) vertex(rng random) vec.Vec3 {
	in := w.instances[rng.IntN(len(w.instances))]
	geometries := w.geometries[in.Mesh]
	positions := geometries[rng.IntN(len(geometries))].Positions
	return in.ToWorld.Point(positions[rng.IntN(len(positions))])
}

// awkwardRay returns a ray at a vertex, where boxes are tightest. Many run along an axis or a plane.
func (w *world) awkwardRay(rng random, size float32) ray {
	d := components(rng.direction())
	for range rng.IntN(3) {
		d[rng.IntN(3)] *= []float32{0, 1e-7, 1e-30}[rng.IntN(3)]
	}
	direction := vec.V3(d[0], d[1], d[2]).Normalize()
	distance := size * []float32{0, 0.01, 2, 2, 1000}[rng.IntN(5)]
	length := float32(math.Exp(6*rng.Float64() - 3))
	tMax := []float32{inf, math.MaxFloat32, (distance + size*rng.Float32()) / length}[rng.IntN(3)]
	return ray{w.vertex(rng).Sub(direction.Scale(distance)), direction.Scale(length), tMax}
}

// mixedWorld has every kind of geometry, in meshes of one leaf and of many, mirrored and stretched.
func mixedWorld(t testing.TB, rng random, size float32, centre vec.Vec3, filterAll bool) *world {
	w := new(world)
	kind := func(g Geometry, filtered, singleSided bool) Geometry {
		g.Filtered, g.SingleSided = filtered || filterAll, singleSided
		return g
	}
	meshes := []*Mesh{
		w.mesh(t, kind(rng.soup(1, 1), false, true)),
		w.mesh(t, kind(rng.soup(3, 1), true, false), kind(rng.soup(3, 1), false, false)),
		w.mesh(t, kind(cube(1), false, false)),
		w.mesh(t, kind(blob(2), false, true), kind(rng.soup(40, 0.4), true, true)),
	}
	for i := range 24 {
		scale := vec.V3(1, -0.5, 0.3).Add(rng.inCube().Scale(0.25)).Mul(vec.V3(size, size, size*float32(1-i%3%2*2)))
		w.instances = append(w.instances, rng.place(meshes[i%len(meshes)], scale, centre.Add(rng.inCube().Scale(2*size))))
	}
	room := cube(4).mapped(func(p vec.Vec3) vec.Vec3 { return centre.Add(p.Scale(2 * size)) })
	w.instances = append(w.instances, unmoved(w.mesh(t, kind(room, true, false))))
	return w
}

// mixedScene flattens half of the meshes of a mixedWorld.
func (w *world) mixedScene(t testing.TB, half int) *Scene {
	flatten := map[*Mesh]bool{}
	for i, in := range w.instances {
		flatten[in.Mesh] = i%2 == half
	}
	s, err := buildScene(t.Context(), w.instances, flatten, 2)
	if err != nil {
		t.Fatal(err)
	}
	if len(s.placements) == 0 || len(s.spaces) < 10 {
		t.Fatalf("%d placements and %d spaces are no mixture", len(s.placements), len(s.spaces))
	}
	return s
}

var settings = []struct {
	name   string
	size   float32
	centre vec.Vec3
}{
	{"unit", 1, vec.Vec3{}},
	{"tiny", 1e-6, vec.Vec3{}},
	{"huge", 1e6, vec.Vec3{}},
	{"squares underflow", 1e-22, vec.Vec3{}},
	{"squares overflow", 1e22, vec.Vec3{}},
	{"far from the origin", 1, vec.V3(1e5, -3e4, 7)},
}

func TestEveryHitIsOfferedOnce(t *testing.T) {
	for _, setting := range settings {
		t.Run(setting.name, func(t *testing.T) {
			rng := newRandom(1)
			w := mixedWorld(t, rng, setting.size, setting.centre, true)
			loops, total := append(queries(w.mixedScene(t, 0)), queries(w.mixedScene(t, 1))...), 0
			for range 1500 {
				r := w.awkwardRay(rng, setting.size)
				want := w.bruteForce(r)
				total += len(want)
				for _, q := range loops {
					var got []Hit
					found := q.trace(r, AnyHit, func(h *Hit) bool { got = append(got, *h); return false })
					if slices.SortFunc(got, byIdentity); found || !slices.Equal(got, want) {
						t.Fatalf("%s, ray %v: found %v, offered\n%v, want\n%v", q.loopName(), r, found, got, want)
					}
				}
			}
			if total < 3000 {
				t.Errorf("only %d hits were compared", total)
			}
		})
	}
}

func TestLoopsAgreeWithBruteForceAndEachOther(t *testing.T) {
	for _, setting := range settings {
		t.Run(setting.name, func(t *testing.T) {
			rng := newRandom(2)
			w := mixedWorld(t, rng, setting.size, setting.centre, false)
			scenes := [][]*Query{queries(w.mixedScene(t, 0)), queries(w.mixedScene(t, 1))}
			for i := range 1500 {
				loops := scenes[i%2]
				r := w.awkwardRay(rng, setting.size)
				all := w.bruteForce(r)
				for flags := range AnyHit | OfferBackFaces + 1 {
					var logs [][]Hit
					for _, q := range loops {
						logs = append(logs, w.check(t, q, r, flags, all))
					}
					if slices.ContainsFunc(logs, func(log []Hit) bool { return !slices.Equal(log, logs[0]) }) {
						t.Fatalf("ray %v, flags %d: the loops differ: %v", r, flags, logs)
					}
				}
			}
		})
	}
}

// check holds one query against all the hits of its ray, and returns the hits that it reported.
func (w *world) check(t *testing.T, q *Query, r ray, flags Flags, all []Hit) (log []Hit) {
	t.Helper()
	closest := inf
	for _, h := range all {
		if !w.isCandidate(h, flags) || acceptThird(&h) {
			closest = min(closest, h.T)
		}
	}
	found := q.trace(r, flags, func(h *Hit) bool {
		if !slices.Contains(all, *h) || !w.isCandidate(*h, flags) || slices.Contains(log, *h) {
			t.Fatalf("%s, ray %v, flags %d: wrongly offered %v", q.loopName(), r, flags, *h)
		}
		log = append(log, *h)
		return acceptThird(h)
	})
	if found != (closest < inf) {
		t.Fatalf("%s, ray %v, flags %d: found is %v among %v", q.loopName(), r, flags, found, all)
	}
	if found && flags&AnyHit == 0 {
		if h := *q.Committed(); h.T != closest || !slices.Contains(all, h) {
			t.Fatalf("%s, ray %v, flags %d: committed %v, want t = %v", q.loopName(), r, flags, h, closest)
		}
		log = append(log, *q.Committed())
	}
	return log
}

func TestBadRaysHitNothing(t *testing.T) {
	m := mustMesh(t, cube(3))
	o, d := vec.V3(0.1, 0.2, 0.3), vec.V3(1, 2, 3)
	rays := []ray{{o, vec.Vec3{}, inf}, {vec.Vec3{}, vec.Vec3{}.Neg(), inf}, {o, d, 0}, {o, d, -1}, {o, d, nan}}
	for _, bad := range []float32{nan, -nan, inf, -inf} {
		for _, v := range []vec.Vec3{{X: bad}, {Y: bad}, {Z: bad}, vec.Splat3(bad)} {
			rays = append(rays, ray{o.Add(v), d, inf}, ray{o, d.Add(v), inf})
		}
	}
	for _, s := range []*Scene{mustScene(t, unmoved(m)), mustInstance(t, unmoved(m)), mustInstance(t, unmoved(m), unmoved(m))} {
		forEachLoop(t, s, func(t *testing.T, q *Query) {
			for _, r := range rays {
				if !q.trace(ray{o, d, inf}, 0, acceptAll) {
					t.Fatal("a good ray missed")
				}
				if q.trace(r, 0, acceptAll) || q.Proceed() {
					t.Errorf("ray %v hit %v", r, *q.Committed())
				}
			}
		})
	}
}

func TestBeginAbandonsASuspendedQuery(t *testing.T) {
	g := cube(2)
	g.Filtered = true
	forEachLoop(t, mustScene(t, unmoved(mustMesh(t, g))), func(t *testing.T, q *Query) {
		q.Begin(vec.Vec3{}, vec.V3(0, 0, 1), inf, 0)
		if !q.Proceed() {
			t.Fatal("no candidate")
		}
		q.Confirm()
		if q.trace(ray{vec.V3(0, 0, 2), vec.V3(0, 0, 1), inf}, 0, acceptAll) {
			t.Errorf("a ray that leaves the scene hit %v", *q.Committed())
		}
	})
}

func TestQueriesDoNotAllocate(t *testing.T) {
	rng := newRandom(3)
	forEachLoop(t, mustScene(t, mixedWorld(t, rng, 1, vec.Vec3{}, false).instances...), func(t *testing.T, q *Query) {
		allocations := testing.AllocsPerRun(5, func() {
			for i := range 400 {
				q.trace(ray{rng.inCube(), rng.direction(), inf}, Flags(i%4), acceptThird)
			}
		})
		if allocations != 0 {
			t.Errorf("%v allocations in 400 queries", allocations)
		}
	})
}
