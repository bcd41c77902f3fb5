package denoise

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

const maxFeatures = 9

// matrix is symmetric and positive definite. Only its lower triangle is read.
type matrix [maxFeatures][maxFeatures]float32

// setBlock fills three rows and three columns, which are counted in such blocks.
func (m *matrix) setBlock(row, column int, block [3]vec.Vec3) {
	for i, v := range block {
		*(*[3]float32)(m[3*row+i][3*column:]) = [3]float32{v.X, v.Y, v.Z}
	}
}

// factor replaces the first n rows by their Cholesky factor, with the reciprocals of its diagonal.
func (m *matrix) factor(n int) {
	for j := range n {
		pivot := m[j][:j]
		rest := m[j][j]
		for _, v := range pivot {
			rest -= v * v
		}
		inverse := 1 / f32.Sqrt(max(rest, 1e-5*m[j][j])) // rounding can leave nothing
		m[j][j] = inverse
		for i := j + 1; i < n; i++ {
			row := &m[i]
			sum := row[j]
			for k, v := range pivot {
				sum -= row[k] * v
			}
			row[j] = sum * inverse
		}
	}
}

// solve replaces three right-hand sides by their solutions, given the factor.
func (m *matrix) solve(n int, b *[maxFeatures]vec.Vec3) {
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
