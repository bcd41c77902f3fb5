package manifold

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Refractors says where a scene's clear glass is. It has a box around each primitive of each instance, and
// a light tree over the boxes, in which a cross-section takes the place of intensity. A node's importance
// is then about its projected solid angle.
type Refractors struct {
	Tree  light.Tree // an emitter's Triangle is the index of its box
	Boxes res.Buf[Box]
}

// Box is the cube from 0 to 1, placed in the world.
type Box struct{ ToWorld, ToCube vec.Affine }

// SolidAngle estimates, by u, the projected solid angle of all the glass at a receiver.
func (r *Refractors) SolidAngle(receiver *light.Receiver, u float32) float32 {
	leaf, pmf := r.Tree.Choose(receiver, u)
	if pmf == 0 {
		return 0
	}
	return leaf.Importance(receiver) / pmf
}

// Seed draws a direction from a receiver towards some glass. Every direction that meets glass is possible.
func (r *Refractors) Seed(receiver *light.Receiver, u vec.Vec4) (wi vec.Vec3, ok bool) {
	leaf, pmf := r.Tree.Choose(receiver, u.W)
	if pmf == 0 {
		return wi, false
	}
	wi = r.Boxes.At(r.Tree.EmitterOf(leaf).Triangle).ToWorld.Point(u.XYZ()).Sub(receiver.P).Normalize()
	return wi, wi.IsFinite()
}

// MayMeet reports whether a unit ray meets any box before tMax. It follows the nodes' links, without a stack.
func (r *Refractors) MayMeet(ray geometry.Ray, tMax float32) bool {
	for index := uint32(0); ; {
		node := r.Tree.Nodes.At(index)
		toCenter := node.Center.Sub(ray.Origin)
		nearest := toCenter.Sub(ray.Direction.Scale(f32.Clamp(toCenter.Dot(ray.Direction), 0, tMax)))
		if nearest.Dot(nearest) <= node.Radius*node.Radius {
			if node.Child&light.Leaf == 0 {
				index = node.Child
				continue
			}
			if r.Boxes.At(r.Tree.EmitterOf(node).Triangle).meets(ray, tMax) {
				return true
			}
		}
		for index != 0 && index&1 == 0 { // a second child has no sibling left
			index = r.Tree.Nodes.At(index).Parent
		}
		if index == 0 {
			return false
		}
		index++
	}
}

func (b *Box) meets(ray geometry.Ray, tMax float32) bool {
	origin, d := b.ToCube.Point(ray.Origin), b.ToCube.Vector(ray.Direction)
	inverse := vec.V3(reciprocal(d.X), reciprocal(d.Y), reciprocal(d.Z))
	t0, t1 := origin.Neg().Mul(inverse), vec.Splat3(1).Sub(origin).Mul(inverse)
	return max(t0.Min(t1).Greatest(), 0) <= min(-t0.Max(t1).Neg().Greatest(), tMax)
}

func reciprocal(x float32) float32 { return f32.Sign(x) / max(f32.Abs(x), 1e-20) }
