package rendertest

import (
	"bytes"
	"encoding/base64"
	"errors"
	"math"
	"testing"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/color/cie"
	"github.com/metatron-render/metatron/internal/format/exr"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func measuredAs(fields g.Object) g.Object { return g.Extension("METATRON_materials_spectra", fields) }

// lit returns the XYZ of a matte sheet under a sun of π lux with the given spectrum.
func lit(t *testing.T, device string, spectrum g.Object, material ...g.Object) []float64 {
	s := newStage(t, device)
	s.front()
	s.ColorSpace, s.Samples = "xyz", 256
	s.quad(g.Matte(1, 1, 1).With(material...))
	s.Light("directional", math.Pi, g.Extension("METATRON_lights_spectrum", spectrum))
	return probe{half: 1}.mean(s.render())
}

func TestLightsLandOnTheirPublishedChromaticities(t *testing.T) {
	onEachKernel(t, func(t *testing.T, device string) {
		for _, test := range []struct {
			spectrum g.Object
			x, y     float64
		}{
			{g.Object{"illuminant": "A"}, 0.44757, 0.40745},
			{g.Object{"illuminant": "D65"}, 0.31271, 0.32902},
			{g.Object{"illuminant": "D50"}, 0.34567, 0.35850},
			{g.Object{"illuminant": "F11"}, 0.38052, 0.37713},
			{g.Object{"temperature": 2000}, 0.5267, 0.4133},
			{g.Object{"temperature": 6500}, 0.3135, 0.3237},
			{g.Object{"uri": "data:text/csv;base64," + base64.StdEncoding.EncodeToString([]byte("nm;power\n380;2,5\n780;2,5\n"))}, 1.0 / 3, 1.0 / 3},
		} {
			c := lit(t, device, test.spectrum)
			if sum := c[0] + c[1] + c[2]; math.Hypot(c[0]/sum-test.x, c[1]/sum-test.y) > 0.001 || math.Abs(c[1]-1) > 0.005 {
				t.Errorf("%v is at (%.4f, %.4f) with luminance %.4f", test.spectrum, c[0]/sum, c[1]/sum, c[1])
			}
		}
	})
}

func TestMetamersMatchUnderD65AndDifferUnderF11(t *testing.T) {
	// Take from a ripple the three smooth spectra that have its colour under D65, and add the rest to grey.
	ripple := func(lambda float64) float64 { return 0.3 * math.Cos(2*math.Pi*(lambda-545)/67) }
	under := func(f func(float64) float64) cie.Triple {
		return cie.XYZ(func(lambda float64) float64 { return f(lambda) * cie.D65.At(lambda) })
	}
	amounts := cie.Matrix{under(cie.X.At), under(cie.Y.At), under(cie.Z.At)}.Solve(under(ripple))
	var wavelengths, values []float64
	for lambda := 380.0; lambda <= 780; lambda++ {
		wavelengths, values = append(wavelengths, lambda), append(values, 0.5+ripple(lambda)-amounts.Dot(cie.Observer(lambda)))
	}
	apart := func(illuminant string) (gap float64) {
		light := g.Object{"illuminant": illuminant}
		a := lit(t, "cpu", light, measuredAs(g.Object{"reflectance": g.Object{"wavelengths": wavelengths, "values": values}}))
		for i, b := range lit(t, "cpu", light, g.Matte(0.5, 0.5, 0.5)) {
			gap = max(gap, math.Abs(a[i]-b))
		}
		return gap
	}
	if d65, f11 := apart("D65"), apart("F11"); d65 > 0.002 || f11 < 0.05 {
		t.Errorf("they are %.4f apart under D65 and %.4f under F11", d65, f11)
	}
}

// A prism with an apex of 30° bends a narrow line of light, whose lamp is just where Snell's law says.
func TestBK7RefractsByItsSellmeierIndex(t *testing.T) {
	for lambda, index := range map[float64]float64{486.13: 1.52238, 656.27: 1.51432} { // Schott's figures for the F and C lines
		seen := func(index float64) float64 {
			s := newStage(t, "cpu")
			s.Orthographic(1e-4, g.Translate(0, 0, 5))
			s.ColorSpace, s.MaxDepth = "xyz", 2
			s.Place(wedge(), s.Material(solid(1.2, 1), measuredAs(g.Object{"sellmeier": g.Object{"glass": "BK7"}})))
			line := g.Object{"wavelengths": []float64{lambda - 2, lambda, lambda + 2}, "values": []float64{0, 1, 0}}
			s.quad(g.Glow(1, 1, 1).With(measuredAs(g.Object{"emission": line})), g.Translate(deflection(index), 0, -11), g.Scale(0.003, 1, 1))
			s.Samples = 1024
			return probe{half: 1}.mean(s.render())[1]
		}
		if on, off := seen(index), seen(index+0.001); math.Abs(on-0.88) > 0.06 || off != 0 {
			t.Errorf("at %v nm the lamp shows %.3f, and %.3f if the index were 0.001 higher", lambda, on, off)
		}
	}
}

func TestMeasuredSurfacesAndColourSpaces(t *testing.T) {
	flat := func(value float64) g.Object {
		return g.Object{"wavelengths": []float64{500, 600}, "values": []float64{value, value}}
	}
	glowing := func(space string, rgb, want []float64) func(s *stage) []probe {
		return func(s *stage) []probe {
			s.front()
			s.ColorSpace = space
			s.quad(g.Glow(rgb[0], rgb[1], rgb[2]))
			return everywhere(want)
		}
	}
	onEachKernel(t, closedForms{
		"a conductor reflects by its n and k": func(s *stage) []probe {
			return headOn(s, grey((0.25+9)/(2.25+9)), g.Metal(1, 0, 0, 0), measuredAs(g.Object{"conductor": g.Object{"n": flat(0.5), "k": flat(3)}}))
		},
		"with no k it is a dielectric, at Brewster's angle too": func(s *stage) []probe {
			s.Environment = "1,1,1"
			s.Orthographic(0.1, g.LookAt(vec.V3(0, 2, 1), vec.Vec3{}))
			s.quad(g.Metal(1, 1, 1, 0).With(measuredAs(g.Object{"conductor": g.Object{"n": flat(2), "k": flat(0)}})))
			return everywhere(grey(0.36 / 2))
		},
		"gold is yellow": func(s *stage) []probe {
			probes := headOn(s, []float64{1.02, 0.76, 0.35}, g.Metal(1, 1, 1, 0), measuredAs(g.Object{"conductor": g.Object{"metal": "gold"}}))
			probes[0].tolerance = 0.08 // published measurements differ by this much
			return probes
		},
		"white balance makes its blackbody white": func(s *stage) []probe {
			s.front()
			s.WhiteBalance = 3200
			s.quad(g.Glow(2, 2, 2).With(measuredAs(g.Object{"emission": g.Object{"temperature": 3200}})))
			return everywhere(grey(2))
		},
		"red in Rec. 2020": glowing("rec2020", []float64{1, 0, 0}, []float64{0.6274, 0.0691, 0.0164}),
		"red in ACEScg":    glowing("acescg", []float64{1, 0, 0}, []float64{0.6131, 0.0702, 0.0206}),
		"white in XYZ":     glowing("xyz", grey(1), []float64{0.9505, 1, 1.0891}),
	}.run)
}

func TestColourSpaceIsStatedInEXRAndUndoneInPNG(t *testing.T) {
	s := newStage(t, "cpu")
	s.Environment = "0.6,0.3,0.1"
	plain, plainErr := wantLit(t, s.render()).Develop(metatron.Display{})
	s.ColorSpace = "acescg"
	img := s.render()
	picture, err := img.Develop(metatron.Display{})
	if err := errors.Join(plainErr, err); err != nil {
		t.Fatal(err)
	}
	file, err := exr.Decode(exrOf(t, img), 0)
	if err != nil || file.Chromaticities[0] != [2]float32{0.713, 0.293} || !bytes.Equal(picture.Pix[:16], plain.Pix[:16]) {
		t.Errorf("%v; the pictures begin %v and %v", err, picture.Pix[:16], plain.Pix[:16])
	}
}

func TestSky(t *testing.T) {
	onEachKernel(t, func(t *testing.T, device string) {
		s := newStage(t, device)
		s.Environment, s.SunElevation, s.ColorSpace, s.Samples = "sky", 90, "xyz", 32
		s.Orthographic(0.1, g.LookAt(vec.V3(0, 1, 0), vec.Vec3{}))
		s.quad(g.Matte(1, 1, 1), g.Rotate(xAxis, -90))
		img := s.render()
		if lux := math.Pi * (probe{half: 1}).mean(img)[1]; lux < 90e3 || lux > 130e3 || !img.DefaultDisplay().AutoExposure {
			t.Errorf("a clear noon gives %.0f lux", lux)
		}

		// An azimuth of 90° is +X. The disc is half a degree wide, and darker at its limb.
		s.SunElevation, s.SunAzimuth, s.FOV = 45, 90, 0.6
		s.LookFrom, s.LookAt = &[3]float64{0, 1, 0}, &[3]float64{1, 2, 0}
		img = s.render()
		at := func(x, y float64) float64 { return probe{x: x, y: y, half: 0.125}.mean(img)[1] }
		if centre, limb, beside := at(0, 0), at(0.75, 0), at(0.875, 0.875); centre < 1e9 || limb > 0.8*centre || limb < 0.5*centre || beside > 1e-3*centre {
			t.Errorf("the sun has %.3g at its centre, %.3g at its limb and %.3g beside it", centre, limb, beside)
		}
	})
}
