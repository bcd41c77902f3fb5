package bsdf

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// The sizes of the albedo tables. Their nodes are even in roughness and in the square root of the
// cosine, which is the last axis.
const (
	TableSide    = 32 // of the cosine, and of roughness in the tables that have no other axis
	CoarseSide   = 12 // of each axis that describes the surface, in the others
	AzimuthSteps = 8  // even in the cosine of the angle from the tangent
	// MaxContrast is the (n - 1)/(n + 1) of the last node of glass; nodes are even in its square root.
	MaxContrast = 0.6
)

// Tables holds the albedos that package albedo generates. Each mean is over the hemisphere.
type Tables struct {
	// These hold [Albedo] values.
	GGX, GGXMean                 res.Buf[vec.Vec2] // by roughness
	Anisotropic, AnisotropicMean res.Buf[vec.Vec2] // by roughness, the tangent's extra roughness and azimuth

	// Glass holds the share of light that goes on to another facet: in X with Fresnel's reflection, and
	// in Y with only total reflection. It is by side, from the thinner first, contrast and roughness.
	Glass, GlassMean res.Buf[vec.Vec2]
	Sheen            res.Buf[vec.Vec2] // the albedo in X, by roughness
}

// Albedo is the directional albedo of single scattering by GGX microfacets, split in two as in the
// split-sum approximation, so that it gives the reflected energy for any [Schlick] term.
type Albedo struct {
	Lost    float32 // the share that goes on to another facet
	Grazing float32 // the share that leaves, times [Grazing]
}

func albedoOf(v vec.Vec2) Albedo { return Albedo{v.X, v.Y} }

// reflected returns the share of light that leaves after one reflection.
func (a Albedo) reflected(fresnel Schlick) spectra.Sampled {
	return fresnel.F0.Scale(1 - a.Lost - a.Grazing).Offset(fresnel.F90 * a.Grazing)
}

// multipleScattering returns the share of the light that meets a second microfacet and leaves in the end.
// It sums the geometric series in which each reflection keeps the share fresnel, and sends the share lost
// of that on to another microfacet (Kulla and Conty, "Revisiting Physically Based Shading at Imageworks", 2017).
func multipleScattering(fresnel spectra.Sampled, lost float32) spectra.Sampled {
	return fresnel.Mul(fresnel).Scale(1 - lost).Div(complement(fresnel.Scale(lost)))
}

// knot is a position on an axis of a table: the node below it, and the weight of the node above.
type knot struct {
	below  uint32
	weight float32
}

// knotOf places x, which is not negative, on an axis from 0 to 1.
func knotOf(x float32, nodes uint32) knot {
	at := min(x, 0.999999) * float32(int32(nodes-1))
	return knot{uint32(at), at - float32(int32(at))}
}

func cosineKnot(cos float32) knot { return knotOf(f32.Sqrt(cos), TableSide) }

// bilinear reads the plane of a table that starts at first and has rows of the given length.
func bilinear(table res.Buf[vec.Vec2], first, length uint32, row, column knot) vec.Vec2 {
	i := first + row.below*length + column.below
	upper := table.At(i).Lerp(*table.At(i + 1), column.weight)
	return upper.Lerp(table.At(i+length).Lerp(*table.At(i + length + 1), column.weight), row.weight)
}

// Isotropic returns the albedo for a direction with the given cosine.
func (t *Tables) Isotropic(roughness, cos float32) Albedo {
	return t.isotropic(knotOf(roughness, TableSide), cos)
}

// isotropic is [bilinear], written out since every vertex needs it three times.
func (t *Tables) isotropic(row knot, cos float32) Albedo {
	column := cosineKnot(cos)
	i := row.below*TableSide + column.below
	upper := t.GGX.At(i).Lerp(*t.GGX.At(i + 1), column.weight)
	return albedoOf(upper.Lerp(t.GGX.At(i+TableSide).Lerp(*t.GGX.At(i + TableSide + 1), column.weight), row.weight))
}

func (t *Tables) isotropicMean(row knot) Albedo {
	return albedoOf(t.GGXMean.At(row.below).Lerp(*t.GGXMean.At(row.below + 1), row.weight))
}

// Stretched returns the albedo of a surface whose roughness along its tangent is the share extra of
// the way to 1. along is the direction's component on that tangent.
func (t *Tables) Stretched(roughness, extra, cos, along float32) Albedo {
	rough, stretch := knotOf(roughness, CoarseSide), knotOf(extra, CoarseSide)
	azimuth, height := knotOf(f32.Abs(along)/f32.Sqrt(max(1-cos*cos, 1e-12)), AzimuthSteps), cosineKnot(cos)
	var sum vec.Vec2
	for corner := range uint32(4) {
		i, j := corner>>1, corner&1
		weight := f32.Lerp(1-rough.weight, rough.weight, float32(i)) * f32.Lerp(1-stretch.weight, stretch.weight, float32(j))
		plane := ((rough.below+i)*CoarseSide + stretch.below + j) * AzimuthSteps * TableSide
		sum = sum.Add(bilinear(t.Anisotropic, plane, TableSide, azimuth, height).Scale(weight))
	}
	return albedoOf(sum)
}

func (t *Tables) stretchedMean(roughness, extra float32) Albedo {
	return albedoOf(bilinear(t.AnisotropicMean, 0, CoarseSide, knotOf(roughness, CoarseSide), knotOf(extra, CoarseSide)))
}

// contrastKnot returns the place of a relative index in the glass tables. The nodes for light that comes
// from the denser side, where eta is below 1, follow those for the other side.
func contrastKnot(eta float32) knot {
	contrast := knotOf(f32.Sqrt(f32.Abs(eta-1)/(eta+1)/MaxContrast), CoarseSide)
	if eta < 1 {
		contrast.below += CoarseSide
	}
	return contrast
}

// GlassLost returns the entry of [Tables.Glass] for a direction with the given cosine.
func (t *Tables) GlassLost(roughness, eta, cos float32) vec.Vec2 {
	const plane = CoarseSide * TableSide
	contrast, rough, height := contrastKnot(eta), knotOf(roughness, CoarseSide), cosineKnot(cos)
	lower := bilinear(t.Glass, contrast.below*plane, TableSide, rough, height)
	return lower.Lerp(bilinear(t.Glass, (contrast.below+1)*plane, TableSide, rough, height), contrast.weight)
}

func (t *Tables) glassMean(roughness, eta float32) vec.Vec2 {
	return bilinear(t.GlassMean, 0, CoarseSide, contrastKnot(eta), knotOf(roughness, CoarseSide))
}

func (t *Tables) sheen(roughness, cos float32) float32 {
	return bilinear(t.Sheen, 0, TableSide, knotOf(roughness, TableSide), cosineKnot(cos)).X
}
