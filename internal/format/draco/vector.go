package draco

// vector is a quantized position or a difference of two. Predictors use integers, so that every
// decoder makes exactly the encoder's guess.
type vector struct{ x, y, z int64 }

func (a vector) add(b vector) vector  { return vector{a.x + b.x, a.y + b.y, a.z + b.z} }
func (a vector) sub(b vector) vector  { return vector{a.x - b.x, a.y - b.y, a.z - b.z} }
func (a vector) scale(s int64) vector { return vector{a.x * s, a.y * s, a.z * s} }
func (a vector) div(s int64) vector   { return vector{a.x / s, a.y / s, a.z / s} }
func (a vector) dot(b vector) int64   { return a.x*b.x + a.y*b.y + a.z*b.z }
func (a vector) norm1() int64         { return abs(a.x) + abs(a.y) + abs(a.z) }

func (a vector) cross(b vector) vector {
	return vector{a.y*b.z - a.z*b.y, a.z*b.x - a.x*b.z, a.x*b.y - a.y*b.x}
}

func abs[T int32 | int64 | float32](v T) T { return max(v, -v) }
