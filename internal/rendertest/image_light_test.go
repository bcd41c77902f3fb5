package rendertest

import (
	"image/color"
	"math"
	"testing"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// imageLight gives the scene, whose nodes are all in place, a cube map of 16 texels a side.
func (s *stage) imageLight(paint func(face, x, y int) color.NRGBA, light ...g.Object) {
	const extension, side = "EXT_lights_image_based", 16
	var faces []int
	for face := range 6 {
		colors := make([]color.NRGBA, side*side)
		for i := range colors {
			colors[i] = paint(face, i%side, i/side)
		}
		faces = append(faces, s.At("textures", s.Texture(texels(side, colors...))["index"].(int))["source"].(int))
	}
	last := s.Node()
	scene := g.Extension(extension, g.Object{"light": 0}).With(g.Object{"nodes": steps(0, float64(last), 1)})
	s.Root = g.Extension(extension, g.Object{"lights": []g.Object{g.Object{"specularImages": [][]int{faces}}.With(light...)}})
	s.Root["scenes"], s.Environment = []g.Object{scene}, "auto"
}

// rgbd is white with a radiance of 255/divisor.
func rgbd(divisor int) color.NRGBA { return color.NRGBA{255, 255, 255, uint8(divisor)} }

func TestImageBasedLight(t *testing.T) {
	numbered := func(face, _, _ int) color.NRGBA { return rgbd(240 / (face + 1)) }
	// sees looks along -Z, at one face of those.
	sees := func(face int, scale float64, change func(s *stage), light ...g.Object) func(s *stage) []probe {
		return func(s *stage) []probe {
			s.Perspective(60)
			s.imageLight(numbered, light...)
			change(s)
			return everywhere(grey(scale * float64(face+1) * 255 / 240))
		}
	}
	closedForms{
		"alpha divides":                sees(5, 1, func(*stage) {}),
		"the rotation turns a look-up": sees(1, 1, func(*stage) {}, g.Rotate(yAxis, 90)),
		"the options turn and scale it": sees(0, 6, func(s *stage) {
			s.EnvironmentRotation, s.EnvironmentIntensity = 90, 2
		}, g.Object{"intensity": 3}),
		"another environment replaces it": sees(0, 240.0/255, func(s *stage) { s.Environment = "1,1,1" }),
		"a pointer dims it": sees(5, 0.5, func(s *stage) {
			s.animate(pointerTo("/extensions/EXT_lights_image_based/lights/0/intensity"), "LINEAR", []float32{0, 1}, []float32{1, 0}, 0.5)
		}),
		"it turns upright with the scene": sees(5, 1, func(s *stage) { s.Up = "z" }),
		"it lights the scene beside a punctual light": func(s *stage) []probe {
			s.speck()
			s.Light("directional", 1, nil)
			s.imageLight(func(_, _, _ int) color.NRGBA { return color.NRGBA{128, 128, 128, 51} })
			return onFloor(1 + math.Pi*5*math.Pow(128.0/255, 2.2))
		},
	}.run(t, "cpu")
}

// The faces are painted by the direction of each texel, after the table of OpenGL's specification.
func TestImageBasedLightHasItsFacesTheRightWayUp(t *testing.T) {
	paint := func(face, x, y int) color.NRGBA {
		s, t := (float32(x)-7.5)/8, (7.5-float32(y))/8
		d := [6]vec.Vec3{vec.V3(1, -t, -s), vec.V3(-1, -t, s), vec.V3(s, 1, t), vec.V3(s, -1, -t), vec.V3(s, -t, 1), vec.V3(-s, -t, -1)}[face].Normalize()
		code := func(v float32) uint8 { return uint8(math.Round(255 * math.Pow(float64(v+1)/2, 1/2.2))) }
		return color.NRGBA{code(d.X), code(d.Y), code(d.Z), 255}
	}
	for _, d := range []vec.Vec3{vec.V3(6, 2, -3), vec.V3(-6, 2, -3), vec.V3(2, 6, -3), vec.V3(2, -6, -3), vec.V3(2, -3, 6), vec.V3(2, -3, -6)} {
		s := newStage(t, "cpu")
		s.Samples = 32
		s.Perspective(1, g.LookAt(vec.Vec3{}, d))
		s.imageLight(paint)
		probe{want: []float64{float64(d.X+7) / 14, float64(d.Y+7) / 14, float64(d.Z+7) / 14}, half: 1, tolerance: 0.02}.check(t, s.render())
	}
}

func TestPhotoKeepsTheFilesEnvironment(t *testing.T) {
	s := newStage(t, "cpu")
	s.Options = metatron.PhotoOptions()
	s.Width, s.Height, s.Samples, s.Device, s.Denoise = 16, 16, 4, "cpu", false
	s.Place(g.Cube(), s.Material(g.Matte(0.5, 0.5, 0.5)))
	s.imageLight(func(_, _, _ int) color.NRGBA { return color.NRGBA{G: 255, A: 255} })
	if mean := (probe{half: 0.25}).mean(s.render()); mean[1] < 0.2 || max(mean[0], mean[2]) > 0.1 {
		t.Errorf("under a green sky the cube is %.3f", mean)
	}
}
