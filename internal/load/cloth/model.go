package cloth

import (
	"fmt"
	"maps"
	"slices"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	kernel "github.com/metatron-render/metatron/internal/kernel/cloth"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/sample"
)

// model is all the cloth of a scene, as the kernel wants it.
type model struct {
	kernel.Model // but for its state
	pool         *res.Pool
	colours      []uint32 // see [simulate.Work]

	origin    xform.Vector // of the simulation's space. It is near the cloth, where float32 is finest
	start     []kernel.Particle
	pins      []vertexRef
	nodes     map[int]nodeCloth
	thickness float32 // the greatest
}

// vertexRef names a vertex of a node's mesh.
type vertexRef struct{ node, vertex int }

// nodeCloth ties a node's mesh to the model.
type nodeCloth struct {
	particleOf []uint32 // by vertex number; some may be unused
	mirrored   bool
}

// bytesPerTriangle is the most that a triangle takes while the model is built, and afterwards with its contacts.
const bytesPerTriangle = 900

// newModel makes cloth of the given nodes, in their pose among the parts.
func newModel(parts []Part, nodes map[int]Settings) (*model, error) {
	m, own, triangles := &model{pool: res.NewPool(), nodes: map[int]nodeCloth{}}, map[int][]Part{}, 0
	for _, part := range parts {
		if _, ok := nodes[part.ID.Node]; ok {
			own[part.ID.Node], triangles = append(own[part.ID.Node], part), triangles+int(part.Triangles.Count)
		}
	}
	if err := memory.Check("the cloth", triangles*bytesPerTriangle); err != nil {
		return nil, err
	}
	var pieces []*piece
	var fabrics []kernel.Fabric
	var tethers []kernel.Tether
	for _, node := range slices.Sorted(maps.Keys(nodes)) {
		p, err := newPiece(node, own[node], nodes[node])
		if err != nil {
			return nil, &NodeError{node, err}
		}
		if pieces == nil {
			m.origin = p.centre
		}
		tethers = append(tethers, p.tethers(uint32(len(m.pins)))...)
		m.addParticles(p, uint32(len(fabrics)), own[node][0].ToWorld.Determinant() < 0)
		pieces, fabrics = append(pieces, p), append(fabrics, p.fabric())
	}
	m.Fabrics, m.Tethers = res.NewBuf(m.pool, fabrics), res.NewBuf(m.pool, tethers)
	m.addConstraints(pieces)
	return m, nil
}

// NodeError says why a node cannot be cloth.
type NodeError struct {
	Node int
	Err  error
}

func (e *NodeError) Error() string {
	return fmt.Sprintf("nodes[%d] cannot be cloth: %v", e.Node, e.Err)
}
func (e *NodeError) Unwrap() error { return e.Err }

func (m *model) addParticles(p *piece, fabric uint32, mirrored bool) {
	p.first, m.thickness = uint32(len(m.start)), max(m.thickness, float32(p.Thickness))
	particleOf, vertexOf := slices.Clone(p.pointOf), make([]int, len(p.points))
	for vertex, point := range slices.Backward(p.pointOf) {
		if point != unused {
			particleOf[vertex], vertexOf[point] = p.first+point, vertex
		}
	}
	m.nodes[p.node] = nodeCloth{particleOf, mirrored}
	for i, point := range p.points {
		m.start = append(m.start, kernel.Particle{
			X: point.Sub(m.origin).Narrow(), InverseMass: float32(p.inverseMass[i]), D: vec.V3(0, -kernel.Fall/2, 0).Add(imperfection(uint32(i))), Fabric: fabric,
		})
		if p.pinned[i] {
			m.pins = append(m.pins, vertexRef{p.node, vertexOf[i]})
		}
	}
}

// imperfection returns a tiny displacement at random. Without it, a flat sheet would stand on its edge and never fold.
func imperfection(point uint32) vec.Vec3 {
	const speed = 0.002 // m/s
	hash := sample.Hash(point + 1)
	return vec.V3(float32(hash&1023), float32(hash>>10&1023), float32(hash>>20&1023)).Sub(vec.Splat3(511.5)).Scale(speed * kernel.Step / 512)
}

// addConstraints lays out the patches of all the pieces by colour.
func (m *model) addConstraints(pieces []*piece) {
	var patches []kernel.Patch
	var edges []kernel.Edge
	var hinges []kernel.Hinge
	var faces []kernel.Face
	next := func() kernel.Patch {
		return kernel.Patch{Edges: uint32(len(edges)), Hinges: uint32(len(hinges)), Faces: uint32(len(faces))}
	}
	for colour := 0; colour == 0 || len(patches) > int(m.colours[colour-1]); colour++ {
		m.colours = append(m.colours, uint32(len(patches)))
		for _, p := range pieces {
			for _, patch := range p.patches {
				if patch.colour != colour {
					continue
				}
				patches = append(patches, next())
				edges = append(edges, interleaved(constraintsOf(p, &patch, p.stretching), func(e *kernel.Edge) []uint32 { return []uint32{e.A, e.B} })...)
				hinges = append(hinges, interleaved(constraintsOf(p, &patch, p.bending), func(h *kernel.Hinge) []uint32 { return []uint32{h.A, h.B, h.C, h.D} })...)
				for _, triangle := range patch.triangles {
					faces = append(faces, p.face(triangle))
				}
			}
		}
	}
	m.Patches = res.NewBuf(m.pool, append(patches, next()))
	m.Edges, m.Hinges, m.Faces = res.NewBuf(m.pool, edges), res.NewBuf(m.pool, hinges), res.NewBuf(m.pool, faces)
}

func constraintsOf[T any](p *piece, patch *patch, constrain func(*edge) (T, bool)) (all []T) {
	for _, index := range patch.edges {
		if c, ok := constrain(&p.edges[index]); ok {
			all = append(all, c)
		}
	}
	return all
}

// pinsAt returns the pins' positions among the parts. One whose part is not there keeps its last position.
func (m *model) pinsAt(parts []Part, last []vec.Vec3) []vec.Vec3 {
	own := map[int][]*Part{}
	for i := range parts {
		if _, ok := m.nodes[parts[i].ID.Node]; ok {
			own[parts[i].ID.Node] = append(own[parts[i].ID.Node], &parts[i])
		}
	}
	positions := make([]vec.Vec3, len(m.pins))
	copy(positions, last)
	for i, pin := range m.pins {
		for _, part := range own[pin.node] {
			if vertex := pin.vertex - part.FirstVertex; vertex >= 0 && vertex < len(part.Positions) {
				if p := part.point(uint32(vertex)).Sub(m.origin).Narrow(); isNear(p) {
					positions[i] = p
				}
			}
		}
	}
	return positions
}

// farthest bounds the simulation's space, in metres. The kernel takes fourth powers of lengths.
const farthest = 1e8

func isNear(p vec.Vec3) bool { return p.IsFinite() && p.Abs().Greatest() < farthest }
