package denoise

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// matrix is symmetric and positive definite. Only its lower triangle is read.
type matrix [featureCount][featureCount + 2]float32

// factor replaces the first n rows by their Cholesky factor, with the reciprocals of its diagonal.
func (m *matrix) factor(n int) {
	for i := range n {
		for j := range i + 1 {
			sum := m[i][j]
			for k := range j {
				sum -= m[i][k] * m[j][k]
			}
			if j < i {
				m[i][j] = sum * m[j][j]
			} else {
				m[i][i] = 1 / f32.Sqrt(max(sum, 1e-5*m[i][i]))
			}
		}
	}
}

// solve replaces three right-hand sides by their solutions, given the factor.
func (m *matrix) solve(n int, b *[featureCount]vec.Vec3) {
	for i := range n {
		sum := b[i]
		for k := range i {
			sum = sum.Sub(b[k].Scale(m[i][k]))
		}
		b[i] = sum.Scale(m[i][i])
	}
	for i := n - 1; i >= 0; i-- {
		sum := b[i]
		for k := i + 1; k < n; k++ {
			sum = sum.Sub(b[k].Scale(m[k][i]))
		}
		b[i] = sum.Scale(m[i][i])
	}
}
