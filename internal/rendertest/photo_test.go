package rendertest

import (
	"image"
	"image/color"
	"math"
	"slices"
	"testing"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func newPhoto(t *testing.T) *stage {
	t.Parallel()
	s := newStage(t, "cpu")
	s.Options = metatron.PhotoOptions()
	s.Width, s.Height, s.Samples, s.Device = 48, 48, 16, "cpu"
	return s
}

// picture is a developed photo.
type picture struct {
	*image.NRGBA
	t *testing.T
}

func develop(t *testing.T, img *metatron.Image) picture {
	t.Helper()
	developed, err := img.Develop(img.DefaultDisplay())
	if err != nil {
		t.Fatal(err)
	}
	return picture{developed, t}
}

func (s *stage) photograph() picture { return develop(s.t, s.render()) }

// at returns the pixel at a point whose coordinates run from -1 to 1, right and up.
func (p picture) at(x, y float64) color.NRGBA {
	return p.NRGBAAt(int((1+x)/2*float64(p.Rect.Dx()-1)+0.5), int((1-y)/2*float64(p.Rect.Dy()-1)+0.5))
}

func (p picture) wantGreen(what string, x, y float64, lo, hi uint8) {
	p.t.Helper()
	if got := p.at(x, y).G; got < lo || got > hi {
		p.t.Errorf("%s has the level %d, want %d to %d", what, got, lo, hi)
	}
}

// redShare returns the share of the pixels that are clearly red.
func (p picture) redShare() (share float64) {
	for pixel := range slices.Chunk(p.Pix, 4) {
		if pixel[0] > 100 && pixel[0]/3*2 > pixel[1] {
			share += 4 / float64(len(p.Pix))
		}
	}
	return share
}

func (s *stage) redBall(node ...g.Object) {
	s.Place(g.Sphere(16), s.Material(g.Matte(0.8, 0.05, 0.05)), node...)
}

func TestPhotoTellsTheFacesOfAWhiteCubeApartAndFromTheBackdrop(t *testing.T) {
	for name, azimuth := range map[string]float64{"from the front": 45, "from behind": 225} {
		t.Run(name, func(t *testing.T) {
			s := newPhoto(t)
			s.Place(g.Cube(), s.Material(g.Matte(1, 1, 1)))
			s.ViewAngles = &[2]float64{azimuth, 35}
			p := s.photograph()
			top, left, right := int(p.at(0, 0.45).G), int(p.at(-0.35, -0.2).G), int(p.at(0.35, -0.2).G)
			if top > 248 || top < 220 || top-left < 6 || left-right < 30 {
				t.Errorf("the top is %d, the left %d and the right %d", top, left, right)
			}
		})
	}
}

func TestPhotoOutlinesChrome(t *testing.T) {
	s := newPhoto(t)
	s.Place(g.Sphere(32), s.Material(g.Metal(1, 1, 1, 0)))
	p := s.photograph()
	p.wantGreen("the left of the ball", -0.6, 0.35, 0, 110)
	p.wantGreen("the right of the ball", 0.6, 0.35, 0, 110)
}

func TestPhotoKeepsDarkThingsDark(t *testing.T) {
	s := newPhoto(t)
	s.Place(g.Sphere(16), s.Material(g.Plastic(0.03, 0.03, 0.03, 0.8)))
	s.photograph().wantGreen("black plastic", 0, 0, 15, 80)
}

func TestPhotoShadowEndsBeforeTheEdge(t *testing.T) {
	s := newPhoto(t)
	s.Place(g.Cube(), s.Material(g.Matte(0.1, 0.1, 0.1)))
	s.Width, s.Height = 64, 64
	p := s.photograph()
	p.wantGreen("the ground beside the cube", 0.72, -0.5, 60, 240)
	for i := range 64 {
		for _, edge := range []color.NRGBA{p.NRGBAAt(i, 0), p.NRGBAAt(i, 63), p.NRGBAAt(0, i), p.NRGBAAt(63, i)} {
			if edge != (color.NRGBA{255, 255, 255, 255}) {
				t.Fatalf("pixel %d of an edge is %v", i, edge)
			}
		}
	}
}

func TestPhotoIsNotShrunkBySpecksOrFloors(t *testing.T) {
	floor := g.Matte(0.5, 0.5, 0.5)
	for name, test := range map[string]struct {
		add    func(s *stage)
		framed bool
	}{
		"nothing else":      {func(*stage) {}, true},
		"a speck far below": {func(s *stage) { s.quad(floor, g.Translate(30, -500, 0), g.Scale(0.01, 0.01, 0.01)) }, true},
		"a floor": {func(s *stage) {
			s.quad(floor, g.Translate(0, -1, 0), g.Rotate(xAxis, -90), g.Scale(1000, 1000, 1))
		}, true},
		"a slab and a speck": {func(s *stage) {
			s.Place(g.Cube(), s.Material(floor), g.Translate(0, -1.1, 0), g.Scale(20, 0.1, 20))
			s.quad(floor, g.Translate(0, 9, 0), g.Scale(0.01, 0.01, 0.01))
		}, true},
		"but a tray counts": {func(s *stage) {
			s.Place(g.Cube(), s.Material(floor), g.Translate(0, -1.1, 0), g.Scale(2.5, 0.1, 2.5))
		}, false},
		"and so does a thin aerial": {func(s *stage) {
			s.Place(g.Cube(), s.Material(floor), g.Translate(0, 3, 0), g.Scale(0.001, 2, 0.001))
		}, false},
	} {
		t.Run(name, func(t *testing.T) {
			s := newPhoto(t)
			s.redBall()
			test.add(s)
			share, whole := s.photograph().redShare(), math.Pi/4*0.8*0.8
			if test.framed && math.Abs(share/whole-1) > 0.1 || !test.framed && (share > whole/2 || share == 0) {
				t.Errorf("the ball covers %.3f of the picture, and %.3f when it alone is framed", share, whole)
			}
		})
	}
}

func TestPhotoLightsAClosedRoomFromEverySide(t *testing.T) {
	s := newPhoto(t)
	s.Place(g.Cube().InsideOut(), s.Material(g.Matte(0.8, 0.8, 0.8)))
	s.redBall(g.Scale(0.3, 0.3, 0.3))
	for _, angle := range []float64{0, 170} {
		s.Orbit = &angle
		p := s.photograph()
		p.wantGreen("a wall", 0.25, 0.3, 130, 248)
		if share := p.redShare(); share < 0.01 {
			t.Errorf("at %v degrees the ball covers %v of the picture", angle, share)
		}
	}
}

func TestPhotoGivesAModelWithALampTheStudio(t *testing.T) {
	for name, light := range map[string]func(s *stage){
		"a small lamp behind it": func(s *stage) { s.Light("point", 0.1, nil, g.Translate(0, 0.5, -1.2)) },
		"a sun in lux":           func(s *stage) { s.Light("directional", 1e5, nil, g.LookAt(vec.V3(-1, 1, 2), vec.Vec3{})) },
		"a camera and a logo": func(s *stage) {
			s.Perspective(28, g.LookAt(vec.V3(2.3, 1.6, 4.5), vec.Vec3{}))
			s.quad(g.Glow(1, 1, 1), g.Translate(0, 0, 1.01), g.Scale(0.05, 0.05, 1))
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := newPhoto(t)
			s.Place(g.Sphere(16), s.Material(g.Matte(0.5, 0.5, 0.5)))
			light(s)
			p := s.photograph()
			p.wantGreen("the lit side", -0.3, 0.3, 150, 240)
			p.wantGreen("the far side", 0.65, 0, 50, 200)
			p.wantGreen("the backdrop", -1, 1, 255, 255)
		})
	}
}

