package mesh

import (
	"math"
	"slices"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/material"
)

// square returns two triangles that face +Z, with UVs equal to X and Y.
func square() *Arrays {
	return &Arrays{
		Triangles: [][3]uint32{{0, 1, 2}, {0, 2, 3}},
		Positions: []vec.Vec3{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}},
		UVs:       [][]vec.Vec2{{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}}},
	}
}

func TestDropDegenerate(t *testing.T) {
	for name, test := range map[string]struct {
		last          vec.Vec3
		needArea      bool
		kept, repairs int
	}{
		"a valid triangle stays":                    {vec.V3(0, 1, 0), true, 2, 0},
		"one without area goes":                     {vec.V3(2, 2, 0), true, 1, 0},
		"one that a pose may give an area stays":    {vec.V3(2, 2, 0), false, 2, 0},
		"one that is not finite goes in all cases":  {vec.V3(float32(math.NaN()), 1, 0), false, 1, 1},
		"one that is too large goes with a warning": {vec.V3(0, 2e18, 0), true, 1, 1},
	} {
		m := square()
		m.Positions[3] = test.last
		m.DropDegenerate(test.needArea)
		if len(m.Triangles) != test.kept || len(m.Repairs) != test.repairs {
			t.Errorf("%s: triangles %v, repairs %q", name, m.Triangles, m.Repairs)
		}
	}
}

func TestNormalsAreRepairedInACopy(t *testing.T) {
	shared := []vec.Vec3{{}, {Z: 4}, {Z: 1}, {Z: 1}}
	m := square()
	m.Normals = shared
	m.Complete(&Needs{Normals: true})
	if !slices.Equal(m.Normals, slices.Repeat([]vec.Vec3{{Z: 1}}, 4)) || len(m.Repairs) != 1 {
		t.Errorf("normals %v, repairs %q", m.Normals, m.Repairs)
	}
	if shared[0] != (vec.Vec3{}) || shared[1].Z != 4 {
		t.Errorf("the shared array became %v", shared)
	}
}

func TestSourceFollowsVerticesThatAreSplitForTangents(t *testing.T) {
	m := square()
	m.Complete(&Needs{Normals: true, Tangents: true, TangentMap: material.Map{U: vec.V3(1, 0, 0), V: vec.V3(0, 1, 0)}})
	if len(m.Positions) != 6 || len(m.Tangents) != 6 || !slices.Equal(m.Positions, Gather(square().Positions, m.Source)) {
		t.Errorf("positions %v, source %v, tangents %v", m.Positions, m.Source, m.Tangents)
	}
}
