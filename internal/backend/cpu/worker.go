package cpu

import (
	"context"

	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/backend/bvh"
	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/trace"
)

// worker is what one thread needs in order to trace. A frame keeps its idle workers from pass to pass.
type worker struct {
	rays   *trace.Batch
	stream path.Stream
}

// workerBytes returns the memory of so many workers. Most of it is the stacks of their queries.
func workerBytes(count int) int { return memory.Of[worker](count) + memory.Of[bvh.Batch](count) }

func (f *Frame) takeWorker() *worker {
	select {
	case w := <-f.idle:
		return w
	default:
		return &worker{rays: trace.NewBatch(f.tree)}
	}
}

func (f *Frame) keepWorker(w *worker) {
	select {
	case f.idle <- w:
	default:
	}
}

// renderTile brings a tile's pixels to a number of samples. Once ctx is done, it starts no further pixel.
func (f *Frame) renderTile(ctx context.Context, w *worker, t *backend.Task, tile, samples uint32) {
	flush := func() { f.render(t.Job, w.rays, t.Film, &w.stream) }
	backend.EachPixel(t.Job.Tiles, tile, t.Job.Width, t.Job.Height, func(index uint32) {
		if ctx.Err() == nil {
			w.stream.Add(t.Job, t.Film, index, samples, flush)
		}
	})
	flush()
}
