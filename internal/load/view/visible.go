package view

import (
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/texture"
)

// visibility finds the primitives of one world that no ray can hit because of their alpha, such as colliders.
type visibility struct {
	table *res.Table
	known map[*geometry.Primitive]bool
	alpha map[*texture.Texture]float32 // the greatest in each
}

func newVisibility(world *geometry.World) *visibility {
	return &visibility{world.Table, map[*geometry.Primitive]bool{}, map[*texture.Texture]float32{}}
}

// shows reports whether any point of a primitive may pass its alpha test.
func (v *visibility) shows(p *geometry.Primitive) bool {
	m := res.As[material.Material](p.Material, v.table)
	if !m.Features.Has(feature.Alpha) {
		return true
	}
	shows, ok := v.known[p]
	if !ok {
		alpha := m.Alpha * greatestVertexAlpha(p)
		if !m.AlphaMap.Texture.Empty() {
			alpha *= v.greatestTexelAlpha(m.AlphaMap.Texture.In(v.table))
		}
		blended := m.Cutoff < 0
		shows = blended && alpha > 0 || !blended && alpha >= m.Cutoff
		v.known[p] = shows
	}
	return shows
}

func greatestVertexAlpha(p *geometry.Primitive) (alpha float32) {
	if p.Colors.Len() == 0 {
		return 1
	}
	for _, c := range p.Colors.Slice() {
		alpha = max(alpha, c.Vector().W)
	}
	return alpha
}

func (v *visibility) greatestTexelAlpha(t *texture.Texture) float32 {
	alpha, ok := v.alpha[t]
	if ok {
		return alpha
	}
	// Alpha is the top of a texel's last word.
	words, shift, opaque := 1, 24, float32(0xff)
	if t.Decode.Len() > 256 {
		words, shift, opaque = 2, 16, 0xffff
	}
	texels := t.Texels.Slice()
	for i := words - 1; i < len(texels) && alpha < 1; i += words {
		alpha = max(alpha, float32(texels[i]>>shift)/opaque)
	}
	v.alpha[t] = alpha
	return alpha
}
