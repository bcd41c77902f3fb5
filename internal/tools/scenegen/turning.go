package main

import (
	"math"

	"github.com/metatron-render/metatron/internal/base/xform"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// profile is the outline of a turned shape, from the bottom up and outside first. Each corner is a radius, a
// height, and how far along its two edges it is rounded off.
type profile [][3]float64

const (
	// axis is the radius at which a profile closes. At exactly 0, the surface would have no normal.
	axis = 1e-5
	// smooth rounds a corner up to the middles of its edges, so that a run of them is a quadratic B-spline.
	smooth = 1e9
	// bevelRows is the number of rows of triangles in a rounded corner.
	bevelRows = 4
)

// rows counts a straight row before each inner corner, the rows of its bevel, and a last straight row.
func (p profile) rows() int { return (len(p)-2)*(bevelRows+1) + 1 }

func (p profile) corner(i int) xform.Vector { return xform.Vector{p[i][0], p[i][1], 0} }

// bevelEnd returns where the bevel of corner i meets its edge to a neighbour.
func (p profile) bevelEnd(i, neighbour int) xform.Vector {
	edge := p.corner(neighbour).Sub(p.corner(i))
	return p.corner(i).Add(edge.Scale(min(p[i][2]/edge.Length(), 0.49)))
}

// at returns the radius and the height, for v from 0 to 1.
func (p profile) at(v float64) (radius, y float64) {
	row := v * float64(p.rows())
	i := min(max(int(row)/(bevelRows+1), 0), len(p)-2)
	row -= float64(i * (bevelRows + 1))
	point := lerp(p.bevelEnd(i, i+1), p.bevelEnd(i+1, i), row)
	if row > 1 && i < len(p)-2 {
		point = bezier((row-1)/bevelRows, p.bevelEnd(i+1, i), p.corner(i+1), p.bevelEnd(i+1, i+2))
	}
	return point[0], point[1]
}

func lerp(a, b xform.Vector, t float64) xform.Vector { return a.Add(b.Sub(a).Scale(t)) }

// bezier evaluates a Bézier curve of any degree.
func bezier(t float64, points ...xform.Vector) xform.Vector {
	if len(points) == 1 {
		return points[0]
	}
	return lerp(bezier(t, points[:len(points)-1]...), bezier(t, points[1:]...), t)
}

// turned returns the profile's surface of revolution.
func (p profile) turned(columns int) g.Shape {
	return p.swept(columns, func(float64, float64) float64 { return 1 })
}

// swept is like turned, but scales the radius by a function of the turn and the height.
func (p profile) swept(columns int, section func(turn, y float64) float64) g.Shape {
	return lathe(columns, p.rows(), func(turn, v float64) (radius, y float64) {
		radius, y = p.at(v)
		return radius * section(turn, y), y
	}).WithoutUVs()
}

// slab returns a square board from y = 0 up, with rounded corners and bevelled edges.
func slab(halfWidth, height, bevel, cornerRadius float64) g.Shape {
	const columns = 4 * (bevelRows + 1)
	edge := profile{{axis, 0}, {cornerRadius, 0, bevel}, {cornerRadius, height, bevel}, {axis, height}}
	var s g.Shape
	for row := range edge.rows() + 1 {
		v := float64(row) / float64(edge.rows())
		radius, y := edge.at(v)
		r0, y0 := edge.at(v - 1e-4)
		r1, y1 := edge.at(v + 1e-4)
		inset := halfWidth - cornerRadius
		if row == 0 || row == edge.rows() {
			inset = axis
		}
		for column := range columns {
			quadrant := float64(column / (bevelRows + 1))
			sin, cos := math.Sincos(math.Pi / 2 * (quadrant + float64(column%(bevelRows+1))/bevelRows))
			x, z := math.Sincos(math.Pi / 2 * (quadrant + 0.5))
			s.Positions = append(s.Positions, xform.Vector{math.Copysign(inset, x) + radius*sin, y, math.Copysign(inset, z) + radius*cos}.Narrow())
			s.Normals = append(s.Normals, xform.Vector{(y1 - y0) * sin, r0 - r1, (y1 - y0) * cos}.Normalize().Narrow())
			if row > 0 {
				c, d := uint32(row*columns+column), uint32(row*columns+(column+1)%columns)
				s.Indices = append(s.Indices, c-columns, d-columns, d, c-columns, d, c)
			}
		}
	}
	return s
}

// tube follows a curve in the XY plane, with a radius that varies along it.
func tube(rows int, curve func(t float64) xform.Vector, radius func(t float64) float64) g.Shape {
	return sheet(20, rows, func(u, v float64) xform.Vector {
		along, depth := curve(v+1e-3).Sub(curve(v-1e-3)).Normalize(), xform.Vector{0, 0, 1}
		sin, cos := math.Sincos(2 * math.Pi * u)
		return curve(v).Add(depth.Scale(cos).Add(along.Cross(depth).Scale(sin)).Scale(radius(v)))
	}).WithoutUVs()
}

// projected gives a shape texture coordinates that are a function of its positions.
func projected(s g.Shape, uv func(x, y, z float64) (u, v float64)) g.Shape {
	for _, p := range s.Positions {
		s.UVs = append(s.UVs, v2(uv(float64(p.X), float64(p.Y), float64(p.Z))))
	}
	return s
}

// compactMesh adds a mesh with 16-bit indices.
func compactMesh(b *g.Builder, s g.Shape, material int) g.Object {
	indices := make([]uint16, len(s.Indices))
	for i, index := range s.Indices {
		indices[i] = uint16(index)
	}
	s.Indices = nil
	return g.Object{"mesh": b.Mesh(s, material, g.Object{"indices": b.Accessor(indices)})}
}
