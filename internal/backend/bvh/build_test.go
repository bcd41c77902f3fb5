package bvh

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"sync/atomic"
	"testing"
	"unsafe"

	"github.com/metatron-render/metatron/internal/base/vec"
)

// checkTree fails unless the leaves hold each of count primitives once, and returns the depth.
func checkTree(t *testing.T, tr tree, count int) int {
	t.Helper()
	seen, total := map[[3]uint32]bool{}, 0
	var visit func(r ref) int
	visit = func(r ref) (depth int) {
		switch {
		case r.isNode():
			for _, child := range tr.node(r).children {
				depth = max(depth, 1+visit(child))
			}
		case r.isLeaf():
			l := tr.leaf(r)
			for column := range l.count() {
				seen[[3]uint32{l.instance, l.id(column).geometry, l.id(column).index}] = true
			}
			total += l.count()
		case r != endOfTree:
			seen[[3]uint32{uint32(r), maxIndex}] = true
			total++
		}
		return depth
	}
	depth := visit(tr.root)
	if total != count || len(seen) != count {
		t.Fatalf("the leaves hold %d primitives, %d of them distinct; want %d", total, len(seen), count)
	}
	return depth
}

func TestLargeTreesAgreeWithBruteForce(t *testing.T) {
	rng := newRandom(1)
	var oneMesh, manyInstances world
	oneMesh.instances = []Instance{unmoved(oneMesh.mesh(t, blob(60), cube(1), rng.soup(3000, 0.1)))}
	small := manyInstances.mesh(t, rng.soup(1, 1))
	for range 3 * subtreeSize {
		manyInstances.instances = append(manyInstances.instances, rng.place(small, vec.Splat3(0.05), rng.inCube()))
	}
	checkTree(t, oneMesh.instances[0].Mesh.tree, 12*60*60+12+3000)
	// The mesh is flattened, and the instances are too many for that.
	for w, count := range map[*world]int{&oneMesh: 12*60*60 + 12 + 3000, &manyInstances: 3 * subtreeSize} {
		s, rng := mustScene(t, w.instances...), newRandom(2)
		checkTree(t, s.tree, count)
		for range 60 {
			r := w.awkwardRay(rng, 1)
			all := w.bruteForce(r)
			for _, q := range queries(s) {
				w.check(t, q, r, 0, all)
			}
		}
	}
}

func TestTreesDoNotDependOnThreads(t *testing.T) {
	geometries := []Geometry{blob(80), newRandom(1).soup(2000, 0.2)}
	instances := scatter(t, mustMesh(t, cube(1)), 5*subtreeSize)
	build := func(threads int) (*Mesh, *Scene) {
		m, meshErr := BuildMesh(t.Context(), geometries, threads)
		s, sceneErr := BuildScene(t.Context(), instances, threads)
		if err := errors.Join(meshErr, sceneErr); err != nil {
			t.Fatal(err)
		}
		return m, s
	}
	wantMesh, wantScene := build(0)
	for _, threads := range []int{2, 7} {
		if m, s := build(threads); !reflect.DeepEqual(m, wantMesh) || !reflect.DeepEqual(s, wantScene) {
			t.Errorf("%d threads build other trees than one does", threads)
		}
	}
}

func TestHostileMeshesFitTheStack(t *testing.T) {
	var identical, spaced, nested Geometry
	across := func(g *Geometry, x, size float32) {
		g.add(vec.V3(x, -size, -size), vec.V3(x, size, -size), vec.V3(x, 0, size))
		g.Filtered = true
	}
	for range 3 * subtreeSize {
		across(&identical, 1, 1)
	}
	for x := float32(0x1p-120); x < 0x1p120; x *= 1.05 {
		across(&spaced, x, 1)
		across(&nested, x, x)
	}
	for name, g := range map[string]Geometry{"identical": identical, "spaced": spaced, "nested": nested} {
		t.Run(name, func(t *testing.T) {
			m := mustMesh(t, g)
			if depth := checkTree(t, m.tree, len(g.Triangles)); depth > maxDepth {
				t.Errorf("depth is %d", depth)
			}
			forEachLoop(t, mustScene(t, slices.Repeat([]Instance{unmoved(m)}, 10)...), func(t *testing.T, q *Query) {
				offered := 0
				q.trace(ray{vec.Vec3{}, vec.V3(1, 0, 0), inf}, 0, func(*Hit) bool { offered++; return false })
				if want := 10 * len(g.Triangles); offered != want {
					t.Errorf("%d hits were offered, want %d", offered, want)
				}
			})
		})
	}
}

