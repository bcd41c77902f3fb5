package tangent

import (
	"hash/maphash"
	"iter"
	"math"
	"math/bits"

	"github.com/metatron-render/metatron/internal/base/vec"
)

// mesh is the input, and what is derived from it for the whole mesh at once.
type mesh struct {
	positions, normals []vec.Vec3
	uvs                []vec.Vec2
	triangles          [][3]uint32

	welded []uint32 // for each vertex, the first that is identical to it
	faces  []face
}

// A corner is 3·triangle + the position within the triangle.
type corner uint32

// A face is what a triangle contributes to the tangents at its corners.
type face struct {
	dpdu      vec.Vec3 // unit, or zero if the UVs span no area
	sign      int8     // the tangent's W; without dpdu it is 0 until a group adopts the face
	collapsed bool     // two corners coincide, so the triangle joins no group
}

// weld finds identical vertices. An open-addressed table of indices needs a fraction of the memory of
// a map with the vertices as its keys.
func (m *mesh) weld() {
	table := make([]uint32, 2<<bits.Len(uint(len(m.positions)))) // a vertex + 1, or 0 for a free slot
	mask := uint64(len(table) - 1)
	seed := maphash.MakeSeed() // affects the probes, never the result

	m.welded = make([]uint32, len(m.positions))
	for v := range uint32(len(m.positions)) {
		key := m.key(v)
		slot := maphash.Comparable(seed, key) & mask
		for table[slot] != 0 && m.key(table[slot]-1) != key {
			slot = (slot + 1) & mask
		}
		if table[slot] == 0 {
			table[slot] = v + 1
		}
		m.welded[v] = table[slot] - 1
	}
}

// key returns the bits of a vertex, with -0 as 0.
func (m *mesh) key(v uint32) (key [8]uint32) {
	p, n, uv := m.positions[v], m.normals[v], m.uvs[v]
	for i, x := range [8]float32{p.X, p.Y, p.Z, n.X, n.Y, n.Z, uv.X, uv.Y} {
		if x != 0 {
			key[i] = math.Float32bits(x)
		}
	}
	return key
}

func (m *mesh) measureFaces() {
	m.faces = make([]face, len(m.triangles))
	for i, t := range m.triangles {
		m.faces[i] = m.measure(t)
	}
}

func (m *mesh) measure(t [3]uint32) face {
	p0, p1, p2 := m.positions[t[0]], m.positions[t[1]], m.positions[t[2]]
	if p0 == p1 || p1 == p2 || p2 == p0 {
		return face{collapsed: true}
	}
	e1, e2 := p1.Sub(p0), p2.Sub(p0)
	d1, d2 := m.uvs[t[1]].Sub(m.uvs[t[0]]), m.uvs[t[2]].Sub(m.uvs[t[0]])

	// Solving e = ∂p/∂u·Δu + ∂p/∂v·Δv for both edges gives ∂p/∂u = direction / area.
	area := float64(d1.X)*float64(d2.Y) - float64(d1.Y)*float64(d2.X)
	direction := unit(e1.Scale(d2.Y).Sub(e2.Scale(d1.Y)))
	switch {
	case direction == vec.Vec3{}:
		return face{}
	case area < 0: // with v down, an unmirrored triangle runs clockwise in the UV plane
		return face{dpdu: direction.Neg(), sign: 1}
	case area > 0:
		return face{dpdu: direction, sign: -1}
	default:
		return face{}
	}
}

// cornersByVertex yields each welded vertex with the corners that meet there, but for collapsed triangles.
func (m *mesh) cornersByVertex() iter.Seq2[uint32, []corner] {
	return func(yield func(uint32, []corner) bool) {
		// A counting sort. next[v] moves from the start of v's corners to their end.
		next := make([]uint32, len(m.positions)+1)
		for v := range m.corners {
			next[v+1]++
		}
		for v := range m.positions {
			next[v+1] += next[v]
		}
		sorted := make([]corner, next[len(m.positions)])
		for v, c := range m.corners {
			sorted[next[v]] = c
			next[v]++
		}

		start := uint32(0)
		for v, end := range next[:len(m.positions)] {
			if end > start && !yield(uint32(v), sorted[start:end]) {
				return
			}
			start = end
		}
	}
}

// corners yields the welded vertex and the corner for every corner of a triangle that has not collapsed.
func (m *mesh) corners(yield func(uint32, corner) bool) {
	for i, t := range m.triangles {
		for k, v := range t {
			if !m.faces[i].collapsed && !yield(m.welded[v], corner(3*i+k)) {
				return
			}
		}
	}
}

// neighbours returns the welded vertices that follow and precede a corner in its triangle.
func (m *mesh) neighbours(c corner) (after, before uint32) {
	t := &m.triangles[c/3]
	return m.welded[t[(c+1)%3]], m.welded[t[(c+2)%3]]
}
