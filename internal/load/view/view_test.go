package view

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// corners are those of a triangle that faces +Z.
var corners = []vec.Vec3{{X: -1, Y: -1}, {X: 3, Y: -1}, {Y: 2}}

func vectorOf[T any](t *testing.T, pool *res.Pool, item T) res.Tag[T] {
	t.Helper()
	vector, err := res.NewVector[T](pool, 0)
	if err != nil {
		t.Fatal(err)
	}
	tag, err := vector.Append(item)
	if err != nil {
		t.Fatal(err)
	}
	return tag
}

// triangleScene returns a scene of that triangle, and the count of the times that its poses were visited.
func triangleScene(t *testing.T) (s *Scene, visits *int) {
	pool, identity := res.NewPool(), xform.Identity().Affine()
	primitive := geometry.Primitive{
		Positions: res.NewBuf(pool, corners), Triangles: geometry.NewIndices(pool, [][3]uint32{{0, 1, 2}}, len(corners)),
		Material: res.Tag[geometry.Material](vectorOf(t, pool, material.Material{})), Shape: res.None,
	}
	tag := vectorOf(t, pool, geometry.Mesh{Primitives: res.NewBuf(pool, []geometry.Primitive{primitive})})
	world := &geometry.World{Instances: res.NewBuf(pool, []geometry.Instance{{ToWorld: identity, ToObject: identity, Mesh: tag}})}
	world.Table, visits = pool.Seal(), new(int)
	return &Scene{
		File: "triangle", Extents: &ExtentCache{},
		World: func() *geometry.World { return world },
		EachPose: func(ctx context.Context, _ int, visit func(*geometry.World)) error {
			*visits++
			visit(world)
			return ctx.Err()
		},
	}, visits
}

func TestTheAutomaticCameraJustContainsTheScene(t *testing.T) {
	s, _ := triangleScene(t)
	for _, aspect := range []float64{0.25, 1, 4} {
		c, err := s.Camera(t.Context(), Options{Aspect: aspect})
		var outermost float64 // 1 is the edge of the image
		for _, p := range corners {
			offset := p.Sub(c.Position)
			depth := -offset.Dot(c.Frame.Z)
			x, y := offset.Dot(c.Frame.X)/(depth*c.Half.X), offset.Dot(c.Frame.Y)/(depth*c.Half.Y)
			outermost = max(outermost, math.Abs(float64(x)), math.Abs(float64(y)))
		}
		if fits := math.Abs(outermost-defaultFill) < 1e-4; err != nil || !fits {
			t.Errorf("at aspect %v the scene fills %v of the image, error %v", aspect, outermost, err)
		}
	}
}

func TestPosesAreMeasuredOnceUnlessCancelled(t *testing.T) {
	s, visits := triangleScene(t)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.Camera(cancelled, Options{}); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	for range 3 {
		if _, err := s.Camera(t.Context(), Options{}); err != nil || *visits != 2 {
			t.Fatalf("%d visits, error %v", *visits, err)
		}
	}
}

func TestNearestHit(t *testing.T) {
	s, _ := triangleScene(t)
	for name, test := range map[string]struct {
		origin vec.Vec3
		tMax   float32
		found  bool
	}{
		"in front of the ray": {vec.V3(0, 0, 5), 100, true},
		"beyond its end":      {vec.V3(0, 0, 5), 4, false},
		"behind it":           {vec.V3(0, 0, -5), 100, false},
		"beside it":           {vec.V3(2, 1, 5), 100, false},
	} {
		distance, found := nearestHit(s.World(), geometry.Ray{Origin: test.origin, Direction: vec.V3(0, 0, -1)}, test.tMax)
		if found != test.found || found && distance != 5 {
			t.Errorf("a triangle %s: distance %v, found %t", name, distance, found)
		}
	}
}
