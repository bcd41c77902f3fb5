package cpu

import (
	"testing"

	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/scene"
)

func showcase(t testing.TB, width, height uint32) (*Renderer, *path.Job) {
	t.Helper()
	return prepare(t, "../../testdata/showcase.glb", scene.Options{}, width, height)
}

func TestPathLoopDoesNotAllocate(t *testing.T) {
	r, job := showcase(t, 8, 8)
	query, pixels := r.NewQuery(), res.NewBuf(res.NewPool(), make([]film.Pixel, 64))
	var samples uint32
	allocations := testing.AllocsPerRun(8, func() {
		samples += 4
		for pixel := range uint32(64) {
			path.RenderPixel(job, query, pixels, 0, pixel, samples)
		}
	})
	if allocations != 0 || pixels.At(63).Samples != samples {
		t.Errorf("%v allocations for %d samples", allocations, pixels.At(63).Samples)
	}
}

func BenchmarkShowcase(b *testing.B) {
	const width, height, samples = 160, 90, 16
	r, job := showcase(b, width, height)
	for b.Loop() {
		if _, err := r.Render(b.Context(), job, samples, func(float64) {}); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(width*height*samples*float64(b.N)/b.Elapsed().Seconds()/1e6, "Mpaths/s")
}
