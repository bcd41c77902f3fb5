package scene

import (
	"fmt"

	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

const (
	// maxInstances is the least that Vulkan lets a device support.
	maxInstances = 1<<24 - 1
	// maxEmitters bounds the light tree to about 2 GB.
	maxEmitters = 1 << 24
)

// emittingInstance is an instance whose triangles are candidates for the light tree.
type emittingInstance struct {
	index uint32
	mesh  *loadedMesh
}

// instantiate makes an instance of every placed mesh that can be seen.
func (l *loader) instantiate(placed []placement, meshes map[int]*loadedMesh) ([]emittingInstance, error) {
	if len(placed) > maxInstances {
		return nil, fmt.Errorf("%d instances are past the limit of %d", len(placed), maxInstances)
	}
	var (
		instances = make([]geometry.Instance, 0, len(placed))
		used      []res.Tag[geometry.Mesh]
		emitting  []emittingInstance
		emitters  uint64
		volumes   int
	)
	for _, p := range placed {
		mesh := meshes[p.item]
		if mesh.primitives == nil {
			mesh.finish(l.pool)
		}
		if !p.toWorld.Within(largest) {
			return nil, fmt.Errorf("nodes[%d]: its transform reaches past %g", p.node, largest)
		}
		// A scale of zero is how exporters hide things.
		toWorld, solid := p.toWorld.Rounded().Solid()
		toWorld = toWorld.Rounded()
		toObject := toWorld.Inverse()
		if !solid || !toObject.Within(largest) || len(mesh.primitives) == 0 {
			continue
		}
		if !mesh.used {
			mesh.used, used = true, append(used, mesh.tag)
		}

		instance := geometry.Instance{ToWorld: toWorld.Affine(), ToObject: toObject.Affine(), Mesh: mesh.tag, FirstEmitter: res.None}
		instance.Rounding = geometry.NewRounding(&instance.ToWorld, &instance.ToObject)
		switch {
		case emitters+mesh.emitters > maxEmitters:
			l.warnings.add("", fmt.Sprintf("emitting triangles past the first %d are found only by chance, which is noisy", maxEmitters))
		case mesh.emitters > 0:
			instance.FirstEmitter, emitters = uint32(emitters), emitters+mesh.emitters
			emitting = append(emitting, emittingInstance{uint32(len(instances)), mesh})
		}
		instances, volumes = append(instances, instance), volumes+mesh.volumes
	}
	if volumes > 1 {
		l.root.Features |= feature.TouchingVolumes
	}
	if len(instances) == 0 {
		l.warnings.add("", "the scene has no triangles")
	}
	l.root.World.Meshes, l.root.World.Instances = res.NewBuf(l.pool, used), res.NewBuf(l.pool, instances)
	return emitting, nil
}
