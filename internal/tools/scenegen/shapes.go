package main

import (
	"math"

	"github.com/metatron-render/metatron/internal/base/xform"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// sheet tessellates a smooth surface over the unit square. Its front is towards ∂u × ∂v.
func sheet(columns, rows int, at func(u, v float64) xform.Vector) g.Shape {
	const h = 1e-4
	var s g.Shape
	for row := range rows + 1 {
		for column := range columns + 1 {
			u, v := float64(column)/float64(columns), float64(row)/float64(rows)
			normal := at(u+h, v).Sub(at(u-h, v)).Cross(at(u, v+h).Sub(at(u, v-h))).Normalize()
			s.Positions, s.Normals = append(s.Positions, at(u, v).Narrow()), append(s.Normals, normal.Narrow())
			s.UVs = append(s.UVs, v2(u, 1-v))
			if row > 0 && column > 0 {
				d := uint32(len(s.Positions) - 1)
				b := d - uint32(columns+1)
				s.Indices = append(s.Indices, b-1, b, d, b-1, d, d-1)
			}
		}
	}
	return s
}

// knot is a tube around the (2, 3) torus knot, which lies in the XY plane within a radius of 1.
func knot() g.Shape {
	curve := func(t float64) xform.Vector {
		sin, cos := math.Sincos(4 * math.Pi * t)
		rise, swell := math.Sincos(6 * math.Pi * t)
		return xform.Vector{(0.56 + 0.3*swell) * sin, (0.56 + 0.3*swell) * cos, 0.3 * rise}
	}
	return sheet(200, 20, func(u, v float64) xform.Vector {
		along := curve(u + 1e-3).Sub(curve(u - 1e-3)).Normalize()
		side := along.Cross(xform.Vector{0, 0, 1}).Normalize()
		sin, cos := math.Sincos(2 * math.Pi * v)
		return curve(u).Add(side.Scale(0.135 * cos)).Add(side.Cross(along).Scale(0.135 * sin))
	})
}

// lathe turns a profile, which gives a radius and a height from bottom to top, about the Y axis.
func lathe(columns, rows int, profile func(turn, v float64) (radius, y float64)) g.Shape {
	return sheet(columns, rows, func(u, v float64) xform.Vector {
		radius, y := profile(u, v)
		sin, cos := math.Sincos(2 * math.Pi * u)
		return xform.Vector{radius * sin, y, radius * cos}
	})
}

// plinth is a closed cylinder of radius 1 from y = 0 to 1, with softened edges.
func plinth() g.Shape {
	return lathe(64, 48, func(_, v float64) (radius, y float64) {
		sin, cos := math.Sincos(math.Pi * (0.001 + 0.998*v))
		norm := math.Pow(math.Pow(math.Abs(sin), 40)+math.Pow(math.Abs(cos), 40), 1.0/40)
		return sin / norm, 0.5 - 0.5*cos/norm
	})
}

// vase is a fluted vase of height 1.
func vase() g.Shape {
	return lathe(120, 40, func(turn, v float64) (radius, y float64) {
		bell := func(x float64) float64 { return math.Exp(-x * x) }
		belly := 0.075 + 0.17*bell((v-0.33)/0.3) + 0.05*bell((v-1)/0.1)
		return belly * (1 + 0.035*math.Cos(2*math.Pi*(15*turn+2*v))), v
	})
}

// cove is a studio's floor that curves up into its back wall at z = -depth.
func cove(width, depth float64) g.Shape {
	const radius = 2
	return sheet(1, 24, func(u, v float64) xform.Vector {
		angle := math.Pi / 2 * min(max((24*v-1)/22, 0), 1)
		sin, cos := math.Sincos(angle)
		forward, up := 14*max(1-24*v, 0), 8*max(24*v-23, 0)
		return xform.Vector{width * (u - 0.5), radius*(1-cos) + up, radius*(1-sin) - depth + forward}
	})
}
