package refine

import (
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// A ray must start about 2⁻²¹ of a triangle's size away from it, and as much of its distance from the mesh's
// origin. These limits keep that offset small against what may cast a shadow there.
const (
	edgesPerDetail = 1 << 11 // an edge may be this many times as long as the scene's short edges,
	edgesPerObject = 1 << 14 // or as its smallest primitive, up to safeEdge
	safeEdge       = 64      // metres

	farFromOrigin = 1 << 8  // times a mesh's size
	maxCopied     = 1 << 24 // vertices, or pairs of triangles, in all

	// addedVertexBytes is what subdividing takes for each new vertex. It is known only afterwards, and [maxAdded] bounds it.
	addedVertexBytes = 128
)

// measures are those of a mesh, in object space.
type measures struct {
	box                       mesh.Box
	shortEdge, smallestObject float64
}

// rescale moves and subdivides the meshes that need it.
func (s *Scene) rescale() {
	known := map[*Mesh]measures{}
	shortEdge, smallestObject := math.Inf(1), math.Inf(1)
	for i, m := range s.Meshes {
		if _, ok := known[m]; !ok {
			known[m] = measure(m)
		}
		scale := scaleOf(&s.Instances[i])
		shortEdge, smallestObject = min(shortEdge, scale*known[m].shortEdge), min(smallestObject, scale*known[m].smallestObject)
	}
	longest := max(edgesPerDetail*shortEdge, min(edgesPerObject*smallestObject, safeEdge))

	budget := maxCopied
	for i, m := range s.Meshes {
		box, instance := known[m].box, &s.Instances[i]
		if !m.Rigid || box.Empty() || budget <= 0 {
			continue
		}
		centre, size := xform.Widen(box.Min).Add(xform.Widen(box.Max)).Scale(0.5), diagonal(box)
		origin := xform.Widen(instance.ToObject.Translation()) // the world's
		far := centre.Length() > farFromOrigin*size && centre.Sub(origin).Length() < centre.Length()/16
		split := splitter{toWorld: xform.FromAffine(&instance.ToWorld), longest: longest}
		vast := scaleOf(instance)*size > longest && slices.ContainsFunc(m.Primitives, split.needed)
		if !far && !vast {
			continue
		}
		if !far && centre.Sub(origin).Length() > 2*size { // it is too far from the world's origin to be moved there
			origin = xform.Vector{}
		}
		for k := range m.Primitives {
			if !s.affordCopy(part{i, k}) {
				return
			}
			p := &s.edit(i).Primitives[k]
			before := p.Positions.Len()
			s.setPositions(p, split.apply(p, s.Pool), origin)
			// The copy has its own acceleration structure too, which is why its triangles count.
			budget -= int(max(p.Positions.Len(), p.Triangles.Count/2))
			if !s.afford(addedVertexBytes * int(p.Positions.Len()-before)) {
				return
			}
		}
		moveOrigin(instance, origin)
	}
}

func measure(m *Mesh) measures {
	const sampled = 32
	all := measures{mesh.EmptyBox(), math.Inf(1), math.Inf(1)}
	for _, p := range m.Primitives {
		if !m.Rigid || p.Layer == Ignored {
			continue
		}
		var edges []float64
		for t := uint32(0); t < p.Triangles.Count; t += p.Triangles.Count/sampled + 1 {
			a, b, c := p.Triangles.At(t)
			corner := xform.Widen(*p.Positions.At(a))
			edges = append(edges, max(corner.Sub(xform.Widen(*p.Positions.At(b))).Length(), corner.Sub(xform.Widen(*p.Positions.At(c))).Length()))
		}
		slices.Sort(edges)
		all = measures{all.box.Union(p.Bounds()), min(all.shortEdge, edges[len(edges)/4]), min(all.smallestObject, diagonal(p.Bounds()))}
	}
	return all
}

func diagonal(box mesh.Box) float64 { return xform.Widen(box.Max).Sub(xform.Widen(box.Min)).Length() }

// scaleOf returns about the most that an instance stretches lengths by.
func scaleOf(instance *geometry.Instance) float64 {
	m := &instance.ToWorld
	return float64(max(m.X.XYZ().Length(), m.Y.XYZ().Length(), m.Z.XYZ().Length()))
}

// setPositions gives a primitive new positions, relative to the given origin.
func (s *Scene) setPositions(p *Primitive, exact []xform.Vector, origin xform.Vector) {
	positions := make([]vec.Vec3, len(exact))
	for i, position := range exact {
		positions[i] = position.Sub(origin).Narrow()
	}
	box := mesh.BoundsOf(positions)
	p.Positions, p.Bounds = res.NewBuf(s.Pool, positions), func() mesh.Box { return box }
}

func exactPositions(p *Primitive) []xform.Vector {
	exact := make([]xform.Vector, p.Positions.Len())
	for i, position := range p.Positions.Slice() {
		exact[i] = xform.Widen(position)
	}
	return exact
}

// moveOrigin makes a point of an instance's object space its origin.
func moveOrigin(instance *geometry.Instance, origin xform.Vector) {
	toWorld := xform.FromAffine(&instance.ToWorld)
	toWorld.Origin = toWorld.Point(origin)
	instance.ToWorld, instance.ToObject = toWorld.Affine(), toWorld.Rounded().Inverse().Affine()
	instance.Rounding = geometry.NewRounding(&instance.ToWorld, &instance.ToObject)
}
