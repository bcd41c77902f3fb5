package bvh

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
)

var (
	inf      = float32(math.Inf(1))
	nan      = float32(math.NaN())
	identity = vec.Affine{X: vec.V4(1, 0, 0, 0), Y: vec.V4(0, 1, 0, 0), Z: vec.V4(0, 0, 1, 0)}
)

type random struct{ *rand.Rand }

func newRandom(seed uint64) random { return random{rand.New(rand.NewPCG(seed, 1))} }

// inCube returns a point in [-1, 1)³.
func (r random) inCube() vec.Vec3 {
	return vec.V3(2*r.Float32()-1, 2*r.Float32()-1, 2*r.Float32()-1)
}

func (r random) direction() vec.Vec3 {
	return vec.V3(float32(r.NormFloat64()), float32(r.NormFloat64()), float32(r.NormFloat64())).Normalize()
}

// place scales a mesh along its axes, turns it at random and moves it to a position.
func (r random) place(m *Mesh, scale, position vec.Vec3) Instance {
	x := r.direction()
	y := x.Cross(r.direction()).Normalize()
	y = y.Sub(x.Scale(x.Dot(y))).Normalize()
	z := x.Cross(y)
	row := func(axis vec.Vec3, scale float32) vec.Vec4 {
		return axis.Scale(1 / scale).Extend(-axis.Dot(position) / scale)
	}
	toObject := vec.Affine{X: row(x, scale.X), Y: row(y, scale.Y), Z: row(z, scale.Z)}
	x, y, z = x.Scale(scale.X), y.Scale(scale.Y), z.Scale(scale.Z)
	toWorld := vec.Affine{
		X: vec.V4(x.X, y.X, z.X, position.X),
		Y: vec.V4(x.Y, y.Y, z.Y, position.Y),
		Z: vec.V4(x.Z, y.Z, z.Z, position.Z),
	}
	return Instance{m, &toWorld, &toObject}
}

// soup returns unconnected triangles of the given size about the cube [-1, 1]³.
func (r random) soup(count int, size float32) Geometry {
	var g Geometry
	for range count {
		c := r.inCube()
		g.add(c.Add(r.inCube().Scale(size)), c.Add(r.inCube().Scale(size)), c.Add(r.inCube().Scale(size)))
	}
	return g
}

func (g *Geometry) add(a, b, c vec.Vec3) {
	n := uint32(len(g.Positions))
	g.Positions = append(g.Positions, a, b, c)
	g.Triangles = append(g.Triangles, [3]uint32{n, n + 1, n + 2})
}

func (g Geometry) mapped(f func(vec.Vec3) vec.Vec3) Geometry {
	positions := make([]vec.Vec3, len(g.Positions))
	for i, p := range g.Positions {
		positions[i] = f(p)
	}
	g.Positions = positions
	return g
}

// cube returns the closed surface of [-1, 1]³ in 12n² triangles that face outwards.
func cube(n int) Geometry {
	var g Geometry
	for face := range 6 {
		base, sign := uint32(len(g.Positions)), float32(1-face%2*2)
		for i := range (n + 1) * (n + 1) {
			u, v := float32(2*(i%(n+1))-n)/float32(n), float32(2*(i/(n+1))-n)/float32(n)
			p, k := [3]float32{u * sign, v, sign}, face/2
			g.Positions = append(g.Positions, vec.V3(p[k], p[(k+1)%3], p[(k+2)%3]))
		}
		for i := range n * n {
			a, row := base+uint32(i+i/n), uint32(n+1)
			g.Triangles = append(g.Triangles, [3]uint32{a, a + 1, a + row + 1}, [3]uint32{a, a + row + 1, a + row})
		}
	}
	return g
}

// blob returns a closed, bumpy sphere of 12n² triangles, with a radius between 0.8 and 1.2.
func blob(n int) Geometry {
	return cube(n).mapped(func(p vec.Vec3) vec.Vec3 {
		p = p.Normalize()
		bump := math.Sin(float64(9*p.X)) * math.Sin(float64(11*p.Y+1)) * math.Sin(float64(13*p.Z+2))
		return p.Scale(1 + 0.2*float32(bump))
	})
}

func mustMesh(t testing.TB, geometries ...Geometry) *Mesh {
	t.Helper()
	m, err := BuildMesh(t.Context(), geometries, 2)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func mustScene(t testing.TB, instances ...Instance) *Scene {
	t.Helper()
	s, err := BuildScene(t.Context(), instances, 2)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func unmoved(m *Mesh) Instance { return Instance{m, &identity, &identity} }

// mustInstance is mustScene, but flattens nothing.
func mustInstance(t testing.TB, instances ...Instance) *Scene {
	t.Helper()
	s, err := buildScene(t.Context(), instances, nil, 2)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// forEachLoop runs test on a query of s with each loop that this machine has.
func forEachLoop(t *testing.T, s *Scene, test func(*testing.T, *Query)) {
	t.Helper()
	for _, q := range queries(s) {
		t.Run(q.loopName(), func(t *testing.T) { test(t, q) })
	}
}

func queries(s *Scene) []*Query {
	all := make([]*Query, len(loops))
	for i, l := range loops {
		all[i] = s.NewQuery()
		all[i].loop = l
	}
	return all
}

func (q *Query) loopName() string { return q.loop.String() }

type ray struct {
	origin, direction vec.Vec3
	tMax              float32
}

// trace runs a query to its end, and confirms the candidates that accept likes.
func (q *Query) trace(r ray, flags Flags, accept func(*Hit) bool) bool {
	q.Begin(r.origin, r.direction, r.tMax, flags)
	for q.Proceed() {
		if accept(q.Candidate()) {
			q.Confirm()
		}
	}
	return q.Found()
}

func acceptAll(*Hit) bool     { return true }
func acceptThird(h *Hit) bool { return (h.Triangle+h.Instance)%3 == 0 }
