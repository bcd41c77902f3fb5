package path_test

import (
	"math"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/tools/testscene"
	"github.com/metatron-render/metatron/scene"
)

// The camera sees the floor in the shadow of some glass. The lamp is small enough to be searched for, and
// large enough for plain path tracing to converge.
func TestSearchThroughGlassAgreesWithPlainPathTracing(t *testing.T) {
	khr := func(name string, fields g.Object) g.Object { return g.Extension("KHR_materials_"+name, fields) }
	sheet := func(roughness float64) g.Object {
		return g.Plastic(0.9, 1, 0.8, roughness).With(khr("transmission", g.Object{"transmissionFactor": 1}))
	}
	solid := func(roughness, ior float64) g.Object {
		return sheet(roughness).With(khr("ior", g.Object{"ior": ior}),
			khr("volume", g.Object{"thicknessFactor": 1, "attenuationDistance": 2, "attenuationColor": []float64{0.9, 0.7, 0.8}}))
	}
	above := g.Translate(0, 0, 1)
	for name, place := range map[string]func(b *g.Builder){
		"a ball": func(b *g.Builder) { b.Place(g.Sphere(12), b.Material(solid(0, 1.5)), above, g.Scale(0.7, 0.7, 0.7)) },
		"a tilted gem": func(b *g.Builder) {
			b.Place(g.Cube(), b.Material(solid(0, 1.8), khr("dispersion", g.Object{"dispersion": 3})), above, g.Scale(0.5, 0.5, 0.4), g.Rotate(vec.V3(1, 2, 0), 30))
		},
		"a frosted lens under a rough sheet": func(b *g.Builder) {
			b.Place(g.Sphere(12), b.Material(solid(0.2, 1.5)), above, g.Scale(1, 1, 0.3))
			b.Place(g.Quad(), b.Material(sheet(0.2)), g.Translate(0, 0, 1.8))
		},
		"coated glass with a liquid on it, under a sheet": func(b *g.Builder) {
			b.Place(g.Cube(), b.Material(solid(0, 1.5), khr("clearcoat", g.Object{"clearcoatFactor": 1})), above, g.Scale(1, 1, 0.25))
			b.Place(g.Cube(), b.Material(solid(0, 1.33)), g.Translate(0, 0, 1.5), g.Scale(1, 1, 0.25))
			b.Place(g.Quad(), b.Material(sheet(0)), g.Translate(0, 0, 2))
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := g.New()
			b.Orthographic(0.8, g.Translate(0, 0, 0.05))
			b.Place(g.Quad(), b.Material(g.Matte(0.5, 0.5, 0.5)), g.Scale(20, 20, 1))
			b.Place(g.Quad(), b.Material(g.Glow(200, 200, 200)), g.Translate(0.3, 0, 3), g.Scale(0.13, 0.13, 1), g.Rotate(vec.V3(1, 0, 0), 180))
			place(b)
			s := testscene.Load(t, b, scene.Options{Environment: "none"})
			if s.Job.MaxDepth = 7; !s.Job.Features.Has(feature.Caustics) {
				t.Fatal("the scene does not search")
			}
			got, variance := estimate(t, s, 24)
			s.Job.Strategy = path.ScatterOnly
			s.Job.Features &^= feature.Caustics
			want, wantVariance := estimate(t, s, 160)
			sigma := math.Sqrt(variance + wantVariance)
			t.Logf("the search gives %.4f ± %.4f, and scattered rays %.4f ± %.4f", got, math.Sqrt(variance), want, math.Sqrt(wantVariance))
			if !(math.Abs(got-want) <= 4*sigma) || sigma >= 0.06*want {
				t.Error("they differ")
			}
		})
	}
}
