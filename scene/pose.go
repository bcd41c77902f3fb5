package scene

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/kernel/deform"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

type poseKey struct {
	primitiveKey
	node int
}

// pose is a deformed primitive, with the rig that makes it so. Its vertices are not filled in until
// something runs its job: the host, or a GPU in its own copy.
type pose struct {
	packedPrimitive
	rig rig
	job deform.Deformation
	run func() // on the host, once
}

// pose sets up the deformation of a primitive, unless its rig is as it was the last time.
func (a *asset) pose(key primitiveKey, rest *packedPrimitive, r rig) (*pose, error) {
	p := &pose{packedPrimitive: *rest, rig: r}
	var influences []deform.Influence
	if entry, ok := a.poses.Load(poseKey{key, r.node}); ok {
		last := entry.(*pose)
		if slices.Equal(last.rig.weights, r.weights) && slices.Equal(last.rig.joints, r.joints) {
			return last, nil
		}
		influences = last.job.Influences.Slice()
	}
	p.pool = res.NewPool()
	p.pool.Share(rest.pool)
	source := &a.doc.Meshes[key.mesh].Primitives[key.primitive]
	arrays := *rest.unpacked
	targets, err := a.morph(p, &arrays, source, &key.needs)
	if err == nil && r.joints != nil && influences == nil {
		influences, err = a.influences(source.Attributes, rest.unpacked, len(r.joints))
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", key.place(), err)
	}

	p.Positions, p.Normals, p.Tangents = zeroBufLike(p.pool, rest.Positions), zeroBufLike(p.pool, rest.Normals), zeroBufLike(p.pool, rest.Tangents)
	p.job = deform.Deformation{
		Rest:    deform.Vertices{Positions: rest.Positions, Normals: rest.Normals, Tangents: rest.Tangents},
		Posed:   deform.Vertices{Positions: p.Positions, Normals: p.Normals, Tangents: p.Tangents},
		Targets: res.NewBuf(p.pool, targets), Joints: res.NewBuf(p.pool, r.joints),
		Influences: res.NewBuf(p.pool, influences), PerVertex: uint32(len(influences)) / max(rest.Positions.Len(), 1),
	}
	p.run = sync.OnceFunc(func() {
		for i := range p.Positions.Len() {
			deform.Vertex(&p.job, i)
		}
	})
	if arrays.FlatNormals || arrays.GeneratedTangents && len(targets) > 0 {
		p.regenerate(&arrays, &key.needs)
	}
	a.poses.Store(poseKey{key, r.node}, p)
	return p, nil
}

// regenerate makes the normals and tangents that the file lacks from the posed faces, as glTF asks. That
// takes the host, so the job is left with the positions.
func (p *pose) regenerate(arrays *mesh.Arrays, needs *mesh.Needs) {
	p.run()
	arrays.Positions, arrays.Normals = p.Positions.Slice(), mapSlice(p.Normals.Slice(), geometry.Direction.Vector)
	arrays.Regenerate(needs)
	copy(p.Normals.Slice(), mapSlice(arrays.Normals, packNormal))
	copy(p.Tangents.Slice(), mapSlice(arrays.Tangents, packTangent))
	p.job.Rest, p.job.Posed = deform.Vertices{Positions: p.job.Rest.Positions}, deform.Vertices{Positions: p.Positions}
}

func zeroBufLike[T any](pool *res.Pool, like res.Buf[T]) res.Buf[T] {
	return res.NewBuf(pool, make([]T, like.Len()))
}

