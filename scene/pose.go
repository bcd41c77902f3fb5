package scene

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/metatron-render/metatron/internal/gltf"
	"github.com/metatron-render/metatron/internal/kernel/deform"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/vec"
)

type poseKey struct {
	shapeKey
	node int
}

// pose is a deformed primitive, with the rig that made it so.
type pose struct {
	shape
	rig        rig
	influences []deform.Influence
}

// pose deforms a primitive, unless its rig is as it was the last time.
func (a *asset) pose(key shapeKey, rest *shape, r rig) (*shape, error) {
	p := &pose{shape: *rest, rig: r}
	if entry, ok := a.poses.Load(poseKey{key, r.node}); ok {
		last := entry.(*pose)
		if slices.Equal(last.rig.weights, r.weights) && slices.Equal(last.rig.joints, r.joints) {
			return &last.shape, nil
		}
		p.influences = last.influences
	}
	source, pool := &a.doc.Meshes[key.mesh].Primitives[key.primitive], res.NewPool()
	targets, err := a.morph(p, source, &key.needs, pool)
	if err == nil && r.joints != nil && p.influences == nil {
		p.influences, err = a.influences(source.Attributes, rest, len(r.joints))
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", key.place(), err)
	}

	buffers := func(s *shape) deform.Vertices {
		return deform.Vertices{Positions: res.NewBuf(pool, s.positions), Normals: res.NewBuf(pool, s.normals), Tangents: res.NewBuf(pool, s.tangents)}
	}
	p.positions, p.normals, p.tangents = slices.Clone(rest.positions), slices.Clone(rest.normals), slices.Clone(rest.tangents)
	job := deform.Job{
		Rest: buffers(rest), Posed: buffers(&p.shape), Targets: res.NewBuf(pool, targets), Joints: res.NewBuf(pool, r.joints),
		Influences: res.NewBuf(pool, p.influences), PerVertex: uint32(len(p.influences) / max(len(rest.positions), 1)),
	}
	for i := range job.Rest.Positions.Len() {
		deform.Vertex(&job, i)
	}
	p.dropDegenerate() // a pose may fold triangles away, which is no fault of the file
	a.poses.Store(poseKey{key, r.node}, p)
	return &p.shape, nil
}

// morph returns the targets that have any weight, and applies their colours and coordinates itself.
func (a *asset) morph(p *pose, source *gltf.Primitive, needs *vertexNeeds, pool *res.Pool) ([]deform.Target, error) {
	var targets []deform.Target
	for i, attributes := range source.Targets[:min(len(source.Targets), len(p.rig.weights))] {
		weight := p.rig.weights[i]
		if weight == 0 {
			continue
		}
		var moves shape
		var tangents []vec.Vec3
		count := a.doc.VertexCount(source)
		errs := []error{
			readAligned(a, attributes, "POSITION", a.doc.Vec3s, &p.shape, count, &moves.positions),
			readAligned(a, attributes, "NORMAL", a.doc.Vec3s, &p.shape, count, &moves.normals),
			readAligned(a, attributes, "TANGENT", a.doc.Vec3s, &p.shape, count, &tangents),
		}
		for set, n := range needs.texCoords[:needs.sets] {
			errs = append(errs, readAligned(a, attributes, fmt.Sprintf("TEXCOORD_%d", n), a.doc.Vec2s, &p.shape, count, &moves.uvs[set]))
			p.uvs[set] = displace(p.uvs[set], moves.uvs[set], func(uv, by vec.Vec2) vec.Vec2 { return uv.Add(by.Scale(weight)) })
		}
		if accessor, ok := attributes["COLOR_0"]; ok {
			// Its own name keeps it apart from colours that are clamped. Without alpha it leaves alpha alone.
			errs = append(errs, readAligned(a, map[string]int{"COLOR_0 target": accessor}, "COLOR_0 target", a.doc.Vec4s, &p.shape, count, &moves.colors))
			mask := vec.V4(weight, weight, weight, weight*float32(a.doc.Accessors[accessor].Type.Components()-3))
			p.colors = displace(p.colors, moves.colors, func(c, by vec.Vec4) vec.Vec4 { return unitColor(c.Add(by.Mul(mask))) })
		}
		if err := cmp.Or(errs...); err != nil {
			return nil, fmt.Errorf("targets[%d]: %w", i, err)
		}
		targets = append(targets, deform.Target{
			Positions: res.NewBuf(pool, moves.positions), Normals: res.NewBuf(pool, moves.normals), Tangents: res.NewBuf(pool, tangents), Weight: weight,
		})
	}
	return targets, nil
}

func displace[T any](items, by []T, add func(item, by T) T) []T {
	if items == nil || by == nil {
		return items
	}
	moved := make([]T, len(items))
	for i := range moved {
		moved[i] = add(items[i], by[i])
	}
	return moved
}

// readAligned is [readAttribute] for one that must have count elements, in the order of a shape.
func readAligned[T any](a *asset, attributes map[string]int, name string, read func(int) ([]T, error), s *shape, count int, items *[]T) error {
	var found []T
	if err := readAttribute(a, attributes, name, read, &found); err != nil || found == nil {
		return err
	}
	if len(found) != count {
		return fmt.Errorf("%s has %d elements, but the primitive has %d vertices", name, len(found), count)
	}
	*items = gather(found, s.source)
	return nil
}

// influences reads every set of joints and weights. A vertex with no weight follows the first joint.
func (a *asset) influences(attributes map[string]int, rest *shape, joints int) ([]deform.Influence, error) {
	var indices, weights [][]vec.Vec4
	for set := 0; ; set++ {
		var j, w []vec.Vec4
		if err := cmp.Or(
			readAttribute(a, attributes, fmt.Sprintf("JOINTS_%d", set), a.doc.Vec4s, &j),
			readAttribute(a, attributes, fmt.Sprintf("WEIGHTS_%d", set), a.doc.Vec4s, &w),
		); err != nil {
			return nil, err
		}
		if (j == nil) != (w == nil) {
			return nil, fmt.Errorf("it has only one of JOINTS_%d and WEIGHTS_%[1]d", set)
		}
		if j == nil {
			break
		}
		indices, weights = append(indices, gather(j, rest.source)), append(weights, gather(w, rest.source))
	}

	perVertex := max(4*len(indices), 1)
	all := make([]deform.Influence, perVertex*len(rest.positions))
	for vertex := range rest.positions {
		own, total := all[vertex*perVertex:][:perVertex], float32(0)
		for k := range 4 * len(indices) {
			joint, weight := component(indices[k/4][vertex], k%4), component(weights[k/4][vertex], k%4)
			if counts := weight > 0 && weight < largest; !counts {
				continue
			}
			if known := joint >= 0 && joint < float32(joints); !known {
				return nil, fmt.Errorf("JOINTS_%d: joint %v is past the skin's %d", k/4, joint, joints)
			}
			own[k], total = deform.Influence{Joint: uint32(joint), Weight: weight}, total+weight
		}
		if total == 0 {
			own[0].Weight, total = 1, 1
		}
		for k := range own {
			own[k].Weight /= total
		}
	}
	return all, nil
}

func component(v vec.Vec4, i int) float32 { return [4]float32{v.X, v.Y, v.Z, v.W}[i] }
