package bvh

import (
	"math"
	"slices"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/walk"
)

// walker runs the GPU's traversal, as Go.
type walker struct {
	scene walk.Scene
	walk.Query
}

func (w *world) walker(t *testing.T) *walker {
	t.Helper()
	meshes := map[*Mesh]*CompactMesh{}
	for m, geometries := range w.geometries {
		var err error
		if meshes[m], err = BuildCompactMesh(t.Context(), geometries, 2); err != nil {
			t.Fatal(err)
		}
	}
	var instances []CompactInstance
	for _, in := range w.instances {
		instances = append(instances, CompactInstance{meshes[in.Mesh], in.ToWorld, in.ToObject})
	}
	scene, err := BuildCompactScene(t.Context(), res.NewPool(), instances, 2)
	if err != nil {
		t.Fatal(err)
	}
	return &walker{scene: scene}
}

func (q *walker) begin(r ray, flags Flags) {
	q.Begin(&q.scene, geometry.Ray{Origin: r.origin, Direction: r.direction}, r.tMax, flags&AnyHit != 0, flags&OfferBackFaces != 0)
}

func (q *walker) trace(r ray, flags Flags, accept func(*Hit) bool) bool {
	var candidate geometry.Hit
	for q.begin(r, flags); q.Proceed(&candidate); {
		if accept((*Hit)(&candidate)) {
			q.Confirm()
		}
	}
	return q.Found()
}

// offers returns every candidate of a ray.
func offers(trace func(ray, Flags, func(*Hit) bool) bool, r ray) (all []Hit) {
	trace(r, 0, func(h *Hit) bool { all = append(all, *h); return false })
	slices.SortFunc(all, byIdentity)
	return all
}

// sameHit allows for weights that are worked out in float32 and not in float64.
func sameHit(a, b Hit, size float32) bool {
	near := func(x, y, scale float32) bool { return math.Abs(float64(x-y)) <= 1e-6*float64(scale) }
	return byIdentity(a, b) == 0 && a.Back == b.Back && near(a.T, b.T, a.T+size) && near(a.U, b.U, 1) && near(a.V, b.V, 1)
}

func TestWalkOffersWhatAQueryDoes(t *testing.T) {
	for _, setting := range settings {
		t.Run(setting.name, func(t *testing.T) {
			rng := newRandom(1)
			w := mixedWorld(t, rng, setting.size, setting.centre, true)
			reference, q, total := mustScene(t, w.instances...).NewQuery(), w.walker(t), 0
			for range 1500 {
				r := w.awkwardRay(rng, setting.size)
				size := 10 * setting.size / r.direction.Length()
				// Whether a hit at either end of the ray counts is a matter of rounding.
				atAnEnd := func(h Hit) bool { return h.T < 1e-5*size || r.tMax-h.T < 1e-5*(h.T+size) }
				got, want := slices.DeleteFunc(offers(q.trace, r), atAnEnd), slices.DeleteFunc(offers(reference.trace, r), atAnEnd)
				if total += len(want); !slices.EqualFunc(got, want, func(a, b Hit) bool { return sameHit(a, b, size) }) {
					t.Fatalf("ray %v: offered\n%v, want\n%v", r, got, want)
				}
			}
			if total < 3000 {
				t.Errorf("only %d hits were compared", total)
			}
		})
	}
}

func TestWalkCommitsWhatAQueryDoes(t *testing.T) {
	rng := newRandom(2)
	w := mixedWorld(t, rng, 1, vec.Vec3{}, false)
	// Both levels are deeper than the walk's trail.
	w.instances = append(w.instances, unmoved(w.mesh(t, blob(60), rng.soup(3000, 0.1))))
	small := w.mesh(t, rng.soup(2, 1))
	for range 3 * subtreeSize {
		w.instances = append(w.instances, rng.place(small, vec.Splat3(0.05), rng.inCube().Scale(3)))
	}
	reference, q := mustScene(t, w.instances...).NewQuery(), w.walker(t)
	for i := range 8000 {
		r, flags := ray{rng.inCube().Scale(3), rng.direction(), 12 * rng.Float32()}, Flags(i%4)
		found := q.trace(r, flags, func(h *Hit) bool {
			if !w.isCandidate(*h, flags) || h.T >= q.TMax() {
				t.Fatalf("ray %v, flags %d: wrongly offered %v", r, flags, *h)
			}
			return acceptThird(h)
		})
		if found != reference.trace(r, flags, acceptThird) {
			t.Fatalf("ray %v, flags %d: found is %v", r, flags, found)
		}
		if got, want := Hit(q.Committed()), *reference.Committed(); found && flags&AnyHit == 0 && !sameHit(got, want, 10) {
			t.Fatalf("ray %v, flags %d: committed %v, want %v", r, flags, got, want)
		}
	}
}

