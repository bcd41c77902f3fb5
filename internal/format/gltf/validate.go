package gltf

import (
	"fmt"
	"maps"
	"slices"
)

// checkReferences checks the greatest index into each array, which vouches for all the others.
func (d *Document) checkReferences(greatest map[string]*reference) error {
	lengths := map[string]int{ // by the names that ref tags use
		"accessors":          len(d.Accessors),
		"buffers":            len(d.Buffers),
		"bufferViews":        len(d.BufferViews),
		"cameras":            len(d.Cameras),
		"images":             len(d.Images),
		"image-based lights": len(d.Extensions.ImageBased.Lights),
		"light profiles":     len(d.Extensions.IES.Lights),
		"lights":             len(d.Lights()),
		"materials":          len(d.Materials),
		"meshes":             len(d.Meshes),
		"nodes":              len(d.Nodes),
		"samplers":           len(d.Samplers),
		"scenes":             len(d.Scenes),
		"skins":              len(d.Skins),
		"textures":           len(d.Textures),
		"variants":           len(d.Variants()),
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
	if err := checkEach("bufferViews", d.BufferViews, d.checkView); err != nil {
		return err
	}
	decompressed, err := d.bindMeshopt()
	if err != nil {
		return err
	}
	d.bindDraco()
	if err := checkEach("accessors", d.Accessors, d.checkAccessor); err != nil {
		return err
	}
	if err := d.checkAccessorSizes(d.shared.bufferSize + decompressed); err != nil {
		return err
	}
	if err := checkEach("accessors", d.Accessors, d.checkSparseIndices); err != nil {
		return err
	}
	for at, p := range d.primitives() {
		if err := d.checkPrimitive(at, p); err != nil {
			return fmt.Errorf("%s: %w", at, err)
		}
	}
	d.joinRestartGroups()
	d.noteDefaultScene()
	return d.checkHierarchy()
}

func checkEach[T any](name string, objects []T, check func(*T) error) error {
	for i := range objects {
		if err := check(&objects[i]); err != nil {
			return fmt.Errorf("%s[%d]: %w", name, i, err)
		}
	}
	return nil
}
