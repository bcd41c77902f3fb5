package light_test

import (
	"image"
	"testing"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/tools/chisquare"
	"github.com/metatron-render/metatron/internal/tools/testscene"
	"github.com/metatron-render/metatron/scene"
)

// glowingBox is a closed lamp around the origin, so that one emitter lies in every direction.
func glowingBox(b *g.Builder, shape g.Shape, node ...g.Object) {
	stripes := image.NewGray(image.Rect(0, 0, 4, 1))
	copy(stripes.Pix, []uint8{255, 60, 140, 200})
	b.Place(shape.InsideOut(), b.Material(g.Glow(3, 2, 1), g.Object{"emissiveTexture": b.Texture(stripes)}), node...)
}

// Two of glTF's primitive modes.
const points, lines = 0, 1

func glowingWire(b *g.Builder, mode int, positions []vec.Vec3, node g.Object) {
	b.Node(g.Object{"mesh": b.Mesh(g.Shape{Positions: positions}, b.Material(g.Glow(3, 2, 1)), g.Object{"mode": mode})}, node)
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
		"points under a scale": {scene.Options{Environment: "none", PointRadius: 0.6}, func(b *g.Builder) {
			glowingWire(b, points, []vec.Vec3{{X: 0.2, Y: 0.3}, {Z: -0.5}}, g.Scale(3, 3, 3))
		}},
		"a line": {scene.Options{Environment: "none", LineRadius: 0.4}, func(b *g.Builder) {
			glowingWire(b, lines, []vec.Vec3{{X: -2, Y: 1}, {X: 1, Z: 1}}, g.Rotate(vec.V3(1, 2, 3), 20))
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
			s := testscene.Load(t, b, test.options)
			world, lights := &s.World, &s.Lights
			receiver := light.Receiver{N: vec.V3(0, 0.6, 0.8), TwoSided: true}

			claimed := func(wi vec.Vec3) float32 {
				if surface := s.Hit(geometry.Ray{Direction: wi}); surface != nil {
					return lights.SurfacePDF(world.Table, &receiver, surface, wi)
				}
				if lights.Environment.Empty() {
					return 0
				}
				_, pdf := lights.Environment.In(world.Table).Radiance(world.Table, wi, s.Wavelengths)
				return pdf * lights.PMF(&receiver, 0)
			}
			draws, mismatches := 0, 0
			err := chisquare.Test(func(u vec.Vec4) (vec.Vec3, bool) {
				var in light.Sample
				ok := lights.Sample(world, &receiver, s.Wavelengths, u, &in)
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
