package scene

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/metatron-render/metatron/internal/backend/cpu"
	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	"github.com/metatron-render/metatron/internal/kernel/path"
)

// BenchmarkLoad shows how the time and memory to the first sample grow with a scene: both are
// reported for each triangle or instance, so they should stay level.
func BenchmarkLoad(b *testing.B) {
	for _, millions := range []float64{1, 3, 10} {
		b.Run(fmt.Sprintf("triangles=%gM", millions), func(b *testing.B) {
			builder, sphere := g.New(), g.Sphere(int(math.Sqrt(millions*1e6/4)))
			builder.Place(sphere, g.NoMaterial)
			measureLoad(b, builder, len(sphere.Indices)/3)
		})
	}
	for _, count := range []int{100_000, 300_000, 1_000_000} {
		b.Run(fmt.Sprintf("instances=%dk", count/1000), func(b *testing.B) {
			builder, places, random := g.New(), make([]vec.Vec3, count), rand.New(rand.NewPCG(1, 2))
			for i := range places {
				places[i] = vec.V3(random.Float32(), random.Float32(), random.Float32()).Scale(1000)
			}
			copies := g.Object{"attributes": g.Object{"TRANSLATION": builder.Accessor(places)}}
			builder.Place(g.Cube(), g.NoMaterial, g.Extension("EXT_mesh_gpu_instancing", copies))
			measureLoad(b, builder, count)
		})
	}
}

func measureLoad(b *testing.B, builder *g.Builder, items int) {
	file := filepath.Join(b.TempDir(), "scene.glb")
	if err := builder.Save(file); err != nil {
		b.Fatal(err)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for b.Loop() {
		loaded, err := new(Loader).Load(b.Context(), file, Options{Environment: "none"})
		if err == nil {
			_, err = cpu.New(runtime.GOMAXPROCS(0)).Prepare(b.Context(), loaded.pool, &path.Job{Scene: loaded.root})
		}
		if err != nil {
			b.Fatal(err)
		}
	}
	runtime.ReadMemStats(&after)
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*items), "ns/item")
	b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/float64(b.N*items), "B/item")
}
