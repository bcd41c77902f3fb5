package gltftest

import (
	"math"

	"github.com/metatron-render/metatron/internal/base/vec"
)

// Shape is a triangle mesh. Whatever is nil is left out of the file.
type Shape struct {
	Positions []vec.Vec3
	Normals   []vec.Vec3
	Tangents  []vec.Vec4
	UVs       []vec.Vec2
	Colors    []vec.Vec4
	Indices   []uint32
}

// Quad returns the square from -1 to 1 in the XY plane. It faces +Z, and its texture is upright.
func Quad() Shape {
	var s Shape
	s.addFace(vec.Vec3{}, vec.V3(1, 0, 0), vec.V3(0, 1, 0))
	return s
}

// Grid is [Quad] with so many cells, each of two triangles. Its vertices are numbered by rows from the bottom left.
func Grid(columns, rows int) Shape {
	var s Shape
	for row := range rows + 1 {
		for column := range columns + 1 {
			u, v := float32(column)/float32(columns), float32(row)/float32(rows)
			s.Positions, s.Normals = append(s.Positions, vec.V3(2*u-1, 2*v-1, 0)), append(s.Normals, vec.V3(0, 0, 1))
			s.UVs = append(s.UVs, vec.V2(u, 1-v))
			if row > 0 && column > 0 {
				last := uint32(len(s.Positions) - 1)
				below := last - uint32(columns+1)
				s.Indices = append(s.Indices, below-1, below, last, below-1, last, last-1)
			}
		}
	}
	return s
}

// Cube returns the cube from -1 to 1. Each face has its own normals and the whole texture.
func Cube() Shape {
	var s Shape
	x, y, z := vec.V3(1, 0, 0), vec.V3(0, 1, 0), vec.V3(0, 0, 1)
	for _, face := range [][2]vec.Vec3{{x, y}, {z.Neg(), y}, {x.Neg(), y}, {z, y}, {x, z.Neg()}, {x, z}} {
		right, up := face[0], face[1]
		s.addFace(right.Cross(up), right, up)
	}
	return s
}

func (s *Shape) addFace(centre, right, up vec.Vec3) {
	first := uint32(len(s.Positions))
	for _, uv := range []vec.Vec2{{X: 0, Y: 1}, {X: 1, Y: 1}, {X: 1, Y: 0}, {X: 0, Y: 0}} {
		s.Positions = append(s.Positions, centre.Add(right.Scale(2*uv.X-1)).Add(up.Scale(1-2*uv.Y)))
		s.Normals = append(s.Normals, right.Cross(up))
		s.UVs = append(s.UVs, uv)
	}
	s.Indices = append(s.Indices, first, first+1, first+2, first, first+2, first+3)
}

// Sphere returns a watertight unit sphere of 4·rings·(rings-1) triangles with smooth normals. Its
// texture is equirectangular, with +Y at the top and +Z in the middle.
func Sphere(rings int) Shape {
	var s Shape
	segments := 2 * rings
	for i := range rings + 1 {
		sinTheta, cosTheta := math.Sincos(math.Pi * float64(i) / float64(rings))
		if i == rings {
			sinTheta = 0 // exactly, so that the pole is one point
		}
		for j := range segments + 1 {
			sinPhi, cosPhi := math.Sincos(2 * math.Pi * float64(j%segments) / float64(segments))
			p := vec.V3(float32(-sinTheta*sinPhi), float32(cosTheta), float32(-sinTheta*cosPhi))
			s.Positions, s.Normals = append(s.Positions, p), append(s.Normals, p)
			s.UVs = append(s.UVs, vec.V2(float32(j)/float32(segments), float32(i)/float32(rings)))
		}
	}
	for i := range rings {
		for j := range segments {
			top := uint32(i*(segments+1) + j)
			bottom := top + uint32(segments+1)
			if i > 0 {
				s.Indices = append(s.Indices, top, bottom+1, top+1)
			}
			if i < rings-1 {
				s.Indices = append(s.Indices, top, bottom, bottom+1)
			}
		}
	}
	return s
}

// WithoutNormals returns the shape with flat shading.
func (s Shape) WithoutNormals() Shape {
	s.Normals, s.Tangents = nil, nil
	return s
}

// WithoutUVs returns the shape with no texture coordinates.
func (s Shape) WithoutUVs() Shape {
	s.UVs = nil
	return s
}

// WithColors returns the shape with the given colours, repeated as needed, on its vertices.
func (s Shape) WithColors(colors ...vec.Vec4) Shape {
	s.Colors = make([]vec.Vec4, len(s.Positions))
	for i := range s.Colors {
		s.Colors[i] = colors[i%len(colors)]
	}
	return s
}

// InsideOut returns an indexed shape with its front and back exchanged: a cube becomes a room.
func (s Shape) InsideOut() Shape {
	out := s
	out.Normals, out.Indices = nil, nil
	for _, n := range s.Normals {
		out.Normals = append(out.Normals, n.Neg())
	}
	for i := 0; i+2 < len(s.Indices); i += 3 {
		out.Indices = append(out.Indices, s.Indices[i], s.Indices[i+2], s.Indices[i+1])
	}
	return out
}

// NoMaterial selects glTF's default material.
const NoMaterial = -1

// Primitive adds a shape's data and returns a primitive for a mesh to hold.
func (b *Builder) Primitive(s Shape, material int) Object {
	attributes := Object{}
	add := func(name string, data any, n int) {
		if n > 0 {
			attributes[name] = b.Accessor(data)
		}
	}
	add("POSITION", s.Positions, len(s.Positions))
	add("NORMAL", s.Normals, len(s.Normals))
	add("TANGENT", s.Tangents, len(s.Tangents))
	add("TEXCOORD_0", s.UVs, len(s.UVs))
	add("COLOR_0", s.Colors, len(s.Colors))

	primitive := Object{"attributes": attributes}
	if s.Indices != nil {
		primitive["indices"] = b.Accessor(s.Indices)
	}
	if material != NoMaterial {
		primitive["material"] = material
	}
	return primitive
}

// Mesh adds a mesh of one primitive, which gets the further fields.
func (b *Builder) Mesh(s Shape, material int, fields ...Object) int {
	return b.Add("meshes", Object{"primitives": []Object{b.Primitive(s, material).With(fields...)}})
}
