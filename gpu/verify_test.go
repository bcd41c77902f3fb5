package gpu

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/metatron-render/metatron/gpu/internal/haltest"
	"github.com/metatron-render/metatron/internal/kernel/film"
)

func TestOnlyPlausibleSampleCountsAreAccepted(t *testing.T) {
	for name, test := range map[string]struct {
		before   uint32
		arrived  film.Pixel
		deadline bool
		sound    bool
	}{
		"all the samples":               {arrived: film.Pixel{Samples: 8}, sound: true},
		"none":                          {},
		"too few":                       {arrived: film.Pixel{Samples: 7}},
		"garbage":                       {arrived: film.Pixel{Samples: 0xdeadbeef, Stopped: 0xdeadbeef}},
		"converged":                     {arrived: film.Pixel{Samples: 4, Stopped: 1}, sound: true},
		"converged on nothing":          {arrived: film.Pixel{Stopped: 1}},
		"one pass before the deadline":  {arrived: film.Pixel{Samples: 1}, deadline: true, sound: true},
		"no pass before the deadline":   {deadline: true},
		"fewer than the checkpoint had": {before: 4, arrived: film.Pixel{Samples: 2}, deadline: true},
		"a checkpoint with more":        {before: 20, arrived: film.Pixel{Samples: 20}, sound: true},
	} {
		t.Run(name, func(t *testing.T) {
			work := rowOfTiles(2, 8)
			work.Tiles = 1 // a shard: the second tile stays empty
			if test.deadline {
				work.Deadline = time.Now()
			}
			arrived := append(slices.Repeat([]film.Pixel{{Samples: 8}}, film.TileSide), make([]film.Pixel, film.TileSide)...)
			work.Film.Pixels.At(3).Samples, arrived[3] = test.before, test.arrived
			if err := verifyPixels(work, arrived, samplesDue(work)); errors.Is(err, errNotRun) == test.sound {
				t.Errorf("got the error %v", err)
			}
		})
	}
}

func TestADeviceThatRanNothingFailsAndLeavesTheFilm(t *testing.T) {
	b, s := idleBackend(haltest.Device(t), idleShader(t)), newGallery(t, 2).at(t, 0.5, 8)
	defer b.Close()
	work := s.task(4)
	work.Film.Pixels.At(0).Samples = 2
	if _, err := s.render(t.Context(), b, work); !errors.Is(err, errNotRun) || work.Film.Pixels.At(0).Samples != 2 {
		t.Errorf("got the error %v and the pixel %+v", err, work.Film.Pixels.At(0))
	}
}
