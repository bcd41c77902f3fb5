package bvh

import (
	"context"
	"math"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/walk"
)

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
	t, prims, err := buildMeshTree(ctx, geometries, walk.LeafSize, max(threads, 1))
	if err != nil {
		return nil, err
	}
	t = t.rooted(prims)
	m := &CompactMesh{nodes: t.compact(), hull: t.nodes[0].hull()}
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
		Element: walk.Element{Index: p.index, Geometry: p.geometry | g.flags()},
	}
}

// BuildCompactScene is [BuildScene] for a GPU. It registers the scene and its meshes in a pool, where a
// mesh has the same regions as in any other.
func BuildCompactScene(ctx context.Context, pool *res.Pool, instances []CompactInstance, threads int) (walk.Scene, error) {
	t, prims, err := buildSceneTree(ctx, len(instances), max(threads, 1), func(i int) box {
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
	return walk.Scene{Nodes: res.NewBuf(pool, t.rooted(prims).compact()), Placements: res.NewBuf(pool, placements)}, nil
}

// compact converts the nodes of a tree whose root is the first of them.
func (t tree) compact() []walk.Node {
	nodes := make([]walk.Node, len(t.nodes))
	for i := range t.nodes {
		from, to := &t.nodes[i], &nodes[i]
		from.quantize(to)
		for slot, child := range from.children {
			switch first, count := child.run(); {
			case child == endOfTree:
				to.Children[slot] = walk.Leaf(0, 0)
			case child.isNode():
				to.Children[slot] = walk.Ref(child)
				nodes[child].Parent, nodes[child].Slot = uint32(i), uint32(slot)
			default:
				to.Children[slot] = walk.Leaf(uint32(first), uint32(count))
			}
		}
		for octant := range to.Ranks {
			for fromFar, order := range from.order {
				slot := order >> (orderBits * octant) % width
				to.Ranks[octant] |= uint32(width-1-fromFar) << (4 * slot)
			}
		}
	}
	return nodes
}

// quantize lays a grid over the children's boxes, and rounds them outwards to it. Unused slots are
// turned inside out.
func (n *node) quantize(to *walk.Node) {
	var origin, step [3]float32
	for axis := range n.planes {
		lower, upper := &n.planes[axis][0], &n.planes[axis][1]
		least, most := math.Inf(1), math.Inf(-1)
		for slot := range width {
			least, most = min(least, float64(lower[slot])), max(most, float64(upper[slot]))
		}
		if least > most {
			least, most = 0, 0
		}
		// The step is rounded up, and is never so small that a GPU would flush it to zero.
		origin[axis] = float32(least)
		step[axis] = max(math.Nextafter32(float32((most-least)/walk.Steps), math.MaxFloat32), 0x1p-126)
		line := func(x float32) float64 { return min(max((float64(x)-least)/float64(step[axis]), 0), walk.Steps) }
		for slot := range width {
			slab, shift := &to.Planes[slot/4][axis], slot%4*8
			slab.Lower |= uint32(math.Floor(line(lower[slot]))) << shift
			slab.Upper |= uint32(math.Ceil(line(upper[slot]))) << shift
		}
	}
	to.Origin, to.Step = vec.V3(origin[0], origin[1], origin[2]), vec.V3(step[0], step[1], step[2])
}
