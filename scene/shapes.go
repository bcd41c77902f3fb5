package scene

import (
	"cmp"
	"fmt"
	"math"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Points become spheres and lines capsules. Their radius is in world units, so an instance cannot
// stretch them: its scale goes into the radius or, if it is uneven, into the vertices.

// roundKey is a mesh's points and lines under one scale.
type roundKey struct {
	mesh    *loadedMesh
	scale   float32
	stretch vec.Affine // zero if the scale is even
}

// roundSet is the meshes made so far, and the radii of points and of lines.
type roundSet struct {
	meshes   map[roundKey]*loadedMesh
	radii    [2]float64 // by variant
	elements int
}

// elements returns a primitive's points or segments, as triangles whose last corners repeat.
func elements(doc *gltf.Document, mesh, primitive int) ([][3]uint32, error) {
	v, err := doc.Indices(mesh, primitive)
	var all [][3]uint32
	for i, a := range v {
		switch mode := doc.Meshes[mesh].Primitives[primitive].Mode; {
		case mode == gltf.Points:
			all = append(all, [3]uint32{a, a, a})
		case i+1 < len(v) && (mode != gltf.Lines || i%2 == 0):
			all = append(all, [3]uint32{a, v[i+1], v[i+1]})
		case mode == gltf.LineLoop && i > 1:
			all = append(all, [3]uint32{a, v[0], v[0]})
		}
	}
	return all, err
}

// chooseRadii takes the radii that the options leave open from the size of the scene: lines are about
// a pixel wide, and points about as wide as their spacing would be on a surface.
func (b *builder) chooseRadii(meshes []*loadedMesh) {
	b.rounds.radii = [2]float64{b.options.PointRadius, b.options.LineRadius}
	if !b.root.Features.Has(feature.Shapes) {
		return
	}
	lo, hi, points := vec.Splat3(f32.Far), vec.Splat3(-f32.Far), 1.0
	// Any error comes again when the instances are made.
	_ = b.placed.eachMesh(func(i int, p placement) error {
		own := box{vec.Splat3(f32.Far), vec.Splat3(-f32.Far)}
		for _, part := range meshes[i].parts {
			if part.rest == nil {
				continue
			}
			own = box{own[0].Min(part.rest.bounds()[0]), own[1].Max(part.rest.bounds()[1])}
			if part.mode == gltf.Points {
				points += float64(part.Triangles.Count)
			}
		}
		if own[0].X > own[1].X {
			return nil
		}
		return eachCopy(b.doc, &b.doc.Nodes[p.node], p.toWorld, func(toWorld xform.Transform) error {
			for corner := range 8 {
				at := toWorld.Point(xform.Widen(own.corner(corner))).Narrow()
				lo, hi = lo.Min(at), hi.Max(at)
			}
			return nil
		})
	})
	size := xform.Widen(hi.Sub(lo)).Length()
	if sound := size > 0 && size < largest; !sound {
		size = 1
	}
	b.rounds.radii = [2]float64{cmp.Or(b.options.PointRadius, size*min(0.4/math.Sqrt(points), 0.005)), cmp.Or(b.options.LineRadius, size*0.0006)}
}

// roundMesh returns the mesh of another's points and lines, and the transform to place it by. It is nil
// if there are none, or the transform hides them.
func (b *builder) roundMesh(source *loadedMesh, toWorld xform.Transform) (*loadedMesh, xform.Transform, error) {
	scale := math.Sqrt((toWorld.X.Dot(toWorld.X) + toWorld.Y.Dot(toWorld.Y) + toWorld.Z.Dot(toWorld.Z)) / 3)
	if !source.round || scale == 0 {
		return nil, toWorld, nil
	}
	// Rounding the scale lets the turned copies of one mesh share it.
	key := roundKey{mesh: source, scale: f32.FromBits(f32.Bits(float32(scale)) &^ 0x3f)}
	if math.Abs(toWorld.Determinant()) < (1-1e-8)*scale*scale*scale {
		origin := toWorld.Origin
		toWorld.Origin = xform.Vector{}
		key.scale, key.stretch, toWorld = 1, toWorld.Affine(), xform.Identity()
		toWorld.Origin = origin
	}
	if mesh := b.rounds.meshes[key]; mesh != nil {
		return mesh, toWorld, nil
	}
	block, err := b.vectors.meshes.Reserve(1)
	if err != nil {
		return nil, toWorld, err
	}
	mesh := &loadedMesh{tag: block.Tag(0), resource: &block.Items[0]}
	for _, p := range source.parts {
		if p.Triangles.Count == 0 || p.mode.IsTriangles() {
			continue
		}
		if p.Primitive, err = b.roundPrimitive(&p, key); err != nil {
			return nil, toWorld, err
		}
		mesh.parts = append(mesh.parts, p)
	}
	mesh.finish(b.pool)
	b.rounds.meshes[key] = mesh
	return mesh, toWorld, nil
}

// boxesKey is what the boxes of a primitive depend on.
type boxesKey struct {
	positions *vec.Vec3
	indices   *uint32
	radius    float32
	stretch   vec.Affine
}

type boxedShapes struct {
	positions []vec.Vec3
	boxes     [][2]vec.Vec3
}

func (b *builder) roundPrimitive(p *part, key roundKey) (geometry.Primitive, error) {
	variant, vector := geometry.CapsuleVariant, b.vectors.capsules
	if p.mode == gltf.Points {
		variant, vector = geometry.SphereVariant, b.vectors.spheres
	}
	radius := float32(min(b.rounds.radii[variant]/float64(key.scale), largest))
	if b.rounds.elements += int(p.Triangles.Count); b.rounds.elements > maxTriangles {
		return p.Primitive, fmt.Errorf("points and lines, at all their scales, are past the limit of %d", maxTriangles)
	}
	made := b.asset.boxes.get(boxesKey{p.Positions.At(0), p.Triangles.Words.At(0), radius, key.stretch}, func() (made boxedShapes) {
		if made.positions = p.Positions.Slice(); key.stretch != (vec.Affine{}) {
			made.positions = convert(made.positions, key.stretch.Vector)
		}
		made.boxes = convert(p.Triangles.Slice(), func(element [3]uint32) [2]vec.Vec3 {
			a, c := made.positions[element[0]], made.positions[element[1]]
			margin := vec.Splat3(radius).Add(a.Abs().Max(c.Abs()).Add(vec.Splat3(radius)).Scale(4 * f32.Epsilon))
			return [2]vec.Vec3{a.Min(c).Sub(margin), a.Max(c).Add(margin)}
		})
		return made
	})
	primitive := p.Primitive
	primitive.Positions, primitive.Boxes = res.NewBuf(b.pool, made.positions), res.NewBuf(b.pool, made.boxes)
	var err error
	primitive.Shape, err = appendAs[geometry.Shape](vector, geometry.Round{Radius: radius})
	return primitive, err
}

// recent keeps what the last scene and this one have asked for.
type recent[K comparable, V any] struct{ last, this map[K]V }

func (r *recent[K, V]) turn() { r.last, r.this = r.this, map[K]V{} }

func (r *recent[K, V]) get(key K, compute func() V) V {
	value, ok := r.this[key]
	if !ok {
		if value, ok = r.last[key]; !ok {
			value = compute()
		}
		r.this[key] = value
	}
	return value
}
