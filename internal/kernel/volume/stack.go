// Package volume keeps track of which volumes a path is in.
//
// glTF gives volumes no priorities, so where they overlap, the one that was entered last fills the
// space. A liquid that is modelled a little into the wall of its glass then has one interface with it.
package volume

import (
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/vec"
)

// Depth is how many volumes can nest. Entering one more forgets the outermost.
const Depth = 4

// Stack is the volumes around a point. The zero Stack is empty space.
type Stack struct {
	entries [Depth]entry
	count   uint32
}

type entry struct {
	material *material.Material
	instance *geometry.Instance
}

// Current returns the material that fills the space, or nil.
func (s *Stack) Current() *material.Material {
	if !feature.Compiled(feature.Volumes) || s.count == 0 {
		return nil
	}
	return s.entries[s.count-1].material
}

// Enter adds a volume.
func (s *Stack) Enter(m *material.Material, instance *geometry.Instance) {
	if s.count == Depth {
		s.remove(0)
	}
	s.entries[s.count] = entry{m, instance}
	s.count++
}

// Leave takes off the volume that a boundary belongs to, if it is there. A volume may be made of
// several nodes or materials, so the likeliest is taken: by material, then by node, then by index.
func (s *Stack) Leave(m *material.Material, instance *geometry.Instance) {
	var best, likeness uint32
	for i := range s.count {
		var score uint32
		switch e := s.entries[i]; {
		case e.material == m:
			score = 3
		case e.instance == instance:
			score = 2
		case e.material.Interior.IOR == m.Interior.IOR:
			score = 1
		}
		if score >= likeness {
			best, likeness = i, score
		}
	}
	if likeness > 0 {
		s.remove(best)
	}
}

func (s *Stack) remove(i uint32) {
	for s.count--; i < s.count; i++ {
		s.entries[i] = s.entries[i+1]
	}
}

// IOR returns the index of refraction of the space.
func (s *Stack) IOR() float32 {
	if m := s.Current(); m != nil {
		return m.Interior.IOR
	}
	return 1
}

// IORs returns that index at each wavelength.
func (s *Stack) IORs(lambda spectra.Sampled) spectra.Sampled {
	if m := s.Current(); m != nil {
		return m.Interior.IORs(lambda)
	}
	return vec.Splat4(1)
}

// Transmittance returns the share of light that is left after a distance through the space.
func (s *Stack) Transmittance(table *res.Table, w *spectra.Wavelengths, distance float32) spectra.Sampled {
	if m := s.Current(); m != nil {
		return m.Interior.Transmittance(table, w, distance)
	}
	return vec.Splat4(1)
}
