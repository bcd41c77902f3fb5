package bvh

import (
	"math"
	"unsafe"

	"github.com/metatron-render/metatron/internal/base/vec"
)

const (
	// leafSize and maxVertices are the most triangles and distinct vertices in a leaf.
	leafSize    = 16
	maxVertices = 1 << cornerBits

	cornerBits     = 4
	filteredBit    = 1 << (3 * cornerBits)
	singleSidedBit = filteredBit << 1

	headerWords = int(unsafe.Sizeof(leafHeader{})) / 4
)

// leafHeader starts a leaf. Three rows follow, with the x, y and z of its vertices, so a ray permutes
// the axes by its choice of rows. Their length is a multiple of four. A primitiveID for each triangle
// comes last.
type leafHeader struct {
	// triangles holds the three corners of each, as places in the rows, and its flags. The unused are 0.
	triangles [leafSize]uint16
	// These are 0 in a mesh's tree. In a scene's, they index Scene.spaces and the caller's instances.
	space, instance uint32
}

// primitiveID says which of the caller's triangles or boxes is meant.
type primitiveID struct{ geometry, index uint32 }

// leaf is a view of a leaf of triangles.
type leaf struct {
	*leafHeader
	words     []uint32 // from the first row on
	rowLength int
}

func (t *tree) leaf(r ref) leaf {
	words := t.words[r.index()*lineWords:]
	return leaf{(*leafHeader)(unsafe.Pointer(&words[0])), words[headerWords:], r.rowLength()}
}

// leafRef names a leaf with so many vertices that starts at a cache line.
func leafRef(line, vertices int) ref {
	return ref(line)<<indexShift | ref(vertices-1)/4<<quadsShift | leafBit
}

func (r ref) rowLength() int { return 4 * (int(r>>quadsShift&3) + 1) }

// leafLines returns how many cache lines a leaf takes.
func leafLines(vertices, triangles int) int {
	return (headerWords + 3*((vertices+3)&^3) + 2*triangles + lineWords - 1) / lineWords
}

// count returns the number of triangles.
func (l leaf) count() int {
	n := leafSize
	for l.triangles[n-1] == 0 {
		n--
	}
	return n
}

func (l leaf) lines() int { return leafLines(l.rowLength, l.count()) }

// corner returns the place in the rows of a corner of the triangle in a column.
func (l leaf) corner(column, corner int) int {
	return int(l.triangles[column]>>(cornerBits*corner)) % maxVertices
}

func (l leaf) coordinate(axis, vertex int) float32 {
	return math.Float32frombits(l.words[axis*l.rowLength+vertex])
}

func (l leaf) vertex(i int) vec.Vec3 {
	return vec.V3(l.coordinate(0, i), l.coordinate(1, i), l.coordinate(2, i))
}

func (l leaf) id(column int) primitiveID {
	pair := l.words[3*l.rowLength+2*column:]
	return primitiveID{pair[0], pair[1]}
}

// fill writes the leaf from its run of primitives. The last vertex pads the rows.
func (l leaf) fill(prims []primitive, geometries []Geometry) {
	var set vertexSet
	l.triangles, _ = set.addTriangles(prims, geometries)
	for i := range l.rowLength {
		for axis, bits := range set.vertices[min(i, set.count-1)] {
			l.words[axis*l.rowLength+i] = bits
		}
	}
	ids := l.words[3*l.rowLength:]
	for column, p := range prims {
		ids[2*column], ids[2*column+1] = p.geometry, p.index
	}
}

// vertexSet gathers the distinct vertices of a leaf. It goes by their positions, since a mesh repeats a
// vertex wherever a normal or a texture coordinate changes.
type vertexSet struct {
	vertices [maxVertices][3]uint32
	count    int
	table    [1 << hashBits]uint8 // a hash table of places in vertices, plus one
}

const hashBits = 8

// addTriangles returns leafHeader.triangles for prims, or false if they have too many vertices.
func (s *vertexSet) addTriangles(prims []primitive, geometries []Geometry) (triangles [leafSize]uint16, fit bool) {
	for column := range prims {
		g := &geometries[prims[column].geometry]
		triangles[column] = uint16(g.flags(filteredBit, singleSidedBit))
		for corner, vertex := range &g.Triangles[prims[column].index] {
			place := s.add(g.Positions[vertex])
			if place == maxVertices {
				return triangles, false
			}
			triangles[column] |= uint16(place) << (cornerBits * corner)
		}
	}
	return triangles, true
}

// add returns the place of a vertex, or maxVertices if there is no room for it.
func (s *vertexSet) add(p vec.Vec3) int {
	x, y, z := math.Float32bits(p.X), math.Float32bits(p.Y), math.Float32bits(p.Z)
	slot := uint8((x*0x9e3779b1 + y*0x85ebca6b + z*0xc2b2ae35) >> (32 - hashBits))
	for ; s.table[slot] != 0; slot++ {
		place := int(s.table[slot]) - 1
		if v := &s.vertices[place]; (v[0]^x)|(v[1]^y)|(v[2]^z) == 0 {
			return place
		}
	}
	if s.count == maxVertices {
		return maxVertices
	}
	s.vertices[s.count] = [3]uint32{x, y, z}
	s.count++
	s.table[slot] = uint8(s.count)
	return s.count - 1
}
