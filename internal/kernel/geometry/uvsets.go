package geometry

import (
	"slices"

	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// InlineUVSets is how many sets of texture coordinates a [Primitive] holds without a further buffer.
const InlineUVSets = 2

// UVSet returns one of the sets of texture coordinates that the primitive's material reads.
func (p *Primitive) UVSet(set uint32) *UVSet {
	if feature.Compiled(feature.MoreUVSets) && set >= InlineUVSets {
		return p.MoreUVs.At(set - InlineUVSets)
	}
	return &p.UVs[set]
}

// UVSets returns a copy of the list of all its sets, for host code.
func (p *Primitive) UVSets() []UVSet { return slices.Concat(p.UVs[:], p.MoreUVs.Slice()) }

// SetUVSets replaces that list.
func (p *Primitive) SetUVSets(pool *res.Pool, sets []UVSet) {
	inline := copy(p.UVs[:], sets)
	p.MoreUVs = res.NewBuf(pool, sets[inline:])
}
