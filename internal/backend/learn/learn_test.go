package learn

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/guide"
	"github.com/metatron-render/metatron/internal/tools/chisquare"
	"github.com/metatron-render/metatron/internal/tools/testscene"
	"github.com/metatron-render/metatron/scene"
)

// spotlitRoom is lit only by a small bright patch on its floor, behind the camera.
func spotlitRoom(t *testing.T) *testscene.Scene {
	t.Helper()
	b := g.New()
	b.Place(g.Cube().InsideOut(), b.Material(g.Plastic(0.6, 0.5, 0.4, 0.5)))
	b.Place(g.Sphere(12), b.Material(g.Metal(0.9, 0.9, 0.9, 0.7)), g.Translate(0.4, -0.3, -0.6), g.Scale(0.25, 0.25, 0.25))
	cone := g.Object{"spot": g.Object{"innerConeAngle": 0.1, "outerConeAngle": 0.12}}
	b.Light("spot", 200, cone, g.LookAt(vec.V3(0, 0.5, 0.6), vec.V3(0.1, -1, 0.5)))
	b.Perspective(70, g.Translate(0, 0, 0.4))
	s := testscene.Load(t, b, scene.Options{Environment: "none"})
	s.Job.MaxDepth = 3
	return s
}

func learnGuide(t *testing.T, s *testscene.Scene, threads int) guide.Field {
	t.Helper()
	s.Job.Features, s.Job.Guide = s.Job.Features|feature.Learning, guide.Field{}
	field, err := Guide(t.Context(), s.Frame(), s.Job, true, threads)
	if err != nil {
		t.Fatal(err)
	}
	return field
}

// summary is of the green of an image.
type summary struct{ mean, variance, rays float64 }

func summarize(pixels []film.Pixel) (s summary) {
	n := float64(len(pixels))
	for _, p := range pixels {
		s = summary{s.mean + float64(p.Mean.Y)/n, s.variance + float64(p.Variance().Y)/(n*n), s.rays + float64(p.Rays)}
	}
	return s
}

func TestAGuide(t *testing.T) {
	s := spotlitRoom(t)
	plain := summarize(s.Render(t, 3072))
	s.Job.Guide = learnGuide(t, s, 1)
	guided := summarize(s.Render(t, 512))

	t.Run("keeps the mean", func(t *testing.T) {
		deviation := math.Sqrt(plain.variance + guided.variance)
		if agree := math.Abs(guided.mean-plain.mean) < 4*deviation && deviation < 0.02*plain.mean; !agree {
			t.Errorf("it is %v, and %v without a guide, with a deviation of %v", guided.mean, plain.mean, deviation)
		}
	})
	t.Run("lowers variance times rays", func(t *testing.T) {
		if gain := plain.variance * plain.rays / (guided.variance * guided.rays); !(gain > 3) {
			t.Errorf("the gain is %.2f", gain)
		}
	})
	t.Run("leaves the variance honest, in pixels that split too", func(t *testing.T) {
		if !slices.ContainsFunc(s.Job.Guide.Blocks.Slice(), func(b guide.Block) bool { return b.Splits > 0 }) {
			t.Fatal("no pixel splits")
		}
		var actual, claimed float64
		for seed := range uint32(4) {
			s.Job.Seed = 2*seed + 1
			a := s.Render(t, 32)
			s.Job.Seed++
			for i, b := range s.Render(t, 32) {
				actual += math.Pow(float64(a[i].Mean.Y-b.Mean.Y), 2)
				claimed += float64(a[i].Variance().Y + b.Variance().Y)
			}
		}
		// Strata make the actual error the smaller.
		if ratio := actual / claimed; !(ratio > 0.4 && ratio < 1.15) {
			t.Errorf("the squared error is %.2f of what the film claims", ratio)
		}
	})
	t.Run("does not depend on the threads", func(t *testing.T) {
		want := s.Job.Guide
		s.Job.Seed = 0
		got := learnGuide(t, s, 3)
		if !slices.Equal(got.Cells.Slice(), want.Cells.Slice()) || !slices.Equal(got.Nodes.Slice(), want.Nodes.Slice()) ||
			!slices.Equal(got.Blocks.Slice(), want.Blocks.Slice()) {
			t.Error("the guides differ")
		}
	})
}

