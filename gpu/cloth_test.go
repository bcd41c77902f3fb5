package gpu

import (
	"context"
	"path/filepath"
	"slices"
	"testing"

	"github.com/metatron-render/metatron/gpu/internal/haltest"
	"github.com/metatron-render/metatron/internal/backend/simulate"
	"github.com/metatron-render/metatron/internal/base/profile"
	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	"github.com/metatron-render/metatron/internal/tools/testscene"
	"github.com/metatron-render/metatron/scene"
)

// A sheet is held along its far edge, and settles over a bar that has risen into it. The device is like a discrete GPU.
func TestClothSettlesAsOnTheCPU(t *testing.T) {
	b, file := g.New(), filepath.Join(t.TempDir(), "cloth.glb")
	b.Place(g.Grid(4, 12), g.NoMaterial, g.Rotate(vec.V3(1, 0, 0), -90), g.Scale(0.05, 0.15, 1),
		g.Extension("METATRON_cloth", g.Object{"pinned": []int{60, 61, 62, 63, 64}, "damping": 30, "friction": 0, "wind": []float64{0, 0, 0}}))
	bar := b.Place(g.Cube(), g.NoMaterial, g.Scale(0.2, 0.02, 0.04))
	b.Animate(bar, "translation", []float32{0, 0.1}, []vec.Vec3{{Y: -0.03}, {Y: 0.02}})
	haltest.Check(t, b.Save(file))

	var census haltest.Census
	t.Cleanup(func() {
		if live := census.Live(); len(live) > 0 {
			t.Errorf("after closing, %v are left", live)
		}
	})
	d := hooked(t, census.Hook, haltest.NewQueues(t).Hook)
	device := newBackend(d, &rayQuery{queue: d.Async})
	defer device.Close()
	drape := func(ctx context.Context, time float64) []vec.Vec3 {
		points, _ := testscene.MeshOf(haltest.Must(new(scene.Loader).Load(ctx, file, scene.Options{Animated: true, Time: time})), 0)
		return points
	}

	var recorder profile.Recorder
	onGPU := simulate.With(profile.With(t.Context(), &recorder), device.ClothSolver())
	if !slices.Equal(drape(onGPU, 0.05), drape(onGPU, 0.05)) {
		t.Error("two runs differ")
	}
	got, want := drape(onGPU, 1), drape(t.Context(), 1)
	for i := range want {
		if apart := got[i].Sub(want[i]).Length(); !(apart < 0.002) {
			t.Fatalf("vertex %d is at %v, and on the CPU at %v", i, got[i], want[i])
		}
	}
	// The hem is beyond the bar and below it, and no lower than a cloth with no stiffness would reach.
	if hem, lowest := want[2], float32(0.04-(0.3-0.117-0.08)); hem.Z < 0.04 || hem.Y > 0 || hem.Y < lowest {
		t.Errorf("the hem is at %v, and does not hang over the bar", hem)
	}
	if !slices.ContainsFunc(recorder.Spans(), func(s profile.Span) bool { return s.Track == "GPU async" && s.Name == "simulate" }) {
		t.Error("the profile shows no simulation on the asynchronous queue")
	}
}
