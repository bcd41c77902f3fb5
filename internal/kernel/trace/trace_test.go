package trace_test

import (
	"math"
	"slices"
	"testing"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/trace"
	"github.com/metatron-render/metatron/internal/tools/testscene"
	"github.com/metatron-render/metatron/scene"
)

// down runs along -Z from z = 5, clear of the diagonals of the quads that it meets.
var down = geometry.Ray{Origin: vec.V3(0.3, 0.1, 5), Direction: vec.V3(0, 0, -1)}

var (
	matte = g.Matte(0.5, 0.5, 0.5)
	sheet = g.Plastic(1, 1, 1, 0).With(g.Extension("KHR_materials_transmission", g.Object{"transmissionFactor": 1}))
	away  = g.Rotate(vec.V3(0, 1, 0), 180)
)

func withAlpha(mode string, alpha float64) g.Object {
	return matte.With(g.Object{"alphaMode": mode}, g.PBR(g.Object{"baseColorFactor": []float64{1, 1, 1, alpha}}))
}

func keyed(s *testscene.Scene, n uint32) sample.Keyed {
	sampler := sample.NewSampler(s.Sobol, 0, 0, n)
	return sampler.Keyed(0)
}

func TestClosestStopsTheShareOfRaysThatASurfaceCovers(t *testing.T) {
	for name, test := range map[string]struct {
		material, node g.Object
		fromCamera     bool
		want           float64
	}{
		"a front":                        {matte, nil, true, 1},
		"a back, for a camera ray":       {matte, away, true, 0},
		"a back, for any other":          {matte, away, false, 1},
		"a double-sided back":            {matte.With(g.Object{"doubleSided": true}), away, true, 1},
		"a mask below its cutoff":        {withAlpha("MASK", 0.4), nil, false, 0},
		"a mask above it":                {withAlpha("MASK", 0.6), nil, false, 1},
		"a blend":                        {withAlpha("BLEND", 0.25), nil, false, 0.25},
		"an opaque surface with alpha 0": {withAlpha("OPAQUE", 0), nil, false, 1},
	} {
		b := g.New()
		b.Place(g.Quad(), b.Material(test.material), test.node, g.Translate(0, 0, 1))
		b.Place(g.Quad(), b.Material(matte))
		s := testscene.Load(t, b, scene.Options{Environment: "none"})
		const rays = 256 // stratified, so the share is exact
		stopped := 0
		for n := range uint32(rays) {
			var hit geometry.Hit
			if !trace.Closest(s.Query, &s.World, down, f32.Far, test.fromCamera, keyed(s, n), &hit) {
				t.Fatalf("%s: a ray passes the floor too", name)
			}
			if hit.T < 4.5 {
				stopped++
			}
		}
		if got := float64(stopped) / rays; got != test.want {
			t.Errorf("%s stops %v of the rays, want %v", name, got, test.want)
		}
	}
}

func TestShadowRaysPassSheetsAndNothingElse(t *testing.T) {
	for name, test := range map[string]struct {
		layers []g.Object
		shadow trace.Shadow
		want   float64
	}{
		"an opaque surface":                   {[]g.Object{matte}, trace.Shadow{IOR: 1, TMax: f32.Far, MaxSheets: 9}, 0},
		"one beyond the light":                {[]g.Object{matte}, trace.Shadow{IOR: 1, TMax: 4, MaxSheets: 9}, 1},
		"two sheets":                          {[]g.Object{sheet, sheet}, trace.Shadow{IOR: 1, TMax: f32.Far, MaxSheets: 2}, 0.96 * 0.96},
		"two blended surfaces, with no noise": {[]g.Object{withAlpha("BLEND", 0.3), withAlpha("BLEND", 0.5)}, trace.Shadow{IOR: 1, TMax: f32.Far}, 0.7 * 0.5},
		"more sheets than events left":        {[]g.Object{sheet, sheet}, trace.Shadow{IOR: 1, TMax: f32.Far, MaxSheets: 1}, 0},
		"as many, before a delta light":       {[]g.Object{sheet, sheet}, trace.Shadow{IOR: 1, TMax: f32.Far, Delta: true}, 0.96 * 0.96},
	} {
		b := g.New()
		for i, material := range test.layers {
			b.Place(g.Quad(), b.Material(material), g.Translate(0, 0, -float64(i)))
		}
		s := testscene.Load(t, b, scene.Options{Environment: "none"})
		test.shadow.Ray = down
		got := test.shadow.Transmittance(s.Query, &s.World, s.Albedos, s.Wavelengths, keyed(s, 0)).Mean()
		if within := math.Abs(float64(got)-test.want) < 1e-3; !within {
			t.Errorf("%s: transmittance %v, want %v", name, got, test.want)
		}
	}
}

func TestCrossingsComeInOrderAndHideNoSurface(t *testing.T) {
	b := g.New()
	fog := b.Material(g.Extension("METATRON_materials_medium", g.Object{"scattering": []float64{1, 1, 1}}))
	b.Place(g.Cube(), fog)
	b.Place(g.Cube(), fog, g.Translate(0, 0, 2)) // touching the first
	b.Place(g.Quad(), b.Material(matte), g.Translate(0, 0, -2))
	s := testscene.Load(t, b, scene.Options{Environment: "none"})

	var distances []float64
	for crossing := (trace.Crossing{More: true}); crossing.More && crossing.Next(s.Query, &s.World, down, f32.Far); {
		distances = append(distances, math.Round(float64(crossing.Hit.T)))
	}
	if want := []float64{2, 4, 4, 6}; !slices.Equal(distances, want) {
		t.Errorf("crossings at %v, want %v", distances, want)
	}
	if surface := s.Hit(down); surface == nil || surface.P.Z != -2 {
		t.Errorf("the first surface is %+v, want the floor", surface)
	}
}
