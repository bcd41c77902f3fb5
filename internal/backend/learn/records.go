package learn

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/guide"
)

// record is a step of a trail, with what came of it.
type record struct {
	*film.Step
	key   guide.Key  // of its place, at hand for sorting
	next  *film.Step // nil at the end of the trail
	found float32    // by its scattered ray: what that added to the pixel
	// expected is found, but with the mean of the next vertex's cell in place of what was found from there on.
	// The luck of later bounces says nothing about this one's direction.
	expected float32
	weight   float32 // of that pixel: 1 over its level
	half     uint32
}

// value returns the record's share of its pixel.
func (r *record) value() float32 { return r.expected * r.weight }

// records lists the steps of the pilot's trails.
func (m *pilotImage) records(halves [2]film.Film) []record {
	count := 0
	for _, half := range halves {
		for i := range half.Trails.Len() {
			count += int(half.Trails.At(i).Count)
		}
	}
	records := memory.PreferHugePages(make([]record, 0, count))
	for h, half := range halves {
		for i := range half.Trails.Len() {
			trail := half.Trails.At(i)
			for k := range trail.Count {
				step := &trail.Steps[k]
				r := record{Step: step, key: guide.NewKey(step.P, step.N), found: max(trail.Radiance-step.After, 0), weight: float32(1 / m.level[i/pilotSamples]), half: uint32(h)}
				if r.expected = r.found; k+1 < trail.Count {
					r.next = &trail.Steps[k+1]
				} else if k+1 == film.TrailSteps {
					continue // it serves only as the end of the one before
				}
				if f32.IsFinite(r.value()+step.Before+step.Arriving+step.Leaving+step.PDF) && step.P.IsFinite() && step.N.IsFinite() {
					records = append(records, r)
				}
			}
		}
	}
	return records
}