func TestNoWalkEscapesAClosedMesh(t *testing.T) {
	for _, setting := range settings {
		t.Run(setting.name, func(t *testing.T) {
			rng := newRandom(1)
			for _, g := range []Geometry{blob(12), cube(8)} {
				var w world
				in := rng.place(w.mesh(t, g), vec.V3(1, -2, 3).Scale(setting.size), setting.centre)
				w.instances = []Instance{in}
				q := w.walker(t)
				for i := range 12 * len(g.Triangles) {
					v, along := g.Triangles[i/12], []float32{0, 0, 0.5, rng.Float32()}[i%4]
					target := in.ToWorld.Point(g.Positions[v[i%3]].Lerp(g.Positions[v[(i+1)%3]], along))
					origin := in.ToWorld.Point(rng.inCube().Scale(0.4 * float32(rng.IntN(2))))
					if r := (ray{origin, target.Sub(origin), inf}); !q.trace(r, 0, acceptAll) {
						t.Fatalf("ray %v escaped", r)
					}
				}
			}
		})
	}
}

func TestWalkOffersEachHitOfAHostileMeshOnce(t *testing.T) {
	nested := Geometry{Filtered: true}
	for x := float32(0x1p-60); x < 0x1p60; x *= 1.05 {
		nested.add(vec.V3(x, -x, -x), vec.V3(x, x, -x), vec.V3(x, 0, x))
	}
	var w world
	w.instances = slices.Repeat([]Instance{unmoved(w.mesh(t, nested))}, 10)
	all := offers(w.walker(t).trace, ray{vec.Vec3{}, vec.V3(1, 0, 0), inf})
	if want := 10 * len(nested.Triangles); len(all) != want || len(slices.Compact(all)) != want {
		t.Errorf("%d hits were offered, want %d different ones", len(all), want)
	}
}

func TestWalkFindsTheNearestBox(t *testing.T) {
	rng := newRandom(3)
	w := cloudWorld(t, rng)
	reference, q, found := mustScene(t, w.instances...).NewQuery(), w.walker(t), 0
	for range 2000 {
		r := ray{rng.inCube(), rng.direction(), 4 * rng.Float32()}
		distance := func(h Hit) float32 {
			in := w.instances[h.Instance]
			return entry(r, in, w.geometries[in.Mesh][h.Geometry].Boxes[h.Triangle], 0)
		}
		want := Hit{T: r.tMax}
		for _, h := range offers(reference.trace, r) {
			if h.T = distance(h); h.T > 0 && h.T < want.T {
				want = h
			}
		}
		var candidate geometry.Hit
		for q.begin(r, 0); q.Proceed(&candidate); {
			if d := distance(Hit(candidate)); d > 0 && d < q.TMax() {
				q.ConfirmAt(d)
			}
		}
		if q.TMax() != want.T || q.Found() && Hit(q.Committed()) != want {
			t.Fatalf("ray %v: committed %v, want %v", r, q.Committed(), want)
		}
		if q.Found() {
			found++
		}
	}
	if found < 1000 {
		t.Errorf("only %d rays met a box", found)
	}
}

func TestWalksThatHitNothing(t *testing.T) {
	o, d := vec.V3(0.1, 0.2, 0.3), vec.V3(1, 2, 3)
	var w world
	for _, instances := range [][]Instance{nil, {unmoved(w.mesh(t))}, {{w.mesh(t, cube(1)), &vec.Affine{}, &vec.Affine{}}}} {
		if w.instances = instances; w.walker(t).trace(ray{o, d, inf}, 0, acceptAll) {
			t.Errorf("a ray hit %v", instances)
		}
	}
	w.instances = []Instance{unmoved(w.mesh(t, cube(3)))}
	q := w.walker(t)
	for _, r := range []ray{{o, vec.Vec3{}, inf}, {o, d, 0}, {o, d, nan}, {vec.V3(nan, 0, 0), d, inf}, {o, vec.V3(0, inf, 0), inf}} {
		if !q.trace(ray{o, d, inf}, 0, acceptAll) || q.trace(r, 0, acceptAll) {
			t.Errorf("a good ray missed, or %v hit", r)
		}
	}
}
