package cpu_test

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/backend/cpu"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/trace"
	"github.com/metatron-render/metatron/internal/tools/testscene"
	"github.com/metatron-render/metatron/scene"
)

const showcase = "../../../testdata/showcase.glb"

func TestPathLoopDoesNotAllocate(t *testing.T) {
	s := testscene.Open(t, showcase, scene.Options{})
	image, rays, stream := backend.NewFilm(s.Job), trace.NewBatch(s.Frame().(*cpu.Frame).Tree()), new(path.Stream)
	flush := func() { path.RenderStream(s.Job, rays, image, stream) }
	var samples uint32
	allocations := testing.AllocsPerRun(8, func() {
		samples += 4
		for pixel := range image.Pixels.Len() {
			stream.Add(s.Job, image, pixel, samples, flush)
		}
		flush()
	})
	if allocations != 0 || image.Pixels.At(63).Samples != samples {
		t.Errorf("%v allocations for %d samples", allocations, image.Pixels.At(63).Samples)
	}
}

func TestAStreamGivesTheFilmOfOnePathAtATime(t *testing.T) {
	for _, file := range []string{"showcase.glb", "goblet.glb", "cloud.gltf"} {
		t.Run(file, func(t *testing.T) {
			s := testscene.Open(t, filepath.Join(filepath.Dir(showcase), file), scene.Options{Environment: "studio"})
			s.Job.Features |= feature.Guides
			for _, samples := range []uint32{1, 37} { // the second fills the queue in the middle of a pixel
				want := backend.NewFilm(s.Job)
				for pixel := range want.Pixels.Len() {
					path.RenderAt(s.Job, s.Query, want, pixel, samples)
				}
				got := s.Stream(path.RenderStream, samples)
				if !slices.Equal(got.Pixels.Slice(), want.Pixels.Slice()) || !slices.Equal(got.Guides.Slice(), want.Guides.Slice()) {
					t.Errorf("the films differ at %d samples", samples)
				}
			}
		})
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
