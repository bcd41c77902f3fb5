package cie

import "github.com/metatron-render/metatron/internal/base/xform"

// Triple is a colour in double precision.
type Triple = xform.Vector

// Matrix is a 3×3 matrix, by columns.
type Matrix [3]Triple

// Apply returns m·v.
func (m Matrix) Apply(v Triple) Triple {
	return m[0].Scale(v[0]).Add(m[1].Scale(v[1])).Add(m[2].Scale(v[2]))
}

// Solve returns the v for which m·v = b, by Cramer's rule.
func (m Matrix) Solve(b Triple) Triple {
	across := m[1].Cross(m[2])
	return Triple{b.Dot(across), b.Dot(m[2].Cross(m[0])), b.Dot(m[0].Cross(m[1]))}.Scale(1 / m[0].Dot(across))
}

// Mul returns the matrix that applies n and then m.
func (m Matrix) Mul(n Matrix) Matrix { return Matrix{m.Apply(n[0]), m.Apply(n[1]), m.Apply(n[2])} }

// Inverse returns the inverse. That of a singular matrix is not finite.
func (m Matrix) Inverse() Matrix {
	return Matrix{m.Solve(Triple{1, 0, 0}), m.Solve(Triple{0, 1, 0}), m.Solve(Triple{0, 0, 1})}
}

func diagonal(v Triple) Matrix { return Matrix{{0: v[0]}, {1: v[1]}, {2: v[2]}} }
