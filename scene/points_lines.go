package scene

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// Points become spheres and lines capsules. Their radius is in world units, so an instance cannot
// stretch them: its scale goes into the radius or, if it is not uniform, into the vertices.

// pointLineKey is a mesh's points and lines under one scale.
type pointLineKey struct {
	mesh    *loadedMesh
	scale   float32
	stretch vec.Affine // zero if the scale is uniform
}

// pointLineMeshes is the meshes made so far, and the radii of points and of lines.
type pointLineMeshes struct {
	meshes   map[pointLineKey]*loadedMesh
	radii    [2]float64 // by variant
	elements int
}

// pointsOrSegments returns a primitive's points or segments, as triangles whose last corners repeat.
func pointsOrSegments(doc *gltf.Document, meshIndex, primitive int) ([][3]uint32, error) {
	v, err := doc.Indices(meshIndex, primitive)
	var all [][3]uint32
	for strip := range gltf.Strips(v) {
		for i, a := range strip {
			switch mode := doc.Meshes[meshIndex].Primitives[primitive].Mode; {
			case mode == gltf.Points:
				all = append(all, [3]uint32{a, a, a})
			case i+1 < len(strip) && (mode != gltf.Lines || i%2 == 0):
				all = append(all, [3]uint32{a, strip[i+1], strip[i+1]})
			case mode == gltf.LineLoop && i > 1:
				all = append(all, [3]uint32{a, strip[0], strip[0]})
			}
		}
	}
	return all, err
}

// chooseRadii takes the radii that the options leave open from the size of the scene: lines are about
// a pixel wide, and points about as wide as their spacing would be on a surface.
func (b *builder) chooseRadii(meshes []*loadedMesh) {
	b.pointsAndLines.radii = [2]float64{b.options.PointRadius, b.options.LineRadius}
	if !b.root.Features.Has(feature.Shapes) {
		return
	}
	bounds, points := mesh.EmptyBox(), 1.0
	// Any error comes again when the instances are made.
	_ = b.placed.eachMesh(func(i int, p placement) error {
		local := mesh.EmptyBox()
		for _, primitive := range meshes[i].primitives {
			if primitive.rest == nil {
				continue
			}
			local = local.Union(primitive.rest.bounds())
			if primitive.mode == gltf.Points {
				points += float64(primitive.Triangles.Count)
			}
		}
		if local.Empty() {
			return nil
		}
		return eachCopy(b.doc, &b.doc.Nodes[p.node], p.toWorld, func(toWorld xform.Transform) error {
			for corner := range 8 {
				bounds = bounds.Extend(toWorld.Point(xform.Widen(local.Corner(corner))).Narrow())
			}
			return nil
		})
	})
	size := xform.Widen(bounds.Max.Sub(bounds.Min)).Length()
	if valid := size > 0 && size < maxMagnitude; !valid {
		size = 1
	}
	line := 0.0006 * thickening(b.options.Width, b.options.Height)
	point := min(0.4/math.Sqrt(points), max(0.005, line))
	b.pointsAndLines.radii = [2]float64{cmp.Or(b.options.PointRadius, size*point), cmp.Or(b.options.LineRadius, size*line)}
}

// thickening returns the factor by which lines must grow to be as many pixels wide in a small image as in
// one of the default size. A side of 0 is not known.
func thickening(width, height int) float64 {
	const defaultSide = 768 // the shorter one
	side := min(cmp.Or(height, width*3/4, defaultSide), cmp.Or(width, defaultSide), defaultSide)
	return defaultSide / float64(side)
}

// hasPointsOrLines reports whether any mesh of a file has such primitives.
func hasPointsOrLines(doc *gltf.Document) bool {
	return slices.ContainsFunc(doc.Meshes, func(m gltf.Mesh) bool {
		return slices.ContainsFunc(m.Primitives, func(p gltf.Primitive) bool { return !p.Mode.IsTriangles() })
	})
}

