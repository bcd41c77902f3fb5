package gpu

import (
	"testing"
	"time"

	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/task"
)

func TestScheduleDoesAllTheWorkInShortDispatches(t *testing.T) {
	for name, test := range map[string]struct {
		tiles, samples uint32
		perSample      time.Duration // of a tile
		parallel       uint32        // tiles that run side by side
	}{
		"a software driver":        {12288, 3, 500 * time.Microsecond, 1},
		"a fast GPU":               {12288, 4096, 300 * time.Microsecond, 2048},
		"a tiny image on that GPU": {4, 100000, 300 * time.Microsecond, 2048},
		"more tiles than groups":   {200000, 16, time.Microsecond, 64},
	} {
		t.Run(name, func(t *testing.T) {
			job := &path.Job{Width: test.tiles * film.TileSide, Height: 1, Tiles: film.NewTiles(test.tiles*film.TileSide, 1)}
			plan := newSchedule(&task.Task{Job: job, Film: task.NewFilm(job), Tiles: test.tiles, Samples: test.samples}, 65535)
			have := make([]uint32, test.tiles)
			var total time.Duration
			count := 0
			for ; !plan.finished(); count++ {
				d := plan.next()
				rounds := (d.tiles + test.parallel - 1) / test.parallel
				elapsed := 50*time.Microsecond + time.Duration(rounds*(d.samples-have[d.firstTile]))*test.perSample
				if elapsed > 2*dispatchTime || d.tiles == 0 || d.tiles > 65535 {
					t.Fatalf("%+v takes %v", d, elapsed)
				}
				for i := range d.tiles {
					have[d.firstTile+i] = d.samples
				}
				plan.record(d, elapsed)
				total += elapsed
			}
			for tile, samples := range have {
				if samples != test.samples {
					t.Fatalf("tile %d has %d samples", tile, samples)
				}
			}
			if most := 2*int(total/dispatchTime) + 25; count > most || plan.share() != 1 {
				t.Errorf("%d dispatches for %v of work, ending at %v", count, total, plan.share())
			}
		})
	}
}