func TestDeepBranchesAreHalved(t *testing.T) {
	prims := make([]primitive, 64)
	for i := range prims {
		prims[i].bounds = pointBox(vec.Splat3(float32(math.Exp(float64(i)))))
	}
	draft := binaryTree{prims: prims, limits: limits{width: width, leafSize: 1}}
	if err := draft.grow(t.Context(), branch{bounds: bounds(prims), count: 64, depth: maxSAHDepth}, 1); err != nil {
		t.Fatal(err)
	}
	if depth := draft.branches[len(draft.branches)-1].depth; depth != maxSAHDepth+6 {
		t.Errorf("64 primitives took %d more levels, want 6", depth-maxSAHDepth)
	}
}

func TestWhatCannotBeHitIsLeftOut(t *testing.T) {
	a, b, c := vec.V3(-1, -1, 0), vec.V3(1, -1, 0), vec.V3(0, 1, 0)
	var bad Geometry
	bad.add(a, a, a)
	bad.add(a, b, b)
	bad.add(a, vec.Vec3{}, a.Neg())
	bad.add(a, b, vec.V3(0, inf, 0))
	bad.add(vec.V3(nan, -1, 0), b, c)
	mixed := Geometry{Positions: slices.Clone(bad.Positions), Triangles: slices.Clone(bad.Triangles)}
	mixed.add(a, b, c)
	good, broken := mustMesh(t, Geometry{}, mixed), vec.Affine{X: vec.Splat4(nan)}
	checkTree(t, good.tree, 1)

	nothing := []Instance{
		unmoved(mustMesh(t)), unmoved(mustMesh(t, bad)), unmoved(nil),
		{good, &identity, &broken}, {good, &broken, &identity}, {good, &vec.Affine{}, &vec.Affine{}},
	}
	r := ray{vec.V3(0, 0, 2), vec.V3(0, 0, -1), inf}
	for _, s := range []*Scene{mustScene(t), mustScene(t, nothing...)} {
		forEachLoop(t, s, func(t *testing.T, q *Query) {
			if q.trace(r, 0, acceptAll) {
				t.Errorf("hit %v", *q.Committed())
			}
		})
	}
	forEachLoop(t, mustScene(t, append(nothing, unmoved(good))...), func(t *testing.T, q *Query) {
		want := Hit{T: 2, U: 0.25, V: 0.5, Instance: 6, Geometry: 1, Triangle: 5}
		if !q.trace(r, 0, acceptAll) || *q.Committed() != want {
			t.Errorf("hit %v, want %v", *q.Committed(), want)
		}
	})
}

// countdown is a context that is cancelled once it has been polled often enough.
type countdown struct {
	context.Context
	polls atomic.Int64
}

func (c *countdown) Err() error {
	if c.polls.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellationStopsABuildAtAnyStage(t *testing.T) {
	geometries, instances := []Geometry{blob(55)}, scatter(t, mustMesh(t, cube(1)), 2*subtreeSize)
	for name, build := range map[string]func(context.Context) error{
		"mesh":  func(ctx context.Context) error { _, err := BuildMesh(ctx, geometries, 2); return err },
		"scene": func(ctx context.Context) error { _, err := BuildScene(ctx, instances, 2); return err },
	} {
		t.Run(name, func(t *testing.T) {
			ctx := &countdown{Context: t.Context()}
			ctx.polls.Store(math.MaxInt64)
			if err := build(ctx); err != nil {
				t.Fatal(err)
			}
			total := math.MaxInt64 - ctx.polls.Load()
			for _, polls := range []int64{0, 3, 10, 16, 24, total / 2, total - 1} {
				ctx.polls.Store(polls)
				if err := build(ctx); !errors.Is(err, context.Canceled) {
					t.Errorf("cancelled at poll %d: error is %v", polls, err)
				}
				if late := -ctx.polls.Load(); late > 20 {
					t.Errorf("cancelled at poll %d: the build went on for %d more", polls, late)
				}
			}
		})
	}
}

func TestSizeCountsEachMeshOnce(t *testing.T) {
	m := mustMesh(t, blob(40))
	if perTriangle := m.size() / (12 * 40 * 40); perTriangle < 16 || perTriangle > 40 {
		t.Errorf("a mesh keeps %d bytes a triangle", perTriangle)
	}
	want := m.size() + uint64(4*unsafe.Sizeof(placement{})+unsafe.Sizeof(node{})+4*lineWords)
	if got := mustInstance(t, unmoved(m), unmoved(m)).Size(); got != want {
		t.Errorf("size is %d, want %d", got, want)
	}
}
