package bvh

import (
	"context"
	"math"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/walk"
)

// compactWidth is the number of children in a [walk.Node].
const compactWidth = len(walk.Node{}.Children)

// CompactMesh is a [Mesh] in the form that package walk traverses on a GPU. Its nodes are quantized,
// and its leaves are smaller, since an invocation tests one triangle at a time.
type CompactMesh struct {
	nodes     []walk.Node
	triangles []walk.Triangle
	boxes     []walk.Element
	hull      hull
}

// CompactInstance is an [Instance] of a compact mesh.
type CompactInstance struct {
	Mesh              *CompactMesh
	ToWorld, ToObject *vec.Affine
}

// BuildCompactMesh is [BuildMesh] for a GPU.
func BuildCompactMesh(ctx context.Context, geometries []Geometry, threads int) (*CompactMesh, error) {
	d, prims, err := buildMeshTree(ctx, geometries, limits{width: compactWidth, leafSize: walk.LeafSize}, max(threads, 1))
	if err != nil {
		return nil, err
	}
	d = d.rooted(prims)
	m := &CompactMesh{nodes: d.compact(), hull: d.hull()}
	if hasBoxes(geometries) {
		m.boxes = make([]walk.Element, len(prims))
		for i, p := range prims {
			m.boxes[i] = walk.Element{Index: p.index, Geometry: p.geometry}
		}
		return m, nil
	}
	m.triangles = make([]walk.Triangle, len(prims))
	return m, forChunks(ctx, max(threads, 1), len(prims), func(_, begin, end int) {
		for i := begin; i < end; i++ {
			m.triangles[i] = compactTriangle(&prims[i], &geometries[prims[i].geometry])
		}
	})
}

func compactTriangle(p *primitive, g *Geometry) walk.Triangle {
	a, b, c := g.corners(int(p.index))
	return walk.Triangle{
		Rows:    [3]vec.Vec3{vec.V3(a.X, b.X, c.X), vec.V3(a.Y, b.Y, c.Y), vec.V3(a.Z, b.Z, c.Z)},
		Element: walk.Element{Index: p.index, Geometry: p.geometry | g.flags(walk.Filtered, walk.SingleSided)},
	}
}

// BuildCompactScene is [BuildScene] for a GPU. It registers the scene and its meshes in a pool, where a
// mesh has the same regions as in any other.
func BuildCompactScene(ctx context.Context, pool *res.Pool, instances []CompactInstance, threads int) (walk.Scene, error) {
	d, prims, err := buildSceneTree(ctx, len(instances), nil, compactWidth, max(threads, 1), func(i int) box {
		return instances[i].Mesh.hull.placed(instances[i].ToWorld, instances[i].ToObject)
	})
	if err != nil {
		return walk.Scene{}, err
	}
	placements := make([]walk.Placement, len(prims))
	for i, p := range prims {
		in := instances[p.index]
		placements[i] = walk.Placement{
			ToObject:  *in.ToObject,
			Nodes:     res.NewBuf(pool, in.Mesh.nodes),
			Triangles: res.NewBuf(pool, in.Mesh.triangles),
			Boxes:     res.NewBuf(pool, in.Mesh.boxes),
			Instance:  p.index,
		}
	}
	return walk.Scene{Nodes: res.NewBuf(pool, d.rooted(prims).compact()), Placements: res.NewBuf(pool, placements)}, nil
}

// compact converts a tree whose root is a node. The root comes first.
func (d *draft) compact() []walk.Node {
	count := 1
	for i := range d.children {
		if d.children[i].isNode {
			count++
		}
	}
	nodes := make([]walk.Node, 0, count)
	var write func(l link, parent, slot int) int
	write = func(l link, parent, slot int) int {
		index := len(nodes)
		nodes = append(nodes, walk.Node{Parent: uint32(parent), Slot: uint32(slot)})
		to, children := &nodes[index], d.childrenOf(l)
		quantize(children, to)
		for slot := range compactWidth {
			c := child{order: inEveryOctant(slot)}
			if slot < len(children) {
				c = children[slot]
			}
			if c.isNode {
				to.Children[slot] = walk.Ref(write(c.link, index, slot))
			} else {
				to.Children[slot] = walk.Leaf(c.first, uint32(c.count))
			}
			for octant := range to.Ranks {
				ranked := c.order >> (orderBits * octant) % width
				to.Ranks[octant] |= uint32(compactWidth-1-slot) << (4 * ranked)
			}
		}
		return index
	}
	write(d.root, 0, 0)
	return nodes
}

// quantize lays a grid over the children's boxes, and rounds them outwards to it. Unused slots are
// turned inside out.
func quantize(children []child, to *walk.Node) {
	var origin, step [3]float32
	for axis := range 3 {
		var lower, upper [compactWidth]float32
		least, most := math.Inf(1), math.Inf(-1)
		for slot := range compactWidth {
			b := emptyBox()
			if slot < len(children) {
				b = children[slot].bounds
			}
			lower[slot], upper[slot] = components(b.lo)[axis], -components(b.negHi)[axis]
			least, most = min(least, float64(lower[slot])), max(most, float64(upper[slot]))
		}
		if least > most {
			least, most = 0, 0
		}
		// The step is rounded up, and is never so small that a GPU would flush it to zero.
		origin[axis] = float32(least)
		step[axis] = max(math.Nextafter32(float32((most-least)/walk.Steps), math.MaxFloat32), 0x1p-126)
		line := func(x float32) float64 { return min(max((float64(x)-least)/float64(step[axis]), 0), walk.Steps) }
		for slot := range compactWidth {
			slab, shift := &to.Planes[slot/4][axis], slot%4*8
			slab.Lower |= uint32(math.Floor(line(lower[slot]))) << shift
			slab.Upper |= uint32(math.Ceil(line(upper[slot]))) << shift
		}
	}
	to.Origin, to.Step = vec.V3(origin[0], origin[1], origin[2]), vec.V3(step[0], step[1], step[2])
}
