package bvh

import (
	"math"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
)

// cloud returns boxes of up to the given size about the cube [-1, 1]³.
func (r random) cloud(count int, size float32) Geometry {
	var g Geometry
	for range count {
		c, extent := r.inCube(), r.inCube().Abs().Scale(size)
		g.Boxes = append(g.Boxes, [2]vec.Vec3{c.Sub(extent), c.Add(extent)})
	}
	return g
}

// entry returns where r enters an instance's box that has been grown by margin, or infinity.
func entry(r ray, in Instance, corners [2]vec.Vec3, margin float64) float32 {
	o, d := widen(in.ToObject.Point(r.origin)), widen(in.ToObject.Vector(r.direction))
	enter, leave := 0.0, float64(r.tMax)
	for axis := range 3 {
		lo, hi := widen(corners[0])[axis]-margin, widen(corners[1])[axis]+margin
		a, b := (lo-o[axis])/d[axis], (hi-o[axis])/d[axis]
		enter, leave = max(enter, min(a, b)), min(leave, max(a, b))
	}
	if enter > leave {
		return inf
	}
	return float32(enter)
}

func cloudWorld(t *testing.T, rng random) *world {
	w := new(world)
	meshes := []*Mesh{w.mesh(t, rng.cloud(1, 1)), w.mesh(t, rng.cloud(3, 0.5), Geometry{}, rng.cloud(300, 0.2))}
	for i := range 6 {
		w.instances = append(w.instances, rng.place(meshes[i%2], vec.V3(1, -0.5, 2), rng.inCube()))
	}
	return w
}

func TestEveryBoxOnTheRayIsOfferedOnce(t *testing.T) {
	rng := newRandom(1)
	w := cloudWorld(t, rng)
	forEachLoop(t, mustScene(t, w.instances...), func(t *testing.T, q *Query) {
		total := 0
		for range 500 {
			r, offers := ray{rng.inCube(), rng.direction(), 4 * rng.Float32()}, map[Hit]int{}
			q.trace(r, 0, func(h *Hit) bool { offers[*h]++; return false })
			for i, in := range w.instances {
				for j, g := range w.geometries[in.Mesh] {
					for k, corners := range g.Boxes {
						n := offers[Hit{Instance: uint32(i), Geometry: uint32(j), Triangle: uint32(k)}]
						if n > 1 || n == 0 && entry(r, in, corners, 0) < inf || n == 1 && entry(r, in, corners, 1e-4) == inf {
							t.Fatalf("ray %v: box %d of geometry %d of instance %d was offered %d times", r, k, j, i, n)
						}
						total += n
					}
				}
			}
		}
		if total < 1000 {
			t.Errorf("only %d boxes were offered", total)
		}
	})
}

func TestConfirmAtShortensTheReach(t *testing.T) {
	rng := newRandom(2)
	w := cloudWorld(t, rng)
	w.instances = append(w.instances, unmoved(w.mesh(t, cube(1))))
	forEachLoop(t, mustScene(t, w.instances...), func(t *testing.T, q *Query) {
		for range 500 {
			r := ray{rng.inCube(), rng.direction(), math.MaxFloat32}
			want := w.bruteForce(r)[0]
			for i, in := range w.instances {
				for j, g := range w.geometries[in.Mesh] {
					for k, corners := range g.Boxes {
						if d := entry(r, in, corners, 0); d > 0 && d < want.T {
							want = Hit{T: d, Instance: uint32(i), Geometry: uint32(j), Triangle: uint32(k)}
						}
					}
				}
			}
			for q.Begin(r.origin, r.direction, r.tMax, 0); q.Proceed(); {
				h := q.Candidate()
				in := w.instances[h.Instance]
				corners := w.geometries[in.Mesh][h.Geometry].Boxes[h.Triangle]
				if entry(r, in, corners, 1e-4) > q.TMax() {
					t.Fatalf("ray %v: %v is beyond the reach of %v", r, *h, q.TMax())
				}
				if d := entry(r, in, corners, 0); d > 0 && d < q.TMax() {
					q.ConfirmAt(d)
				}
			}
			if *q.Committed() != want || q.TMax() != want.T {
				t.Fatalf("ray %v: committed %v with reach %v, want %v", r, *q.Committed(), q.TMax(), want)
			}
		}
	})
}

func TestBadBoxes(t *testing.T) {
	one := vec.Splat3(1)
	bad := Geometry{Boxes: [][2]vec.Vec3{{one, vec.V3(2, 0, 2)}, {one, vec.Splat3(inf)}, {vec.Splat3(nan), one}}}
	if m := mustMesh(t, bad); m.root != endOfTree {
		t.Error("boxes that are inside out or not finite were kept")
	}
	if _, err := BuildMesh(t.Context(), []Geometry{cube(1), bad}, 1); err == nil {
		t.Error("a mesh of both triangles and boxes was built")
	}
}
