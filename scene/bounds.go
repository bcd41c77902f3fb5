package scene

import (
	"errors"
	"sync"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// Bounds is an axis-aligned box in world space.
type Bounds struct {
	Min [3]float32 `json:"min"`
	Max [3]float32 `json:"max"`
}

const (
	// exactVertices is how many vertices are transformed before the boxes of their primitives stand in for the rest.
	exactVertices = 1 << 22
	// largestMeasured is the most vertices that a primitive may have, so that describing a file takes little memory.
	largestMeasured = 1 << 25
)

// measurer finds the bounds of a scene from its positions alone.
type measurer struct {
	doc    *gltf.Document
	box    mesh.Box
	boxes  map[int]mesh.Box // by accessor
	budget int
}

// measure returns the bounds of a scene's vertices at rest, before morphing. It returns nil if there are none, or
// if they cannot be read: a render says why.
func measure(placed *placements) *Bounds {
	doc := placed.doc
	m := measurer{doc: doc, box: mesh.EmptyBox(), boxes: map[int]mesh.Box{}, budget: exactVertices}
	b, transforms := builder{doc: doc}, sync.OnceValue(placed.allTransforms)
	err := checkSize(doc, placed)
	if err == nil {
		err = placed.eachMesh(func(_ int, p placement) error {
			r, err := b.rigOf(p.node, transforms)
			if err != nil {
				return err
			}
			if r.joints != nil { // in the bind pose, every joint has this transform
				joints, _ := b.poseSkin(&doc.Skins[*doc.Nodes[p.node].Skin], transforms()) // rigOf has checked it
				p.toWorld = joints[0]
			}
			return eachCopy(doc, &doc.Nodes[p.node], p.toWorld, func(toWorld xform.Transform) error { return m.addMesh(p.item, toWorld) })
		})
	}
	if lo, hi := m.box.Min, m.box.Max; err == nil && !m.box.Empty() && lo.IsFinite() && hi.IsFinite() {
		return &Bounds{[3]float32{lo.X, lo.Y, lo.Z}, [3]float32{hi.X, hi.Y, hi.Z}}
	}
	return nil
}

func (m *measurer) addMesh(index int, toWorld xform.Transform) error {
	if _, solid := toWorld.Solid(); !solid {
		return nil
	}
	for _, primitive := range m.doc.Meshes[index].Primitives {
		accessor, ok := primitive.Attributes["POSITION"]
		if !ok {
			continue
		}
		points, err := m.points(accessor)
		if err != nil {
			return err
		}
		for _, point := range points {
			if point.IsFinite() {
				m.box = m.box.Extend(toWorld.Point(xform.Widen(point)).Narrow())
			}
		}
	}
	return nil
}

// points returns the positions of an accessor or, once the budget is spent, the corners of their box.
func (m *measurer) points(accessor int) (points []vec.Vec3, err error) {
	box, known := m.boxes[accessor]
	if !known || m.budget > 0 {
		if m.doc.Accessors[accessor].Count > largestMeasured {
			return nil, errors.New("too many vertices")
		}
		points, err = m.doc.Vec3s(accessor)
		m.boxes[accessor], m.budget = mesh.BoundsOf(points), m.budget-len(points)
		return points, err
	}
	for corner := 0; corner < 8 && !box.Empty(); corner++ {
		points = append(points, box.Corner(corner))
	}
	return points, nil
}
