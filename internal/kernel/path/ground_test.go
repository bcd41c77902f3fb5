package path_test

import (
	"math"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/tools/testscene"
	"github.com/metatron-render/metatron/scene"
)

func meanOf(pixels []film.Pixel) (mean vec.Vec4) {
	for _, p := range pixels {
		mean = mean.Add(p.Mean.Scale(1 / float32(len(pixels))))
	}
	return mean
}

func expect(t *testing.T, what string, got float32, want, tolerance float64) {
	t.Helper()
	if within := math.Abs(float64(got)-want) <= tolerance; !within {
		t.Errorf("%s is %.4f, want %.4f", what, got, want)
	}
}

// lookAtGround points a narrow camera at (x, 0, 0).
func lookAtGround(b *g.Builder, x float32) {
	b.Orthographic(0.01, g.LookAt(vec.V3(x, 1, 4), vec.V3(x, 0, 0)))
}

func TestGroundShowsTheShareOfLightThatTheSceneTakes(t *testing.T) {
	black, overhead := g.Matte(0, 0, 0), g.Rotate(vec.V3(1, 0, 0), -90)
	for name, test := range map[string]struct {
		environment string
		build       func(b *g.Builder)
		taken       float64
	}{
		"a ball under a uniform sky": {"2,2,2", func(b *g.Builder) {
			b.Place(g.Sphere(32), b.Material(black), g.Translate(2, 1, 0))
		}, math.Pow(1+2*2, -1.5)},
		"one of two suns": {"none", func(b *g.Builder) {
			b.Place(g.Cube(), b.Material(black), g.Translate(0, 5, 0))
			b.Light("directional", 3, nil, overhead)
			b.Light("directional", 2, nil, g.Rotate(vec.V3(1, 0, 0), -30))
		}, 3 / (3 + 2*0.5)},
		"a lamp, but not the sun": {"none", func(b *g.Builder) {
			b.Place(g.Cube(), b.Material(black), g.Translate(0, 5, 0))
			b.Light("point", 100, nil, g.Translate(0, 10, 0))
			b.Light("directional", 6, nil, g.Rotate(vec.V3(1, 0, 0), -30))
		}, 1.0 / (1 + 3)},
	} {
		b := g.New()
		lookAtGround(b, 0)
		test.build(b)
		s := testscene.Load(t, b, scene.Options{Environment: test.environment})
		s.Job.SetGround(0)
		s.Job.HasBackground = 1
		expect(t, name+": alpha", meanOf(s.Render(t, 64)).W, test.taken, 0.004)
		s.Job.Background = vec.V4(0.5, 0.5, 0.5, 1)
		expect(t, name+": a grey background", meanOf(s.Render(t, 64)).Y, 0.5*(1-test.taken), 0.004)
	}
}

func TestGroundIsInvisibleWhereTheSceneChangesNothing(t *testing.T) {
	for _, environment := range []string{"studio", "sky", "0.3,0.6,0.9"} {
		b := g.New()
		b.Perspective(60, g.Translate(0, 1, 0)) // at the horizon
		s := testscene.Load(t, b, scene.Options{Environment: environment, Sun: scene.Sun{Elevation: 30, Azimuth: 180, Turbidity: 2}})
		without := s.Render(t, 4)
		s.Job.SetGround(0)
		for i, p := range s.Render(t, 4) {
			want := float64(without[i].Mean.Y)
			if expect(t, environment+": a pixel", p.Mean.Y, want, 1e-4*want); t.Failed() || want == 0 {
				t.Fatalf("at pixel %d", i)
			}
		}
	}
}

func TestGroundLightsTheSceneFromBelow(t *testing.T) {
	b := g.New()
	b.Orthographic(0.001, g.LookAt(vec.V3(0, -1, 0), vec.Vec3{}))
	b.Place(g.Quad(), b.Material(g.Matte(0.5, 0.5, 0.5)), g.Rotate(vec.V3(1, 0, 0), 90))
	b.Light("directional", math.Pi, nil, g.Rotate(vec.V3(1, 0, 0), -90))
	b.Light("point", 1e6, nil, g.Translate(0, -105, 0)) // which the ground hides
	s := testscene.Load(t, b, scene.Options{Environment: "none"})
	s.Job.SetGround(-100)
	expect(t, "the underside of a small plate", meanOf(s.Render(t, 16)).Y, 0.5*0.8, 0.004)
}

func TestBackgroundAndGroundShowThroughClearGlassOnly(t *testing.T) {
	const slab = 0.96 / 1.04
	glass := func(roughness float64) g.Object {
		return g.Plastic(1, 1, 1, roughness).With(g.Extension("KHR_materials_transmission", g.Object{"transmissionFactor": 1}),
			g.Extension("KHR_materials_volume", g.Object{"thicknessFactor": 1}))
	}
	for name, test := range map[string]struct {
		material g.Object
		ground   bool
		alpha    float64
	}{
		"smooth glass":                {glass(0), false, 1 - slab},
		"nearly smooth glass":         {glass(0.08), false, 1 - slab},
		"smooth glass and the ground": {glass(0), true, 1 - slab},
		"frosted glass":               {glass(0.5), false, 1},
		"a mirror":                    {g.Metal(1, 1, 1, 0), false, 1},
	} {
		b := g.New()
		b.Orthographic(0.1, g.LookAt(vec.V3(0, 5, 0), vec.Vec3{}))
		b.Place(g.Cube(), b.Material(test.material), g.Scale(1, 0.1, 1))
		s := testscene.Load(t, b, scene.Options{Environment: "1,1,1"})
		s.Job.HasBackground, s.Job.Features = 1, s.Job.Features|feature.TransparentGlass
		if test.ground {
			s.Job.SetGround(-100)
		}
		mean := meanOf(s.Render(t, 64))
		expect(t, name+": alpha", mean.W, test.alpha, 0.004)
		expect(t, name+": the sky's light, which makes up the rest", mean.Y, test.alpha, 0.015)
	}
}

func TestIndirectClampSparesLampsAndDirectLight(t *testing.T) {
	b := g.New()
	b.Perspective(60)
	b.Place(g.Cube().InsideOut(), b.Material(g.Matte(0.5, 0.5, 0.5), g.Object{"emissiveFactor": []float64{1, 1, 1}}))
	s := testscene.Load(t, b, scene.Options{Environment: "none"})
	s.Job.Features, s.Job.IndirectClamp = s.Job.Features|feature.IndirectClamp, 1e-6
	expect(t, "a glowing room of albedo ½ without its indirect light", meanOf(s.Render(t, 64)).Y, 1.5, 0.01)
}
