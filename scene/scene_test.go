package scene

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	g "github.com/metatron-render/metatron/internal/gltf/gltftest"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/vec"
)

// load saves and loads a scene, and returns its warnings without the file's name.
func load(t *testing.T, b *g.Builder) (s *Scene, warnings []string, err error) {
	t.Helper()
	file := filepath.Join(t.TempDir(), "scene.gltf")
	if err := b.Save(file); err != nil {
		t.Fatal(err)
	}
	s, err = Load(t.Context(), file, Options{Environment: "none", Warn: func(message string) {
		warnings = append(warnings, strings.TrimPrefix(message, file+": "))
	}})
	if err != nil && !strings.HasPrefix(err.Error(), file+": ") {
		t.Errorf("the error does not begin with the file: %v", err)
	}
	return s, warnings, err
}

func mustLoad(t *testing.T, b *g.Builder) *Scene {
	t.Helper()
	s, _, err := load(t, b)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestMeshUsedTwiceIsInstancedAndOnlyUsedFeaturesAreOn(t *testing.T) {
	b := g.New()
	b.Material(g.Glow(1, 1, 1))
	mesh := g.Object{"mesh": b.Mesh(g.Cube(), b.Material(g.Matte(1, 1, 1)))}
	b.Child(b.Node(mesh, g.Translate(1, 0, 0), g.Scale(2, 2, 2)), mesh, g.Translate(0, 3, 0))
	root := mustLoad(t, b).root
	if root.World.Meshes.Len() != 1 || root.World.Instances.Len() != 2 || root.Features != feature.Set(0) {
		t.Fatalf("%d meshes, %d instances, features %b", root.World.Meshes.Len(), root.World.Instances.Len(), root.Features)
	}
	if got := root.World.Instances.At(1).ToWorld.Translation(); got != vec.V3(1, 6, 0) {
		t.Errorf("the child is at %v", got)
	}
}

func TestEachKindOfRepairWarnsOnce(t *testing.T) {
	b := g.New()
	broken := g.Quad()
	broken.Positions[3] = broken.Positions[0]
	b.Place(broken, g.NoMaterial)
	b.Place(broken, g.NoMaterial, g.Extension("VENDOR_thing", g.Object{}))
	_, got, err := load(t, b)
	want := []string{
		`not supported, and ignored: extension "VENDOR_thing"`,
		"meshes[0].primitives[0] and 1 more: triangles that have no area or are not finite are left out",
	}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestErrorsNameThePlace(t *testing.T) {
	for want, build := range map[string]func(b *g.Builder){
		`extensionsRequired: "VENDOR_thing"`: func(b *g.Builder) { b.Root = g.Object{"extensionsRequired": []string{"VENDOR_thing"}} },
		"meshes[0].primitives[0]: index 90 is past 4 vertices": func(b *g.Builder) {
			shape := g.Quad()
			shape.Indices[2] = 90
			b.Place(shape, g.NoMaterial)
		},
		"images[0]: not a": func(b *g.Builder) {
			texture := b.Add("textures", g.Object{"source": b.Add("images", g.Object{"bufferView": b.View([]byte("GIF89a.."))})})
			b.Place(g.Quad(), b.Material(g.PBR(g.Object{"baseColorTexture": g.Object{"index": texture}})))
		},
		"nodes[0]: its transform reaches past": func(b *g.Builder) { b.Place(g.Quad(), g.NoMaterial, g.Translate(1e30, 0, 0)) },
	} {
		b := g.New()
		build(b)
		if _, _, err := load(t, b); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCameraIsFoundByNameOrIndexAndKeepsItsHeight(t *testing.T) {
	b := g.New()
	b.Perspective(90, g.Translate(1, 0, 0), g.Scale(3, 3, 3))
	b.Orthographic(2, g.Translate(2, 0, 0), g.Name("plan"))
	s := mustLoad(t, b)
	for name, want := range map[string]float32{"": 1, "0": 1, "1": 2, "plan": 2} {
		c, err := s.Camera(View{Camera: name, Aspect: 3})
		if err != nil || c.Position.X != want || math.Abs(float64(c.Half.Y-want)) > 1e-6 || math.Abs(float64(c.Half.X-3*want)) > 1e-6 || c.Frame.Z != vec.V3(0, 0, 1) {
			t.Errorf("camera %q is %+v, %v", name, c, err)
		}
	}
	if _, err := s.Camera(View{Camera: "side"}); err == nil || !strings.Contains(err.Error(), `1 "plan"`) {
		t.Errorf("an unknown camera gives %v", err)
	}
	down, err := s.Camera(View{From: &[3]float64{0, 5, 0}, At: &[3]float64{}})
	if err != nil || down.Frame.X != vec.V3(1, 0, 0) {
		t.Errorf("looking straight down gives %+v, %v", down, err)
	}
}
