package scene_test

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/metatron-render/metatron/internal/backend/simulate"
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	kernel "github.com/metatron-render/metatron/internal/kernel/cloth"
	"github.com/metatron-render/metatron/internal/load/cloth"
	"github.com/metatron-render/metatron/internal/tools/testscene"
	"github.com/metatron-render/metatron/scene"
)

var level = g.Rotate(vec.V3(1, 0, 0), -90)

func uniformly(size float64) g.Object { return g.Scale(size, size, size) }

func asCloth(settings g.Object) g.Object { return g.Extension("METATRON_cloth", settings) }

// loom is a saved scene whose node 0 is cloth.
type loom struct {
	t       testing.TB
	file    string
	loader  scene.Loader
	options scene.Options
}

func newLoom(t testing.TB, b *g.Builder) *loom {
	t.Helper()
	file := filepath.Join(t.TempDir(), "cloth.glb")
	if err := b.Save(file); err != nil {
		t.Fatal(err)
	}
	return &loom{t: t, file: file, options: scene.Options{Animated: true, Environment: "none", Cloth: cloth.Options{Nodes: "0"}}}
}

func (l *loom) load(ctx context.Context, time float64) (*scene.Scene, error) {
	l.options.Time = time
	return l.loader.Load(ctx, l.file, l.options)
}

// at returns the cloth's vertices and triangles.
func (l *loom) at(time float64) ([]vec.Vec3, [][3]uint32) {
	l.t.Helper()
	loaded, err := l.load(l.t.Context(), time)
	if err != nil {
		l.t.Fatal(err)
	}
	points, triangles := testscene.MeshOf(loaded, 0)
	if len(points) == 0 || slices.ContainsFunc(points, func(p vec.Vec3) bool { return !p.IsFinite() }) {
		l.t.Fatalf("at %g s the cloth has %d vertices, or some that are not finite", time, len(points))
	}
	return points, triangles
}

func (l *loom) points(time float64) []vec.Vec3 {
	l.t.Helper()
	points, _ := l.at(time)
	return points
}

func TestClothFallsFreely(t *testing.T) {
	for name, place := range map[string]g.Object{"edge first": {}, "level, far from the origin": level.With(g.Translate(90, 40, 0)), "mirrored": g.Scale(-1, 2, 1)} {
		b := g.New()
		b.Place(g.Grid(8, 8), g.NoMaterial, place)
		l := newLoom(t, b)
		start := l.points(0)
		for _, time := range []float64{0.1, 0.3, 0.555, 2} {
			want := vec.V3(0, float32(-9.81*time*time/2), 0)
			for i, p := range l.points(time) {
				if miss := p.Sub(start[i]).Sub(want).Length(); miss > 5e-4-1e-3*want.Y {
					t.Fatalf("%s: after %g s vertex %d has moved by %v, want %v", name, time, i, p.Sub(start[i]), want)
				}
			}
		}
	}
}

func TestAStripHangsInItsCatenary(t *testing.T) {
	const cells, sag = 60, 0.3 // it starts as a V, a metre across
	strip := g.Grid(cells, 2)
	for i, p := range strip.Positions {
		strip.Positions[i] = vec.V3(p.X/2, -sag*(1-f32.Abs(p.X)), 0.02*p.Y)
	}
	b := g.New()
	b.Place(strip, g.NoMaterial, asCloth(g.Object{"bendStiffness": 0, "damping": 20}))
	l := newLoom(t, b)
	l.options.Cloth.Pins = "left,right"

	// y = a·cosh(x/a) has the length 2a·sinh(1/2a) between the pins.
	length, a := 2*math.Hypot(0.5, sag), 0.1
	for 2*a*math.Sinh(0.5/a) > length {
		a += 1e-5
	}
	for _, p := range l.points(6) {
		if want := a * (math.Cosh(float64(p.X)/a) - math.Cosh(0.5/a)); math.Abs(float64(p.Y)-want) > 0.003 {
			t.Fatalf("at x = %g the strip is at %g, want %g", p.X, p.Y, want)
		}
	}
}

