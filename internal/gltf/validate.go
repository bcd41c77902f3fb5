package gltf

import (
	"fmt"
	"maps"
	"slices"
)

// checkReferences checks the greatest index into each array, which vouches for all the others.
func (d *Document) checkReferences(greatest map[string]reference) error {
	lengths := map[string]int{ // by the names that ref tags use
		"accessors":   len(d.Accessors),
		"buffers":     len(d.Buffers),
		"bufferViews": len(d.BufferViews),
		"cameras":     len(d.Cameras),
		"images":      len(d.Images),
		"lights":      len(d.Lights()),
		"materials":   len(d.Materials),
		"meshes":      len(d.Meshes),
		"nodes":       len(d.Nodes),
		"samplers":    len(d.Samplers),
		"scenes":      len(d.Scenes),
		"skins":       len(d.Skins),
		"textures":    len(d.Textures),
		"variants":    len(d.Variants()),
	}
	for _, array := range slices.Sorted(maps.Keys(greatest)) {
		if r := greatest[array]; r.index >= lengths[array] {
			return fmt.Errorf("%s: index %d is past %d %s", r.place, r.index, lengths[array], array)
		}
	}
	return nil
}

// validate checks the rules that span several objects. Each step relies on those before it.
func (d *Document) validate() error {
	for i := range d.BufferViews {
		if err := d.checkView(&d.BufferViews[i]); err != nil {
			return fmt.Errorf("bufferViews[%d]: %w", i, err)
		}
	}
	maxZeros := d.maxZeros()
	for i := range d.Accessors {
		if err := d.checkAccessor(&d.Accessors[i], maxZeros); err != nil {
			return fmt.Errorf("accessors[%d]: %w", i, err)
		}
	}
	for i, mesh := range d.Meshes {
		for j := range mesh.Primitives {
			if err := d.checkPrimitive(&mesh.Primitives[j]); err != nil {
				return fmt.Errorf("meshes[%d].primitives[%d]: %w", i, j, err)
			}
		}
	}
	return d.checkHierarchy()
}
