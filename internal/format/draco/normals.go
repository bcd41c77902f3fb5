package draco

import (
	"math"
	"math/bits"
)

// readNormalPredictor reads a scheme's side data. The predictor is valid only if r has not failed.
// The geometric scheme guesses the area-weighted normal of the faces around a vertex, or its
// opposite where a flag says so.
func readNormalPredictor(r *reader, scheme int8, o octahedron, mesh neighbourhood) predictor {
	switch {
	case scheme == difference:
		return noGuess
	case scheme != geometricNormal:
		r.fail(unsupported("prediction scheme %d for normals", scheme))
	case mesh.position == nil:
		r.fail(malformed("predicted normals need quantized positions"))
	}
	flipped := readFlagDecoder(r)
	return func(i int, guess []int32) bool {
		var n vector
		p := mesh.position(mesh.reachedAt[i])
		for c := range mesh.fan(mesh.reachedAt[i]) {
			n = n.add(mesh.position(c.next()).sub(p).cross(mesh.position(c.prev()).sub(p)))
		}
		const longest = 1 << 29
		if length := n.norm1(); length > longest {
			n = n.div(length / longest)
		}
		if n = o.project(n); flipped.next() {
			n = n.scale(-1)
		}
		guess[0], guess[1] = o.unfold(n)
		return true
	}
}

// octahedron maps directions to a square grid, as in Meyer and others, "On Floating-Point Normal
// Vectors", 2010. Coordinates run from 0 to 2*radius. The diamond in the middle of the square holds
// the directions with x >= 0, and the four corners hold the rest.
type octahedron struct{ radius int32 }

// newOctahedron returns the grid whose coordinates have the given width, or fails r.
func newOctahedron(r *reader, width int) octahedron {
	if width < 2 || width > 30 {
		r.fail(malformed("normals are quantized to %d bits", width))
		return octahedron{}
	}
	return octahedron{radius: 1<<(width-1) - 1}
}

// readOctahedron reads the parameters of the octahedral transform.
func readOctahedron(r *reader) octahedron {
	size := r.uint(4)
	r.uint(4) // the radius, which follows from the size
	return newOctahedron(r, bits.Len32(size))
}

// project scales n to lie on the octahedron.
func (o octahedron) project(n vector) vector {
	radius, length := int64(o.radius), n.norm1()
	if length == 0 {
		return vector{x: radius}
	}
	p := n.scale(radius).div(length)
	if p.z = radius - abs(p.x) - abs(p.y); n.z < 0 {
		p.z = -p.z
	}
	return p
}

// unfold returns the coordinates of a point on the octahedron.
func (o octahedron) unfold(p vector) (s, t int32) {
	y, z, side := int32(p.y), int32(p.z), 2*o.radius
	s, t = y+o.radius, z+o.radius
	if p.x < 0 {
		s, t = abs(z), abs(y)
		if y >= 0 {
			s = side - s
		}
		if z >= 0 {
			t = side - t
		}
	}
	// A direction on the square's border appears there more than once. One place is canonical.
	switch {
	case s == 0 && (t == 0 || t == side), s == side && t == 0:
		return side, side
	case s == 0 && t > o.radius, s == side && t < o.radius:
		return s, side - t
	case t == 0 && s > o.radius, t == side && s < o.radius:
		return side - s, t
	}
	return s, t
}

// correct is the [corrector] for normals. A correction applies in the frame that puts the guess in
// the lower left quarter of the diamond, which makes similar errors look alike.
func (o octahedron) correct(correction, guess []int32) {
	s, t := guess[0]-o.radius, guess[1]-o.radius
	outside := abs(s)+abs(t) > o.radius
	if outside {
		s, t = o.mirror(s, t)
	}
	turns := 0
	for ; turns < 3 && (s >= 0 || t > 0); turns++ {
		s, t = t, -s
	}
	if s == 0 && t == 0 {
		turns = 0
	}

	s, t = o.wrap(s+correction[0]), o.wrap(t+correction[1])

	for range turns {
		s, t = -t, s
	}
	if outside {
		s, t = o.mirror(s, t)
	}
	correction[0], correction[1] = s+o.radius, t+o.radius
}

// mirror reflects a point, given from the centre, in the diamond's edge of its quadrant.
func (o octahedron) mirror(s, t int32) (int32, int32) {
	switch {
	case s >= 0 && t >= 0:
		return o.radius - t, o.radius - s
	case s <= 0 && t <= 0:
		return -o.radius - t, -o.radius - s
	case s > 0:
		return t + o.radius, s - o.radius
	}
	return t - o.radius, s + o.radius
}

// wrap brings a coordinate, given from the centre, back into the square.
func (o octahedron) wrap(v int32) int32 {
	switch period := 2*o.radius + 1; {
	case v > o.radius:
		return v - period
	case v < -o.radius:
		return v + period
	}
	return v
}

// unitVector returns the direction at (s, t). It rounds as Google's decoder does, which is not as
// the specification does; converting each product forbids a fused multiply-add.
func (o octahedron) unitVector(s, t int32) [3]float32 {
	step := 2 / float32(2*o.radius)
	y, z := float32(float32(s)*step)-1, float32(float32(t)*step)-1
	x := 1 - abs(y) - abs(z)
	if x < 0 {
		fold := func(v float32) float32 {
			if v < 0 {
				return v - x
			}
			return v + x
		}
		y, z = fold(y), fold(z)
	}
	scale := 1 / float32(math.Sqrt(float64(float32(x*x)+float32(y*y)+float32(z*z))))
	return [3]float32{x * scale, y * scale, z * scale}
}
