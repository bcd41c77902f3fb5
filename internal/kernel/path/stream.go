package path

import (
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/guide"
	"github.com/metatron-render/metatron/internal/kernel/trace"
)

// Stream is a CPU's way to [RenderAt], with the same result. It takes many paths through each step of [path.extend]
// in turn. Their rays are then traced together, and what one step prefetches arrives while the other paths have their
// turns. A lane whose path has ended takes the next one of the queue.
type Stream struct {
	queue           [queueLength]queuedPath
	queued, started uint32

	lanes [trace.BatchSize]lane
	live  laneList // those that have a ray to trace
	idle  laneList // those that have no path
}

// queueLength is the most paths in one call of [RenderStream]. Lanes are idle only at its end.
const queueLength = 1024

// queuedPath names a path and, once that has ended, holds its result. Pixels take their paths in order.
type queuedPath struct {
	pixel  uint32
	block  guide.Block
	result film.Sample
}

// lane is a path under way, with all that it keeps from one step to the next.
type lane struct {
	index  uint32 // in the stream, and of its query
	queued *queuedPath

	path       path
	vertex     vertex
	light      lightSample
	scattering scattering
}

// laneList is the lanes that take a step.
type laneList struct {
	lanes [trace.BatchSize]*lane
	count uint32
}

func (list *laneList) add(l *lane) {
	list.lanes[list.count] = l
	list.count++
}

// restart empties the list and returns its length. A loop may then read each lane and add it again, or not.
func (list *laneList) restart() uint32 {
	count := list.count
	list.count = 0
	return count
}

// Add queues the paths that a pixel needs in order to have the given number of samples. It calls flush whenever the
// queue is full, and that must call [RenderStream].
func (s *Stream) Add(job *Job, image film.Film, index, samples uint32, flush func()) {
	if !Wants(image, index, samples) {
		return
	}
	block := job.blockAt(index)
	for n := image.Pixels.At(index).Samples << block.Splits; n != samples<<block.Splits; n++ {
		q := &s.queue[s.queued]
		q.pixel, q.block, q.result = index, block, film.Sample{Number: n, Splits: block.Splits}
		s.queued++
		if s.queued == queueLength {
			flush()
		}
	}
}

// RenderStream traces the queued paths, adds them to their pixels, and leaves the queue empty.
func RenderStream(job *Job, rays *trace.Batch, image film.Film, s *Stream) {
	s.idle.count = 0
	for i := range min(s.queued, trace.BatchSize) {
		s.lanes[i].index = i
		s.idle.add(&s.lanes[i])
	}
	for s.refill(job, rays, image); s.live.count > 0; s.refill(job, rays, image) {
		var atVertices laneList
		s.traceRays(job, rays)
		s.findVertices(job, rays, &atVertices)
		s.scatter(job, rays, &atVertices)
		s.depart(job, rays, &atVertices)
	}
	for i := range s.queued {
		job.deposit(image, s.queue[i].pixel, &s.queue[i].result)
	}
	s.queued, s.started = 0, 0
}

// refill starts a path in each idle lane, while any are queued.
func (s *Stream) refill(job *Job, rays *trace.Batch, image film.Film) {
	for s.idle.count > 0 && s.started < s.queued {
		s.idle.count--
		l, q := s.idle.lanes[s.idle.count], &s.queue[s.started]
		s.started++
		l.queued = q
		l.path.begin(job, rays.Query(l.index), image, q.pixel, q.result.Number, q.block)
		s.live.add(l)
	}
}

// settle puts a lane that has finished its turn among the live or the idle ones.
func (s *Stream) settle(job *Job, l *lane, state fate) {
	if state == alive {
		s.live.add(l)
		return
	}
	l.path.finish(job, state == reachedBackground, &l.queued.result)
	s.idle.add(l)
}

// traceRays traces the rays of the live lanes ahead, and prefetches what is at their ends. That takes two passes, since
// the indices of a triangle must have arrived before its vertices can be fetched.
func (s *Stream) traceRays(job *Job, rays *trace.Batch) {
	for i := range s.live.count {
		l := s.live.lanes[i]
		rays.ForeseeClosest(l.index, l.path.ray, l.path.tMaxToGround(job), l.path.onlyClearGlass)
	}
	rays.Run()

	var hits laneList
	world := &job.Scene.World
	for i := range s.live.count {
		var hit geometry.Hit
		switch l := s.live.lanes[i]; {
		case l.path.depth == 0: // the camera rays of a pixel all read the same
		case rays.Likely(l.index, &hit):
			world.PrimitiveOf(&hit).Triangles.Prefetch(hit.Triangle)
			hits.add(l)
		case world.Features.Has(feature.EnvironmentMap):
			job.Scene.Lights.Environment.In(world.Table).Prefetch(l.path.ray.Direction)
		}
	}
	for i := range hits.count {
		var hit geometry.Hit
		rays.Likely(hits.lanes[i].index, &hit)
		var surface geometry.Surface
		surface.Locate(world, &hit)
		surface.Prefetch()
	}
}

// findVertices takes the lanes that come to a vertex from the live ones to a list of their own.
func (s *Stream) findVertices(job *Job, rays *trace.Batch, atVertices *laneList) {
	for i := range s.live.restart() {
		l := s.live.lanes[i]
		l.vertex = vertex{}
		if state := l.path.findVertex(job, rays.Query(l.index), &l.vertex); state == atVertex {
			atVertices.add(l)
		} else {
			s.settle(job, l, state)
		}
	}
}

// scatter samples a light and the BSDF at each vertex. It drops the lanes that end there from the list.
func (s *Stream) scatter(job *Job, rays *trace.Batch, list *laneList) {
	for i := range list.count {
		list.lanes[i].vertex.findCell(job)
	}
	for i := range list.count {
		l := list.lanes[i]
		l.light = lightSample{}
		l.path.sampleLight(job.Scene, &l.vertex, &l.light)
	}
	for i := range list.restart() {
		l := list.lanes[i]
		var throughGlass arrival
		if job.Features.Has(feature.Caustics) {
			l.path.searchThroughGlass(job, rays.Query(l.index), &l.vertex, &throughGlass)
		}
		l.scattering = scattering{}
		if l.path.scatter(job, &l.vertex, &l.light, &throughGlass, &l.scattering) {
			list.add(l)
		} else {
			s.settle(job, l, ended)
		}
	}
}

// depart traces the shadow rays, and sends the paths on.
func (s *Stream) depart(job *Job, rays *trace.Batch, list *laneList) {
	for i := range list.count {
		if l := list.lanes[i]; l.scattering.connected {
			rays.ForeseeShadow(l.index, &l.scattering.direct.shadow)
		}
	}
	rays.Run()
	for i := range list.count {
		l := list.lanes[i]
		s.settle(job, l, l.path.depart(job, rays.Query(l.index), &l.vertex, &l.scattering))
	}
}
