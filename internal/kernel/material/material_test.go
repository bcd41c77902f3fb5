package material_test

import (
	"image"
	"image/color"
	"testing"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/tools/testscene"
	"github.com/metatron-render/metatron/scene"
)

var up = vec.V3(0, 0, 1)

// point is a point of a quad that faces +Z.
type point struct {
	*testscene.Scene
	*material.Material
	surface *geometry.Surface
}

func pointOf(t *testing.T, b *g.Builder, quad g.Shape, fields ...g.Object) point {
	t.Helper()
	b.Place(quad, b.Material(fields...))
	s := testscene.Load(t, b, scene.Options{Environment: "none"})
	surface := s.Hit(geometry.Ray{Origin: vec.V3(0.3, 0.1, 1), Direction: up.Neg()})
	if surface == nil {
		t.Fatal("the ray misses the quad")
	}
	return point{s, material.Of(&s.World, surface), surface}
}

func (p point) shade(ng vec.Vec3) bsdf.Parameters {
	parameters := bsdf.Parameters{Features: p.Features, Wo: ng, Ng: ng, Interface: bsdf.Interface{IOR: 1, Eta: p.Interior.IOR}}
	p.Interpolate(p.surface)
	p.Shade(p.World.Table, p.surface, p.Wavelengths, &parameters)
	return parameters
}

// luminance is that of the light that the point sends up, without its coverage.
func (p point) luminance() float32 {
	emission := p.EmissionAt(p.World.Table, p.surface)
	return p.Wavelengths.RGB(p.Radiance(p.World.Table, p.surface, emission, up, p.Wavelengths)).Luminance()
}

func texel(b *g.Builder, r, green, blue, a uint8) g.Object {
	img := image.NewNRGBA(image.Rect(0, 0, 1, 1))
	img.SetNRGBA(0, 0, color.NRGBA{r, green, blue, a})
	return b.Texture(img)
}

func expect(t *testing.T, what string, got, want float32) {
	t.Helper()
	if within := f32.Abs(got-want) <= 0.005; !within {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func TestTexturesAndVertexColoursMultiplyTheFactors(t *testing.T) {
	b := g.New()
	p := pointOf(t, b, g.Quad().WithColors(vec.V4(0.5, 0.5, 0.5, 1)), g.PBR(g.Object{
		"baseColorFactor": []float64{0.8, 0.8, 0.8, 1}, "baseColorTexture": texel(b, 188, 188, 188, 255), // ½ in sRGB
		"roughnessFactor": 0.5, "metallicRoughnessTexture": texel(b, 0, 51, 153, 255),
	})).shade(up)
	expect(t, "the base colour", p.Base.Mean(), 0.8*0.503*0.5)
	expect(t, "roughness", p.Roughness, 0.5*0.2)
	expect(t, "metalness", p.Metallic, 0.6)
	expect(t, "F0", p.F0.Mean(), 0.04)
}

func TestShadingNormalIsOnTheSideThatIsSeen(t *testing.T) {
	b := g.New()
	p := pointOf(t, b, g.Quad(), g.Matte(1, 1, 1), g.Object{"normalTexture": texel(b, 204, 128, 230, 255)})
	want := vec.V3(0.6, 0, 0.8)
	expect(t, "the front's cosine with the map's normal", p.shade(up).Normal.Dot(want), 1)
	expect(t, "the back's", p.shade(up.Neg()).Normal.Dot(want), -1)

	b = g.New()
	below := pointOf(t, b, g.Quad(), g.Matte(1, 1, 1), g.Object{"normalTexture": texel(b, 255, 128, 60, 255)})
	if n := below.shade(up).Normal; n.Z <= 0 || n.X < 0.9 {
		t.Errorf("a map's normal below the horizon becomes %v, want one just above it", n)
	}
}

func TestEmissionLeavesTheFrontAndIsDimmedByACoat(t *testing.T) {
	coat := g.Extension("KHR_materials_clearcoat", g.Object{"clearcoatFactor": 1})
	for name, test := range map[string]struct {
		more     g.Object
		back     bool
		radiance float32
	}{
		"single-sided": {nil, false, 3},
		"double-sided": {g.Object{"doubleSided": true}, true, 3},
		"coated":       {coat, false, 3 * 0.96},
	} {
		p := pointOf(t, g.New(), g.Quad(), g.Glow(3, 3, 3), test.more)
		if !p.Emits(false) || p.Emits(true) != test.back {
			t.Errorf("%s: the front emits: %v, and the back: %v", name, p.Emits(false), p.Emits(true))
		}
		expect(t, name+" luminance", p.luminance(), test.radiance)
	}
}

func TestEachTextureOfAnEmitterShapesItsOwnFactor(t *testing.T) {
	b := g.New()
	p := pointOf(t, b, g.Quad(), g.Glow(3, 3, 3), g.Object{"alphaMode": "BLEND", "emissiveTexture": texel(b, 188, 188, 188, 10)},
		g.PBR(g.Object{"baseColorTexture": texel(b, 20, 20, 20, 51)}),
		g.Extension("KHR_materials_clearcoat", g.Object{"clearcoatFactor": 1, "clearcoatTexture": texel(b, 102, 0, 0, 30)}))
	expect(t, "luminance", p.luminance(), 3*0.503*(1-0.4*0.04))
	expect(t, "coverage", p.EmissionAt(p.World.Table, p.surface).Coverage, 0.2)
}

func TestCoverageIsTheProductOfFactorTextureAndVertexAlpha(t *testing.T) {
	b := g.New()
	p := pointOf(t, b, g.Quad().WithColors(vec.V4(1, 1, 1, 0.9)), g.Object{"alphaMode": "BLEND"},
		g.PBR(g.Object{"baseColorFactor": []float64{1, 1, 1, 0.999}, "baseColorTexture": texel(b, 0, 0, 0, 250)}))
	expect(t, "coverage", p.Coverage(p.World.Table, p.surface), 0.9*0.999*250/255)
}

func TestDispersionGivesItsAbbeNumber(t *testing.T) {
	glass := material.Interior{IOR: 1.6, Dispersion: 0.5}
	n := glass.IORs(spectra.Of(587.56, 486.13, 656.27, 550)) // the d, F and C lines
	expect(t, "the index at the d line", n.X, 1.6)
	expect(t, "20 over the Abbe number", 20*(n.Y-n.Z)/(n.X-1), 0.5)
}
