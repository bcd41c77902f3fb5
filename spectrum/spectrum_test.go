package spectrum

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/color/cie"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

var tables = NewTables(res.NewPool())

// see returns the colour that the renderer converges to for the given radiance.
func see(radiance func(w *spectra.Wavelengths) spectra.Sampled) (rgb vec.Vec3) {
	const n = 512
	for i := range n {
		var w spectra.Wavelengths
		w.Sample(tables, (float32(i)+0.5)/n)
		rgb = rgb.Add(w.RGB(radiance(&w)).Scale(1.0 / n))
	}
	return rgb
}

func distance(a, b vec.Vec3) float32 { return a.Sub(b).Abs().Greatest() }

// colours favours the faces, edges and corners of the RGB cube, where the fit is hardest.
func colours() []vec.Vec3 {
	rng := rand.New(rand.NewPCG(1, 2))
	component := func() float32 {
		u := rng.Float32()
		return []float32{0, 1, u, u, u, u * u * u, 1 - u*u*u}[rng.IntN(7)]
	}
	all := make([]vec.Vec3, 4000)
	for i := range all {
		all[i] = vec.V3(component(), component(), component())
	}
	return all
}

func TestEveryQuartetSeesD65AsWhite(t *testing.T) {
	for i, q := range tables.Quartets.Slice() {
		if rgb := vec.V3(q.R.Dot(q.D65), q.G.Dot(q.D65), q.B.Dot(q.D65)); !(distance(rgb, vec.Splat3(1)) <= 1e-6) {
			t.Errorf("quartet %d sees %v", i, rgb)
		}
	}
}

func TestQuartetsCoverTheRangeOnce(t *testing.T) {
	quartets := tables.Quartets.Slice()
	end := quartets[0].Start
	for i, q := range quartets {
		if gap := q.Start.Sub(end); !(gap.Dot(gap) <= 1e-7) {
			t.Fatalf("quartet %d starts at %v, not %v", i, q.Start, end)
		}
		end = q.Start.Add(q.Width)
	}
	first := quartets[0].Start
	if gap := end.Sub(spectra.Of(first.Y, first.Z, first.W, spectra.Longest)); !(gap.Dot(gap) <= 1e-6) || first.X != spectra.Shortest {
		t.Errorf("the bands run from %v to %v", first, end)
	}
}

func TestReflectanceComesBackAsItself(t *testing.T) {
	var worst float32
	for _, rgb := range colours() {
		peak := spectra.FromRGB(tables, rgb).Peak()
		got := see(func(w *spectra.Wavelengths) spectra.Sampled {
			r := w.Reflectance(rgb)
			if !(r.Greatest() <= peak+1e-6) || peak > 1 || r.Scale(-1).Greatest() > 0 {
				t.Fatalf("%v has the reflectance %v and the peak %v", rgb, r, peak)
			}
			return r.Mul(w.Quartet.D65)
		})
		if worst = max(worst, distance(got, rgb)); !(worst <= 0.004) {
			t.Fatalf("%v comes back as %v", rgb, got)
		}
	}
	t.Logf("largest error %.4f", worst)
}

func TestLightComesBackAsItselfAtAnyBrightness(t *testing.T) {
	var worst float32
	for i, rgb := range colours() {
		rgb = rgb.Scale(float32(math.Pow(10, float64(i%13-6))))
		got := see(func(w *spectra.Wavelengths) spectra.Sampled { return w.Illuminant(rgb) })
		if worst = max(worst, distance(got, rgb)/max(rgb.Greatest(), 1e-30)); !(worst <= 0.003) {
			t.Fatalf("%v comes back as %v", rgb, got)
		}
	}
	t.Logf("largest error %.4f", worst)
}

func TestEveryVariantMatchesDirectIntegration(t *testing.T) {
	pool := res.NewPool()
	d65 := make([]float32, len(cie.D65))
	for i, value := range cie.D65 {
		d65[i] = float32(value)
	}
	planck := func(lambda float64) float64 { return math.Pow(lambda, -5) / math.Expm1(1.438777e7/(lambda*2856)) }
	tests := map[string]struct {
		tag  res.Tag[spectra.Spectrum]
		want func(lambda float64) float64
	}{
		"constant": {add(t, pool, spectra.ConstantVariant, spectra.Constant{Value: 2}), func(float64) float64 { return 2 }},
		"white light": {
			add(t, pool, spectra.RGBVariant, spectra.RGB{Sigmoid: spectra.FromUnboundedRGB(tables, vec.Splat3(1)), Emitted: 1}),
			func(lambda float64) float64 { return cie.D65.At(lambda) / 0.98890 },
		},
		"blackbody": {
			add(t, pool, spectra.BlackbodyVariant, spectra.Blackbody{Kelvin: 2856, Scale: 1}),
			func(lambda float64) float64 { return planck(lambda) / planck(560) },
		},
		"dense": {add(t, pool, spectra.DenseVariant, spectra.Dense{Values: res.NewBuf(pool, d65)}), cie.D65.At},
		"piecewise": {
			add(t, pool, spectra.PiecewiseVariant, spectra.Piecewise{Points: res.NewBuf(pool, []vec.Vec2{{X: 500}, {X: 550, Y: 1}, {X: 600}})}),
			func(lambda float64) float64 { return max(1-math.Abs(lambda-550)/50, 0) },
		},
	}
	table := pool.Seal()
	for name, test := range tests {
		got := see(func(w *spectra.Wavelengths) spectra.Sampled { return spectra.Eval(table, test.tag, w) })
		rgb := cie.Rec709().Apply(cie.XYZ(test.want))
		if want := vec.V3(float32(rgb[0]), float32(rgb[1]), float32(rgb[2])); !(distance(got, want) <= 0.001*want.Greatest()) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func add[T any](t *testing.T, pool *res.Pool, variant uint32, spectrum T) res.Tag[spectra.Spectrum] {
	t.Helper()
	vector, err := res.NewVector[T](pool, variant)
	if err != nil {
		t.Fatal(err)
	}
	tag, err := vector.Append(spectrum)
	if err != nil {
		t.Fatal(err)
	}
	return res.Tag[spectra.Spectrum](tag)
}

func TestD65HasItsPublishedChromaticity(t *testing.T) {
	xyz := cie.XYZ(cie.D65.At)
	sum := xyz[0] + xyz[1] + xyz[2]
	if x, y := xyz[0]/sum, xyz[1]/sum; !(math.Abs(x-0.3127) <= 1e-4) || !(math.Abs(y-0.3290) <= 1e-4) {
		t.Errorf("D65 is at (%.5f, %.5f)", x, y)
	}
}
