package rendertest

import (
	"image/color"
	"strings"
	"testing"

	"github.com/metatron-render/metatron"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func TestAShrunkTextureKeepsItsMeanInEachEncoding(t *testing.T) {
	s := newStage(t, "cpu")
	s.front()
	black, white := color.NRGBA{A: 255}, color.NRGBA{255, 255, 255, 255}
	checker := s.Texture(texels(2, black, white, white, black))
	// The roughness reads the same image as linear values.
	s.quad(g.Glow(1, 1, 1).With(g.PBR(g.Object{"metallicRoughnessTexture": checker}), g.Object{"emissiveTexture": checker}))
	s.MaxTextureSize = 1
	img := s.render()
	for _, p := range byQuarter(grey(0.5), grey(0.5), grey(0.5), grey(0.5)) {
		p.check(t, img)
	}
}

func TestATextureWithoutASourceCountsAsMissing(t *testing.T) {
	s := newStage(t, "cpu")
	s.front()
	s.quad(g.Glow(0.5, 0.5, 0.5).With(g.Object{"emissiveTexture": g.Object{"index": s.Add("textures")}}))
	if _, err := metatron.Render(t.Context(), s.save(), s.Options); err == nil || !strings.Contains(err.Error(), "textures[0] has no image in a supported format; --allow-missing") {
		t.Errorf("got %v", err)
	}
	var warnings []string
	s.AllowMissing, s.Warn = true, func(message string) { warnings = append(warnings, message) }
	everywhere(grey(0.5))[0].check(t, s.render())
	if len(warnings) != 1 || !strings.Contains(warnings[0], "textures[0]: it has no image") {
		t.Errorf("got the warnings %q", warnings)
	}
}
