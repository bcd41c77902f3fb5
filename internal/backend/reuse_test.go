package backend

import (
	"path/filepath"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/scene"
)

func TestOnlyWhatMovedIsRebuilt(t *testing.T) {
	b := g.New()
	moving := b.Place(g.Cube(), g.NoMaterial)
	swell := g.Object{"targets": []g.Object{{"POSITION": b.Accessor(g.Quad().Positions)}}}
	morphing := b.Node(g.Object{"mesh": b.Mesh(g.Quad(), g.NoMaterial, swell)})
	b.Add("animations", g.Object{
		"channels": []g.Object{
			{"sampler": 0, "target": g.Object{"node": morphing, "path": "weights"}},
			{"sampler": 1, "target": g.Object{"node": moving, "path": "translation"}},
		},
		"samplers": []g.Object{
			{"input": b.Accessor([]float32{0, 1}), "output": b.Accessor([]float32{0, 1})},
			{"input": b.Accessor([]float32{1, 2}), "output": b.Accessor([]vec.Vec3{{}, {X: 1}})},
		},
	})
	file := filepath.Join(t.TempDir(), "scene.glb")
	if err := b.Save(file); err != nil {
		t.Fatal(err)
	}

	type outcome struct {
		built, released int
		moved           bool
	}
	var loader scene.Loader
	var meshes MeshCache[int]
	for time, want := range []outcome{{2, 0, true}, {1, 1, true}, {0, 0, true}, {0, 0, false}} {
		loaded, err := loader.Load(t.Context(), file, scene.Options{Animated: true, Time: float64(time)})
		if err != nil {
			t.Fatal(err)
		}
		_, root := loaded.Resources()
		var got outcome
		got.moved, err = meshes.Update(&root.World, func(missing []*geometry.Mesh) (built []*int, _ error) {
			for range missing {
				built, got.built = append(built, new(int)), got.built+1
			}
			return built, nil
		}, func(*int) { got.released++ })
		if err != nil || got != want {
			t.Errorf("at %d s got %+v, %v; want %+v", time, got, err, want)
		}
	}
}