// greatestStretch returns that of any edge.
func greatestStretch(rest, now []vec.Vec3, triangles [][3]uint32) (most float32) {
	for _, t := range triangles {
		for k, a := range t {
			b := t[(k+1)%3]
			most = max(most, now[a].Sub(now[b]).Length()/rest[a].Sub(rest[b]).Length()-1)
		}
	}
	return most
}

func TestHangingClothHardlyStretches(t *testing.T) {
	for _, pins := range []string{"top", "top+left,top+right"} {
		b := g.New()
		b.Place(g.Grid(30, 30), g.NoMaterial, asCloth(g.Object{"damping": 20}))
		l := newLoom(t, b)
		l.options.Cloth.Pins = pins
		rest, triangles := l.at(0)
		if stretch := greatestStretch(rest, l.points(2), triangles); stretch > 0.02 {
			t.Errorf("pinned at %s, an edge has stretched by %.1f%%", pins, 100*stretch)
		}
	}
}

func TestSoftClothStretchesByItsStiffness(t *testing.T) {
	// A sheet of height h hangs ρgh²/2k lower. Springs on right triangles stand for k only roughly.
	b := g.New()
	b.Place(g.Grid(10, 10), g.NoMaterial, uniformly(0.5), asCloth(g.Object{"stretchStiffness": 20, "damping": 30}))
	l := newLoom(t, b)
	l.options.Cloth.Pins = "top"
	if drop, want := -0.5-l.points(3)[5].Y, float32(0.2*9.81/2/20); drop < 0.6*want || drop > 1.4*want {
		t.Errorf("its hem has sunk by %g, want about %g", drop, want)
	}
}

// deepest returns how far any point of the triangles is inside a solid, given its signed distance.
func deepest(points []vec.Vec3, triangles [][3]uint32, distance func(vec.Vec3) float32) float32 {
	const parts = 12
	depth := float32(-f32.Far)
	for _, t := range triangles {
		a := points[t[0]]
		for i := range parts + 1 {
			for k := range parts + 1 - i {
				depth = max(depth, -distance(a.Add(points[t[1]].Sub(a).Scale(float32(i)/parts)).Add(points[t[2]].Sub(a).Scale(float32(k)/parts))))
			}
		}
	}
	return depth
}

func TestADroppedSheetStaysOutsideWhatItLandsOn(t *testing.T) {
	ball := func(p vec.Vec3) float32 { return p.Length() - 0.3 }
	table := func(p vec.Vec3) float32 { return p.Abs().Sub(vec.V3(0.3, 0.3, 0.3)).Greatest() }
	for name, c := range map[string]struct {
		solid    g.Shape
		distance func(vec.Vec3) float32
		cells    int
		height   float64
	}{
		"a ball":                        {g.Sphere(32), ball, 30, 0.6},
		"a table":                       {g.Cube(), table, 30, 0.6},
		"a table, with coarse cloth":    {g.Cube(), table, 9, 0.6},
		"a table, from three metres":    {g.Cube(), table, 20, 3.3},
		"a table that it starts out on": {g.Cube(), table, 20, 0.3},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := g.New()
			b.Place(g.Grid(c.cells, c.cells), g.NoMaterial, level, uniformly(0.55), g.Translate(0, c.height, 0))
			b.Place(c.solid, g.NoMaterial, uniformly(0.3), g.Rotate(vec.V3(0, 1, 0), 90))
			l := newLoom(t, b)
			rest := l.points(0)
			for time := 0.05; time < 2; time += 0.05 {
				if points, triangles := l.at(time); deepest(points, triangles, c.distance) > 0 {
					t.Fatalf("at %.2f s it is %g m inside", time, deepest(points, triangles, c.distance))
				}
			}
			points, triangles := l.at(2)
			gap, hem, stretch := -deepest(points, triangles, c.distance), points[0].Y, greatestStretch(rest, points, triangles)
			if gap > 0.005 || hem > 0.15 || stretch > 0.02 {
				t.Errorf("it ends %g m from the solid, with a corner at the height %g, stretched by %.1f%%", gap, hem, 100*stretch)
			}
		})
	}
}

