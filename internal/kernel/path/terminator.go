package path

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
)

// A shading normal opens a wedge of directions that are above the shading horizon but below the triangle.
// The two strategies deal with it in different ways, which multiple importance sampling then joins:
//
//   - A light sample in the wedge is traced from the curved surface that the vertex normals describe, so
//     that light ends smoothly at the terminator.
//   - A scattered ray in the wedge is mirrored about the triangle's plane, and stands in for the direction
//     that it cannot take. It keeps its weight, so no energy is lost and the albedo is paid once.
//
// Light samples take lamps and suns, which therefore follow the shading normal exactly. Mirrored rays take
// the broad light. A card has no wedge: its rays just pass through it.

// mirroredPDF is the density, per steradian, that a mirrored ray counts as having.
const mirroredPDF = 1

// grazingCosine is the height above a triangle below which a light's shadow ray starts to be lifted. It is
// lifted fully from half of that down.
const grazingCosine = 0.2

// isBehind reports whether light from the direction wi would have to be transmitted at a vertex.
func (v *vertex) isBehind(wi vec.Vec3) bool {
	switch {
	case v.inMedium():
		return false
	case v.material.Features.Has(feature.ThinGlass | feature.SolidGlass):
		return wi.Dot(v.ng) <= 0
	default:
		return wi.Dot(v.smoothNormal()) <= 0 && (v.surface.Card || wi.Dot(v.ng) <= 0)
	}
}

// smoothNormal returns the interpolated normal of a vertex, on the side of wo. A card has the same
// one on both sides.
func (v *vertex) smoothNormal() vec.Vec3 {
	if v.back && !v.surface.Card {
		return v.surface.Smooth.Neg()
	}
	return v.surface.Smooth
}

// inWedge reports whether a direction on one side of the shading surface is on the other side of the triangle.
func (v *vertex) inWedge(wi vec.Vec3, transmitted bool) bool {
	return !v.inMedium() && !v.surface.Card && wi.Dot(v.ng) < 0 != transmitted
}

// mirrorOutOfWedge turns a sampled direction that is in the wedge.
func (v *vertex) mirrorOutOfWedge(s *bsdf.Sample) {
	s.Mirrored = !s.Straight && v.inWedge(s.Wi, s.Transmitted)
	if !s.Mirrored {
		return
	}
	s.Wi = s.Wi.Reflect(v.ng).Neg()
	if s.PDF > 0 {
		s.PDF = mirroredPDF
	}
}

// liftShare returns how much of [geometry.Surface.Lift] a shadow ray on the side of wo takes. Above the wedge it
// is lifted only for a small light, since scattered rays must see a broad one in the same way.
func (v *vertex) liftShare(wi vec.Vec3, smallLight bool) float32 {
	height := wi.Dot(v.ng)
	if v.inMedium() || v.surface.Card || height > 0 && !smallLight {
		return 0
	}
	return f32.Saturate(2 - 2*height/grazingCosine)
}

// shadowLift returns the step to the origin of a shadow ray with the given [vertex.liftShare].
func (v *vertex) shadowLift(share float32) (lift vec.Vec3) {
	if share == 0 {
		return lift
	}
	lift = v.surface.Lift().Scale(share)
	if lift.Dot(v.ng) <= v.surface.Offset {
		return vec.Vec3{}
	}
	return lift
}
