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

// uniformShare of the samples is spread evenly over the sources that can give any light (defensive
// sampling). The estimates ignore occlusion, and a sun must not starve the lamps of a room that it cannot enter.
const uniformShare = 0.25

// sources counts the first level of the choice: each distant light and, after them, the light tree. A source
// is chosen in proportion to the irradiance that it is estimated to give.
func (s *Set) sources() uint32 { return s.Distant.Len() + min(s.Tree.Nodes.Len(), 1) }

func (s *Set) irradianceEstimate(r *Receiver, source uint32) float32 {
	if source == s.Distant.Len() {
		return s.Tree.Nodes.At(0).Importance(r)
	}
	return s.Distant.At(source).irradianceEstimate(r)
}

func (d *Distant) irradianceEstimate(r *Receiver) float32 {
	estimate := d.Ambient + max(r.cosine(d.Toward), 0)
	if r.LeastCosine > 0 {
		estimate += r.LeastCosine * d.Toward.Length()
	}
	return estimate
}

// mixture is what the probabilities of the sources have in common at one receiver.
type mixture struct {
	factor, constant float32 // a source's probability is factor·estimate + constant
	last             float32 // the last source's estimate, which is the dear one if there is a tree
}

func (s *Set) mixtureAt(r *Receiver) mixture {
	var total, count, estimate float32
	for source := range s.sources() {
		estimate = s.irradianceEstimate(r, source)
		if estimate > 0 {
			total, count = total+estimate, count+1
		}
	}
	if total < 1/f32.Far {
		return mixture{}
	}
	return mixture{(1 - uniformShare) / total, uniformShare / count, estimate}
}

// pmf returns the probability of choosing a source.
func (s *Set) pmf(r *Receiver, m mixture, source uint32) float32 {
	estimate := m.last
	if source+1 < s.sources() {
		estimate = s.Distant.At(source).irradianceEstimate(r)
	}
	if estimate <= 0 {
		return 0
	}
	return m.factor*estimate + m.constant
}

// PMF returns the probability that [Set.Sample] chooses a source.
func (s *Set) PMF(r *Receiver, source uint32) float32 {
	if s.sources() == 1 {
		return 1
	}
	return s.pmf(r, s.mixtureAt(r), source)
}

// choose picks an emitter. It returns the probability too, which is 0 if there is none.
func (s *Set) choose(r *Receiver, u float32) (emitter Emitter, pmf float32) {
	source, count := uint32(0), s.sources()
	if count == 1 {
		pmf = 1
	} else {
		m := s.mixtureAt(r)
		for ; source < count; source++ {
			pmf = s.pmf(r, m, source)
			if u < pmf {
				break
			}
			u -= pmf
		}
	}
	switch source {
	case count:
		return emitter, 0
	case s.Distant.Len():
		leaf, within := s.Tree.Choose(r, sample.Rescale(u, pmf))
		if within == 0 {
			return emitter, 0
		}
		return s.Tree.EmitterOf(leaf), pmf * within
	default:
		return Emitter{Light: s.Distant.At(source).Light}, pmf
	}
}

// Faces reports whether light from the direction wi is above the receiver's horizon, if it has one.
func (r *Receiver) Faces(wi vec.Vec3) bool { return r.cosine(wi) > 0 }

// cosine returns the cosine with which light from the direction wi meets the receiver.
func (r *Receiver) cosine(wi vec.Vec3) float32 {
	if feature.Compiled(feature.Media) && r.InMedium {
		return wi.Length()
	}
	if r.TwoSided {
		return f32.Abs(r.N.Dot(wi))
	}
	return r.N.Dot(wi)
}
