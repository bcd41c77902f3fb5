package light

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/sample"
)

// Distant is a light at infinity, with an estimate of the irradiance that it gives a surface with
// normal n: Ambient + max(0, Toward·n).
type Distant struct {
	Light   res.Tag[Light]
	Ambient float32
	Toward  vec.Vec3
}

// evenShare of the samples is spread evenly over the sources that can give any light. Estimates know
// nothing of shadows, and a sun must not starve the lamps of a room that it cannot enter.
const evenShare = 0.25

// The sources are the distant lights and, after them, the tree. Each is chosen by the irradiance
// that it is expected to give.
func (s *Set) sources() uint32 { return s.Distant.Len() + min(s.Tree.Nodes.Len(), 1) }

func (s *Set) expected(r *Receiver, source uint32) float32 {
	if source == s.Distant.Len() {
		return s.Tree.Nodes.At(0).importance(r)
	}
	light := s.Distant.At(source)
	return light.Ambient + max(r.facing(light.Toward), 0)
}

// odds returns the factor and the constant that turn a source's positive estimate into its chance.
func (s *Set) odds(r *Receiver) (factor, constant float32) {
	var total, count float32
	for source := range s.sources() {
		if estimate := s.expected(r, source); estimate > 0 {
			total, count = total+estimate, count+1
		}
	}
	return (1 - evenShare) / max(total, 1/f32.Far), evenShare / max(count, 1)
}

// Chance returns how likely [Set.Sample] is to choose a source.
func (s *Set) Chance(r *Receiver, source uint32) float32 {
	if s.sources() == 1 {
		return 1
	}
	estimate := s.expected(r, source)
	if estimate <= 0 {
		return 0
	}
	factor, constant := s.odds(r)
	return estimate*factor + constant
}

// choose picks an emitter. The chance is 0 if there is none.
func (s *Set) choose(r *Receiver, u float32) (emitter Emitter, chance float32) {
	source, count := uint32(0), s.sources()
	if count == 1 {
		chance = 1
	} else {
		factor, constant := s.odds(r)
		for ; source < count; source++ {
			if estimate := s.expected(r, source); estimate > 0 {
				if chance = estimate*factor + constant; u < chance {
					break
				}
				u -= chance
			}
		}
	}
	switch source {
	case count:
		return emitter, 0
	case s.Distant.Len():
		leaf, within := s.Tree.choose(r, sample.Rescale(u, chance))
		return leaf, chance * within
	default:
		return Emitter{Light: s.Distant.At(source).Light}, chance
	}
}

// facing returns the cosine with which light from the direction wi meets the receiver.
func (r *Receiver) facing(wi vec.Vec3) float32 {
	if feature.Compiled(feature.Media) && r.Midair {
		return wi.Length()
	}
	if r.TwoSided {
		return f32.Abs(r.N.Dot(wi))
	}
	return r.N.Dot(wi)
}
