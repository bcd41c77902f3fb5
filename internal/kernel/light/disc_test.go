package light_test

import (
	"testing"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/tools/chisquare"
	"github.com/metatron-render/metatron/internal/tools/testscene"
	"github.com/metatron-render/metatron/scene"
)

// magnifier spreads a cone over the whole sphere, and multiplies every solid angle by the same factor.
// The sun is half a degree wide, which is far smaller than a cell of the chi-square test.
type magnifier struct {
	axis  vec.Vec3
	frame vec.Frame // around the axis
	chord float32   // from the axis to the cone's edge; its solid angle is π·chord²
}

func (m magnifier) enlarge(w vec.Vec3) (enlarged vec.Vec3, inCone bool) {
	offset := w.Sub(m.axis)
	y := 1 - 2*offset.Dot(offset)/(m.chord*m.chord)
	around := vec.V3(offset.Dot(m.frame.X), 0, offset.Dot(m.frame.Y)).Normalize()
	return around.Scale(f32.Sqrt(max(1-y*y, 0))).Add(vec.V3(0, y, 0)), y > -1
}

func (m magnifier) shrink(w vec.Vec3) vec.Vec3 {
	drop := m.chord * m.chord * (1 - w.Y) / 4 // 1 - cos θ
	around := vec.V3(w.X, w.Z, 0).Normalize().Scale(f32.Sqrt(drop * (2 - drop)))
	return m.frame.ToWorld(around.Add(vec.V3(0, 0, 1-drop)))
}

func TestSunDiscSamplesFollowTheirDensity(t *testing.T) {
	for name, widen := range map[string]float32{"the sun": 1, "a disc wide enough to be curved": 200} {
		t.Run(name, func(t *testing.T) {
			options := scene.Options{Environment: "sky", Sun: scene.Sun{Elevation: 35, Azimuth: 110, Turbidity: 3}}
			s := testscene.Load(t, g.New(), options)
			world, lights := &s.World, &s.Lights
			disc, sky := lights.Disc.In(world.Table), lights.Environment.In(world.Table)
			disc.Chord *= widen
			receiver := light.Receiver{N: vec.V3(0, 1, 0), TwoSided: true}

			// The disc is half of the cone, so a sample beyond its limb is seen too.
			m := magnifier{axis: disc.Toward, chord: disc.Chord * f32.Sqrt(2)}
			m.frame.Around(m.axis)
			densities := func(wi vec.Vec3) (ofDisc, ofSky float32) {
				_, ofDisc = disc.Radiance(world.Table, wi, s.Wavelengths)
				_, ofSky = sky.Radiance(world.Table, wi, s.Wavelengths)
				return ofDisc * lights.PMF(&receiver, lights.DiscSource), ofSky * lights.PMF(&receiver, 0)
			}
			draws, onDisc := 0, 0
			err := chisquare.Test(func(u vec.Vec4) (vec.Vec3, bool) {
				var in light.Sample
				if draws++; !lights.Sample(world, &receiver, s.Wavelengths, u, &in) {
					return vec.Vec3{}, false
				}
				if ofDisc, _ := densities(in.Wi); f32.Abs(ofDisc/in.PDF-1) < 1e-3 {
					onDisc++
				}
				return m.enlarge(in.Wi)
			}, func(enlarged vec.Vec3) float32 {
				ofDisc, ofSky := densities(m.shrink(enlarged))
				return (ofDisc + ofSky) * m.chord * m.chord / 4
			})
			if err != nil {
				t.Error(err)
			}
			share, want := float32(onDisc)/float32(draws), lights.PMF(&receiver, lights.DiscSource)
			if agrees := f32.Abs(share-want) < 0.01; !agrees || want < 0.25 {
				t.Errorf("%.3f of the samples have the density that the disc claims for them, and it is chosen with probability %.3f", share, want)
			}
		})
	}
}
