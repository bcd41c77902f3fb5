package nanovdb

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/xform"
)

func (e entry) decode() (*Grid, error) {
	if e.valueType != floatType {
		return nil, fmt.Errorf("values of type %v are %w; write the grid as float", e.valueType, errUnsupported)
	}
	data, err := e.unpack()
	if err != nil {
		return nil, err
	}
	header, _, err := take[gridHeader](data, "header")
	switch magic := string(header.Magic[:]); {
	case err != nil:
		return nil, err
	case magic != magicEither && magic != magicGrid:
		return nil, fmt.Errorf("the magic number is %q, which is not a grid's", magic)
	case header.Version.check() != nil:
		return nil, header.Version.check()
	case header.GridSize > uint64(len(data)):
		return nil, fmt.Errorf("gridSize is %d, but there are %d bytes", header.GridSize, len(data))
	case header.Type != floatType:
		return nil, fmt.Errorf("gridType is %v, but the metadata says float", header.Type)
	}

	w := walker{Grid: &Grid{Name: e.name}, data: data[:header.GridSize], unclaimed: int64(header.GridSize)}
	if w.IndexToWorld, err = header.transform(); err != nil {
		return nil, err
	}
	if err := w.root(treeStart + header.RootOffset); err != nil {
		return nil, err
	}
	return w.Grid, nil
}

// transform returns the map from index to world, which must be invertible even in single precision.
func (h *gridHeader) transform() (xform.Transform, error) {
	column := func(j int) xform.Vector { return xform.Vector{h.Matrix[0][j], h.Matrix[1][j], h.Matrix[2][j]} }
	t := xform.Transform{X: column(0), Y: column(1), Z: column(2), Origin: h.Translation}
	const extreme, flat = 1e18, 1e-6
	if !t.Within(extreme) {
		return t, fmt.Errorf("the map %v + %v is not finite, or too large", h.Matrix, h.Translation)
	}
	if math.Abs(t.Determinant()) <= flat*t.X.Length()*t.Y.Length()*t.Z.Length() || !t.Inverse().Within(extreme) {
		return t, fmt.Errorf("the map's matrix %v is singular", h.Matrix)
	}
	return t, nil
}

// walker fills a grid from its tree. A node's origin follows from the way to it, so that regions are
// aligned and apart as long as the root's keys differ.
type walker struct {
	*Grid
	data      []byte
	unclaimed int64 // bytes; this bounds the work where offsets lead to one node many times
}

// claim returns the bytes of a node.
func (w *walker) claim(offset, size int64) ([]byte, error) {
	if offset < treeStart || offset > int64(len(w.data))-size {
		return nil, fmt.Errorf("its %d bytes at offset %d are outside the grid's %d", size, offset, len(w.data))
	}
	if w.unclaimed -= size; w.unclaimed < 0 {
		return nil, fmt.Errorf("at offset %d, the nodes add up to more than gridSize", offset)
	}
	return w.data[offset : offset+size], nil
}

func (w *walker) root(offset int64) error {
	headerBytes, entryBytes := int64(binary.Size(rootHeader{})), int64(binary.Size(rootEntry{}))
	data, err := w.claim(offset, headerBytes)
	if err != nil {
		return fmt.Errorf("the root: %w", err)
	}
	header, _, _ := take[rootHeader](data, "root")
	if w.Background = header.Background; !finite(w.Background) {
		return fmt.Errorf("the background is %v", w.Background)
	}
	table, err := w.claim(offset+headerBytes, int64(header.TableSize)*entryBytes)
	if err != nil {
		return fmt.Errorf("the root's tableSize is %d: %w", header.TableSize, err)
	}

	seen := map[[3]int32]bool{}
	for len(table) > 0 {
		var e rootEntry
		e, table, _ = take[rootEntry](table, "root")
		const axis, size = 1<<20 - 1, 4096
		origin := [3]int32{int32(e.Key>>42) * size, int32(e.Key>>21) * size, int32(e.Key) * size}
		switch {
		case e.Key&^(axis<<42|axis<<21|axis) != 0:
			err = fmt.Errorf("the root's key %#x is not a coordinate", e.Key)
		case seen[origin]:
			err = fmt.Errorf("the root has two keys for %v", origin)
		case e.Child == 0:
			err = w.tile(Tile{origin, size, e.Value})
		default:
			err = w.node(level{"upper", 5, 128}, offset+e.Child, origin)
		}
		if err != nil {
			return err
		}
		seen[origin] = true
	}
	return nil
}

func (w *walker) node(l level, offset int64, origin [3]int32) error {
	data, err := w.claim(offset, int64(l.bytes()))
	if err != nil {
		return fmt.Errorf("the %s node at %v: %w", l.name, origin, err)
	}
	isChild, table := data[l.childMask():], data[l.table():]
	for i := range l.slots() {
		slot, isTile := table[8*i:], isChild[i/8]>>(i%8)&1 == 0
		if isTile && floatAt(slot) == w.Background { // as nearly all are
			continue
		}
		at := place(origin, i, l.log2Side, l.childSize)
		switch child := offset + int64(binary.LittleEndian.Uint64(slot)); {
		case isTile:
			err = w.tile(Tile{at, l.childSize, floatAt(slot)})
		case l.childSize == 8:
			err = w.leaf(child, at)
		default:
			err = w.node(level{"lower", 4, 8}, child, at)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *walker) tile(t Tile) (err error) {
	if !finite(t.Value) {
		return fmt.Errorf("the tile at %v is %v", t.Origin, t.Value)
	}
	if t.Value != w.Background {
		w.Tiles, err = memory.Append("the tiles", w.Tiles, t)
	}
	return err
}

func (w *walker) leaf(offset int64, origin [3]int32) error {
	data, err := w.claim(offset, leafBytes)
	if err != nil {
		return fmt.Errorf("the leaf at %v: %w", origin, err)
	}
	if least, _, _ := take[[3]int32](data, "leaf"); [3]int32{least[0] &^ 7, least[1] &^ 7, least[2] &^ 7} != origin {
		return fmt.Errorf("the leaf at %v has its bounding box at %v", origin, least)
	}
	leaf := Leaf{Origin: origin}
	for i := range leaf.Values {
		if leaf.Values[i] = floatAt(data[leafValues+4*i:]); !finite(leaf.Values[i]) {
			return fmt.Errorf("the voxel at %v is %v", place(origin, i, 3, 1), leaf.Values[i])
		}
	}
	w.Leaves, err = memory.Append("the voxels", w.Leaves, leaf)
	return err
}

// place returns the origin of a node's slot i, where z runs fastest.
func place(origin [3]int32, i, log2Side int, size int32) [3]int32 {
	mask := 1<<log2Side - 1
	x, y, z := int32(i>>(2*log2Side)), int32(i>>log2Side&mask), int32(i&mask)
	return [3]int32{origin[0] + x*size, origin[1] + y*size, origin[2] + z*size}
}

func finite(v float32) bool { return math.Abs(float64(v)) <= math.MaxFloat32 }
