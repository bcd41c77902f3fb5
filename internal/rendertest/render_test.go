package rendertest

import (
	"bytes"
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/metatron-render/metatron"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

const showcase = "../../testdata/showcase.glb"

func small(device string) metatron.Options {
	options := metatron.DefaultOptions()
	options.Width, options.Height, options.Samples, options.Device = 60, 34, 8, device
	return options
}

func TestSameSeedGivesSameBytes(t *testing.T) {
	onEachDevice(t, func(t *testing.T, device string) {
		files := func(threads int, seed uint64) []byte {
			options := small(device)
			options.Threads, options.Seed = threads, seed
			img := renderLit(t, showcase, options)
			var out bytes.Buffer
			if err := errors.Join(img.WriteEXR(&out, metatron.EXROptions{}), img.WritePNG(&out, metatron.Display{})); err != nil {
				t.Fatal(err)
			}
			return out.Bytes()
		}
		if !bytes.Equal(files(1, 7), files(5, 7)) {
			t.Error("two renders differ")
		}
	})
}

func TestEveryBitOfTheSeedCounts(t *testing.T) {
	options := small("cpu")
	first := renderLit(t, showcase, options)
	for _, options.Seed = range []uint64{1, 1 << 40} {
		if slices.Equal(first.Pix, renderLit(t, showcase, options).Pix) {
			t.Errorf("seed %d gives the pixels of seed 0", options.Seed)
		}
	}
}

// With one seed the devices follow the same paths, but for those that rounding sends another way. So
// they must be far closer to each other than two seeds are.
func TestDevicesAgree(t *testing.T) {
	needVulkan(t)
	distance := func(a, b *metatron.Image) (sum float64) {
		for i := range a.Pix {
			sum += math.Abs(float64(a.Pix[i]-b.Pix[i])) / float64(0.1+max(a.Pix[i], b.Pix[i], 0))
		}
		return sum
	}
	reseeded := small("cpu")
	reseeded.Seed = 1
	cpu := renderLit(t, showcase, small("cpu"))
	noise := distance(cpu, renderLit(t, showcase, reseeded))
	for _, device := range []string{"vulkan", "vulkan-bvh"} {
		if apart := distance(cpu, renderLit(t, showcase, small(device))); apart > noise/10 {
			t.Errorf("cpu and %s are %.2f apart, and two seeds %.2f", device, apart, noise)
		}
	}
}

func TestWhiteHasNoColourNoise(t *testing.T) {
	s := newStage(t, "cpu")
	s.Environment, s.Samples = "1,1,1", 1
	for i, value := range s.render().Pix {
		if math.Abs(float64(value)-1) > 1e-6 {
			t.Fatalf("channel %d of pixel %d is %v after one sample", i%4, i/4, value)
		}
	}
}

func TestCancellingStopsTheRender(t *testing.T) {
	onEachDevice(t, func(t *testing.T, device string) {
		ctx, cancel := context.WithCancel(t.Context())
		options := small(device)
		options.Samples, options.Progress = 1<<24, func(float64) { cancel() }
		img, err := metatron.Render(ctx, showcase, options)
		if img != nil || !errors.Is(err, context.Canceled) || errors.Is(err, metatron.ErrDevice) {
			t.Errorf("got the error %v", err)
		}
	})
}

func TestProgressRisesToOneAndStatsAddUp(t *testing.T) {
	onEachDevice(t, func(t *testing.T, device string) {
		s := newStage(t, device)
		s.Width, s.Height, s.Samples = 21, 10, 70
		s.speck()
		s.Light("directional", 1, nil)
		var shares []float64
		s.Progress = func(done float64) { shares = append(shares, done) }
		stats := s.render().Stats
		if !slices.IsSorted(shares) || shares[len(shares)-1] != 1 {
			t.Errorf("progress went %v", shares)
		}
		// Each path is a camera ray, a shadow ray, and a ray that leaves the floor.
		if stats.Paths != 21*10*70 || stats.Rays != 3*stats.Paths || !strings.HasPrefix(stats.Device, device) || stats.Memory.Scene == 0 {
			t.Errorf("stats are %+v", stats)
		}
	})
}

func TestSizeFollowsTheCamera(t *testing.T) {
	for name, test := range map[string]struct {
		aspect              float64
		width, height       int
		wantWidth, wantHigh int
	}{
		"4:3 without an aspect": {0, 0, 0, 1024, 768},
		"the camera's aspect":   {8, 0, 0, 1024, 128},
		"width alone":           {2, 30, 0, 30, 15},
		"height alone":          {2, 0, 30, 60, 30},
	} {
		t.Run(name, func(t *testing.T) {
			s := newStage(t, "cpu")
			s.Width, s.Height, s.Samples = test.width, test.height, 1
			if s.Perspective(40); test.aspect != 0 {
				s.At("cameras", 0)["perspective"].(g.Object)["aspectRatio"] = test.aspect
			}
			if img := s.render(); img.Width != test.wantWidth || img.Height != test.wantHigh {
				t.Errorf("the image is %dx%d", img.Width, img.Height)
			}
		})
	}
}

func TestSceneWithNoCameraOrLightIsFramedAndLit(t *testing.T) {
	for _, size := range []float64{1e-4, 1, 1e5} {
		s := newStage(t, "cpu")
		s.Width, s.Height, s.Samples, s.Environment, s.Transparent = 64, 48, 4, "auto", true
		s.Place(g.Cube(), s.Material(g.Matte(0.8, 0.8, 0.8)), g.Scale(size, 2*size, size), g.Translate(9*size, 0, -5*size))
		img := s.render()
		top, bottom := img.Height, 0
		for i := range img.Width * img.Height {
			if img.Pix[4*i+3] > 0 {
				top, bottom = min(top, i/img.Width), max(bottom, i/img.Width)
			}
		}
		centre := probe{half: 0.125}.mean(img)
		if top < 1 || top > 4 || bottom < 43 || bottom > 46 || centre[3] < 1-1e-9 || centre[1] < 0.3 || centre[1] > 1 {
			t.Errorf("at size %g the box covers rows %d to %d, and its middle is %.2f", size, top, bottom, centre)
		}
	}
}
