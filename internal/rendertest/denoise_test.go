package rendertest

import (
	"math"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func TestDenoisingBringsAShadowNearItsFormula(t *testing.T) {
	onEachKernel(t, func(t *testing.T, device string) {
		// A black unit ball hides (1 + d²)^-1.5 of a uniform sky from the ground at the distance d. The camera looks
		// down at x from 1.1 to 3.1 and z from -1 to 1.
		const side = 48
		s := newStage(t, device)
		s.Orthographic(1, g.Translate(2.1, 5, 0), g.Rotate(vec.V3(1, 0, 0), -90))
		s.Place(g.Sphere(32), s.Material(g.Matte(0, 0, 0)), g.Translate(0, 1, 0))
		s.Environment, s.Ground, s.Transparent, s.Denoise = "1,1,1", "shadow", true, true
		s.Width, s.Height, s.Samples = side, side, 16
		img := s.render()

		var before, after float64
		for i, noisy := range img.Layers["noisy.A"] {
			x, z := 1.1+(float64(i%side)+0.5)*2/side, -1+(float64(i/side)+0.5)*2/side
			want := math.Pow(1+x*x+z*z, -1.5)
			before, after = before+math.Pow(float64(noisy)-want, 2), after+math.Pow(float64(img.Pix[4*i+3])-want, 2)
		}
		if gained := before > 30*after; !gained || len(img.Layers) != 4 {
			t.Errorf("the squared error of alpha went from %g to %g, and there are %d layers", before, after, len(img.Layers))
		}
	})
}
