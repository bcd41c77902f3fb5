package scene

import (
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func TestInfoGivesTightBoundsInWorldSpaceAndNodeNames(t *testing.T) {
	b, file := g.New(), filepath.Join(t.TempDir(), "ball.glb")
	ball := g.Object{"mesh": b.Mesh(g.Sphere(32), b.Material())}
	b.Child(b.Node(g.Name("group"), g.Translate(10, 0, 0), g.Scale(1, 2, 3)), ball, g.Rotate(vec.V3(1, 1, 0), 45))
	b.Node(ball, g.Name("scaled away"), g.Scale(0, 0, 0))
	if err := b.Save(file); err != nil {
		t.Fatal(err)
	}
	info, err := Describe(file, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(&Bounds{[3]float32{9, -2, -3}, [3]float32{11, 2, 3}}, info.Bounds, cmpopts.EquateApprox(0.005, 0)); diff != "" {
		t.Errorf("bounds (-want +got):\n%s", diff)
	}
	if diff := cmp.Diff([]string{"group", "", "scaled away"}, info.NodeNames); diff != "" {
		t.Errorf("names (-want +got):\n%s", diff)
	}
}