func TestPhotoShowsAStagedFileAsItsAuthorLitIt(t *testing.T) {
	for name, light := range map[string]func(s *stage){
		"a point light": func(s *stage) { s.Light("point", 5000, nil, g.Translate(1, 3, 5)) },
		"a panel":       func(s *stage) { s.quad(g.Glow(9, 9, 9), g.Translate(1, 1, 7), g.Rotate(yAxis, 180)) },
	} {
		t.Run(name, func(t *testing.T) {
			s := newPhoto(t)
			s.Perspective(40, g.Translate(0, 0, 5))
			s.Place(g.Sphere(16), s.Material(g.Matte(0.5, 0.5, 0.5)))
			light(s)
			img := s.render()
			plain := metatron.DefaultOptions()
			plain.Width, plain.Height, plain.Device, plain.Environment = s.Width, s.Height, "cpu", "none"
			whole := probe{half: 1, tolerance: 0.02}
			whole.want = whole.mean(renderLit(t, s.save(), plain))
			whole.check(t, img)
			p := develop(t, img)
			p.wantGreen("the ball", 0, 0, 120, 240)
			p.wantGreen("the background", -1, 1, 0, 0)
		})
	}
}

func TestPhotoKeepsTheTexelsOfAnUnlitModel(t *testing.T) {
	s := newPhoto(t)
	colors := []color.NRGBA{{255, 255, 255, 255}, {128, 128, 128, 255}, {60, 50, 40, 255}, {200, 150, 120, 255}}
	s.front()
	s.quad(g.PBR(g.Object{"baseColorTexture": s.Texture(texels(2, colors...), nearest)}).With(g.Extension("KHR_materials_unlit", g.Object{})))
	p := s.photograph()
	for i, want := range colors {
		got := p.at(quarters[i][0], quarters[i][1])
		for _, difference := range []int{int(got.R) - int(want.R), int(got.G) - int(want.G), int(got.B) - int(want.B)} {
			if difference < -2 || difference > 2 {
				t.Errorf("texel %v became %v", want, got)
			}
		}
	}
}

