package path_test

import (
	"testing"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/tools/testscene"
	"github.com/metatron-render/metatron/scene"
)

// A lamp that is far too dim to see makes some light samples end early and others not. If that shifted the
// later dimensions, the noise of the sky's light would change.
func TestScatteredRaysDoNotDependOnHowLightSamplesEnd(t *testing.T) {
	render := func(lamp bool) []film.Pixel {
		b := g.New()
		b.Perspective(45, g.LookAt(vec.V3(0, 2, 4), vec.Vec3{}))
		matte := b.Material(g.Matte(0.6, 0.6, 0.6))
		b.Place(g.Sphere(8), matte)
		b.Place(g.Cube(), matte, g.Translate(0, -2, 0), g.Scale(3, 1, 3))
		if lamp {
			b.Light("spot", 1e-9, nil, g.LookAt(vec.V3(2, 3, 0), vec.Vec3{}))
		}
		return testscene.Load(t, b, scene.Options{Environment: "1,1,1"}).Render(t, 8)
	}
	without, with := render(false), render(true)
	var noisy, shadowRays int
	for i, p := range without {
		if same := f32.Abs(with[i].Mean.Y-p.Mean.Y) < 1e-5; !same {
			t.Fatalf("pixel %d is %v with the lamp, and %v without", i, with[i].Mean.Y, p.Mean.Y)
		}
		if p.Variance().Y > 1e-4 {
			noisy++
		}
		shadowRays += int(with[i].Rays - p.Rays)
	}
	if noisy < 50 || shadowRays < 500 {
		t.Errorf("only %d pixels are noisy, and the lamp took %d rays", noisy, shadowRays)
	}
}

func TestEachDepthAddsOneTermOfTheSeries(t *testing.T) {
	b := g.New()
	b.Perspective(60)
	b.Place(g.Cube().InsideOut(), b.Material(g.Matte(0.5, 0.5, 0.5), g.Object{"emissiveFactor": []float64{1, 1, 1}}))
	s := testscene.Load(t, b, scene.Options{Environment: "none"})
	for depth, want := range map[uint32]float32{0: 1, 1: 1.5, 2: 1.75, 64: 2} {
		s.Job.MaxDepth = depth
		var mean float32
		for _, p := range s.Render(t, 64) {
			mean += p.Mean.Y / (testscene.Side * testscene.Side)
		}
		if within := f32.Abs(mean/want-1) < 0.005; !within {
			t.Errorf("a glowing room of albedo ½ shows %v at depth %d, want %v", mean, depth, want)
		}
	}
}
