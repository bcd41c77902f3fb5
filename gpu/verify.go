package gpu

import (
	"errors"
	"fmt"

	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/kernel/film"
)

// errNotRun means that a driver reported success for work that has left no trace, or a wrong one.
var errNotRun = errors.New("the device did not run the kernel")

// samplesDue returns the samples that every pixel of a finished task has, unless adaptive sampling stopped it.
func samplesDue(t *backend.Task) uint32 {
	if t.Deadline.IsZero() {
		return t.Samples
	}
	return min(1, t.Samples)
}

// verifyPixels checks the sample counts of pixels that came back from the device, before they replace the
// task's. No pixel may have lost samples or taken too many, and each must have those that are due.
func verifyPixels(t *backend.Task, arrived []film.Pixel, due uint32) error {
	var wrong, total int
	for tile := range t.Tiles {
		backend.EachPixel(t.Job.Tiles, t.FirstTile+tile, t.Job.Width, t.Job.Height, func(i uint32) {
			before, now := t.Film.Pixels.At(i).Samples, arrived[i].Samples
			stopped := arrived[i].Stopped != 0 && (now > 0 || t.Film.Pixels.At(i).Stopped != 0)
			total++
			if now < before || now > max(before, t.Samples) || now < due && !stopped {
				wrong++
			}
		})
	}
	if wrong > 0 {
		return fmt.Errorf("%w: %d of %d pixels came back without their samples; update its driver, or use the cpu", errNotRun, wrong, total)
	}
	return nil
}
