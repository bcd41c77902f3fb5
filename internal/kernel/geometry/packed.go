package geometry

import (
	"unsafe"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// A vertex with a position, a normal, a tangent and one set of texture coordinates takes 24 bytes.

// Direction is a unit vector, folded onto an octahedron and flattened (Cigolle et al., "A Survey of
// Efficient Representations for Independent Unit Vectors", 2014). It has 16 bits for one coordinate
// and 15 for the other, and is within 0.007°; the axes are exact. Its lowest bit is a sign to carry.
type Direction uint32

// PackDirection packs a vector of any length, with the sign of w.
func PackDirection(v vec.Vec3, w float32) Direction {
	k := 1 / max(f32.Abs(v.X)+f32.Abs(v.Y)+f32.Abs(v.Z), 1/f32.Far)
	x, y := v.X*k, v.Y*k
	if v.Z < 0 {
		x, y = (1-f32.Abs(y))*f32.Sign(x), (1-f32.Abs(x))*f32.Sign(y)
	}
	return Direction(uint32(32767*(x+1)+0.5)<<16 | uint32(16383*(y+1)+0.5)<<1 | f32.Bits(w)>>31)
}

// Vector returns the unit vector.
func (d Direction) Vector() vec.Vec3 {
	x, y := float32(int32(d>>16)-32767)*(1.0/32767), float32(int32(d>>1&0x7fff)-16383)*(1.0/16383)
	z := 1 - f32.Abs(x) - f32.Abs(y)
	below := f32.Select(z < 0, z, 0)
	x, y = x+below*f32.Sign(x), y+below*f32.Sign(y)
	k := 1 / f32.Sqrt(x*x+y*y+z*z)
	return vec.V3(x*k, y*k, z*k)
}

// Sign returns the sign that it carries: a tangent's handedness.
func (d Direction) Sign() float32 { return 1 - 2*float32(d&1) }

// Color is linear RGBA in 16 bits each, which holds glTF's integer colours exactly.
type Color struct{ RG, BA uint32 }

// PackColor packs components in [0, 1].
func PackColor(c vec.Vec4) Color {
	return Color{packPair(vec.V2(c.X, c.Y)), packPair(vec.V2(c.Z, c.W))}
}

// Vector returns the components.
func (c Color) Vector() vec.Vec4 {
	return vec.V4(float32(c.RG&0xffff), float32(c.RG>>16), float32(c.BA&0xffff), float32(c.BA>>16)).Div(vec.Splat4(65535))
}

func packPair(v vec.Vec2) uint32 { return uint32(65535*v.X+0.5) | uint32(65535*v.Y+0.5)<<16 }

// UVSet is texture coordinates: 16 bits each across their own range, or else floats. It may be empty.
type UVSet struct {
	Packed       res.Buf[uint32]
	Exact        res.Buf[vec.Vec2]
	Origin, Step vec.Vec2
}

// NewUVSet packs coordinates if that moves none of them by more than tolerance.
func NewUVSet(pool *res.Pool, uvs []vec.Vec2, tolerance float32) UVSet {
	lo, hi := vec.V2(f32.Far, f32.Far), vec.V2(-f32.Far, -f32.Far)
	for _, uv := range uvs {
		lo, hi = vec.V2(min(lo.X, uv.X), min(lo.Y, uv.Y)), vec.V2(max(hi.X, uv.X), max(hi.Y, uv.Y))
	}
	size := hi.Sub(lo)
	if fits := max(size.X, size.Y)/(2*65535) <= tolerance; !fits {
		return UVSet{Exact: res.NewBuf(pool, uvs)}
	}
	packed := make([]uint32, len(uvs))
	for i, uv := range uvs {
		packed[i] = packPair(vec.V2((uv.X-lo.X)/max(size.X, 1/f32.Far), (uv.Y-lo.Y)/max(size.Y, 1/f32.Far)))
	}
	return UVSet{Packed: res.NewBuf(pool, packed), Origin: lo, Step: size.Scale(1.0 / 65535)}
}

// At returns the coordinates of a vertex, which are zero if the set is empty.
func (s *UVSet) At(vertex uint32) vec.Vec2 {
	if s.Packed.Len() > 0 {
		word := *s.Packed.At(vertex)
		return vec.V2(s.Origin.X+s.Step.X*float32(word&0xffff), s.Origin.Y+s.Step.Y*float32(word>>16))
	}
	if s.Exact.Len() > 0 {
		return *s.Exact.At(vertex)
	}
	return vec.Vec2{}
}

// Indices are the corners of triangles, in 16 bits each if they fit. Both forms are Vulkan's.
type Indices struct {
	Words  res.Buf[uint32]
	Count  uint32 // of triangles
	Narrow uint32 // 1 for 16 bits
}

// NewIndices packs the triangles of a primitive with so many vertices.
func NewIndices(pool *res.Pool, triangles [][3]uint32, vertices int) Indices {
	wide := unsafe.Slice((*uint32)(unsafe.Pointer(unsafe.SliceData(triangles))), 3*len(triangles))
	if vertices > 0xffff {
		return Indices{Words: res.NewBuf(pool, wide), Count: uint32(len(triangles))}
	}
	words := make([]uint32, (len(wide)+1)/2)
	for i, index := range wide {
		words[i/2] |= index << (16 * (i % 2))
	}
	return Indices{res.NewBuf(pool, words), uint32(len(triangles)), 1}
}

// At returns the corners of a triangle.
func (x *Indices) At(triangle uint32) (a, b, c uint32) {
	i := 3 * triangle
	if x.Narrow == 0 {
		return *x.Words.At(i), *x.Words.At(i + 1), *x.Words.At(i + 2)
	}
	low, high, shift := *x.Words.At(i / 2), *x.Words.At(i/2 + 1), i&1*16
	return low >> shift & 0xffff, (low>>16 | high<<16) >> shift & 0xffff, high >> shift & 0xffff
}

// Prefetch starts to fetch what [Indices.At] will read.
func (x *Indices) Prefetch(triangle uint32) { res.Prefetch(x.Words.At(3 * triangle >> x.Narrow)) }

// Slice returns the triangles in 32 bits, for host code.
func (x *Indices) Slice() [][3]uint32 {
	if x.Narrow == 0 {
		return unsafe.Slice((*[3]uint32)(unsafe.Pointer(unsafe.SliceData(x.Words.Slice()))), x.Count)
	}
	triangles := make([][3]uint32, x.Count)
	for i := range x.Count {
		triangles[i][0], triangles[i][1], triangles[i][2] = x.At(i)
	}
	return triangles
}
