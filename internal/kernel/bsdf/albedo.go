package bsdf

import (
	"github.com/metatron-render/metatron/internal/kernel/f32"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/vec"
)

// TableSide is the number of nodes along each axis of the albedo tables. They are even in roughness
// and in the square root of the cosine.
const TableSide = 32

// Tables holds the albedos that package albedo generates.
type Tables struct {
	GGX     res.Buf[Albedo] // by roughness, then cosine
	GGXMean res.Buf[Albedo] // by roughness, averaged over the hemisphere
}

// Albedo says what becomes of light from one direction at its first GGX reflection. With it, the
// energy that any [Schlick] term reflects is known without a further table.
type Albedo struct {
	Lost    float32 // the share that goes on to another facet
	Grazing float32 // the share that leaves, times [Grazing]
}

func (a Albedo) lerp(b Albedo, t float32) Albedo {
	return Albedo{f32.Lerp(a.Lost, b.Lost, t), f32.Lerp(a.Grazing, b.Grazing, t)}
}

// reflected returns the share of light that leaves after one reflection.
func (a Albedo) reflected(fresnel Schlick) spectra.Sampled {
	return fresnel.F0.Scale(1 - a.Lost - a.Grazing).Offset(fresnel.F90 * a.Grazing)
}

// node splits x in [0, 1] into the table node below it and the weight of the one above.
func node(x float32, count uint32) (below uint32, weight float32) {
	place := x * float32(count-1)
	below = min(uint32(place), count-2)
	return below, place - float32(below)
}

// At returns the albedo for a direction with the given cosine.
func (t *Tables) At(roughness, cos float32) Albedo {
	row, down := node(roughness, TableSide)
	column, across := node(f32.Sqrt(cos), TableSide)
	i := row*TableSide + column
	upper := t.GGX.At(i).lerp(*t.GGX.At(i + 1), across)
	return upper.lerp(t.GGX.At(i+TableSide).lerp(*t.GGX.At(i + TableSide + 1), across), down)
}

func (t *Tables) mean(roughness float32) Albedo {
	row, down := node(roughness, TableSide)
	return t.GGXMean.At(row).lerp(*t.GGXMean.At(row + 1), down)
}

// escaping returns how much of the light that was lost at its first reflection leaves in the end,
// when each reflection keeps fresnel of it and loses lost of that to the next (Kulla and Conty,
// "Revisiting Physically Based Shading at Imageworks", 2017).
func escaping(fresnel spectra.Sampled, lost float32) spectra.Sampled {
	return fresnel.Mul(fresnel).Scale(1 - lost).Div(vec.Splat4(1).Sub(fresnel.Scale(lost)))
}
