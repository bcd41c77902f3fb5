package scene

import (
	"fmt"

	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/refine"
)

// maxEmitters bounds the light tree to about 2 GB.
const maxEmitters = 1 << 24

// emittingInstance is an instance whose triangles are candidates for the light tree.
type emittingInstance struct {
	index uint32
	mesh  *loadedMesh
}

// instanceList is the instances so far.
type instanceList struct {
	instances []geometry.Instance
	shapes    []*refine.Mesh // of each instance
	meshes    []res.Tag[geometry.Mesh]
	emitters  uint64
	volumes   int
}

// instantiate makes the instances of every placed mesh, each of which has its entry in meshes.
func (b *builder) instantiate(meshes []*loadedMesh) error {
	list := instanceList{instances: res.MakeLarge[geometry.Instance](countScene(b.doc, b.placed).instances)[:0]}
	b.chooseRadii(meshes)
	err := b.placed.eachMesh(func(i int, p placement) error {
		mesh := meshes[i]
		if mesh.isCloth {
			b.drape(mesh, p.node)
			p.toWorld = mesh.rig.toWorld
		}
		if mesh.drawn == nil {
			if b.cutsAway(p.node) {
				b.cutAway(mesh, p.toWorld)
			}
			mesh.finish(b.pool)
		}
		if mesh.rig.joints != nil { // a skin ignores its node's transform
			p.toWorld = mesh.rig.toWorld
		}
		err := eachCopy(b.doc, &b.doc.Nodes[p.node], p.toWorld, func(toWorld xform.Transform) error {
			if err := b.addInstance(&list, mesh, p.node, toWorld); err != nil {
				return err
			}
			shapes, toWorld, err := b.pointLineMesh(mesh, toWorld)
			if shapes == nil {
				return err
			}
			return b.addInstance(&list, shapes, p.node, toWorld)
		})
		if err != nil {
			return fmt.Errorf("nodes[%d]: %w", p.node, err)
		}
		return nil
	})
	if err != nil {
		return err
	}
	if len(list.instances) > maxInstances {
		return fmt.Errorf("%d instances, with those of points and lines, are past the limit of %d", len(list.instances), maxInstances)
	}
	if err := b.refineInstances(&list); err != nil {
		return err
	}
	if list.volumes > 1 {
		b.root.Features |= feature.TouchingVolumes
	}
	if len(list.instances) == 0 && !b.options.Animated {
		b.warnings.add("", "the scene shows nothing")
	}
	b.root.World.Meshes, b.root.World.Instances = res.NewBuf(b.pool, list.meshes), res.NewBuf(b.pool, list.instances)
	return nil
}

func (b *builder) addInstance(list *instanceList, mesh *loadedMesh, node int, toWorld xform.Transform) error {
	if !toWorld.Within(maxMagnitude) {
		return fmt.Errorf("its transform reaches past %g", maxMagnitude)
	}
	// A scale of zero is how exporters hide things.
	toWorld, solid := toWorld.Rounded().Solid()
	toWorld = toWorld.Rounded()
	toObject := toWorld.Inverse()
	if !solid || !toObject.Within(maxMagnitude) || len(mesh.drawn) == 0 {
		return nil
	}
	if mesh.shape == nil {
		mesh.shape, list.meshes = mesh.describe(), append(list.meshes, mesh.tag)
	}
	list.shapes = append(list.shapes, mesh.shape)

	instance := geometry.Instance{ToWorld: toWorld.Affine(), ToObject: toObject.Affine(), Mesh: mesh.tag, FirstEmitter: res.None, Node: uint32(node)}
	instance.Rounding = geometry.NewRounding(&instance.ToWorld, &instance.ToObject)
	switch {
	case list.emitters+mesh.emitters > maxEmitters:
		b.warnings.add("", fmt.Sprintf("emitting triangles past the first %d are found only by chance, which is noisy", maxEmitters))
	case mesh.emitters > 0:
		instance.FirstEmitter, list.emitters = uint32(list.emitters), list.emitters+mesh.emitters
		b.emitting = append(b.emitting, emittingInstance{uint32(len(list.instances)), mesh})
	}
	b.noteGlows(uint32(len(list.instances)), mesh)
	list.instances, list.volumes = append(list.instances, instance), list.volumes+mesh.volumes
	return nil
}

// copyCount returns how many times a node shows its mesh, by EXT_mesh_gpu_instancing.
func copyCount(doc *gltf.Document, node *gltf.Node) int {
	count := 1
	for _, accessor := range node.Extensions.Instancing.Attributes {
		count = max(count, doc.Accessors[accessor].Count)
	}
	return count
}

// eachCopy visits the transform of each copy that [copyCount] counts.
func eachCopy(doc *gltf.Document, node *gltf.Node, toWorld xform.Transform, visit func(xform.Transform) error) error {
	attributes := node.Extensions.Instancing.Attributes
	if len(attributes) == 0 {
		return visit(toWorld)
	}
	local := gltf.Node{Rotation: [4]float64{0, 0, 0, 1}, Scale: [3]float64{1, 1, 1}}
	targets := [3][]float64{local.Translation[:], local.Rotation[:], local.Scale[:]}
	var columns [3][]float32
	count := copyCount(doc, node)
	for i, name := range []string{"TRANSLATION", "ROTATION", "SCALE"} {
		accessor, ok := attributes[name]
		if !ok {
			continue
		}
		var err error
		if columns[i], err = doc.Floats(accessor); err != nil {
			return err
		}
		if len(columns[i]) != count*len(targets[i]) {
			return fmt.Errorf("EXT_mesh_gpu_instancing: %s has %d numbers for %d instances", name, len(columns[i]), count)
		}
	}
	for n := range count {
		for i, column := range columns {
			for k := range min(len(column), len(targets[i])) {
				targets[i][k] = float64(column[n*len(targets[i])+k])
			}
		}
		if err := visit(toWorld.Mul(xform.FromColumns(local.Transform()))); err != nil {
			return fmt.Errorf("instance %d: %w", n, err)
		}
	}
	return nil
}
