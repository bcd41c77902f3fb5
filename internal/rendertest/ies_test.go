package rendertest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// The photometric types of LM-63.
const (
	typeC = iota + 1
	typeB
	typeA
)

// iesFile tabulates an intensity, which is a function of the horizontal and the vertical angle in degrees.
func iesFile(kind int, horizontal, vertical []float64, candela func(h, v float64) float64) string {
	var values []float64
	for _, h := range horizontal {
		for _, v := range vertical {
			values = append(values, candela(h, v))
		}
	}
	text := fmt.Sprintln("IESNA:LM-63-2002\nTILT=NONE\n1 -1 1", len(vertical), len(horizontal), kind, "2 0 0 0\n1 1 0\n", vertical, horizontal, values)
	return strings.NewReplacer("[", "", "]", "\n").Replace(text)
}

func steps(from, to, step float64) (angles []float64) {
	for angle := from; angle <= to; angle += step {
		angles = append(angles, angle)
	}
	return angles
}

func cosDegrees(angle float64) float64 { return max(math.Cos(angle*math.Pi/180), 0) }

// lopsided has 100 cd along its aim, and 45° from that 10, 20, 30 and 40 towards +X, +Y, -X and -Y.
var lopsided = iesFile(typeC, steps(0, 270, 90), []float64{0, 40, 50}, func(h, v float64) float64 {
	if v == 0 {
		return 100
	}
	return 10 + h/9
})

// profiled gives the scene its one profile, and returns the fields of a node with such a light.
func (s *stage) profiled(file string, light ...g.Object) g.Object {
	const extension = "EXT_lights_ies"
	s.Root = s.Root.With(g.Extension(extension, g.Object{"lights": []g.Object{{"bufferView": s.View([]byte(file))}}}))
	return g.Extension(extension, g.Object{"light": 0}.With(light...))
}

func TestIESLights(t *testing.T) {
	// from puts the light 45° from the floor's normal, at a distance of √2.
	from := func(x, y, candela float64, node ...g.Object) func(s *stage) []probe {
		return func(s *stage) []probe {
			s.speck()
			s.Node(s.profiled(lopsided).With(g.Translate(x, y, 1)).With(node...))
			return onFloor(candela / math.Sqrt(8))
		}
	}
	closedForms{
		"the plane 0 is towards +X":    from(-1, 0, 10),
		"the plane 90 is towards +Y":   from(0, -1, 20),
		"the plane 270 is towards -Y":  from(0, 1, 40),
		"it turns with its node":       from(0, -1, 10, g.Rotate(vec.V3(0, 0, 1), 90)),
		"a scale only mirrors it":      from(0, -1, 40, g.Scale(3, -0.1, 7)),
		"beyond its angles it is dark": from(-2, 0, 0),
		"a narrow peak is kept, with the node's colour and multiplier": func(s *stage) []probe {
			s.speck()
			needle := iesFile(typeC, []float64{0}, []float64{0, 10, 10.1, 10.2, 180}, func(_, v float64) float64 {
				if v == 10.1 {
					return 1e6
				}
				return 1
			})
			light := s.profiled(needle, g.Object{"multiplier": 6 * math.Pi, "color": []float64{1, 0.5, 0.25}})
			s.Node(light, g.Translate(0, 0, 1000), g.Rotate(yAxis, 10.1))
			return everywhere([]float64{3, 1.5, 0.75})
		},
		"a pointer dims it": func(s *stage) []probe {
			s.speck()
			s.Node(s.profiled(lopsided), g.Translate(0, 0, 2))
			s.animate(pointerTo("/nodes/2/extensions/EXT_lights_ies/multiplier"), "LINEAR", []float32{0, 1}, []float32{1, 0}, 0.5)
			return onFloor(12.5)
		},
		"the light tree finds many that are aimed anywhere": func(s *stage) []probe {
			s.speck()
			s.Samples = 512
			light := s.profiled(iesFile(typeC, []float64{0}, []float64{0, 150}, func(_, v float64) float64 { return 1 - v/300 }))
			random, lux := rand.New(rand.NewPCG(1, 1)), 0.0
			point := func() vec.Vec3 { return vec.V3(random.Float32()*8-4, random.Float32()*8-4, 1+random.Float32()*2) }
			for range 100 {
				p, target := point(), point()
				s.Node(light, g.LookAt(p, target))
				if angle := math.Acos(float64(p.Sub(target).Normalize().Dot(p.Normalize()))) * 180 / math.Pi; angle < 150 {
					lux += (1 - angle/300) * float64(p.Z) / math.Pow(float64(p.Length()), 3)
				}
			}
			return onFloor(lux)
		},
		"glass bends its beam": func(s *stage) []probe {
			// The light leaves at 45°, where the straight line to the floor would be at 35°. So a profile that is 1
			// from 43° to 47° alone must give what a point light of 1 cd gives.
			through := func(s *stage) g.Object {
				s.speck()
				s.MaxDepth, s.Samples = 3, 32
				s.Place(g.Cube(), s.Material(solid(1.5, 1)), g.Translate(0, 0, 1.3), g.Scale(9, 9, 0.6))
				return g.Translate(0.8+1.2*math.Tan(math.Asin(math.Sqrt(0.5)/1.5)), 0, 2)
			}
			plain := newStage(s.t, "cpu")
			plain.Light("point", 1000, nil, through(plain))
			ring := iesFile(typeC, []float64{0}, []float64{43, 47}, func(_, _ float64) float64 { return 1000 })
			s.Node(through(s), s.profiled(ring))
			return []probe{{want: probe{half: 1}.mean(wantLit(s.t, plain.render()))[:3], half: 1, tolerance: 0.03}}
		},
	}.run(t, "cpu")
}

func TestIESLightHasTheFluxOfItsFile(t *testing.T) {
	flood := func(h, v float64) float64 { return 1000 * cosDegrees(h) * cosDegrees(v) }
	for name, test := range map[string]struct {
		file   string
		lumens float64
	}{
		"type C": {iesFile(typeC, []float64{0, 90}, steps(0, 180, 3), func(h, v float64) float64 { return (500+10*h)*cosDegrees(v) + 50 }), 1150 * math.Pi},
		"type B": {iesFile(typeB, steps(0, 90, 3), steps(-90, 90, 3), flood), 1000 * math.Pi},
		"type A": {iesFile(typeA, steps(-90, 90, 3), steps(-90, 90, 3), flood), 1000 * math.Pi},
	} {
		// The light is in a cube, whose faces are measured one by one.
		var lumens float64
		for _, wall := range []vec.Vec3{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}, {Z: 1}, {Z: -1}} {
			s := newStage(t, "cpu")
			s.Samples, s.MaxDepth = 16, 1
			s.Node(s.profiled(test.file))
			s.Place(g.Cube().InsideOut(), s.Material(g.Matte(0.5, 0.5, 0.5)))
			s.Orthographic(1, g.LookAt(vec.Vec3{}, wall))
			lumens += 4 * probe{half: 1}.mean(s.render())[1] * math.Pi / 0.5
		}
		if within := math.Abs(lumens/test.lumens-1) <= 0.01; !within {
			t.Errorf("%s gives %.1f lm, want %.1f", name, lumens, test.lumens)
		}
	}
}
