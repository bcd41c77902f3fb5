package xform

import "testing"

func TestInverseUndoesAMirroredShear(t *testing.T) {
	m := Transform{Vector{-2, 1, 0}, Vector{0.5, 3, 1}, Vector{0, 0.25, 4}, Vector{7, 8, 9}}
	p := Vector{1, -2, 3}
	if back := m.Inverse().Mul(m).Point(p); !(back.Sub(p).Length() <= 1e-12) || !(m.Determinant() < 0) {
		t.Errorf("%v comes back as %v", p, back)
	}
}

func TestSolidThickensAPlaneButNotALine(t *testing.T) {
	plane := Transform{X: Vector{1, 1, 0}, Y: Vector{0, 0, 2}}
	solid, ok := plane.Solid()
	if moved := solid.Point(Vector{1, 1, 1}).Sub(Vector{1, 1, 2}).Length(); !ok || !(solid.Determinant() > 0) || !(moved <= 1e-6) {
		t.Errorf("the plane becomes %v", solid)
	}
	if _, ok := (Transform{X: Vector{1, 1, 0}, Y: Vector{2, 2, 0}}).Solid(); ok {
		t.Error("a line was made solid")
	}
	if same, _ := Identity().Solid(); same != Identity() {
		t.Errorf("the identity becomes %v", same)
	}
}
