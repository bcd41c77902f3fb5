package cie

// Triple is a colour in double precision.
type Triple [3]float64

// Add returns a + b.
func (a Triple) Add(b Triple) Triple { return Triple{a[0] + b[0], a[1] + b[1], a[2] + b[2]} }

// Sub returns a - b.
func (a Triple) Sub(b Triple) Triple { return Triple{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }

// Scale returns a·s.
func (a Triple) Scale(s float64) Triple { return Triple{a[0] * s, a[1] * s, a[2] * s} }

// Dot returns the scalar product.
func (a Triple) Dot(b Triple) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func (a Triple) cross(b Triple) Triple {
	return Triple{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// Matrix is a 3×3 matrix, by columns.
type Matrix [3]Triple

// Apply returns m·v.
func (m Matrix) Apply(v Triple) Triple {
	return m[0].Scale(v[0]).Add(m[1].Scale(v[1])).Add(m[2].Scale(v[2]))
}

// Solve returns the v for which m·v = b, by Cramer's rule.
func (m Matrix) Solve(b Triple) Triple {
	across := m[1].cross(m[2])
	return Triple{b.Dot(across), b.Dot(m[2].cross(m[0])), b.Dot(m[0].cross(m[1]))}.Scale(1 / m[0].Dot(across))
}

// Mul returns the matrix that applies n and then m.
func (m Matrix) Mul(n Matrix) Matrix { return Matrix{m.Apply(n[0]), m.Apply(n[1]), m.Apply(n[2])} }

// Inverse returns the inverse. That of a singular matrix is not finite.
func (m Matrix) Inverse() Matrix {
	return Matrix{m.Solve(Triple{1, 0, 0}), m.Solve(Triple{0, 1, 0}), m.Solve(Triple{0, 0, 1})}
}

func diagonal(v Triple) Matrix { return Matrix{{0: v[0]}, {1: v[1]}, {2: v[2]}} }
