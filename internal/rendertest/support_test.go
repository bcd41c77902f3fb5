package rendertest

import (
	"image"
	"image/color"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/format/exr"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	"github.com/metatron-render/metatron/internal/tools/testenv"
)

func TestMain(m *testing.M) {
	// Any message of the validation layer then becomes the error of closing its device.
	if err := os.Setenv("METATRON_VALIDATE", "1"); err != nil {
		panic(err)
	}
	// Tests leave nothing in the user's cache of pipelines.
	if err := os.Setenv("METATRON_CACHE", "off"); err != nil {
		panic(err)
	}
	m.Run()
	if err := shared.close(); err != nil {
		panic(err)
	}
}

var listDevices = sync.OnceValues(metatron.Devices)

// needDevice skips a test unless there is a device of a kind, "vulkan" or "vulkan-bvh".
func needDevice(t *testing.T, kind string) {
	t.Helper()
	devices, err := listDevices()
	if err != nil {
		testenv.Missing(t, err.Error())
	}
	for _, d := range devices {
		if strings.HasPrefix(d.ID, kind+":") && len(d.Lacks) == 0 {
			return
		}
	}
	testenv.Missing(t, "no adapter can be the device "+kind)
}

func needVulkan(t *testing.T) {
	t.Helper()
	needDevice(t, "vulkan")
}

// onEachDevice runs a subtest for each kind of device.
func onEachDevice(t *testing.T, test func(t *testing.T, device string)) {
	t.Helper()
	onDevices(t, test, "cpu", "vulkan", "vulkan-bvh")
}

// onEachKernel is for what does not depend on how rays are traced. The two Vulkan devices share all the
// rest, and each scene costs them seconds of compiling.
func onEachKernel(t *testing.T, test func(t *testing.T, device string)) {
	t.Helper()
	onDevices(t, test, "cpu", "vulkan")
}

func onDevices(t *testing.T, test func(t *testing.T, device string), devices ...string) {
	t.Helper()
	for _, device := range devices {
		t.Run(device, func(t *testing.T) {
			if device != "cpu" {
				needDevice(t, device)
			}
			test(t, device)
		})
	}
}

// stage is a scene under construction, with the options that it is rendered by.
type stage struct {
	*g.Builder
	metatron.Options
	t      *testing.T
	folder string
}

func newStage(t *testing.T, device string) *stage {
	options := metatron.DefaultOptions()
	options.Width, options.Height, options.Samples = 16, 16, 128
	options.Environment, options.Filter, options.Device = "none", "box", device
	return &stage{g.New(), options, t, t.TempDir()}
}

func (s *stage) save() string {
	s.t.Helper()
	file := filepath.Join(s.folder, "scene.glb")
	if err := s.Save(file); err != nil {
		s.t.Fatal(err)
	}
	return file
}

func (s *stage) render() *metatron.Image {
	s.t.Helper()
	return render(s.t, s.save(), s.Options)
}

func render(t *testing.T, file string, options metatron.Options) *metatron.Image {
	t.Helper()
	img, err := shared.render(t.Context(), file, options)
	if err != nil {
		t.Fatal(err)
	}
	if img.Stats.Dropped > 0 {
		t.Errorf("%d paths were not finite", img.Stats.Dropped)
	}
	// A NaN would pass every test of the form "fail if the error is greater than".
	for _, plane := range append(slices.Collect(maps.Values(img.Layers)), img.Pix) {
		if slices.ContainsFunc(plane, func(v float32) bool { return !f32.IsFinite(v) }) {
			t.Fatal("the image holds a value that is not finite")
		}
	}
	return img
}

// renderLit is for tests that compare two images, which black ones would pass.
func renderLit(t *testing.T, file string, options metatron.Options) *metatron.Image {
	t.Helper()
	return wantLit(t, render(t, file, options))
}

func wantLit(t *testing.T, img *metatron.Image) *metatron.Image {
	t.Helper()
	if mean := (probe{half: 1}).mean(img); mean[1] < 0.01 {
		t.Fatalf("the image is black: its mean is %.4f", mean)
	}
	return img
}

// front looks down -Z at the square from -1 to 1.
func (s *stage) front() { s.Orthographic(1, g.Translate(0, 0, 5)) }