func TestClothLandsOnTheGround(t *testing.T) {
	b := g.New()
	b.Place(g.Grid(8, 8), g.NoMaterial, level, g.Translate(0, 1, 0))
	b.Place(g.Cube(), g.NoMaterial, g.Translate(5, 0.5, 0))
	l := newLoom(t, b)
	l.options.Cloth.Ground = true
	for _, p := range l.points(1.5) {
		if p.Y < -0.5 || p.Y > -0.49 {
			t.Fatalf("a vertex is at %v, and the ground at -0.5", p)
		}
	}
}

func TestAMovingSurfaceCarriesClothByFriction(t *testing.T) {
	for friction, want := range map[float64]float32{0: 0, 1: 0.5} {
		b := g.New()
		b.Place(g.Grid(6, 6), g.NoMaterial, level, uniformly(0.2), g.Translate(0, 0.01, 0), asCloth(g.Object{"friction": friction}))
		tray := b.Place(g.Quad(), g.NoMaterial, level)
		b.Animate(tray, "translation", []float32{0.2, 1.2}, []vec.Vec3{{}, {X: 0.5, Y: 0.4}})
		if middle := newLoom(t, b).points(1.2)[24]; f32.Abs(middle.X-want) > 0.02 || middle.Y < 0.4 || middle.Y > 0.405 {
			t.Errorf("with friction %g the cloth is at %v, want x = %g on a tray at y = 0.4", friction, middle, want)
		}
	}
}

func TestABallThatRollsIntoACurtainPushesIt(t *testing.T) {
	b := g.New()
	b.Place(g.Grid(20, 20), g.NoMaterial, uniformly(0.5))
	ball := b.Place(g.Sphere(16), g.NoMaterial, uniformly(0.15))
	b.Animate(ball, "translation", []float32{0, 0.4}, []vec.Vec3{{Y: -0.1, Z: 0.4}, {Y: -0.1, Z: -0.2}})
	l := newLoom(t, b)
	l.options.Cloth.Pins = "top"
	for time := float32(0.1); time < 0.6; time += 0.025 {
		centre := vec.V3(0, -0.1, 0.4-1.5*min(time, 0.4))
		points, triangles := l.at(float64(time))
		if depth := deepest(points, triangles, func(p vec.Vec3) float32 { return p.Sub(centre).Length() - 0.149 }); depth > 0 {
			t.Fatalf("at %g s the ball is %g m into the curtain", time, depth)
		}
	}
	if behind := l.points(0.6)[8*21+10]; behind.Z > -0.2 {
		t.Errorf("the curtain's middle is at %v, so the ball has gone through", behind)
	}
}

func TestPinsFollowTheirNode(t *testing.T) {
	b := g.New()
	node := b.Place(g.Grid(4, 4), g.NoMaterial, asCloth(g.Object{"pinned": []int{20, 24}}))
	b.Animate(node, "translation", []float32{0, 2}, []vec.Vec3{{}, {X: 2, Z: 1}})
	l := newLoom(t, b)
	l.options.Cloth.Nodes = "" // the extension is enough
	points := l.points(0.77)
	if miss := points[24].Sub(vec.V3(1.77, 1, 0.385)).Length(); miss > 1e-5 || points[4].Sub(points[24]).Length() > 2.02 {
		t.Errorf("the pin is at %v, and the corner below it at %v", points[24], points[4])
	}
	l.options.Cloth.Nodes, l.options.Cloth.Pins = "0", "none"
	if free := l.points(0.77)[24]; f32.Abs(free.X-1) > 1e-3 || free.Y > -1.8 {
		t.Errorf("with the file's pins overridden, that corner is at %v", free)
	}
}

