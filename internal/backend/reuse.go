package backend

import (
	"fmt"
	"iter"
	"maps"
	"slices"

	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// MeshCache holds a structure of type S for each mesh of the latest world. The zero value is empty.
//
// Scenes never change. The next frame of an animation is a new scene that shares the buffers of what did
// not move, so a mesh is recognised by the identity of its buffers.
type MeshCache[S any] struct {
	world   *geometry.World // keeps the buffers alive, so that no other takes their addresses
	entries map[string]*S
	byTag   map[res.Tag[geometry.Mesh]]*S
}

// Update moves on to a world. It has build make the structures that are missing, and gives release
// those that are no longer needed. It reports whether any instance has changed. On an error, nothing has.
func (m *MeshCache[S]) Update(world *geometry.World, build func([]*geometry.Mesh) ([]*S, error), release func(*S)) (moved bool, err error) {
	entries, keys := map[string]*S{}, make([]string, world.Meshes.Len())
	var missing []*geometry.Mesh
	var missingKeys []string
	for i, tag := range world.Meshes.Slice() {
		mesh := tag.In(world.Table)
		keys[i] = identity(mesh)
		if _, seen := entries[keys[i]]; seen {
			continue
		}
		if entries[keys[i]] = m.entries[keys[i]]; entries[keys[i]] == nil {
			missing, missingKeys = append(missing, mesh), append(missingKeys, keys[i])
		}
	}
	built, err := build(missing)
	if err != nil {
		return false, err
	}
	for i, key := range missingKeys {
		entries[key] = built[i]
	}
	next := MeshCache[S]{world, entries, make(map[res.Tag[geometry.Mesh]]*S, len(keys))}
	for i, tag := range world.Meshes.Slice() {
		next.byTag[tag] = entries[keys[i]]
	}

	moved = m.world == nil || !slices.EqualFunc(m.world.Instances.Slice(), world.Instances.Slice(), func(a, b geometry.Instance) bool {
		return a.ToWorld == b.ToWorld && m.Of(a.Mesh) == next.Of(b.Mesh)
	})
	for key, structure := range m.entries {
		if entries[key] == nil {
			release(structure)
		}
	}
	*m = next
	return moved, nil
}

// Of returns the structure of a mesh of the latest world.
func (m *MeshCache[S]) Of(mesh res.Tag[geometry.Mesh]) *S { return m.byTag[mesh] }

// All visits each structure once.
func (m *MeshCache[S]) All() iter.Seq[*S] { return maps.Values(m.entries) }

func identity(mesh *geometry.Mesh) string {
	var key []byte
	for _, p := range mesh.Primitives.Slice() {
		key = fmt.Appendf(key, "%p %p %p %d %d;", p.Positions.At(0), p.Triangles.Words.At(0), p.Boxes.Slice(), p.Triangles.Count, p.Traits)
	}
	return string(key)
}
