package grid

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Majorants is a coarse grid of the field's greatest values, outside which the field is zero.
type Majorants struct {
	ToCell vec.Affine // from object space
	Size   vec.Vec3   // in cells
	Values res.Buf[float32]
}

// Index returns the place in Values of the cell with the given whole coordinates.
func (m *Majorants) Index(cell vec.Vec3) uint32 {
	return uint32((cell.X*m.Size.Y+cell.Y)*m.Size.Z + cell.Z)
}

// Cell is the inverse of [Majorants.Index].
func (m *Majorants) Cell(index uint32) vec.Vec3 {
	ny, nz := uint32(m.Size.Y), uint32(m.Size.Z)
	return vec.V3(float32(index/nz/ny), float32(index/nz%ny), float32(index%nz))
}

// Walk follows a ray through the cells (Amanatides and Woo 1987).
type Walk struct {
	T        float32  // how far it has come
	Cell     vec.Vec3 // the cell there,
	Majorant float32  // and its majorant

	end        float32
	step       vec.Vec3
	next, span vec.Vec3 // along each axis: where the ray enters the next cell, and how long it is in each
}

// Start begins a walk along an object-space ray, between two distances.
func (w *Walk) Start(m *Majorants, origin, direction vec.Vec3, from, to float32) {
	o, d := m.ToCell.Point(origin), m.ToCell.Vector(direction)
	w.step, w.span = vec.V3(f32.Sign(d.X), f32.Sign(d.Y), f32.Sign(d.Z)), vec.V3(reciprocal(d.X), reciprocal(d.Y), reciprocal(d.Z))
	inverse := w.span.Mul(w.step)
	a, b := o.Neg().Mul(inverse), m.Size.Sub(o).Mul(inverse)
	w.T, w.end = max(from, a.Min(b).Greatest()), min(to, -a.Max(b).Neg().Greatest())

	p := o.Add(d.Scale(min(w.T, to)))
	w.Cell = vec.V3(f32.Floor(p.X), f32.Floor(p.Y), f32.Floor(p.Z)).Min(m.Size.Sub(vec.Splat3(1))).Max(vec.Vec3{})
	w.next = w.Cell.Add(w.step.Max(vec.Vec3{})).Sub(o).Mul(inverse)
	if !w.Cell.IsFinite() {
		w.T, w.end = 0, 0
	}
}

func reciprocal(x float32) float32 { return 1 / max(f32.Abs(x), 1e-20) }

// Advance goes on until the integral of the majorant reaches depth. It reports false if the walk ends first.
func (w *Walk) Advance(m *Majorants, depth float32) bool {
	for w.T < w.end {
		w.Majorant = *m.Values.At(m.Index(w.Cell))
		exit := max(min(w.next.X, w.next.Y, w.next.Z, w.end), w.T)
		if depth < w.Majorant*(exit-w.T) {
			w.T += depth / w.Majorant
			return true
		}
		depth, w.T = depth-w.Majorant*(exit-w.T), exit

		axis := vec.V3(0, 0, 1)
		if w.next.X <= min(w.next.Y, w.next.Z) {
			axis = vec.V3(1, 0, 0)
		} else if w.next.Y <= w.next.Z {
			axis = vec.V3(0, 1, 0)
		}
		w.Cell, w.next = w.Cell.Add(axis.Mul(w.step)), w.next.Add(axis.Mul(w.span))
		if w.Cell.Neg().Greatest() > 0 || w.Cell.Sub(m.Size).Greatest() >= 0 {
			break
		}
	}
	return false
}
