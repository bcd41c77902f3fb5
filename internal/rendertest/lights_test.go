package rendertest

import (
	"image/color"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// onFloor is the radiance of the floor of [stage.speck] under the given irradiance.
func onFloor(lux float64) []probe { return everywhere(grey(0.5 / math.Pi * lux)) }

// underSquare is the irradiance under the middle of a square lamp of radiance 1 and half-width 1.
func underSquare(height float64) float64 {
	k := 1 / math.Hypot(1, height)
	return 4 * k * math.Atan(k)
}

func facingDown(height float64) g.Object { return g.Translate(0, 0, height).With(g.Rotate(xAxis, 180)) }

func TestLights(t *testing.T) {
	onEachKernel(t, closedForms{
		"a point light is in candela": func(s *stage) []probe {
			s.speck()
			s.Light("point", 90, nil, g.Translate(0, 0, 3))
			return onFloor(10)
		},
		"range fades a light out": func(s *stage) []probe {
			s.speck()
			s.Light("point", 90, g.Object{"range": 4}, g.Translate(0, 0, 3))
			return onFloor(10 * (1 - math.Pow(0.75, 4)))
		},
		"a spot fades between its cones": func(s *stage) []probe {
			s.speck()
			cone := g.Object{"spot": g.Object{"innerConeAngle": 0.1, "outerConeAngle": 0.6}}
			s.Light("spot", 90, cone, g.Translate(0, 0, 3), g.Rotate(yAxis, 0.3*180/math.Pi))
			return onFloor(10 * math.Pow((math.Cos(0.3)-math.Cos(0.6))/(math.Cos(0.1)-math.Cos(0.6)), 2))
		},
		"a coloured sun is in lux": func(s *stage) []probe {
			s.speck()
			s.Light("directional", 4*math.Pi, g.Object{"color": []float64{0.2, 1, 0.5}}, g.Rotate(xAxis, 60))
			return everywhere([]float64{0.2, 1, 0.5})
		},
		"a near lamp matches its form factor": func(s *stage) []probe {
			s.speck()
			s.quad(g.Glow(3, 3, 3), facingDown(0.6))
			return onFloor(3 * underSquare(0.6))
		},
		"a far lamp matches its form factor": func(s *stage) []probe {
			s.speck()
			s.quad(g.Glow(300, 300, 300), facingDown(12))
			return onFloor(300 * underSquare(12))
		},
		"a lamp is dark behind unless it is double-sided": func(s *stage) []probe {
			s.speck()
			s.quad(g.Glow(50, 50, 50), g.Translate(0, 0, 3))
			s.quad(g.Glow(3, 3, 3).With(g.Object{"doubleSided": true}), g.Translate(0, 0, 2), g.Scale(0.5, 0.5, 1))
			return onFloor(3 * underSquare(4))
		},
		"a blended lamp gives its share": func(s *stage) []probe {
			s.speck()
			s.quad(g.Glow(8, 8, 8).With(blended(0.25)), facingDown(2))
			return onFloor(2 * underSquare(2))
		},
		"a textured lamp gives what its texels do": func(s *stage) []probe {
			s.speck()
			white, black := color.NRGBA{255, 255, 255, 255}, color.NRGBA{A: 255}
			s.quad(g.Glow(8, 8, 8).With(g.Object{"emissiveTexture": s.Texture(texels(2, black, white, black, black), nearest)}), facingDown(2))
			return onFloor(2 * underSquare(2))
		},
		"lights of every kind add up": func(s *stage) []probe {
			s.speck()
			s.Samples = 512
			s.sky(64, 32, func(x, _ int) float32 { return float32(1 + x/32) }) // 2 towards +Z
			s.Light("directional", 6, nil, g.Rotate(xAxis, 60))
			s.quad(g.Glow(12, 12, 12), facingDown(5))
			lux := 2*math.Pi + 3 + (12-2)*underSquare(5)
			random := rand.New(rand.NewPCG(1, 1))
			for range 300 {
				p := vec.V3(random.Float32()*16-8, random.Float32()*16-8, 1+random.Float32()*2)
				s.Light("point", 0.5, nil, g.Translate(float64(p.X), float64(p.Y), float64(p.Z)))
				lux += 0.5 * float64(p.Z) / math.Pow(float64(p.Length()), 3)
			}
			return onFloor(lux)
		},
		"the environment has +Y on top and +X in the middle": func(s *stage) []probe {
			s.Perspective(60)
			s.sky(256, 128, func(x, y int) float32 { return float32(1 + x/64 + 4*(y/64)) })
			return byQuarter(grey(1), grey(2), grey(5), grey(6))
		},
		"a sun of one texel is found": func(s *stage) []probe {
			s.speck()
			s.sky(255, 127, func(x, y int) float32 {
				if x == 191 && y == 63 {
					return 1e4
				}
				return 0
			})
			return onFloor(1e4 * (2 * math.Pi / 255) * (math.Pi / 127))
		},
		"a sky that is bright at its pole keeps its energy": func(s *stage) []probe {
			s.Orthographic(0.1, g.LookAt(vec.V3(0, 1, 0), vec.Vec3{}))
			s.quad(g.Matte(0.5, 0.5, 0.5), g.Rotate(xAxis, -90))
			s.sky(64, 32, func(_, y int) float32 { return float32(100 * max(1-y, 0)) })
			// The top row is constant for half a texel and then fades over one: ∫ L·θ dθ = 13/24·step².
			return onFloor(100 * 2 * math.Pi * 13 / 24 * (math.Pi / 32) * (math.Pi / 32))
		},
	}.run)
}
