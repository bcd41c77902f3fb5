// Package nanovdb reads sparse grids of floats from NanoVDB files (Museth 2021) of version 32.
//
// NanoVDB is meant to be used in place, by offsets that nothing checks. This package follows every offset
// once, checks it, and returns plain lists.
package nanovdb

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/metatron-render/metatron/internal/base/xform"
)

// Grid gives a finite value to every voxel. Its leaves and tiles are aligned to their size and do not overlap.
type Grid struct {
	Name         string
	IndexToWorld xform.Transform // invertible; whole coordinates are the centres of voxels
	Background   float32         // the value outside the leaves and tiles
	Leaves       []Leaf
	Tiles        []Tile
}

// Leaf is a cube of 8³ voxels, active or not.
type Leaf struct {
	Origin [3]int32
	Values [512]float32 // at x<<6 | y<<3 | z
}

// Tile is a cube of one value, which is not the background.
type Tile struct {
	Origin [3]int32
	Size   int32 // 8, 128 or 4096
	Value  float32
}

// Decode returns the named grid of a file, plain or ZIP, or of a raw buffer of grids. The name "" stands
// for the first grid of floats. An error for what is valid but not read matches [errors.ErrUnsupported].
func Decode(data []byte, name string) (*Grid, error) {
	entries, err := list(data)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(entries, func(e entry) bool { return e.valueType == floatType && (name == "" || e.name == name) })
	if i < 0 && name != "" {
		i = slices.IndexFunc(entries, func(e entry) bool { return e.name == name })
	}
	switch {
	case i < 0 && name == "":
		return nil, fmt.Errorf("grids of other types than float are %w; the file has %s", errUnsupported, describe(entries))
	case i < 0:
		return nil, fmt.Errorf("there is no grid %q; the file has %s", name, describe(entries))
	}
	grid, err := entries[i].decode()
	if err != nil {
		return nil, fmt.Errorf("grid %.60q: %w", entries[i].name, err)
	}
	return grid, nil
}

func describe(entries []entry) string {
	const most = 20
	var names []string
	for _, e := range entries[:min(len(entries), most)] {
		names = append(names, fmt.Sprintf("%.60q (%v)", e.name, e.valueType))
	}
	if len(entries) > most {
		names = append(names, fmt.Sprintf("and %d more", len(entries)-most))
	}
	return strings.Join(names, ", ")
}

// errUnsupported is [errors.ErrUnsupported] in words that fit a sentence.
const errUnsupported = unsupported("not supported")

type unsupported string

func (u unsupported) Error() string { return string(u) }
func (unsupported) Unwrap() error   { return errors.ErrUnsupported }
