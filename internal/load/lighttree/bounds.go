package lighttree

import (
	"math"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/light"
)

// Bounds says where one or more emitters are, which way they shine and how strongly.
type Bounds struct {
	Min, Max  vec.Vec3
	Axis      vec.Vec3 // a unit vector
	Spread    float32  // the angle about Axis that holds every emitter's own axis; π for all around
	Edge      float32  // how far from its own axis an emitter shines: at most π/2
	Intensity float32  // in candela, along that axis; positive
}

func (b *Bounds) center() vec.Vec3 { return b.Min.Scale(0.5).Add(b.Max.Scale(0.5)) }

func (b *Bounds) node() light.Node {
	center := b.center()
	sin, cos := math.Sincos(float64(b.Spread))
	return light.Node{
		Center: center, Radius: b.Max.Sub(center).Max(center.Sub(b.Min)).Length(),
		Axis: b.Axis, CosSpread: float32(cos), SinSpread: float32(max(sin, 0)),
		CosEdge: float32(max(math.Cos(float64(b.Edge)), 0)), Intensity: b.Intensity,
	}
}

func union(a, b Bounds) Bounds {
	if a.Spread < b.Spread {
		a, b = b, a
	}
	a.Min, a.Max = a.Min.Min(b.Min), a.Max.Max(b.Max)
	a.Edge, a.Intensity = max(a.Edge, b.Edge), min(a.Intensity+b.Intensity, f32.Far)
	if a.Spread >= math.Pi || a.Axis == b.Axis {
		return a
	}

	// Widen the wider cone towards the other until it holds both.
	from, to := xform.Widen(a.Axis), xform.Widen(b.Axis)
	across := to.Sub(from.Scale(from.Dot(to)))
	apart := math.Atan2(across.Length(), from.Dot(to))
	turn := (apart + float64(b.Spread) - float64(a.Spread)) / 2
	switch {
	case turn <= 0:
	case across.Length() < 1e-6: // no direction to turn in
		a.Spread = min(float32(apart)+b.Spread, math.Pi)
	default:
		sin, cos := math.Sincos(turn)
		a.Axis = from.Scale(cos).Add(across.Normalize().Scale(sin)).Normalize().Narrow()
		a.Spread = min(a.Spread+float32(turn), math.Pi)
	}
	return a
}

// cluster is a cheap stand-in for the [Bounds] of a candidate group, with no trigonometry.
type cluster struct {
	min, max  vec.Vec3
	axes      vec.Vec3 // the sum of the emitters' axes, shortened by their spread
	count     int
	intensity float64
}

func single(b *Bounds) cluster {
	return cluster{b.Min, b.Max, b.Axis.Scale(max(1-b.Spread/math.Pi, 0)), 1, float64(b.Intensity)}
}

func (c *cluster) add(other *cluster) {
	switch {
	case c.count == 0:
		*c = *other
	case other.count > 0:
		c.min, c.max, c.axes = c.min.Min(other.min), c.max.Max(other.max), c.axes.Add(other.axes)
		c.count, c.intensity = c.count+other.count, c.intensity+other.intensity
	}
}

// cost is the paper's surface-area-orientation heuristic, with the diagonal standing for the area,
// which is zero for a row of lamps. The solid angle that is lit runs from π to 4π.
func (c *cluster) cost() float64 {
	diagonal := xform.Widen(c.max.Sub(c.min))
	return c.intensity * diagonal.Dot(diagonal) * float64(4-3*c.axes.Length()/float32(c.count))
}
