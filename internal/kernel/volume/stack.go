// Package volume keeps track of which volumes a path is in, and carries its light through them.
//
// glTF gives volumes no priorities, so where they overlap, the one that was entered last fills the
// space. A liquid that is modelled a little into the wall of its glass then has one interface with it.
// A medium with an invisible boundary keeps the index of refraction of what is around it.
package volume

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/medium"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Depth is how many volumes can nest. Entering one more forgets the outermost.
const Depth = 4

// Stack is the volumes around a point. The zero Stack is empty space.
type Stack struct {
	entries [Depth]Entry
	count   uint32

	// These follow from the entries, and are asked for far more often than those change.
	solid     *material.Material
	excessIOR float32 // the solid's index of refraction less 1
}

// Entry is a volume.
type Entry struct {
	Material *material.Material
	Instance *geometry.Instance
	Tint     vec.Vec3 // of its albedo, from a texture where the path came in
}

// Solid returns the material of the innermost volume whose boundary is visible, or nil.
func (s *Stack) Solid() *material.Material { return s.solid }

func (s *Stack) findSolid() {
	s.solid, s.excessIOR = nil, 0
	for i := range s.count {
		if m := s.entries[i].Material; !m.Features.Has(feature.Invisible) {
			s.solid, s.excessIOR = m, m.Interior.IOR-1
		}
	}
}

// Medium returns the medium that fills the space, which must not be empty.
func (s *Stack) Medium() *medium.Medium { return &s.entries[s.count-1].Material.Interior.Medium }

// Enter adds a volume.
func (s *Stack) Enter(e Entry) {
	if e.Material.Features.Has(feature.Invisible) { // a ray through an edge may enter it twice
		s.Leave(e.Material, e.Instance)
	}
	if s.count == Depth {
		s.remove(0)
	}
	s.entries[s.count] = e
	s.count++
	if !e.Material.Features.Has(feature.Invisible) {
		s.solid, s.excessIOR = e.Material, e.Material.Interior.IOR-1
	}
}

// Leave takes off the volume that a boundary belongs to, if it is there. A solid may be made of several
// nodes or materials, so the best match is taken: by material, then by node, then by index of refraction.
func (s *Stack) Leave(m *material.Material, instance *geometry.Instance) {
	var best, likeness uint32
	for i := range s.count {
		var score uint32
		switch e := s.entries[i]; {
		case e.Material == m && e.Instance == instance:
			score = 4
		case (m.Features | e.Material.Features).Has(feature.Invisible):
		case e.Material == m:
			score = 3
		case e.Instance == instance:
			score = 2
		case e.Material.Interior.IOR == m.Interior.IOR:
			score = 1
		}
		if score >= likeness {
			best, likeness = i, score
		}
	}
	if likeness > 0 {
		s.remove(best)
		s.findSolid()
	}
}

func (s *Stack) remove(i uint32) {
	for s.count--; i < s.count; i++ {
		s.entries[i] = s.entries[i+1]
	}
}

// IOR returns the index of refraction of the space.
func (s *Stack) IOR() float32 {
	if !feature.Compiled(feature.Volumes) {
		return 1
	}
	return 1 + s.excessIOR
}

// IORs returns that index at each wavelength.
func (s *Stack) IORs(lambda spectra.Sampled) spectra.Sampled {
	if m := s.Solid(); m != nil {
		return m.Interior.IORs(lambda)
	}
	return spectra.Flat(1)
}
