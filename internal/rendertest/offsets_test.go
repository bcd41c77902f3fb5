package rendertest

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// A lone triangle under a white sky casts two rays for each path that hits it, and no more unless the
// second hits it again. The triangles here are of every size, shape and distance from both origins.
func TestNoRayHitsTheTriangleThatItLeaves(t *testing.T) {
	onEachDevice(t, func(t *testing.T, device string) {
		random := rand.New(rand.NewPCG(5, 6))
		decade := func(lo, hi float64) float64 { return math.Pow(10, lo+(hi-lo)*random.Float64()) }
		vector := func(length float64) xform.Vector {
			return xform.Vector{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}.Normalize().Scale(length)
		}
		rounds := 400
		if device != "cpu" {
			rounds = 40
		}
		var renderer metatron.Renderer
		defer func() {
			if err := renderer.Close(); err != nil {
				t.Error(err)
			}
		}()
		for round := range rounds {
			size, scale := decade(-5, 5), decade(-3, 3)
			centre := vector(size * decade(-2, 3))
			along, across := vector(size), vector(size*decade(-2, 0))
			corners := []xform.Vector{centre.Sub(along).Sub(across), centre.Add(along).Sub(across), centre.Add(across.Scale(2))}
			x := vector(1)
			y := x.Cross(vector(1)).Normalize()
			node := xform.Transform{X: x.Scale(scale), Y: y.Scale(scale * decade(-1, 0)), Z: x.Cross(y).Scale(-scale), Origin: vector(size * scale * decade(-2, 3))}

			s := newStage(t, device)
			s.Environment, s.Transparent, s.Samples, s.FOV = "1,1,1", true, 32, 90
			shape := g.Shape{Positions: []vec.Vec3{corners[0].Narrow(), corners[1].Narrow(), corners[2].Narrow()}}
			matrix := append(append(append(append(node.X[:], 0), append(node.Y[:], 0)...), append(node.Z[:], 0)...), append(node.Origin[:], 1)...)
			s.Place(shape, s.Material(g.Matte(1, 1, 1), g.Object{"doubleSided": true}), g.Object{"matrix": matrix})
			area := node.Direction(along).Cross(node.Direction(across))
			at := [3]float64(node.Point(centre))
			from := [3]float64(node.Point(centre).Add(area.Normalize().Scale(math.Sqrt(area.Length()))))
			s.LookFrom, s.LookAt = &from, &at

			img, err := renderer.Render(t.Context(), s.save(), s.Options)
			if err != nil {
				t.Fatal(err)
			}
			if img.Stats.Dropped > 0 {
				t.Errorf("round %d: %d paths were not finite", round, img.Stats.Dropped)
			}
			hits := math.Round(probe{half: 1}.mean(img)[3] * float64(img.Stats.Paths))
			if extra := float64(img.Stats.Rays-img.Stats.Paths) - hits; extra != 0 || hits == 0 {
				t.Errorf("round %d: %v of %v rays hit their own triangle", round, extra, hits)
			}
		}
	})
}
