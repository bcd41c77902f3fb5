package rendertest

import (
	"math"
	"testing"

	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func TestGuidesFollowMirrorsAndClearGlassToTheFirstRoughSurface(t *testing.T) {
	onEachKernel(t, func(t *testing.T, device string) {
		s := newStage(t, device)
		s.front()
		s.AOVs, s.Environment = []string{"albedo", "normal", "depth"}, "1,1,1"
		unbent := g.Extension("KHR_materials_ior", g.Object{"ior": 1})
		sheet := g.Extension("KHR_materials_transmission", g.Object{"transmissionFactor": 1})
		s.quad(g.Plastic(0.5, 0.5, 0.5, 0).With(sheet, unbent), inQuarter(0))
		s.quad(g.Plastic(0.5, 0.5, 0.5, 0.6).With(sheet, unbent), inQuarter(1))
		s.quad(g.Metal(0.9, 0.9, 0.9, 0), inQuarter(2))
		s.quad(g.Plastic(0.7, 0.7, 0.7, 0), inQuarter(3))
		s.quad(g.Matte(0.6, 0.6, 0.6), g.Translate(0, 0, -1))
		s.quad(g.Matte(0.2, 0.2, 0.2), g.Translate(0, 0, 6), g.Rotate(yAxis, 180)) // behind the camera
		img := s.render()
		for i, want := range [4]struct{ albedo, normal float64 }{{0.5 * 0.6, 1}, {0.5, 1}, {0.9 * 0.2, -1}, {0.7, 1}} {
			pixel := (4+8*(i/2))*16 + 4 + 8*(i%2)
			for channel, want := range map[string]float64{"albedo.G": want.albedo, "normal.Z": want.normal, "depth.Z": 5} {
				got := float64(img.Layers[channel][pixel])
				if within := math.Abs(got-want) < 0.01; !within {
					t.Errorf("quarter %d: %s is %v, want %v", i, channel, got, want)
				}
			}
		}
	})
}
