package voxels

import (
	"math/rand/v2"
	"testing"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/format/nanovdb"
	"github.com/metatron-render/metatron/internal/kernel/grid"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

func TestGridKeepsItsVoxelsUnderItsMajorants(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	source := &nanovdb.Grid{
		IndexToWorld: xform.Transform{X: xform.Vector{0.5, 0, 0}, Y: xform.Vector{0, 0, 0.25}, Z: xform.Vector{0, -1, 0}, Origin: xform.Vector{3, 0, 0}},
		Leaves:       []nanovdb.Leaf{{Origin: [3]int32{-8, 0, 0}}, {Origin: [3]int32{0, 0, -8}}},
		Tiles:        []nanovdb.Tile{{Origin: [3]int32{0, 0, 0}, Size: 8, Value: 0.25}, {Origin: [3]int32{0, -128, 0}, Size: 128, Value: 0.01}},
	}
	for i := range 1024 {
		source.Leaves[i/512].Values[i%512] = random.Float32()
	}
	g, err := New(res.NewPool(), source)
	if err != nil {
		t.Fatal(err)
	}
	at := func(x, y, z float64) vec.Vec3 { return source.IndexToWorld.Point(xform.Vector{x, y, z}).Narrow() }
	for point, want := range map[vec.Vec3]float32{
		at(-7, 2, 3): source.Leaves[0].Values[1<<6|2<<3|3], at(4, 4, 4): 0.25, at(7.5, 4, 4): 0.125, at(99, -99, 99): 0.01, at(-50, 0, 0): 0, at(1e9, 0, 0): 0,
	} {
		if got := g.At(point); got != want {
			t.Errorf("at %v the grid holds %v, want %v", point, got, want)
		}
	}

	// Collisions come at the rate of the majorant, so density over majorant sums to the optical depth.
	for range 50 {
		a, b := at(-20, 8*random.Float64(), 8*random.Float64()), at(20, 8*random.Float64(), 16*random.Float64()-8)
		var want, got float32
		for i := range 4000 {
			want += g.At(a.Lerp(b, (float32(i)+0.5)/4000)) / 4000
		}
		var walk grid.Walk
		for walk.Start(&g.Majorants, a, b.Sub(a), 0, 1); walk.Advance(&g.Majorants, 1e-4); {
			density := g.At(a.Lerp(b, walk.T))
			if got += 1e-4 * density / walk.Majorant; !(density <= walk.Majorant*1.001) {
				t.Fatalf("the density is %v under a majorant of %v", density, walk.Majorant)
			}
		}
		if !(f32.Abs(got-want) <= 0.01*want+2e-4) {
			t.Fatalf("the walk finds a depth of %v, not %v", got, want)
		}
	}
}
