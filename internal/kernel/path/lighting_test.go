package path_test

import (
	"math"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/tools/testscene"
	"github.com/metatron-render/metatron/scene"
)

func TestLightOnlyScatterOnlyAndCombinedEstimatesAgree(t *testing.T) {
	khr := func(name string, fields g.Object) g.Object { return g.Extension("KHR_materials_"+name, fields) }
	glass := khr("transmission", g.Object{"transmissionFactor": 1})
	solid := khr("volume", g.Object{"thicknessFactor": 1, "attenuationDistance": 2, "attenuationColor": []float64{0.9, 0.5, 0.7}})
	for name, material := range map[string]g.Object{
		"matte":         g.Matte(0.7, 0.5, 0.3),
		"brushed metal": g.Metal(0.9, 0.7, 0.5, 0.5).With(khr("anisotropy", g.Object{"anisotropyStrength": 0.6})),
		"coated cloth": g.Plastic(0.2, 0.3, 0.7, 0.7).With(khr("sheen", g.Object{"sheenColorFactor": []float64{1, 1, 0}, "sheenRoughnessFactor": 0.6}),
			khr("clearcoat", g.Object{"clearcoatFactor": 1})),
		"leaf":          g.Plastic(0.3, 0.6, 0.2, 0.6).With(khr("diffuse_transmission", g.Object{"diffuseTransmissionFactor": 0.6})),
		"clear sheet":   g.Plastic(0.9, 0.7, 0.8, 0).With(glass),
		"frosted sheet": g.Plastic(0.9, 0.7, 0.8, 0.6).With(glass),
		"frosted gem":   g.Plastic(1, 1, 1, 0.7).With(glass, solid, khr("dispersion", g.Object{"dispersion": 3})),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			samples := uint32(64)
			if name == "frosted gem" { // dispersion leaves one wavelength, which is noisier
				samples = 96
			}
			b := g.New()
			b.Perspective(45, g.LookAt(vec.V3(0, 2.5, 3), vec.Vec3{}))
			b.Place(g.Quad(), b.Material(g.Matte(0.6, 0.6, 0.6)), g.Scale(3, 3, 1), g.Translate(0, -1.01, 0), g.Rotate(vec.V3(1, 0, 0), -90))
			b.Place(g.Sphere(8), b.Material(material))
			b.Place(g.Sphere(4), b.Material(g.Glow(3, 3, 3)), g.Scale(0.4, 0.4, 0.4))
			b.Place(g.Quad(), b.Material(g.Glow(4, 3, 2)), g.Translate(1, 2.5, -1), g.Rotate(vec.V3(1, 0, 0), 90))
			// The studio's density fades to nothing at its lamps' edges, where it alone would have no
			// finite variance, so the map is compared with scattered rays only.
			for environment, strategies := range map[string][]path.Strategy{"0.2,0.2,0.2": {path.LightsOnly, path.ScatterOnly}, "studio": {path.ScatterOnly}} {
				s := testscene.Load(t, b, scene.Options{Environment: environment})
				s.Job.MaxDepth = 3
				want, wantVariance := estimate(t, s, samples)
				for _, s.Job.Strategy = range strategies {
					got, variance := estimate(t, s, samples)
					if sigma := math.Sqrt(variance + wantVariance); !(math.Abs(got-want) <= 4.5*sigma) || sigma >= 0.005*want {
						t.Errorf("under %s, strategy %d gives %.4f, and both %.4f, ±%.4f", environment, s.Job.Strategy, got, want, sigma)
					}
				}
			}
		})
	}
}

// estimate returns the image's mean luminance, and the variance of that among seeds.
func estimate(t *testing.T, s *testscene.Scene, samples uint32) (mean, variance float64) {
	t.Helper()
	const seeds = 28
	var sum, squares float64
	for range seeds {
		s.Job.Seed++
		pixels := s.Render(t, samples)
		var image float64
		for _, p := range pixels {
			image += float64(p.Mean.XYZ().Luminance()) / float64(len(pixels))
		}
		sum, squares = sum+image, squares+image*image
	}
	return sum / seeds, (squares - sum*sum/seeds) / (seeds * (seeds - 1))
}
