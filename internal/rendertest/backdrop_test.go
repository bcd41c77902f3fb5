package rendertest

import (
	"bytes"
	"image/color"
	"image/jpeg"
	"math"
	"testing"

	"github.com/metatron-render/metatron"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func TestABackdropIsExactBesideTintedGlassAndTintedBehindIt(t *testing.T) {
	s := newStage(t, "cpu")
	s.Orthographic(1, g.Translate(0, 0, 5))
	s.Place(g.Quad(), s.Material(g.Plastic(0.8, 0.4, 0.1, 0),
		g.Extension("KHR_materials_transmission", g.Object{"transmissionFactor": 1}),
		g.Extension("KHR_materials_ior", g.Object{"ior": 1})), g.Translate(2, 0, 0), g.Scale(2, 2, 2))
	s.Environment, s.Backdrop, s.Samples = "5,5,5", "white", 256
	img := s.render()
	picture, err := img.Develop(metatron.Display{Exposure: -2, Tonemap: "agx", Dither: true})
	if err != nil {
		t.Fatal(err)
	}
	if got := picture.NRGBAAt(0, img.Height/2); got != (color.NRGBA{255, 255, 255, 255}) {
		t.Errorf("the backdrop is %v", got)
	}
	got := picture.NRGBAAt(img.Width-1, img.Height/2)
	for c, want := range []float64{231, 170, 89} { // the glass's colour in sRGB
		if within := math.Abs(float64([]uint8{got.R, got.G, got.B}[c])-want) <= 3; !within {
			t.Errorf("channel %d of %v behind the glass should be %v", c, got, want)
		}
	}
}

func TestAJPEGShowsTransparencyAsWhiteAndKeepsABackground(t *testing.T) {
	for name, c := range map[string]struct {
		set  func(s *stage)
		want uint8
	}{
		"transparent": {func(s *stage) { s.Transparent = true }, 255},
		"a backdrop":  {func(s *stage) { s.Backdrop = "gray" }, 128},
		"a background": {func(s *stage) {
			s.Background, s.AOVs = &[3]float64{0.5, 0.5, 0.5}, []string{"transmittance"}
		}, 188},
	} {
		s := newStage(t, "cpu")
		s.front()
		s.quad(g.Glow(1, 1, 1), g.Translate(99, 0, 0))
		c.set(s)
		var file bytes.Buffer
		if err := s.render().WriteJPEG(&file, metatron.Display{Tonemap: "linear"}, 0); err != nil {
			t.Fatal(err)
		}
		picture, err := jpeg.Decode(&file)
		if err != nil {
			t.Fatal(err)
		}
		if got := color.GrayModel.Convert(picture.At(3, 3)); got != (color.Gray{c.want}) {
			t.Errorf("%s gives %v, want %d", name, got, c.want)
		}
	}
}