// The brighter of two lamps is behind a wall, where only learning can tell that it is of no use.
func TestLightSamplesAvoidAHiddenLamp(t *testing.T) {
	b := g.New()
	matte := b.Material(g.Matte(0.5, 0.5, 0.5))
	b.Place(g.Quad(), matte)
	b.Place(g.Quad(), matte, g.Scale(9, 9, 1), g.Translate(0, 0, 3))
	b.Light("point", 300, nil, g.Translate(0, 0, 4))
	b.Light("point", 4, nil, g.Translate(0, 0, 2))
	b.Orthographic(0.5, g.Translate(0, 0, 1))
	s := testscene.Load(t, b, scene.Options{Environment: "none"})
	s.Job.MaxDepth = 1
	plain := summarize(s.Render(t, 256))
	s.Job.Guide = learnGuide(t, s, 1)
	guided := summarize(s.Render(t, 256))
	if agree := math.Abs(guided.mean/plain.mean-1) < 0.01; !agree || !(guided.variance*guided.rays < plain.variance*plain.rays/3) {
		t.Errorf("got %+v, and %+v without a guide", guided, plain)
	}
}

func TestAWarpFollowsItsDensity(t *testing.T) {
	var moments lightMoments
	moments.choice[2], moments.point[1][6], moments.point[5][0] = 1, 9, 1
	w := guide.LightWarp{WarpsChoice: 1, WarpsPoint: 1}
	moments.fit(&w)
	const draws = 1 << 20
	random := rand.New(rand.NewPCG(1, 1))
	var volume, inHotBin float64 // each estimated as the mean of 1 over the density
	for range draws {
		u, pdf := w.Warp(vec.V4(random.Float32(), random.Float32(), random.Float32(), 0))
		volume += 1 / float64(pdf*draws)
		if guide.Bin(u.Y) == 1 && guide.Bin(u.X) == 6 {
			inHotBin += 1 / float64(pdf*draws)
		}
	}
	if agree := math.Abs(volume-1) < 0.01 && math.Abs(inHotBin*64-1) < 0.01; !agree {
		t.Errorf("the cube has the volume %v, and one of its 64 columns %v", volume, inHotBin)
	}
}

func TestNothingIsLearnedOfAnEmptyView(t *testing.T) {
	b := g.New()
	b.Perspective(40)
	if field := learnGuide(t, testscene.Load(t, b, scene.Options{Environment: "1,1,1"}), 1); !field.Empty() {
		t.Errorf("there are %d cells", field.Cells.Len())
	}
}

func TestHistogramsFollowTheirDensity(t *testing.T) {
	var b bins
	for i := range b {
		if row, column := i/guide.Side, i%guide.Side; row != 5 && column != 20 {
			b[i] = float32(1 + row*row%7 + column/8)
		}
	}
	var h guide.Histogram
	h.Frame.Around(vec.V3(1, 2, 3).Normalize())
	b.accumulate(&h)
	if err := chisquare.Test(func(u vec.Vec4) (vec.Vec3, bool) { return h.Sample(u.XY()), true }, h.PDF); err != nil {
		t.Error(err)
	}
}

func TestThePilotIsASmallPartOfAnyJobThatLearns(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		width, height, samples := 1+random.Uint32N(1<<random.IntN(15)), 1+random.Uint32N(1<<random.IntN(15)), 1<<random.IntN(12)
		w, h := pilotSize(width, height)
		paths := 2 * pilotSamples * float64(w*h)
		if w*h == 0 || w*h > 2*mostPixels || Pays(width, height, samples) && paths > 0.056*float64(width)*float64(height)*float64(samples) {
			t.Fatalf("the pilot of %dx%d with %d samples is %dx%d", width, height, samples, w, h)
		}
	}
}

func TestTheTreeIsBounded(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	steps := make([]film.Step, 4096)
	for i := range steps {
		steps[i].P = vec.V3(random.Float32(), random.Float32(), random.Float32())
	}
	records := make([]record, 2*mostPixels*pilotSamples*(film.TrailSteps-1))
	for i := range records {
		step := &steps[i%len(steps)]
		records[i] = record{Step: step, key: guide.NewKey(step.P, step.N)}
	}
	if cells := newTree(records).cells; cells < 256 || cells > maxCells {
		t.Errorf("there are %d cells", cells)
	}
}
