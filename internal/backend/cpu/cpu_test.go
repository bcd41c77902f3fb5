package cpu

import (
	"testing"

	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/scene"
)

func showcase(t testing.TB, width, height uint32) (*Frame, *path.Job) {
	t.Helper()
	return prepare(t, "../../../testdata/showcase.glb", scene.Options{}, width, height)
}

func renderAll(t testing.TB, r *Frame, job *path.Job, samples uint32) []film.Pixel {
	t.Helper()
	work := &backend.Task{Job: job, Film: backend.NewFilm(job), Tiles: job.Tiles.Count, Samples: samples, Progress: func(float64) {}}
	if err := r.Render(t.Context(), work); err != nil {
		t.Fatal(err)
	}
	return work.Film.Pixels.Slice()
}

func TestPathLoopDoesNotAllocate(t *testing.T) {
	r, job := showcase(t, 8, 8)
	query, image := r.NewQuery(), backend.NewFilm(job)
	var samples uint32
	allocations := testing.AllocsPerRun(8, func() {
		samples += 4
		for pixel := range uint32(64) {
			path.RenderPixel(job, query, image, 0, pixel, samples)
		}
	})
	if allocations != 0 || image.Pixels.At(63).Samples != samples {
		t.Errorf("%v allocations for %d samples", allocations, image.Pixels.At(63).Samples)
	}
}

func BenchmarkShowcase(b *testing.B) {
	const width, height, samples = 160, 90, 16
	r, job := showcase(b, width, height)
	for b.Loop() {
		renderAll(b, r, job, samples)
	}
	b.ReportMetric(width*height*samples*float64(b.N)/b.Elapsed().Seconds()/1e6, "Mpaths/s")
}
