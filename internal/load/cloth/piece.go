package cloth

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	kernel "github.com/metatron-render/metatron/internal/kernel/cloth"
)

// piece is the cloth of one node.
type piece struct {
	*welded
	topology
	Settings
	node    int
	first   uint32 // of its particles in the model
	pinned  []bool
	patches []patch

	meanMass    float64   // in kg
	inverseMass []float64 // relative to that
}

// fewestPoints is a grid of three by three.
const fewestPoints = 9

func newPiece(node int, parts []Part, settings Settings) (p *piece, err error) {
	if !slices.ContainsFunc(parts, func(part Part) bool { return part.Triangles.Count > 0 }) {
		return nil, errors.New("it has no triangles")
	}
	p = &piece{welded: weld(parts), Settings: settings, node: node}
	p.topology = p.connect()
	switch {
	case len(p.triangles) == 0:
		return nil, errors.New("none of its triangles has an area")
	case p.size < 1e-4 || p.size > 1e5:
		return nil, fmt.Errorf("it is %.3g m across, and cloth must be from 0.1 mm to 100 km", p.size)
	case len(p.points) < fewestPoints || !slices.ContainsFunc(p.edges, func(e edge) bool { return e.isHinge() }):
		return nil, fmt.Errorf("it has too few joined triangles to bend: %d, on %d vertices; subdivide it, to 30 by 30 or more for folds",
			len(p.triangles), len(p.points))
	}
	if p.pinned, err = p.Pins.find(p.welded); err != nil {
		return nil, err
	}
	p.Thickness = cmp.Or(p.Thickness, thicknessPerSize*p.size)
	p.weigh()
	p.patches, err = p.topology.patches(len(p.points))
	return p, err
}

// weigh gives each point a third of its triangles' mass.
func (p *piece) weigh() {
	const lightest = 0.05 // of the mean. Lighter points would be flung about by their neighbours
	masses := make([]float64, len(p.points))
	for _, t := range p.triangles {
		mass := p.Density * p.area(t)
		for _, point := range t {
			masses[point] += mass / 3
		}
		p.meanMass += mass / float64(len(masses))
	}
	p.inverseMass = make([]float64, len(masses))
	for i, mass := range masses {
		if !p.pinned[i] {
			p.inverseMass[i] = 1 / max(mass/p.meanMass, lightest)
		}
	}
}

func (p *piece) fabric() kernel.Fabric {
	const airDensity = 1.2 // kg/m³
	f := kernel.Fabric{Thickness: float32(p.Thickness), Friction: float32(p.Friction), Damping: float32(-math.Expm1(-p.Damping / kernel.TicksInSecond))}
	if p.Wind.Given {
		f.Drag, f.Wind = float32(airDensity/2/p.Density), xform.Vector(p.Wind.Value).Narrow()
	}
	return f
}

// compliance returns the kernel's α̃ for a stiffness.
func (p *piece) compliance(stiffness float64) float64 {
	return min(p.meanMass/(stiffness*kernel.Step*kernel.Step), 1e20)
}

// areaAt returns that of the triangles at an edge.
func (p *piece) areaAt(e *edge) float64 {
	area := p.area(p.triangles[e.triangles[0]])
	if e.isHinge() {
		area += p.area(p.triangles[e.triangles[1]])
	}
	return area
}

// stretching returns the constraint of an edge, unless both its ends are pinned.
func (p *piece) stretching(e *edge) (c kernel.Edge, ok bool) {
	length, area := p.distance(e.a, e.b), p.areaAt(e)
	// A spring stands for its triangles' share of the sheet (Van Gelder 1998). It gives way fully at Euler's buckling load.
	stiffness := p.Stretch * area / (length * length)
	buckling := math.Pi * math.Pi * p.Bend / (length * length) * (area / length) / (kernel.MostBuckling * length)
	weight := p.inverseMass[e.a] + p.inverseMass[e.b]
	return kernel.Edge{
		A: p.first + e.a, B: p.first + e.b, Length: float32(length),
		Compliance: float32(p.compliance(stiffness)), Buckling: float32(p.compliance(min(buckling, stiffness))),
	}, weight > 0
}

// bending returns the constraint of a hinge, if it has one.
func (p *piece) bending(e *edge) (c kernel.Hinge, ok bool) {
	if !e.isHinge() || p.Bend == 0 {
		return c, false
	}
	cot := func(at, along, wing uint32) float64 {
		u, v := p.points[along].Sub(p.points[at]), p.points[wing].Sub(p.points[at])
		return u.Dot(v) / u.Cross(v).Length()
	}
	ac, ad, bc, bd := cot(e.a, e.b, e.wings[0]), cot(e.a, e.b, e.wings[1]), cot(e.b, e.a, e.wings[0]), cot(e.b, e.a, e.wings[1])
	k := [4]float64{bc + bd, ac + ad, -ac - bc, -ad - bd}
	var rest xform.Vector
	var weight float64
	for i, point := range [4]uint32{e.a, e.b, e.wings[0], e.wings[1]} {
		rest, weight = rest.Add(p.points[point].Sub(p.points[e.a]).Scale(k[i])), weight+p.inverseMass[point]*k[i]*k[i]
	}
	const flat = 1e-3 // radians
	c = kernel.Hinge{
		A: p.first + e.a, B: p.first + e.b, C: p.first + e.wings[0], D: p.first + e.wings[1],
		K:        vec.V4(float32(k[0]), float32(k[1]), float32(k[2]), float32(k[3])),
		Softness: float32(1 / (weight + p.compliance(p.Bend/p.areaAt(e)))),
	}
	if rest.Length() > flat*p.distance(e.a, e.b) {
		c.Rest = float32(rest.Length())
	}
	return c, weight > 0
}

func (p *piece) face(triangle uint32) kernel.Face {
	t := p.triangles[triangle]
	return kernel.Face{A: p.first + t[0], B: p.first + t[1], C: p.first + t[2], Mass: float32(p.Density * p.area(t) / 3 / p.meanMass)}
}