// pointLineMesh returns a mesh of spheres and capsules for the source's points and lines, and the transform
// of its instance. The mesh is nil if there are none, or if the transform has a scale of zero.
func (b *builder) pointLineMesh(source *loadedMesh, toWorld xform.Transform) (*loadedMesh, xform.Transform, error) {
	scale := math.Sqrt((toWorld.X.Dot(toWorld.X) + toWorld.Y.Dot(toWorld.Y) + toWorld.Z.Dot(toWorld.Z)) / 3)
	if !source.hasPointsOrLines || scale == 0 {
		return nil, toWorld, nil
	}
	// Rounding the scale lets the rotated copies of one mesh share it.
	key := pointLineKey{mesh: source, scale: f32.FromBits(f32.Bits(float32(scale)) &^ 0x3f)}
	if math.Abs(toWorld.Determinant()) < (1-1e-8)*scale*scale*scale {
		origin := toWorld.Origin
		toWorld.Origin = xform.Vector{}
		key.scale, key.stretch, toWorld = 1, toWorld.Affine(), xform.Identity()
		toWorld.Origin = origin
	}
	if known := b.pointsAndLines.meshes[key]; known != nil {
		return known, toWorld, nil
	}
	block, err := reserveResources[geometry.Mesh](b, 0, 1)
	if err != nil {
		return nil, toWorld, err
	}
	scaled := &loadedMesh{tag: block.Tag(0), resource: &block.Items[0]}
	for _, p := range source.primitives {
		if p.Triangles.Count == 0 || p.mode.IsTriangles() {
			continue
		}
		if p.Primitive, err = b.pointLinePrimitive(&p, key); err != nil {
			return nil, toWorld, err
		}
		scaled.primitives = append(scaled.primitives, p)
	}
	scaled.finish(b.pool)
	b.pointsAndLines.meshes[key] = scaled
	return scaled, toWorld, nil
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

func (b *builder) pointLinePrimitive(p *loadedPrimitive, key pointLineKey) (geometry.Primitive, error) {
	variant := geometry.CapsuleVariant
	if p.mode == gltf.Points {
		variant = geometry.SphereVariant
	}
	radius := float32(min(b.pointsAndLines.radii[variant]/float64(key.scale), maxMagnitude))
	b.pointsAndLines.elements += int(p.Triangles.Count)
	if b.pointsAndLines.elements > maxTriangles {
		return p.Primitive, fmt.Errorf("points and lines, at all their scales, are past the limit of %d", maxTriangles)
	}
	if err := memory.Check("the points and lines", memory.Of[[3]vec.Vec3](int(p.Triangles.Count))+memory.Of[vec.Vec3](int(p.Positions.Len()))+primitiveBytes); err != nil {
		return p.Primitive, err
	}
	made := b.asset.boxes.get(boxesKey{p.Positions.At(0), p.Triangles.Words.At(0), radius, key.stretch}, func() (made boxedShapes) {
		made.positions = p.Positions.Slice()
		if key.stretch != (vec.Affine{}) {
			made.positions = mapSlice(made.positions, key.stretch.Vector)
		}
		made.boxes = mapSlice(p.Triangles.Slice(), func(element [3]uint32) [2]vec.Vec3 {
			a, c := made.positions[element[0]], made.positions[element[1]]
			margin := vec.Splat3(radius).Add(a.Abs().Max(c.Abs()).Add(vec.Splat3(radius)).Scale(4 * f32.Epsilon))
			return [2]vec.Vec3{a.Min(c).Sub(margin), a.Max(c).Add(margin)}
		})
		return made
	})
	primitive := p.Primitive
	primitive.Positions, primitive.Boxes = res.NewBuf(b.pool, made.positions), res.NewBuf(b.pool, made.boxes)
	var err error
	primitive.Shape, err = addResource[geometry.Shape](b, variant, geometry.Round{Radius: radius})
	return primitive, err
}
