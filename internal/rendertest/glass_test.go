package rendertest

import (
	"math"
	"testing"

	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func sheet(roughness float64) g.Object {
	return g.Plastic(1, 1, 1, roughness).With(khr("transmission", g.Object{"transmissionFactor": 1}))
}

// solid is smooth glass that keeps the given share of light over each unit of distance.
func solid(ior, keeps float64) g.Object {
	return sheet(0).With(khr("ior", g.Object{"ior": ior}),
		khr("volume", g.Object{"thicknessFactor": 1, "attenuationDistance": 1, "attenuationColor": grey(keeps)}))
}

// slab adds a wide block between two depths.
func (s *stage) slab(material g.Object, from, to float64) {
	s.Place(g.Cube(), s.Material(material), g.Translate(0, 0, (from+to)/2), g.Scale(60, 60, (to-from)/2))
}

// backlit looks straight through the scene at a wall that emits 1.
func (s *stage) backlit() {
	s.front()
	s.Samples = 512
	s.quad(g.Glow(1, 1, 1), g.Translate(0, 0, -4), g.Scale(9, 9, 1))
}

// throughSteps returns what passes a pile of clear layers, with all the reflections between them: each
// step in the index adds R/T to 1/T - 1 (Stokes, 1862).
func throughSteps(indices ...float64) []float64 {
	resistance := 1.0
	for i := 1; i < len(indices); i++ {
		a, b := indices[i-1], indices[i]
		resistance += (a - b) * (a - b) / (4 * a * b)
	}
	return grey(1 / resistance)
}

func TestVolumes(t *testing.T) {
	onEachKernel(t, closedForms{
		"frosted glass vanishes": func(s *stage) []probe {
			return furnace(s, solid(1.5, 1), g.PBR(g.Object{"roughnessFactor": 0.7}))
		},
		"dispersive glass vanishes": func(s *stage) []probe {
			probes := furnace(s, solid(1.7, 1), khr("dispersion", g.Object{"dispersion": 1}))
			s.Samples = 2048
			return probes
		},
		"a slab loses two reflections": func(s *stage) []probe {
			s.backlit()
			s.slab(solid(2, 1), 0, 1)
			return everywhere(throughSteps(1, 2, 1))
		},
		"absorption follows the distance in the world": func(s *stage) []probe {
			s.backlit()
			s.slab(solid(1, 0.5), -1, 2)
			return everywhere(grey(0.125))
		},
		"a nested volume replaces the one around it": func(s *stage) []probe {
			s.backlit()
			s.slab(solid(1, 0.5), -1, 2)
			s.slab(solid(1, 0.9), 0, 1)
			return everywhere(grey(0.25 * 0.9))
		},
		"nested volumes refract by their ratio": func(s *stage) []probe {
			s.backlit()
			s.slab(solid(2, 1), -1, 2)
			s.slab(solid(3, 1), 0, 1)
			return everywhere(throughSteps(1, 2, 3, 2, 1))
		},
		"touching volumes have one interface": func(s *stage) []probe {
			s.backlit()
			s.slab(solid(2, 1), -1, 0.1)
			s.slab(solid(3, 1), 0.1, 1.3)
			s.slab(solid(2, 1), 1.3, 2)
			return everywhere(throughSteps(1, 2, 3, 2, 1))
		},
		"overlapping volumes have one interface": func(s *stage) []probe {
			s.backlit()
			s.slab(solid(2, 1), -1, 0.1)
			s.slab(solid(3, 1), 0, 1)
			return everywhere(throughSteps(1, 2, 3, 1))
		},
		"a blended volume is there or not, as a whole": func(s *stage) []probe {
			s.backlit()
			s.slab(solid(1, 0.5).With(g.PBR(g.Object{"baseColorFactor": []float64{1, 1, 1, 0.5}}), g.Object{"alphaMode": "BLEND"}), 0, 2)
			return everywhere(grey(0.5 + 0.5*0.25))
		},
		"a camera can be inside": func(s *stage) []probe {
			s.backlit()
			s.slab(solid(1.5, 0.8), -5, 6)
			return everywhere(grey(math.Pow(0.8, 9)))
		},
		"the sky is n² times as bright from inside": func(s *stage) []probe {
			s.front()
			s.Environment = "1,1,1"
			s.slab(solid(1.5, 1), 0, 6)
			return everywhere(grey(2.25))
		},
		"a lamp in glass is n² times as dim from outside": func(s *stage) []probe {
			s.backlit()
			s.slab(solid(1.5, 1), -5, 0)
			return everywhere(grey(0.96 / 2.25))
		},
	}.run)
}

func TestShadowsOfGlass(t *testing.T) {
	pane := func(s *stage, material g.Object) {
		s.speck()
		s.MaxDepth = 1
		s.quad(material, g.Translate(0, 0, 1), g.Scale(50, 50, 1))
	}
	onEachDevice(t, closedForms{
		"a sheet tints the light of a point": func(s *stage) []probe {
			pane(s, sheet(0).With(g.PBR(g.Object{"baseColorFactor": []float64{1, 0.5, 0.25, 1}})))
			s.Light("point", 8*math.Pi, nil, g.Translate(0, 0, 2))
			return everywhere([]float64{0.96, 0.48, 0.24})
		},
		"a nearly smooth sheet passes the sun once": func(s *stage) []probe {
			pane(s, sheet(0.15).With(khr("specular", g.Object{"specularFactor": 0})))
			s.Light("directional", 10, nil)
			s.MaxDepth = 2
			return onFloor(10)
		},
		"a frosted sheet passes the sun by scattering": func(s *stage) []probe {
			pane(s, sheet(0.6).With(khr("specular", g.Object{"specularFactor": 0})))
			s.Light("directional", 10, nil)
			s.MaxDepth, s.Samples = 2, 1024
			return onFloor(10)
		},
	}.run)
}

// A prism with an apex of 30° is met square on, so it bends light only on the way out, by Snell's law
// at each wavelength. A dark edge behind it then falls between the blue and the red.
func TestPrismSeparatesBlueFromRed(t *testing.T) {
	onEachKernel(t, func(t *testing.T, device string) {
		s := newStage(t, device)
		s.Orthographic(1e-3, g.Translate(0, 0, 5))
		s.Place(wedge(), s.Material(solid(1.6, 1), khr("dispersion", g.Object{"dispersion": 1})))
		edge := deflection(1.6 + 0.6/20*(523655/(540.0*540)-1.5168))
		s.quad(g.Glow(1, 1, 1), g.Translate(edge-1, 0, -11))

		// What is left of D65 below 540 nm has 37% of its luminance, and all of its Z.
		rgb := probe{half: 1}.mean(s.render())
		y, z := 0.2126*rgb[0]+0.7152*rgb[1]+0.0722*rgb[2], 0.0193*rgb[0]+0.1192*rgb[1]+0.9505*rgb[2]
		if passed := z / 1.0888; math.Abs(passed-0.87) > 0.02 || math.Abs(y/passed-0.37) > 0.02 {
			t.Errorf("the lit side has the colour %.3f: Y is %.3f and Z %.3f", rgb[:3], y, z)
		}
	})
}

// wedge is a prism with an apex of 30°, whose front faces +Z and whose back passes through z = -1.
func wedge() g.Shape {
	shape := g.Cube().WithoutNormals()
	for i, p := range shape.Positions {
		if p.Z < 0 {
			shape.Positions[i].Z = -1 + p.X*float32(math.Tan(math.Pi/6))
		}
	}
	return shape
}

// deflection returns the x at which a ray down the Z axis through the wedge reaches z = -11.
func deflection(index float64) float64 { return -10 * math.Tan(math.Asin(index/2)-math.Pi/6) }
