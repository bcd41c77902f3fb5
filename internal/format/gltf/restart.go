package gltf

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"reflect"
	"slices"
)

const (
	restartExtension = "EXT_mesh_primitive_restart"
	// restart stands for the greatest value of any type of index, which ends a strip, a fan or a loop.
	restart = math.MaxUint32
)

// PrimitiveGroup is primitives that one accessor with restarts draws together. An open document already has
// that accessor in the first of them, and the others are empty.
type PrimitiveGroup struct {
	Primitives []int `required:"true"`
	Indices    int   `required:"true"`
}

// isStrip reports whether the mode joins each vertex to those before it.
func (m Mode) isStrip() bool { return m != Points && m != Lines && m != Triangles }

func markRestarts(indices []uint32, t ComponentType) {
	greatest := uint32(uint64(1)<<(8*t.size()) - 1)
	for i, index := range indices {
		if index == greatest {
			indices[i] = restart
		}
	}
}

// Strips splits the result of [Document.Indices] where it restarts.
func Strips(indices []uint32) iter.Seq[[]uint32] {
	return func(yield func([]uint32) bool) {
		for rest := indices; ; {
			end := slices.Index(rest, restart)
			if end < 0 {
				yield(rest)
				return
			}
			if !yield(rest[:end]) {
				return
			}
			rest = rest[end+1:]
		}
	}
}

// joinRestartGroups replaces each group by one primitive. As the extension asks, a mesh whose groups break
// its rules keeps its own primitives.
func (d *Document) joinRestartGroups() {
	for i := range d.Meshes {
		mesh := &d.Meshes[i]
		if mesh.Extensions.Restart == nil || !d.Uses(restartExtension) {
			continue
		}
		groups := mesh.Extensions.Restart.PrimitiveGroups
		if err := d.checkGroups(mesh, groups); err != nil {
			d.shared.repairs.count(restartExtension, func() (string, string) {
				return fmt.Sprintf("meshes[%d]", i), fmt.Sprintf("%s is ignored: %v", restartExtension, err)
			})
			continue
		}
		for _, group := range groups {
			first := &mesh.Primitives[group.Primitives[0]]
			if first.Extensions.Draco != nil { // its vertices are in the order of its own stream
				continue
			}
			first.Indices = &group.Indices
			for _, other := range group.Primitives[1:] {
				mesh.Primitives[other] = Primitive{Mode: Triangles}
			}
		}
	}
}

func (d *Document) checkGroups(mesh *Mesh, groups []PrimitiveGroup) error {
	grouped := make([]bool, len(mesh.Primitives))
	for _, group := range groups {
		if len(group.Primitives) == 0 {
			return errors.New("a group is empty")
		}
		if group.Indices >= len(d.Accessors) || d.Accessors[group.Indices].checkHoldsIndices() != nil {
			return fmt.Errorf("accessors[%d] is not an accessor of indices", group.Indices)
		}
		for _, i := range group.Primitives {
			if i >= len(grouped) || grouped[i] {
				return fmt.Errorf("primitive %d does not exist, or is listed twice", i)
			}
			grouped[i] = true
			p, first := mesh.Primitives[i], mesh.Primitives[group.Primitives[0]]
			if !p.Mode.isStrip() || p.Indices == nil || len(p.Targets) > 0 {
				return fmt.Errorf("primitive %d is not an indexed strip, fan or loop without morph targets", i)
			}
			if p.Indices = first.Indices; !reflect.DeepEqual(p, first) {
				return fmt.Errorf("primitive %d differs from its group in more than its indices", i)
			}
		}
	}
	return nil
}
