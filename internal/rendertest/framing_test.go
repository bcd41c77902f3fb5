package rendertest

import (
	"image/color"
	"math"
	"strings"
	"testing"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// framedBall is the mean of an image that a ball of radiance 1 fills as the automatic camera should.
func framedBall() []probe {
	return []probe{{want: grey(math.Pi / 4 * 0.88 * 0.88), half: 1, tolerance: 0.02}}
}

func (s *stage) glowingBall(node ...g.Object) {
	s.Place(g.Sphere(32), s.Material(g.Glow(1, 1, 1)), node...)
}

// colouredWalls glow red towards +X, green towards +Y and blue towards +Z.
func (s *stage) colouredWalls() {
	s.quad(g.Glow(1, 0, 0), g.Translate(1, 0, 0), g.Rotate(yAxis, 90))
	s.quad(g.Glow(0, 1, 0), g.Translate(0, 1, 0), g.Rotate(xAxis, -90))
	s.quad(g.Glow(0, 0, 1), g.Translate(0, 0, 1))
}

// inMiddle allows for the noise of saturated colours.
func inMiddle(r, g, b float64) []probe { return []probe{{[]float64{r, g, b}, 0, 0, 0.5, 0.02}} }

func TestFramingIgnoresWhatCannotBeSeen(t *testing.T) {
	alpha := func(mode string, value float64) g.Object {
		return g.PBR(g.Object{"baseColorFactor": []float64{1, 1, 1, value}}).With(g.Object{"alphaMode": mode})
	}
	withCollider := func(collider func(s *stage) (g.Shape, g.Object)) func(s *stage) []probe {
		return func(s *stage) []probe {
			s.glowingBall()
			shape, material := collider(s)
			s.Place(shape, s.Material(material), g.Scale(5, 5, 5))
			return framedBall()
		}
	}
	closedForms{
		"alpha 0":                withCollider(func(*stage) (g.Shape, g.Object) { return g.Cube(), alpha("BLEND", 0) }),
		"alpha under its cutoff": withCollider(func(*stage) (g.Shape, g.Object) { return g.Cube(), alpha("MASK", 0.4) }),
		"vertex alpha 0": withCollider(func(*stage) (g.Shape, g.Object) {
			return g.Quad().WithColors(make([]vec.Vec4, 4)...), alpha("BLEND", 1)
		}),
		"a clear texture": withCollider(func(s *stage) (g.Shape, g.Object) {
			return g.Cube(), alpha("BLEND", 1).With(g.PBR(g.Object{"baseColorTexture": s.Texture(texels(1, color.NRGBA{R: 255}))}))
		}),
		"but a faint box is framed": func(s *stage) []probe {
			s.glowingBall()
			s.Place(g.Cube(), s.Material(alpha("BLEND", 0.001)), g.Scale(5, 5, 5))
			return []probe{{want: grey(0), x: 0.5, half: 0.125}}
		},
	}.run(t, "cpu")
}

func TestNodesAndDirectionsChooseWhatIsShown(t *testing.T) {
	closedForms{
		"a subject is framed with its descendants, in place of the file's camera": func(s *stage) []probe {
			s.Perspective(40, g.Translate(0, 0, 500))
			s.Child(s.Node(g.Name("group")), g.Object{"mesh": s.Mesh(g.Sphere(32), s.Material(g.Glow(1, 1, 1)))})
			s.glowingBall(g.Translate(100, 0, 0))
			s.Subject = []string{"group"}
			return framedBall()
		},
		"nodes are hidden by name and by index, and are not framed": func(s *stage) []probe {
			s.glowingBall(g.Translate(0, 9, 0))
			s.glowingBall(g.Name("twin"), g.Translate(9, 0, 0))
			s.glowingBall(g.Name("twin"), g.Scale(3, 3, 3))
			s.glowingBall()
			s.Hide = []string{"twin", "0"}
			return framedBall()
		},
		"a hidden light is off": func(s *stage) []probe {
			s.speck()
			s.Light("directional", 2*math.Pi, nil)
			s.Light("directional", 100, nil, g.Name("sun"))
			s.Hide = []string{"sun"}
			return everywhere(grey(1))
		},
		"from the front": func(s *stage) []probe {
			s.colouredWalls()
			s.ViewAngles = &[2]float64{0, 0}
			return inMiddle(0, 0, 1)
		},
		"from the right": func(s *stage) []probe {
			s.colouredWalls()
			s.ViewAngles = &[2]float64{90, 0}
			return inMiddle(1, 0, 0)
		},
		"from straight above": func(s *stage) []probe {
			s.colouredWalls()
			s.ViewAngles = &[2]float64{0, 90}
			return inMiddle(0, 1, 0)
		},
		"a turntable starts from the given direction": func(s *stage) []probe {
			s.colouredWalls()
			s.ViewAngles, s.Orbit = &[2]float64{-45, 0}, new(135.0)
			return []probe{{[]float64{1, 0, 0}, 0, 0, 0.25, 0.02}}
		},
		"with Z up, the file's +Z is on top": func(s *stage) []probe {
			s.colouredWalls()
			s.Up, s.ViewAngles = "z", &[2]float64{0, 90}
			return inMiddle(0, 0, 1)
		},
		"and its +Y is at the back": func(s *stage) []probe {
			s.colouredWalls()
			s.Up, s.ViewAngles = "z", &[2]float64{180, 0}
			return inMiddle(0, 1, 0)
		},
	}.run(t, "cpu")
}

func TestBadNodesAndDirectionsAreExplained(t *testing.T) {
	for want, set := range map[string]func(o *metatron.Options){
		`scene.glb: hide: no node "Wheal"; did you mean "Wheel"?`:         func(o *metatron.Options) { o.Hide = []string{"Wheal"} },
		`subject: no node "whee"; did you mean "Wheel" or "Spare wheel"?`: func(o *metatron.Options) { o.Subject = []string{"whee"} },
		`no node "2"; metatron info lists the file's 2 nodes`:             func(o *metatron.Options) { o.Hide = []string{"2"} },
		`scene.glb: subject: there is nothing to see at ["Spare wheel"]`:  func(o *metatron.Options) { o.Subject = []string{"Spare wheel"} },
		`hide needs a node's name or index, not ""`:                       func(o *metatron.Options) { o.Hide = []string{""} },
		`up must be y or z, not "x"`:                                      func(o *metatron.Options) { o.Up = "x" },
		`elevation must be from -90 to 90`:                                func(o *metatron.Options) { o.ViewAngles = &[2]float64{0, 91} },
		`aims the automatic camera`:                                       func(o *metatron.Options) { o.Camera, o.Subject = "0", []string{"Wheel"} },
	} {
		s := newStage(t, "cpu")
		s.glowingBall(g.Name("Wheel"))
		s.Node(g.Name("Spare wheel"))
		set(&s.Options)
		if _, err := metatron.Render(t.Context(), s.save(), s.Options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
