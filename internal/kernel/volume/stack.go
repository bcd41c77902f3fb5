// Package volume keeps track of which volumes a path is in, and carries its light through them.
//
// glTF gives volumes no priorities, so where they overlap, the one that was entered last fills the
// space. A liquid that is modelled a little into the wall of its glass then has one interface with it.
// A medium with an invisible boundary keeps the index of refraction of what is around it.
package volume

import (
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/medium"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Depth is how many volumes can nest. Entering one more forgets the outermost.
const Depth = 4

// Stack is the volumes around a point. The zero Stack is empty space.
//
// A path holds several, so they are small. Their entries are indexed by constants only, because a variable
// index makes a GPU's compiler keep an array in memory and copy it at every call.
type Stack struct {
	entries [Depth]Entry // the innermost comes first
	count   uint32

	// These follow from the entries, and are asked for far more often than those change.
	excessIOR float32 // the solid's index of refraction less 1
	solid     *material.Material
}

// Entry is a volume.
type Entry struct {
	Material res.Tag[geometry.Material]
	Instance uint32 // its index in the world
	Tint     Tint   // of its albedo, from a texture where the path came in
}

// At returns the volume that a surface bounds, with no tint.
func At(surface *geometry.Surface) Entry {
	return Entry{Material: surface.Primitive.Material, Instance: surface.InstanceIndex}
}

func (e Entry) material(table *res.Table) *material.Material {
	return res.As[material.Material](e.Material, table)
}

// Solid returns the material of the innermost volume whose boundary is visible, or nil.
func (s *Stack) Solid() *material.Material { return s.solid }

// Medium returns the medium that fills the space, which must not be empty.
func (s *Stack) Medium(table *res.Table) *medium.Medium {
	return &s.entries[0].material(table).Interior.Medium
}

// IsFilledBy reports whether the innermost volume is that of a material in an instance.
func (s *Stack) IsFilledBy(m res.Tag[geometry.Material], instance uint32) bool {
	return s.count > 0 && s.entries[0].Material == m && s.entries[0].Instance == instance
}

// Enter adds a volume.
func (s *Stack) Enter(table *res.Table, e Entry) {
	s.entries[3] = s.entries[2]
	s.entries[2] = s.entries[1]
	s.entries[1] = s.entries[0]
	s.entries[0], s.count = e, min(s.count+1, Depth)
	if m := e.material(table); !m.Features.Has(feature.Invisible) {
		s.solid, s.excessIOR = m, m.Interior.IOR-1
	}
}

// Leave takes off the volume that a boundary belongs to, if it is there. A solid may be made of several
// nodes or materials, so the best match is taken: by material, then by node, then by index of refraction.
func (s *Stack) Leave(table *res.Table, boundary Entry) {
	m := boundary.material(table)
	var best, likeness uint32
	for i := range s.count {
		var score uint32
		e := s.at(i)
		switch other := e.material(table); {
		case e.Material == boundary.Material && e.Instance == boundary.Instance:
			score = 4
		case (m.Features | other.Features).Has(feature.Invisible):
		case e.Material == boundary.Material:
			score = 3
		case e.Instance == boundary.Instance:
			score = 2
		case other.Interior.IOR == m.Interior.IOR:
			score = 1
		}
		if score > likeness {
			best, likeness = i, score
		}
	}
	if likeness > 0 {
		s.remove(best)
		s.findSolid(table)
	}
}

func (s *Stack) findSolid(table *res.Table) {
	s.solid, s.excessIOR = nil, 0
	for i := range s.count {
		if m := s.at(i).material(table); !m.Features.Has(feature.Invisible) {
			s.solid, s.excessIOR = m, m.Interior.IOR-1
			break
		}
	}
}

func (s *Stack) at(i uint32) Entry {
	e := s.entries[0]
	if i == 1 {
		e = s.entries[1]
	}
	if i == 2 {
		e = s.entries[2]
	}
	if i == 3 {
		e = s.entries[3]
	}
	return e
}

func (s *Stack) remove(i uint32) {
	if i < 1 {
		s.entries[0] = s.entries[1]
	}
	if i < 2 {
		s.entries[1] = s.entries[2]
	}
	if i < 3 {
		s.entries[2] = s.entries[3]
	}
	s.count--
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