// morph returns the targets that have any weight, and applies their colours and coordinates itself, to the
// pose and to the arrays.
func (a *asset) morph(p *pose, arrays *mesh.Arrays, source *gltf.Primitive, needs *mesh.Needs) ([]deform.Target, error) {
	var targets []deform.Target
	count, uvSets := a.doc.VertexCount(source), p.UVSets()
	arrays.UVs = slices.Clone(arrays.UVs)
	for i, attributes := range source.Targets[:min(len(source.Targets), len(p.rig.weights))] {
		weight := p.rig.weights[i]
		if weight == 0 {
			continue
		}
		var deltas mesh.Arrays
		var tangents []vec.Vec3
		errs := []error{
			readAligned(a, attributes, "POSITION", a.doc.Vec3s, arrays, count, &deltas.Positions),
			readAligned(a, attributes, "NORMAL", a.doc.Vec3s, arrays, count, &deltas.Normals),
			readAligned(a, attributes, "TANGENT", a.doc.Vec3s, arrays, count, &tangents),
		}
		for set, name := range needs.UVAttributes() {
			var uvs []vec.Vec2
			errs = append(errs, readAligned(a, attributes, name, a.doc.Vec2s, arrays, count, &uvs))
			if displace(&arrays.UVs[set], uvs, func(uv, by vec.Vec2) vec.Vec2 { return uv.Add(by.Scale(weight)) }) {
				uvSets[set] = geometry.UVSet{Exact: res.NewBuf(p.pool, arrays.UVs[set])}
			}
		}
		if accessor, ok := attributes["COLOR_0"]; ok {
			// Its own name keeps it apart from colours that are clamped. Without alpha it leaves alpha alone.
			errs = append(errs, readAligned(a, map[string]int{"COLOR_0 target": accessor}, "COLOR_0 target", a.doc.Vec4s, arrays, count, &deltas.Colors))
			mask := vec.V4(weight, weight, weight, weight*float32(a.doc.Accessors[accessor].Type.Components()-3))
			if displace(&arrays.Colors, deltas.Colors, func(c, by vec.Vec4) vec.Vec4 { return c.Add(by.Mul(mask)) }) {
				p.Colors = res.NewBuf(p.pool, mapSlice(arrays.Colors, func(c vec.Vec4) geometry.Color { return geometry.PackColor(unitColor(c)) }))
			}
		}
		if err := cmp.Or(errs...); err != nil {
			return nil, fmt.Errorf("targets[%d]: %w", i, err)
		}
		targets = append(targets, deform.Target{
			Positions: res.NewBuf(p.pool, deltas.Positions), Normals: res.NewBuf(p.pool, deltas.Normals), Tangents: res.NewBuf(p.pool, tangents), Weight: weight,
		})
	}
	p.SetUVSets(p.pool, uvSets)
	return targets, nil
}

// displace replaces the items with moved ones, and reports whether there was anything to do.
func displace[T any](items *[]T, by []T, add func(item, by T) T) bool {
	if *items == nil || by == nil {
		return false
	}
	moved := make([]T, len(by))
	for i := range moved {
		moved[i] = add((*items)[i], by[i])
	}
	*items = moved
	return true
}

// readAligned is [readAttribute] for one that must have count elements, which it puts in the order of
// the repaired vertices.
func readAligned[T any](a *asset, attributes map[string]int, name string, read func(int) ([]T, error), arrays *mesh.Arrays, count int, items *[]T) error {
	checkLength := func(length int) error {
		if length != count {
			return fmt.Errorf("%s has %d elements, but the primitive has %d vertices", name, length, count)
		}
		return nil
	}
	if accessor, ok := attributes[name]; ok && a.doc.Accessors[accessor].Count > count { // before it is allocated
		return checkLength(a.doc.Accessors[accessor].Count)
	}
	var found []T
	if err := readAttribute(a, attributes, name, read, &found); err != nil || found == nil {
		return err
	}
	// Each node has its own copy of what is reordered or displaced.
	if err := cmp.Or(checkLength(len(found)), memory.Check("the morph target", memory.Of[T](2*len(arrays.Positions)))); err != nil {
		return err
	}
	*items = mesh.Gather(found, arrays.Source)
	return nil
}

// influences reads every set of joints and weights. A vertex with no weight follows the first joint.
func (a *asset) influences(attributes map[string]int, rest *mesh.Arrays, joints int) ([]deform.Influence, error) {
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
		indices, weights = append(indices, mesh.Gather(j, rest.Source)), append(weights, mesh.Gather(w, rest.Source))
	}

	perVertex := max(4*len(indices), 1)
	all := make([]deform.Influence, perVertex*len(rest.Positions))
	for vertex := range rest.Positions {
		own, total := all[vertex*perVertex:][:perVertex], float32(0)
		for k := range 4 * len(indices) {
			joint, weight := component(indices[k/4][vertex], k%4), component(weights[k/4][vertex], k%4)
			if valid := weight > 0 && weight < maxMagnitude; !valid {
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