func TestSeamsAreWelded(t *testing.T) {
	// Two primitives meet along y = 0, but for rounding. Only the upper one is pinned.
	half := func(middle float32) g.Shape {
		s := g.Grid(6, 3)
		for i := range s.Positions {
			s.Positions[i].Y = s.Positions[i].Y/2 + middle
		}
		return s
	}
	b := g.New()
	b.Node(g.Object{"mesh": b.Add("meshes", g.Object{"primitives": []g.Object{b.Primitive(half(0.5), g.NoMaterial), b.Primitive(half(-0.500001), g.NoMaterial)}})})
	l := newLoom(t, b)
	l.options.Cloth.Pins = "top"
	if points := l.points(1); points[0] != points[28+21] || points[28].Y < -1.01 {
		t.Errorf("the seam has parted to %v and %v, and the hem is at %v", points[0], points[28+21], points[28])
	}
}

func TestWindFliesAFlag(t *testing.T) {
	b := g.New()
	b.Place(g.Grid(15, 10), g.NoMaterial, g.Scale(0.3, 0.2, 1), asCloth(g.Object{"density": 0.08}))
	l := newLoom(t, b)
	l.options.Cloth.Pins = "left"
	reach := func() (mean float32) {
		for _, time := range []float64{2, 2.2, 2.4, 2.6, 2.8} {
			mean += (l.points(time)[5*16+15].X + 0.3) / 5
		}
		return mean
	}
	l.options.Cloth.Wind = cloth.OptionalOf(&[3]float64{})
	calm := reach()
	l.options.Cloth.Wind = cloth.OptionalOf(&[3]float64{8, 0, 0})
	if windy := reach(); windy < 0.5 || calm > windy-0.1 {
		t.Errorf("a flag of 0.6 m reaches out %g m in the wind, and %g m in still air", windy, calm)
	}
}

// countingSolver counts the CPU's ticks.
type countingSolver struct{ ticks int }

func (c *countingSolver) Advance(ctx context.Context, w simulate.Work) ([]kernel.Particle, error) {
	c.ticks++
	return simulate.CPU{}.Advance(ctx, w)
}

func TestAFrameIsTheSameHoweverItIsReached(t *testing.T) {
	b := g.New()
	b.Place(g.Grid(56, 56), g.NoMaterial, level, g.Translate(0, 0.4, 0), asCloth(g.Object{"wind": []float64{1, 0, 0}})) // enough for two threads
	ball := b.Place(g.Sphere(8), g.NoMaterial, uniformly(0.3))
	b.Animate(ball, "translation", []float32{0, 0.2}, []vec.Vec3{{}, {X: 0.1}})
	direct, framed := newLoom(t, b), newLoom(t, b)
	direct.options.Threads, framed.options.Threads, framed.options.Cloth.Lookback = 1, 2, 0.05

	var solver countingSolver
	var last *scene.Scene
	for _, frame := range []float64{0, 1, 2, 3, 4, 5, 6, 5.5, 7} {
		var err error
		if last, err = framed.load(simulate.With(t.Context(), &solver), frame/24); err != nil {
			t.Fatal(err)
		}
	}
	if got, _ := testscene.MeshOf(last, 0); !slices.Equal(got, direct.points(7.0/24)) || solver.ticks != 18 {
		t.Errorf("frame 7 differs from its time, or took %d ticks where 18 would do", solver.ticks)
	}
	if !slices.Equal(direct.points(0.1), newLoom(t, b).points(0.1)) {
		t.Error("going back in time gives another shape")
	}
}

func TestAbsurdClothStaysFinite(t *testing.T) {
	for name, settings := range map[string]g.Object{
		"light and stiff in a gale": {"density": 1e-4, "stretchStiffness": 1e9, "bendStiffness": 1e6, "damping": 0, "wind": []float64{57, 57, 57}},
		"heavy and slack":           {"density": 1e4, "stretchStiffness": 1e-3, "bendStiffness": 0, "damping": 1e4},
		"thicker than it is wide":   {"thickness": 1e3, "friction": 10},
		"as thin as can be":         {"thickness": 1e-6, "friction": 0},
	} {
		sheet := g.Grid(8, 8)
		sheet.Positions[10], sheet.Positions[30] = sheet.Positions[11], sheet.Positions[31].Add(vec.V3(1e-4, 0, 0))
		sheet.Indices = append(sheet.Indices, 0, 0, 0, 0, 1, 2, 1, 0, 10, 40, 41, 80)
		b := g.New()
		node := b.Place(sheet, g.NoMaterial, asCloth(settings.With(g.Object{"pinned": []int{72, 80}})))
		b.Animate(node, "translation", []float32{0.1, 0.1001}, []vec.Vec3{{}, {X: 50}})
		b.Place(g.Cube(), g.NoMaterial, uniformly(0.5)) // which the sheet goes through
		for _, p := range newLoom(t, b).points(0.5) {
			if p.Length() > 1e7 {
				t.Fatalf("%s: a vertex is at %v", name, p)
			}
		}
	}
}