func TestPhotoHasOneExposureForASequence(t *testing.T) {
	s := newPhoto(t)
	// One side is a lamp, so frames that were metered on their own would differ by many stops.
	s.quad(g.Glow(50, 50, 50))
	s.quad(g.Matte(0.5, 0.5, 0.5), g.Translate(0, 0, -0.01), g.Rotate(yAxis, 180))
	s.Width, s.Height, s.Samples = 8, 8, 2
	file := s.save()
	var renderer metatron.Renderer
	defer func() { _ = renderer.Close() }()
	var displays []metatron.Display
	for i, angle := range []float64{0, 180} {
		s.Orbit, s.Seed = &angle, uint64(i)
		img, err := renderer.Render(t.Context(), file, s.Options)
		if err != nil {
			t.Fatal(err)
		}
		alone := renderLit(t, file, s.Options)
		if !slices.Equal(alone.Pix, img.Pix) {
			t.Errorf("the frame at %v degrees differs when it is rendered alone", angle)
		}
		displays = append(displays, img.DefaultDisplay(), alone.DefaultDisplay())
	}
	if len(slices.Compact(displays)) != 1 || displays[0].Exposure > -4 {
		t.Errorf("got the displays %v", displays)
	}
}

func TestPhotoSamplesOpenGroundSparselyAndKeepsItsShadow(t *testing.T) {
	onEachKernel(t, func(t *testing.T, device string) {
		s := newPhoto(t)
		s.redBall()
		s.Width, s.Height, s.Device = 1024, 48, device
		sparse := s.render()
		s.Noise, s.Denoise, s.Device = 0, false, "cpu"
		dense := s.render()
		if 3*sparse.Stats.Paths > dense.Stats.Paths {
			t.Errorf("%d paths, against %d", sparse.Stats.Paths, dense.Stats.Paths)
		}
		whole := probe{half: 1}
		got, want := whole.mean(sparse)[3], whole.mean(dense)[3]
		if within := math.Abs(got/want-1) < 0.05; !within {
			t.Errorf("the mean alpha is %v, want %v", got, want)
		}
	})
}
