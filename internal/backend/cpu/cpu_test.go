package cpu_test

import (
	"testing"

	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/tools/testscene"
	"github.com/metatron-render/metatron/scene"
)

const showcase = "../../../testdata/showcase.glb"

func TestPathLoopDoesNotAllocate(t *testing.T) {
	s := testscene.Open(t, showcase, scene.Options{})
	image := backend.NewFilm(s.Job)
	var samples uint32
	allocations := testing.AllocsPerRun(8, func() {
		samples += 4
		for pixel := range image.Pixels.Len() {
			path.RenderAt(s.Job, s.Query, image, pixel, samples)
		}
	})
	if allocations != 0 || image.Pixels.At(63).Samples != samples {
		t.Errorf("%v allocations for %d samples", allocations, image.Pixels.At(63).Samples)
	}
}

func BenchmarkShowcase(b *testing.B) {
	const side, samples = 128, 16
	s := testscene.Open(b, showcase, scene.Options{})
	s.Job.Width, s.Job.Height, s.Job.Tiles = side, side, film.NewTiles(side, side)
	for b.Loop() {
		s.Render(b, samples)
	}
	b.ReportMetric(side*side*samples*float64(b.N)/b.Elapsed().Seconds()/1e6, "Mpaths/s")
}