func TestClothThatCannotBeSimulatedIsExplained(t *testing.T) {
	fan := g.Shape{Positions: []vec.Vec3{{}}}
	for i := range uint32(3000) {
		sin, cos := f32.SinCosTurn(float32(i) / 3000)
		fan.Positions, fan.Indices = append(fan.Positions, vec.V3(cos, sin, 0)), append(fan.Indices, 0, i+1, (i+1)%3000+1)
	}
	b := g.New()
	b.Place(g.Grid(4, 4), g.NoMaterial, g.Name("sheet"))
	b.Place(g.Quad(), g.NoMaterial, g.Name("plane"))
	b.Node(g.Name("empty"))
	b.Place(fan, g.NoMaterial, g.Name("fan"))
	b.Place(g.Grid(4, 4), g.NoMaterial, g.Name("hidden"))
	b.Place(g.Grid(4, 4), g.NoMaterial, g.Name("far"), g.Scale(1e7, 1e7, 1))
	for _, c := range []struct {
		nodes, pins string
		time        float64
		want        string
	}{
		{nodes: "shet", want: `cloth: no node "shet"; did you mean "sheet"?`},
		{nodes: "plane", want: `nodes[1] "plane" cannot be cloth: it has too few joined triangles to bend: 2, on 4 vertices; subdivide it`},
		{nodes: "empty", want: `nodes[2] "empty" cannot be cloth: it has no triangles`},
		{nodes: "fan", want: "triangles meet at one vertex"},
		{nodes: "hidden", want: "it is hidden"},
		{nodes: "far", want: "must be from 0.1 mm to 100 km"},
		{nodes: "sheet", pins: "25", want: "the pinned vertex 25 is past the mesh's 25"},
		{nodes: "sheet", pins: "front", want: "that side is all of the cloth"},
		{nodes: "sheet", time: 1e9, want: "cloth of 25 vertices can be simulated for at most 4167 s"},
	} {
		l := newLoom(t, b)
		l.options.Cloth.Nodes, l.options.Cloth.Pins, l.options.Hide = c.nodes, c.pins, "hidden"
		if _, err := l.load(t.Context(), c.time); err == nil || !strings.HasPrefix(err.Error(), l.file) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got the error %v, want the file and %q", err, c.want)
		}
	}

	for settings, want := range map[string]string{"density": "METATRON_cloth: the cloth's density must be from", "version": "this release reads version 1"} {
		b := g.New()
		b.Place(g.Grid(4, 4), g.NoMaterial, asCloth(g.Object{settings: 20000}))
		if _, err := newLoom(t, b).load(t.Context(), 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want %q", err, want)
		}
	}
}

// BenchmarkCloth drops a square metre on a ball and a floor, for a second.
func BenchmarkCloth(b *testing.B) {
	for _, side := range []int{50, 100, 200} {
		b.Run(fmt.Sprintf("%dx%d", side, side), func(b *testing.B) {
			built := g.New()
			built.Place(g.Grid(side-1, side-1), g.NoMaterial, level, uniformly(0.5), g.Translate(0, 0.5, 0))
			built.Place(g.Sphere(32), g.NoMaterial, uniformly(0.2), g.Translate(0, 0.2, 0))
			built.Place(g.Quad(), g.NoMaterial, level, uniformly(2))
			for b.Loop() {
				newLoom(b, built).at(1)
			}
			b.ReportMetric(b.Elapsed().Seconds()*1e6/float64(b.N*side*side), "µs/vertex")
		})
	}
}
