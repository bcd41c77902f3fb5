package batch

import (
	"fmt"
	"runtime"
	"testing"
	"time"

	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// smallScenes writes 100 different scenes, and returns a job for them all.
func smallScenes(t testing.TB) string {
	t.Chdir(t.TempDir())
	for i := range 100 {
		b := g.New()
		b.Place(g.Sphere(16), b.Material(g.Plastic(float64(i)/100, 0.4, 0.2, 0.3)))
		must(t, b.Save(fmt.Sprintf("%02d.glb", i)))
	}
	return "[[job]]\nscene = '*.glb'\n"
}

// heapGrowth returns how many more bytes are alive after the last of 100 jobs than after the tenth.
func heapGrowth(t testing.TB, jobs string) float64 {
	b, err := plan(t, jobs, Options{Force: true})
	must(t, err)
	var alive []float64
	_, err = b.Run(t.Context(), listener(func(r Result) {
		if r.Name == "09" || r.Name == "99" {
			var memory runtime.MemStats
			runtime.GC()
			runtime.GC() // which empties the pools
			runtime.ReadMemStats(&memory)
			alive = append(alive, float64(memory.HeapAlloc))
		}
	}))
	must(t, err)
	return alive[1] - alive[0]
}

func TestABatchKeepsOnlyTheRecordOfAFinishedJob(t *testing.T) {
	const record = 4 << 10 // a scene is 100 KB, and an image 16 KB
	if each := heapGrowth(t, smallScenes(t)+"size = '32x32'") / 90; each > record {
		t.Errorf("each job left %.0f bytes alive", each)
	}
}

// BenchmarkSmallScenes reports what a scene costs beyond loading, building and tracing: planning,
// opening the device, encoding, syncing, hashing, the state and the summary.
func BenchmarkSmallScenes(b *testing.B) {
	jobs := smallScenes(b) + "size = '96x96'\nspp = 4\nenv = 'studio'"
	var overhead, skipping, scenes float64
	for b.Loop() {
		start := time.Now()
		summary := render(b, jobs, Options{Force: true})
		overhead += time.Since(start).Seconds()
		for _, job := range summary.Jobs {
			overhead -= job.Stats.Seconds.Load + job.Stats.Seconds.Build + job.Stats.Seconds.Trace
		}
		start = time.Now()
		scenes += float64(render(b, jobs, Options{}).Skipped)
		skipping += time.Since(start).Seconds()
	}
	b.ReportMetric(1000*overhead/scenes, "ms-overhead/scene")
	b.ReportMetric(1000*skipping/scenes, "ms/skipped-scene")
	b.ReportMetric(heapGrowth(b, jobs)/90, "B-kept/scene")
}
