package rendertest

import (
	"strings"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

var (
	paper      = g.Matte(0.8, 0.8, 0.8)
	bothSides  = g.Object{"doubleSided": true}
	turnedAway = g.Rotate(vec.V3(0, 1, 0), 180)
)

// blankScenes start under a white sky, with a camera at z = 5 that looks at the origin.
var blankScenes = map[string]struct {
	build func(s *stage)
	want  string // in the cause; empty if the picture needs none
}{
	"a lit cube":  {func(s *stage) { s.Place(g.Cube(), s.Material(paper)) }, ""},
	"a thin wire": {func(s *stage) { s.quad(paper, g.Scale(0.02, 1, 1)) }, ""},
	"an unlit quad": {func(s *stage) {
		s.quad(paper.With(g.Extension("KHR_materials_unlit", g.Object{})))
	}, ""},
	"a small lit quad in the dark": {func(s *stage) {
		s.quad(paper, g.Scale(0.2, 0.2, 1))
		s.Light("point", 1, nil, g.Translate(0, 0, 1))
		s.Environment = "none"
	}, ""},
	"smoke": {func(s *stage) {
		s.Place(g.Cube(), s.Material(g.Extension("METATRON_materials_medium", g.Object{"absorption": grey(1)})))
	}, ""},

	"no geometry": {func(*stage) {}, "no geometry"},
	"back faces":  {func(s *stage) { s.quad(paper, turnedAway) }, "only back faces are in view"},
	"back faces over a ground": {func(s *stage) {
		s.quad(paper, turnedAway)
		s.Ground, s.Backdrop = "shadow", "white"
	}, "only back faces are in view"},
	"inside a single-sided cube": {func(s *stage) { s.Place(g.Cube(), s.Material(paper), g.Scale(9, 9, 9)) }, "inside a single-sided mesh"},
	"alpha 0": {func(s *stage) {
		s.quad(g.Object{"alphaMode": "BLEND"}.With(g.PBR(g.Object{"baseColorFactor": []float64{1, 1, 1, 0}})))
	}, "everything in view is invisible"},
	"behind the camera": {func(s *stage) { s.quad(paper, g.Translate(0, 2, 8)) }, "behind it; the scene's middle is at 0,2,8"},
	"to the side":       {func(s *stage) { s.quad(paper, g.Translate(9, 0, 0)) }, "outside its field of view"},
	"a speck":           {func(s *stage) { s.quad(paper, g.Scale(1e-4, 1e-4, 1)) }, "too small to see"},
	"past the far plane": {func(s *stage) {
		s.quad(paper)
		s.At("cameras", 0)["perspective"].(g.Object)["zfar"] = 3
	}, "far plane, at 3"},
	"before the near plane": {func(s *stage) {
		s.quad(paper)
		s.At("cameras", 0)["perspective"].(g.Object)["znear"] = 7
	}, "near plane, at 7"},

	"a room from outside": {func(s *stage) { s.Place(g.Cube().InsideOut(), s.Material(paper)) }, "inside of a closed shell"},
	"a room with a lit sign outside": {func(s *stage) {
		s.Place(g.Cube().InsideOut(), s.Material(paper))
		s.quad(paper, g.Scale(0.3, 0.3, 1), g.Translate(0, 0, 1.2))
	}, "most of what is in view is black: it is the inside of a closed shell"},
	"a room from inside":         {func(s *stage) { s.Place(g.Cube().InsideOut(), s.Material(paper), g.Scale(9, 9, 9)) }, "in a closed room"},
	"inside a double-sided cube": {func(s *stage) { s.Place(g.Cube(), s.Material(paper, bothSides), g.Scale(9, 9, 9)) }, "inside a closed mesh"},
	"black paint":                {func(s *stage) { s.quad(g.Matte(0, 0, 0)) }, "its materials are black"},
	"depth 0": {func(s *stage) {
		s.quad(paper)
		s.MaxDepth = 0
	}, "--max-depth 0"},
	"no lights": {func(s *stage) {
		s.quad(paper)
		s.Environment = "none"
	}, "no lights and no environment"},
	"a light behind": {func(s *stage) {
		s.quad(paper)
		s.Light("point", 9, nil, g.Translate(0, 0, -2))
		s.Environment = "none"
	}, "no light shines on it"},
	"a light in a box": {func(s *stage) {
		s.quad(paper)
		s.Place(g.Cube(), s.Material(paper), g.Translate(6, 0, 4))
		s.Light("point", 9, nil, g.Translate(6, 0, 4))
		s.Environment = "none"
	}, "all in shadow"},
	"a mirror under a point light": {func(s *stage) {
		s.quad(g.Metal(1, 1, 1, 0))
		s.Light("point", 9, nil, g.Translate(8, 0, 1))
		s.Environment = "none"
	}, "mirrors or glass"},
}

func checkExplanation(t *testing.T, device, name string) {
	t.Run(name, func(t *testing.T) {
		s, c := newStage(t, device), blankScenes[name]
		s.Perspective(40, g.Translate(0, 0, 5))
		s.Width, s.Height, s.Samples, s.Filter, s.Environment = 32, 32, 4, "gaussian", "1,1,1"
		c.build(s)
		var got string
		s.Explain = func(cause string) { got = cause }
		if s.render(); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("the cause is %q, want %q", got, c.want)
		}
	})
}

func TestABlankImageIsExplainedByItsCause(t *testing.T) {
	for name := range blankScenes {
		checkExplanation(t, "cpu", name)
	}
}

func TestABlankImageFromAGPUIsExplainedToo(t *testing.T) {
	needVulkan(t)
	checkExplanation(t, "vulkan", "back faces")
	checkExplanation(t, "vulkan", "a room from outside")
}
