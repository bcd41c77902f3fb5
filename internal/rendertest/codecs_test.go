package rendertest

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/metatron-render/metatron"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// meanDifference returns the mean absolute difference of two images, over the first one's mean.
func meanDifference(a, b *metatron.Image) float64 {
	var difference, sum float64
	for i := range a.Pix {
		if i%4 != 3 {
			difference, sum = difference+math.Abs(float64(a.Pix[i]-b.Pix[i])), sum+float64(a.Pix[i])
		}
	}
	return difference / sum
}

func TestCompressedModelsRenderLikeTheirOriginal(t *testing.T) {
	options := small("cpu")
	options.Samples, options.Transparent = 64, true
	plain := renderLit(t, "../../testdata/compressed/plain.glb", options)
	files, _ := filepath.Glob("../../testdata/compressed/*.glb")
	for _, file := range files {
		if got := meanDifference(plain, render(t, file, options)); got > 0.01 {
			t.Errorf("%s differs by %.1f%%", file, 100*got)
		}
	}
	if len(files) < 5 {
		t.Errorf("only %q were found", files)
	}
}

func TestCompressedTexturesRenderLikeTheirOriginal(t *testing.T) {
	show := func(file, extension string) *metatron.Image {
		data, err := os.ReadFile("../format/bitmap/testdata/" + file)
		if err != nil {
			t.Fatal(err)
		}
		s := newStage(t, "cpu")
		s.front()
		texture := g.Object{"source": s.Add("images", g.Object{"bufferView": s.View(data)})}
		if extension != "" {
			texture, s.Root = g.Extension(extension, texture), g.Object{"extensionsRequired": []string{extension}}
		}
		s.quad(g.Glow(1, 1, 1).With(g.Object{"emissiveTexture": g.Object{"index": s.Add("textures", texture)}}))
		return s.render()
	}
	plain := wantLit(t, show("patches.png", ""))
	for file, test := range map[string]struct {
		extension string
		loss      float64
	}{
		"patches-lossless.webp": {"EXT_texture_webp", 0},
		"patches-lossy.webp":    {"EXT_texture_webp", 0.05},
		"patches-uastc.ktx2":    {"KHR_texture_basisu", 0.03},
		"patches-etc1s.ktx2":    {"KHR_texture_basisu", 0.08},
	} {
		if got := meanDifference(plain, show(file, test.extension)); got > test.loss {
			t.Errorf("%s differs by %.1f%%", file, 100*got)
		}
	}
}
