package path

import (
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/trace"
)

// Where [RenderAt] would not fit a GPU's registers, each stage of [path.extend] is a kernel of its own, and runs
// over a queue of the paths that need it (Laine et al., "Megakernels Considered Harmful", 2013). Between those
// passes a path waits in a [Slot].

// Stage is one such pass.
type Stage uint32

// The stages, in their order.
const (
	RegenerateStage Stage = iota // deposits paths that have ended and starts the next ones; it runs over every slot
	VertexStage
	SearchStage // only with feature.Caustics
	ScatterStage
	DepartStage

	Stages
)

// Slot is the state of one pixel's work. A pixel still takes its paths one after another, so the order of the queues
// cannot change the image.
type Slot struct {
	pixel, number uint32 // the pixel's index or [res.None], and the number of its path
	state         fate

	path         path
	vertex       vertex
	throughGlass arrival
	scattering   scattering
}

// SlotBytes is the room that a [Slot] is given on a GPU.
const SlotBytes = 1024

// Assign gives a slot a pixel, if there is one for it.
func (s *Slot) Assign(job *Job, image film.Film, pixel uint32, exists bool) {
	s.pixel, s.state = res.None, unborn
	if exists {
		s.pixel, s.number = pixel, image.Pixels.At(pixel).Samples<<job.blockAt(pixel).Splits
	}
}

// Regenerate is [RegenerateStage], for a pixel that is to have so many samples. It reports whether the slot has a
// path, which then goes on to the next stage.
func (s *Slot) Regenerate(job *Job, query *trace.Query, image film.Film, samples uint32) bool {
	if s.pixel == res.None || s.state == alive {
		return s.state == alive
	}
	p, block := s.path, job.blockAt(s.pixel)
	if s.state != unborn {
		finished := film.Sample{Number: s.number, Splits: block.Splits}
		p.finish(job, s.state == reachedBackground, &finished)
		job.deposit(image, s.pixel, &finished)
		s.number++
	}
	if !Wants(image, s.pixel, samples) {
		s.pixel = res.None
		return false
	}
	p.begin(job, query, image, s.pixel, s.number, block)
	s.path, s.state = p, alive
	return true
}

// FindVertex is [VertexStage]. Like the other stages, it reports whether the path goes on to the next one.
func (s *Slot) FindVertex(job *Job, query *trace.Query) bool {
	var v vertex
	p := s.path
	state := p.findVertex(job, query, &v)
	s.path, s.vertex, s.state = p, v, state
	return state == atVertex
}

// Search is [SearchStage].
func (s *Slot) Search(job *Job, query *trace.Query) bool {
	var throughGlass arrival
	p, v := s.path, s.vertex
	p.searchThroughGlass(job, query, &v, &throughGlass)
	s.path.rays, s.throughGlass = p.rays, throughGlass
	return true
}

// Scatter is [ScatterStage].
func (s *Slot) Scatter(job *Job) bool {
	var throughGlass arrival
	if job.Features.Has(feature.Caustics) {
		throughGlass = s.throughGlass
	}
	var result scattering
	p, v := s.path, s.vertex
	var l lightSample
	v.findCell(job)
	p.sampleLight(job.Scene, &v, &l)
	goesOn := p.scatter(job, &v, &l, &throughGlass, &result)
	s.path, s.vertex, s.scattering, s.state = p, v, result, ended
	return goesOn
}

// Depart is [DepartStage].
func (s *Slot) Depart(job *Job, query *trace.Query) {
	p, v, result := s.path, s.vertex, s.scattering
	state := p.depart(job, query, &v, &result)
	s.path, s.state = p, state
}
