package scene

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func saved(t *testing.T, b *g.Builder) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), "scene.gltf")
	if err := b.Save(file); err != nil {
		t.Fatal(err)
	}
	return file
}

// sets is a pointer, and the two values that it goes between.
type sets struct {
	pointer string
	values  any
}

func addAnimation(b *g.Builder, name string, seconds float32, curves ...sets) {
	var channels, samplers []g.Object
	for i, c := range curves {
		target := g.Object{"path": "pointer"}.With(g.Extension("KHR_animation_pointer", g.Object{"pointer": c.pointer}))
		channels = append(channels, g.Object{"sampler": i, "target": target})
		samplers = append(samplers, g.Object{"input": b.Accessor([]float32{0, seconds}), "output": b.Accessor(c.values)})
	}
	b.Add("animations", g.Object{"name": name, "channels": channels, "samplers": samplers})
}

func TestAnimationsPlayTogether(t *testing.T) {
	b := g.New()
	b.Place(g.Quad(), g.NoMaterial)
	b.Place(g.Quad(), g.NoMaterial)
	addAnimation(b, "walk", 1, sets{"/nodes/0/translation", []vec.Vec3{{}, {X: 1}}})
	addAnimation(b, "run, fast", 1, sets{"/nodes/0/translation", []vec.Vec3{{}, {X: 3}}})
	addAnimation(b, "wave", 4, sets{"/nodes/1/translation", []vec.Vec3{{}, {X: 8}}})
	file := saved(t, b)
	var loader Loader
	for choice, want := range map[string]struct {
		x      [2]float32
		end    float64
		advice string
	}{
		"":           {[2]float32{1, 0}, 1, `only animation 0 "walk" plays, but 2 "wave" moves other things; --animation all plays them together`},
		"walk":       {[2]float32{1, 0}, 1, ""},
		"run, fast":  {[2]float32{3, 0}, 1, ""},
		"wave, walk": {[2]float32{1, 2}, 4, ""},
		"1,0":        {[2]float32{1, 0}, 1, `animations 1 "run, fast" and 0 "walk" move the same things, and there the later one wins`},
		"all":        {[2]float32{3, 2}, 4, `animations 0 "walk" and 1 "run, fast" move the same things, and there the later one wins`},
	} {
		s, err := loader.Load(t.Context(), file, Options{Animated: true, Time: 1, Animation: choice, Environment: "none"})
		if err != nil {
			t.Fatal(err)
		}
		instances := s.root.World.Instances
		x := [2]float32{instances.At(0).ToWorld.Translation().X, instances.At(1).ToWorld.Translation().X}
		advice := strings.TrimPrefix(strings.Join(s.Advice(View{}), "\n"), file+": ")
		survey, err := s.Survey(t.Context(), View{})
		if x != want.x || advice != want.advice || survey.End != want.end || err != nil || s.Warnings() != nil {
			t.Errorf("%q: at %v until %v s, with advice %q, warnings %q and error %v", choice, x, survey.End, advice, s.Warnings(), err)
		}
	}
	for choice, want := range map[string]string{"walk,fly": `no animation "fly"`, "walk,": "an empty item"} {
		if _, err := loader.Load(t.Context(), file, Options{Animated: true, Animation: choice}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v", choice, err)
		}
	}
}

// posed returns the builder of a scene at the end of its animation.
func posed(t *testing.T, b *g.Builder) (*builder, error) {
	t.Helper()
	s, err := new(Loader).Load(t.Context(), saved(t, b), Options{Environment: "none"})
	if err != nil {
		t.Fatal(err)
	}
	return s.asset.newBuilder(Options{Animated: true, Time: 1})
}

func TestPointerSetsOneWeight(t *testing.T) {
	for name, test := range map[string]struct {
		mesh, node any
		want       []float32
	}{
		"of none":       {nil, nil, []float32{0, 1}},
		"of the mesh's": {[]float32{0.5, 0}, nil, []float32{0.5, 1}},
		"of the node's": {[]float32{0.5, 0}, []float32{0.25, 0}, []float32{0.25, 1}},
	} {
		b := g.New()
		target := g.Object{"POSITION": b.Accessor(g.Quad().Positions)}
		primitive := b.Primitive(g.Quad(), g.NoMaterial).With(g.Object{"targets": []g.Object{target, target}})
		b.Node(g.Object{"mesh": b.Add("meshes", g.Object{"primitives": []g.Object{primitive}, "weights": test.mesh}), "weights": test.node})
		addAnimation(b, "", 1, sets{"/nodes/0/weights/1", []float32{0, 1}})
		pose, err := posed(t, b)
		if err != nil {
			t.Fatal(err)
		}
		if got := pose.doc.Nodes[0].Weights; !slices.Equal(got, test.want) || slices.Contains(pose.asset.doc.Nodes[0].Weights, 1) {
			t.Errorf("%s: the weights are %v, and at rest %v", name, got, pose.asset.doc.Nodes[0].Weights)
		}
	}
}

func TestValuesAreCheckedAfterAllChannels(t *testing.T) {
	const spot = "/extensions/KHR_lights_punctual/lights/0/spot/"
	for outer, want := range map[float32]string{1.4: "", 0.9: "innerConeAngle 1.2 is not between 0 and outerConeAngle 0.9"} {
		b := g.New()
		b.Light("spot", 1, nil)
		addAnimation(b, "", 1, sets{spot + "innerConeAngle", []float32{1, 1.2}}, sets{spot + "outerConeAngle", []float32{1.1, outer}})
		if _, err := posed(t, b); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestOnlyInvalidPointersWarn(t *testing.T) {
	scalars, vectors := []float32{0, 1}, []vec.Vec3{{X: 1}, {X: 2}}
	for _, test := range []struct {
		sets
		warns bool
	}{
		{sets{"/nodes/0/translation", vectors}, false},
		{sets{"/nodes/0/scale", vectors}, true}, // it has a matrix
		{sets{"/nodes/0/extras/speed", scalars}, false},
		{sets{"/nodes/0/extensions/KHR_node_selectability/selectable", scalars}, false},
		{sets{"/materials/0/occlusionTexture/strength", scalars}, false},
		{sets{"/materials/0/emisiveFactor", vectors}, true},
		{sets{"/nodes/0/weights/0", scalars}, true},
		{sets{"/nodes/7/translation", vectors}, true},
	} {
		b := g.New()
		texture := g.Object{"index": b.Add("textures")}
		b.Place(g.Quad(), b.Material(g.Object{"occlusionTexture": texture}), g.LookAt(vec.V3(0, 0, 1), vec.Vec3{}))
		addAnimation(b, "", 1, test.sets)
		pose, err := posed(t, b)
		if err != nil {
			t.Fatal(err)
		}
		moved := pose.doc.Nodes[0].Transform()[12] == 2 && pose.asset.doc.Nodes[0].Transform()[12] == 0
		if lines := pose.warnings.lines(); (lines != nil) != test.warns || moved != (test.pointer == "/nodes/0/translation") {
			t.Errorf("%s: warnings %q, moved %t", test.pointer, lines, moved)
		}
	}
}