// speck looks at a tiny patch around the origin of a large floor of albedo ½ at z = 0.
func (s *stage) speck() {
	s.Orthographic(0.005, g.Translate(0, 0, 0.5))
	s.quad(g.Matte(0.5, 0.5, 0.5), g.Scale(50, 50, 1))
}

func (s *stage) quad(material g.Object, node ...g.Object) {
	s.Place(g.Quad(), s.Material(material), node...)
}

// quarters are the centres of the image's quarters, in reading order.
var quarters = [4][2]float64{{-0.5, 0.5}, {0.5, 0.5}, {-0.5, -0.5}, {0.5, -0.5}}

func inQuarter(i int) g.Object {
	return g.Translate(quarters[i][0], quarters[i][1], 0).With(g.Scale(0.5, 0.5, 1))
}

// sky lights the scene with a map, whose texels come from paint.
func (s *stage) sky(width, height int, paint func(x, y int) float32) {
	s.t.Helper()
	plane := make([]float32, width*height)
	for i := range plane {
		plane[i] = paint(i%width, i/width)
	}
	var file strings.Builder
	channels := []exr.Channel{{Name: "R", Pixels: plane}, {Name: "G", Pixels: plane}, {Name: "B", Pixels: plane}}
	if err := exr.Encode(&file, &exr.Image{Width: width, Height: height, Channels: channels}, 0); err != nil {
		s.t.Fatal(err)
	}
	s.Environment = filepath.Join(s.folder, "sky.exr")
	if err := os.WriteFile(s.Environment, []byte(file.String()), 0o666); err != nil {
		s.t.Fatal(err)
	}
}

// texels returns an image with the given width and colours.
func texels(width int, colors ...color.NRGBA) image.Image {
	img := image.NewNRGBA(image.Rect(0, 0, width, len(colors)/width))
	for i, c := range colors {
		img.SetNRGBA(i%width, i/width, c)
	}
	return img
}

var (
	nearest = g.Object{"magFilter": 9728}
	xAxis   = vec.V3(1, 0, 0)
	yAxis   = vec.V3(0, 1, 0)
)

// probe is the mean that a square of the image must have. x and y run from -1 to 1, right and up.
type probe struct {
	want       []float64 // R, G, B and perhaps A
	x, y, half float64
	tolerance  float64 // a share of the greatest wanted channel
}

func grey(v float64) []float64 { return []float64{v, v, v} }

func everywhere(want []float64) []probe { return []probe{{want: want, half: 1, tolerance: 0.01}} }

func around(x, y float64, want []float64) probe { return probe{want, x, y, 0.25, 0.01} }

func byQuarter(wants ...[]float64) (probes []probe) {
	for i, want := range wants {
		probes = append(probes, around(quarters[i][0], quarters[i][1], want))
	}
	return probes
}

func (p probe) mean(img *metatron.Image) []float64 {
	span := func(centre float64, size int) (int, int) {
		return int(math.Round((1 + centre - p.half) / 2 * float64(size))), int(math.Round((1 + centre + p.half) / 2 * float64(size)))
	}
	left, right := span(p.x, img.Width)
	top, bottom := span(-p.y, img.Height)
	if left >= right || top >= bottom {
		panic("the probe covers no pixel")
	}
	mean := make([]float64, 4)
	for y := top; y < bottom; y++ {
		for x := left; x < right; x++ {
			for c := range mean {
				mean[c] += float64(img.Pix[4*(y*img.Width+x)+c]) / float64((right-left)*(bottom-top))
			}
		}
	}
	return mean
}

func (p probe) check(t *testing.T, img *metatron.Image) {
	t.Helper()
	got := p.mean(img)[:len(p.want)]
	allowed := max(p.tolerance*max(p.want[0], p.want[1], p.want[2]), 0.001)
	for c := range got {
		if within := math.Abs(got[c]-p.want[c]) <= allowed; !within {
			t.Errorf("around (%v, %v) got %.4f, want %.4f", p.x, p.y, got, p.want)
			return
		}
	}
}

// closedForms are scenes whose pixels follow from a formula, by what they show.
type closedForms map[string]func(s *stage) []probe

func (cases closedForms) run(t *testing.T, device string) {
	for name, build := range cases {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newStage(t, device)
			probes := build(s)
			if len(probes) == 0 {
				t.Fatal("the case has no probe")
			}
			img := s.render()
			for _, p := range probes {
				p.check(t, img)
			}
		})
	}
}
