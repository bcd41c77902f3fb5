package cpu

import (
	"image"
	"math"
	"path/filepath"
	"testing"

	"github.com/metatron-render/metatron/internal/kernel/spectra"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/trace"
	"github.com/metatron-render/metatron/internal/tools/chisquare"
	"github.com/metatron-render/metatron/scene"
)

// These tests of the kernel's lights are here because they need a loaded scene and rays through it.

func prepare(t testing.TB, file string, options scene.Options, width, height uint32) (*Frame, *path.Job) {
	t.Helper()
	loaded, err := new(scene.Loader).Load(t.Context(), file, options)
	if err != nil {
		t.Fatal(err)
	}
	_, root := loaded.Resources()
	job := &path.Job{Scene: root, Width: width, Height: height, Tiles: film.NewTiles(width, height), MaxDepth: 64, Clamp: f32.Far, ToOutput: xform.Identity().Affine()}
	if job.Camera, err = loaded.Camera(t.Context(), scene.View{Aspect: float64(width) / float64(height)}); err != nil {
		t.Fatal(err)
	}
	pool, _ := loaded.Resources()
	frame, err := New(1).Prepare(t.Context(), pool, job)
	if err != nil {
		t.Fatal(err)
	}
	return frame.(*Frame), job
}

func save(t *testing.T, b *g.Builder) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), "scene.glb")
	if err := b.Save(file); err != nil {
		t.Fatal(err)
	}
	return file
}

// glowingBox is a closed lamp around the origin, so that one emitter lies in every direction.
func glowingBox(b *g.Builder, shape g.Shape, node ...g.Object) {
	stripes := image.NewGray(image.Rect(0, 0, 4, 1))
	copy(stripes.Pix, []uint8{255, 60, 140, 200})
	b.Place(shape.InsideOut(), b.Material(g.Glow(3, 2, 1), g.Object{"emissiveTexture": b.Texture(stripes)}), node...)
}

func TestLightSamplesFollowTheirDensity(t *testing.T) {
	for name, test := range map[string]struct {
		options scene.Options
		build   func(b *g.Builder)
	}{
		"large triangles, by solid angle": {scene.Options{Environment: "none"}, func(b *g.Builder) {
			glowingBox(b, g.Cube(), g.Translate(0.3, 0.5, -0.8), g.Rotate(vec.V3(1, 2, 3), 20))
		}},
		"small triangles of a mirrored instance, by area": {scene.Options{Environment: "none"}, func(b *g.Builder) {
			glowingBox(b, g.Sphere(12), g.Translate(0.2, 0, 0.3), g.Scale(-1, 2, 1.5))
		}},
		"a turned map": {scene.Options{Environment: "studio", EnvironmentRotation: -70}, func(*g.Builder) {}},
		"a map and a lamp below it": {scene.Options{Environment: "studio"}, func(b *g.Builder) {
			b.Place(g.Quad(), b.Material(g.Glow(4, 4, 4)), g.Translate(0, -1, 1.5), g.Rotate(vec.V3(1, 0, 0), -90))
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := g.New()
			test.build(b)
			r, job := prepare(t, save(t, b), test.options, 1, 1)
			world, lights, query := &job.Scene.World, &job.Scene.Lights, r.NewQuery()
			var w spectra.Wavelengths
			w.Sample(job.Scene.Colors, 0.5)
			receiver := light.Receiver{N: vec.V3(0, 0.6, 0.8), TwoSided: true}

			claimed := func(wi vec.Vec3) float32 {
				var hit geometry.Hit
				if trace.Closest(query, world, geometry.Ray{Direction: wi}, f32.Far, false, sample.Keyed{}, &hit) {
					var surface geometry.Surface
					surface.Locate(world, &hit)
					surface.Place()
					return lights.SurfacePDF(&receiver, &surface, wi)
				}
				if lights.Environment.Empty() {
					return 0
				}
				_, pdf := lights.Environment.In(world.Table).Radiance(world.Table, wi, &w)
				return pdf * lights.PMF(&receiver, 0)
			}
			draws, mismatches := 0, 0
			err := chisquare.Test(func(u vec.Vec4) (vec.Vec3, bool) {
				var in light.Sample
				ok := lights.Sample(world, &receiver, &w, u, &in)
				if draws++; ok && !(f32.Abs(claimed(in.Wi)/in.PDF-1) <= 0.01) {
					mismatches++ // on an edge, the ray may meet the next triangle
				}
				return in.Wi, ok
			}, claimed)
			if err != nil || mismatches > draws/2000 {
				t.Errorf("%v; %d of %d samples have another density than a ray that finds them", err, mismatches, draws)
			}
		})
	}
}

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
			b := g.New()
			b.Perspective(45, g.LookAt(vec.V3(0, 2.5, 3), vec.Vec3{}))
			b.Place(g.Quad(), b.Material(g.Matte(0.6, 0.6, 0.6)), g.Scale(3, 3, 1), g.Translate(0, -1.01, 0), g.Rotate(vec.V3(1, 0, 0), -90))
			b.Place(g.Sphere(8), b.Material(material))
			b.Place(g.Sphere(4), b.Material(g.Glow(3, 3, 3)), g.Scale(0.4, 0.4, 0.4))
			b.Place(g.Quad(), b.Material(g.Glow(4, 3, 2)), g.Translate(1, 2.5, -1), g.Rotate(vec.V3(1, 0, 0), 90))
			// The studio's density fades to nothing at its lamps' edges, where it alone would have no
			// finite variance, so the map is compared with scattered rays only.
			for environment, strategies := range map[string][]path.Strategy{"0.2,0.2,0.2": {path.LightsOnly, path.ScatterOnly}, "studio": {path.ScatterOnly}} {
				r, job := prepare(t, save(t, b), scene.Options{Environment: environment}, 16, 16)
				job.MaxDepth = 3
				want, wantVariance := estimate(t, r, job)
				for _, job.Strategy = range strategies {
					got, variance := estimate(t, r, job)
					if sigma := math.Sqrt(variance + wantVariance); !(math.Abs(got-want) <= 4.5*sigma) || sigma >= 0.005*want {
						t.Errorf("under %s, strategy %d gives %.4f, and both %.4f, ±%.4f", environment, job.Strategy, got, want, sigma)
					}
				}
			}
		})
	}
}

// estimate returns the image's mean luminance, and the variance of that among seeds.
func estimate(t *testing.T, r *Frame, job *path.Job) (mean, variance float64) {
	t.Helper()
	const seeds = 28
	var sum, squares float64
	for range seeds {
		job.Seed++
		pixels := renderAll(t, r, job, 64)
		var image float64
		for _, p := range pixels {
			image += float64(p.Mean.XYZ().Luminance()) / float64(len(pixels))
		}
		sum, squares = sum+image, squares+image*image
	}
	return sum / seeds, (squares - sum*sum/seeds) / (seeds * (seeds - 1))
}
