package scene

import (
	"slices"
	"sync"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// The kernel works in float32, which is 50 cm coarse at the Earth's surface. So a scene that is far from
// its file's origin gets one of its own, which is subtracted while transforms are still in float64.

// farFromOrigin is how many times its typical size a scene must be from the file's origin to be moved.
const farFromOrigin = 16

// originKey is the options that an origin depends on.
type originKey struct {
	scene, hide string
	zUp         bool
}

// recentre moves the origin of the builder's placements to the middle of the scene, if that is far off. It
// goes by the rest pose, so that all the frames of an animation agree.
func (b *builder) recentre() {
	origin, _ := b.asset.origins.get(originKey{b.options.Scene, b.options.Hide, b.options.ZUp}, func() (xform.Vector, error) {
		rest := b.placed.hierarchy
		rest.doc = b.asset.doc
		return farCentre(b.asset.sampleMeshes(&rest, b.placed.meshes)), nil
	})
	if origin != (xform.Vector{}) {
		h := b.placed.hierarchy
		h.origin = origin
		b.placed = placeNodes(h, b.options.Animated)
	}
}

// ball bounds a mesh roughly, in the file's world.
type ball struct {
	centre xform.Vector
	radius float64
}

// sampleMeshes measures the meshes at a few of the given nodes. Those that cannot be read are left for the
// loader to report.
func (a *asset) sampleMeshes(rest *hierarchy, nodes []int) (balls []ball) {
	const sampled = 15
	wanted := map[int]bool{}
	for i := 0; i < len(nodes); i += len(nodes)/sampled + 1 {
		wanted[nodes[i]] = true
	}
	transforms := sync.OnceValue(rest.allTransforms)
	rest.walk(func(index int, toWorld xform.Transform, _ bool) {
		node := &a.doc.Nodes[index]
		if !wanted[index] || len(a.doc.Meshes[*node.Mesh].Primitives) == 0 {
			return
		}
		if node.Skin != nil {
			if joints, err := (&builder{doc: a.doc}).poseSkin(&a.doc.Skins[*node.Skin], transforms()); err == nil {
				toWorld = joints[0]
			}
		}
		var positions []vec.Vec3
		_ = readAttribute(a, a.doc.Meshes[*node.Mesh].Primitives[0].Attributes, "POSITION", a.doc.Vec3s, &positions)
		if box := mesh.BoundsOf(positions[:min(len(positions), 1<<12)]); !box.Empty() && toWorld.Within(maxMagnitude) {
			lo, hi := toWorld.Point(xform.Widen(box.Min)), toWorld.Point(xform.Widen(box.Max))
			balls = append(balls, ball{lo.Add(hi).Scale(0.5), hi.Sub(lo).Length() / 2})
		}
	})
	return balls
}

// farCentre returns the middle of the balls if it is far from the origin, and else the origin. Quantiles keep
// a stray object or a vast floor from deciding.
func farCentre(balls []ball) (centre xform.Vector) {
	if len(balls) == 0 {
		return centre
	}
	quantile := func(q float64, of func(ball) float64) float64 {
		return slices.Sorted(slices.Values(mapSlice(balls, of)))[int(q*float64(len(balls)))]
	}
	for axis := range centre {
		centre[axis] = quantile(0.5, func(b ball) float64 { return b.centre[axis] })
	}
	size := quantile(0.25, func(b ball) float64 { return max(b.radius, b.centre.Sub(centre).Length()) })
	if far := centre.Length() > farFromOrigin*size && centre.Length() < maxMagnitude; !far {
		return xform.Vector{}
	}
	return centre
}
