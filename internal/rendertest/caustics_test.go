package rendertest

import (
	"math"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// dimSpeck is like [stage.speck], but the floor is so dark that it lights nothing back. It returns the
// probes for an irradiance.
func (s *stage) dimSpeck() func(lux, tolerance float64) []probe {
	const albedo = 0.004
	s.Orthographic(0.002, g.Translate(0, 0, 0.1))
	s.quad(g.Matte(albedo, albedo, albedo), g.Scale(50, 50, 1))
	return func(lux, tolerance float64) []probe {
		return []probe{{want: grey(albedo / math.Pi * lux), half: 1, tolerance: tolerance}}
	}
}

// fresnel returns the reflectance of glass for light from air at an angle, in degrees.
func fresnel(degrees, ior float64) float64 {
	in := degrees * math.Pi / 180
	out := math.Asin(math.Sin(in) / ior)
	return (math.Pow(math.Sin(in-out)/math.Sin(in+out), 2) + math.Pow(math.Tan(in-out)/math.Tan(in+out), 2)) / 2
}

// sunSky is a map that is black but for a sun straight along +Z, and returns the irradiance facing it.
func (s *stage) sunSky() float64 {
	const width, height, radiance = 256, 128, 4e5
	s.sky(width, height, func(x, y int) float32 {
		if (x == 3*width/4-1 || x == 3*width/4) && (y == height/2-1 || y == height/2) {
			return radiance
		}
		return 0
	})
	return radiance * (2 * math.Pi / height) * (2 * math.Pi / height)
}

func TestLightReachesThroughSolidGlass(t *testing.T) {
	const lux = 1000
	onEachKernel(t, closedForms{
		"a low sun through a pane, with the reflections inside it": func(s *stage) []probe {
			lit := s.dimSpeck()
			s.Samples = 512
			s.slab(solid(1.5, 1), 1, 1.1)
			s.Light("directional", lux, nil, g.Rotate(yAxis, 70))
			r := fresnel(70, 1.5)
			return lit(lux*math.Cos(70*math.Pi/180)*(1-r)*(1-r)*(1+r*r), 0.01)
		},
		"four interfaces that absorb": func(s *stage) []probe {
			lit := s.dimSpeck()
			s.slab(solid(1.1, 0.5), 1, 2)
			s.slab(solid(1.2, 0.8), 3, 5)
			s.Light("directional", lux, nil)
			return lit(lux*0.5*0.8*0.8*throughSteps(1, 1.1, 1)[0]*throughSteps(1, 1.2, 1)[0], 0.01)
		},
		"a slab brings a spot nearer": func(s *stage) []probe {
			lit := s.dimSpeck()
			s.slab(solid(2, 1), 0.5, 2.5)
			s.Light("spot", lux, nil, g.Translate(0, 0, 3))
			const r, direct, twiceReflected = 1.0 / 9, 1 + 2.0/2, 1 + 6.0/2 // the apparent distances
			return lit(lux*(1-r)*(1-r)*(1/(direct*direct)+r*r/(twiceReflected*twiceReflected)), 0.01)
		},
		"a lamp at the centre of a ball": func(s *stage) []probe {
			lit := s.dimSpeck()
			s.Samples = 512
			s.Place(g.Sphere(64), s.Material(solid(1.5, 1)), g.Translate(0, 0, 2), g.Scale(0.5, 0.5, 0.5), g.Rotate(vec.V3(1, 2, 3), 40))
			s.Light("point", lux, nil, g.Translate(0, 0, 2))
			return lit(lux/4, 0.015) // all of it gets out in the end, along the same lines
		},
		"a map's sun through a pane": func(s *stage) []probe {
			lit := s.dimSpeck()
			s.slab(solid(1.5, 1), 1, 1.1)
			return lit(s.sunSky()*0.96/1.04, 0.01)
		},
		"a map's sun through a slightly rough sheet": func(s *stage) []probe {
			lit := s.dimSpeck()
			s.quad(sheet(0.1), g.Translate(0, 0, 1), g.Scale(9, 9, 1))
			return lit(s.sunSky()*0.96, 0.01)
		},
		"a sun through slightly rough glass": func(s *stage) []probe {
			lit := s.dimSpeck()
			s.slab(solid(1.5, 1).With(g.PBR(g.Object{"roughnessFactor": 0.1})), 1, 1.1)
			s.Light("directional", lux, nil)
			return lit(lux*0.96*0.96, 0.015)
		},
		"a low sun under water": func(s *stage) []probe {
			s.Orthographic(0.002, g.Translate(0, 0, 0.1))
			s.quad(g.Matte(0.004, 0.004, 0.004), g.Scale(50, 50, 1))
			s.slab(solid(1.33, 1), -1, 1)
			s.Light("directional", lux, nil, g.Rotate(yAxis, 70))
			return everywhere(grey(0.004 / math.Pi * lux * math.Cos(70*math.Pi/180) * (1 - fresnel(70, 1.33))))
		},
	}.run)
}

// A ball of radius r is a lens with the focal length f = n·r/(2(n - 1)) from its centre. On its axis, at the
// distance d from there, it concentrates a parallel beam by (f/(f - d))².
func TestBallLensFocuses(t *testing.T) {
	const lux, ior, distance = 1000, 1.2, 4
	focus := ior / (2 * (ior - 1))
	onEachDevice(t, closedForms{"just past its focus": func(s *stage) []probe {
		lit := s.dimSpeck()
		s.Place(g.Sphere(96), s.Material(solid(ior, 1)), g.Translate(0, 0, distance), g.Rotate(vec.V3(1, 2, 3), 40))
		s.Light("directional", lux, nil)
		narrowing := focus / (focus - distance)
		return lit(lux*throughSteps(1, ior, 1)[0]*narrowing*narrowing, 0.015)
	}}.run)
}

// The wedge throws the sun to one side, to where the straight line meets no glass. It narrows the beam by
// the cosine of the last refraction over that of the incidence.
func TestPrismThrowsLightAside(t *testing.T) {
	const lux = 1000
	out := math.Asin(1.5 / 2)
	onEachKernel(t, closedForms{"by the sun": func(s *stage) []probe {
		lit := s.dimSpeck()
		s.Samples = 2048
		s.Place(wedge(), s.Material(solid(1.5, 1)), g.Translate(-deflection(1.5), 0, 11))
		s.Light("directional", lux, nil)
		through := 0.96 * (1 - fresnel(out*180/math.Pi, 1.5)) * math.Cos(math.Pi/6) / math.Cos(out) * math.Cos(out-math.Pi/6)
		return lit(lux*(1+through), 0.02)
	}}.run)
}

func TestBulbAtMostDoublesTheNoise(t *testing.T) {
	noise := func(bulb bool) (relative, mean float64) {
		s := newStage(t, "cpu")
		s.Width, s.Height, s.Samples = 32, 32, 128
		s.Perspective(60, g.Translate(0, 0, 1.9))
		s.Place(g.Cube().InsideOut(), s.Material(g.Matte(0.6, 0.6, 0.6)), g.Scale(2, 2, 2))
		at := g.Translate(0.3, 1.3, 0.8)
		s.Place(g.Cube(), s.Material(g.Glow(1e5, 1e5, 1e5)), at, g.Scale(0.012, 0.001, 0.001))
		if bulb {
			glass := s.Material(solid(1.5, 1))
			s.Place(g.Sphere(24), glass, at, g.Scale(0.05, 0.05, 0.05))
			s.Place(g.Sphere(24).InsideOut(), glass, at, g.Scale(0.048, 0.048, 0.048))
		}
		a := wantLit(t, s.render())
		s.Seed++
		b := s.render()
		var squares float64
		for i := 1; i < len(a.Pix); i += 4 {
			squares += math.Pow(float64(a.Pix[i]-b.Pix[i]), 2) / 2
		}
		mean = probe{half: 1}.mean(a)[1]
		return math.Sqrt(squares/float64(a.Width*a.Height)) / mean, mean
	}
	bare, bareMean := noise(false)
	enclosed, mean := noise(true)
	t.Logf("the noise is %.4f bare and %.4f in a bulb; the means are %.3f and %.3f", bare, enclosed, bareMean, mean)
	if enclosed > 2*bare || math.Abs(mean/bareMean-1) > 0.08 { // the filament takes back some of what is reflected
		t.Error("the bulb changes too much")
	}
}
