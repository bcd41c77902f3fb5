package nanovdb

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
)

// The magic numbers. Older releases use the first for both files and grids.
const (
	magicEither = "NanoVDB0"
	magicGrid   = "NanoVDB1"
	magicFile   = "NanoVDB2"
)

// fileHeader begins each segment of a file. A gridMetadata and a name follow for each grid, then the grids.
type fileHeader struct {
	Magic     [8]byte
	Version   version
	GridCount uint16
	Codec     codec
}

type gridMetadata struct {
	GridSize, FileSize uint64   // unpacked, and as stored
	_                  [16]byte // the name's hash and the number of voxels
	Type               valueType
	_                  [100]byte // the class, the bounds and the voxels' size
	NameSize           uint32
	_                  [36]byte // the numbers of nodes and tiles, and the header's codec and version again
}

// gridHeader is the library's GridData and the TreeData after it.
type gridHeader struct {
	Magic       [8]byte
	_           uint64 // the checksum
	Version     version
	_           [12]byte // flags, and the grid's place in its buffer
	GridSize    uint64
	Name        [256]byte
	_           [88]byte      // the map in single precision
	Matrix      [3][3]float64 // from index to world, by rows
	_           [3][3]float64 // its inverse
	Translation [3]float64
	_           [84]byte // the taper, the bounds, the voxels' size and the class
	Type        valueType
	_           [32]byte // blind data

	_          [3]int64 // where the leaves, the lower nodes and the upper nodes begin
	RootOffset int64    // from treeStart
	_          [32]byte // the numbers of nodes, tiles and voxels
}

const treeStart = 672

// rootHeader is followed by TableSize of rootEntry.
type rootHeader struct {
	_          [24]byte // the bounds
	TableSize  uint32
	Background float32
	_          [32]byte // statistics and padding
}

type rootEntry struct {
	Key   uint64 // x, y and z over 4096, in 21 bits each
	Child int64  // from the root, or 0 for a tile
	_     uint32 // whether the tile is active
	Value float32
	_     [8]byte
}

// level describes the upper or the lower nodes. Each has 32 bytes of bounds and flags, a mask of active
// tiles, a mask of children, 32 bytes of statistics, and a table of tiles' values or children's offsets.
type level struct {
	name      string
	log2Side  int   // of the number of slots along an edge
	childSize int32 // in voxels along an edge
}

func (l level) slots() int     { return 1 << (3 * l.log2Side) }
func (l level) childMask() int { return 32 + l.slots()/8 }
func (l level) table() int     { return l.childMask() + l.slots()/8 + 32 }
func (l level) bytes() int     { return l.table() + 8*l.slots() }

// A leaf has its least active voxel's coordinates, more bounds, a mask and statistics before its values.
const (
	leafValues = 96
	leafBytes  = leafValues + 4*512
)

type version uint32

func (v version) major() uint32 { return uint32(v >> 21) }

func (v version) check() error {
	if v.major() != 32 {
		return fmt.Errorf("version %d.%d is %w; write the file with NanoVDB 32", v.major(), v>>10&0x7ff, errUnsupported)
	}
	return nil
}

type codec uint16

const (
	plain codec = iota
	zip
	blosc
)

type valueType uint32

const floatType valueType = 1

func (t valueType) String() string {
	names := []string{
		"unknown", "float", "double", "int16", "int32", "int64", "Vec3f", "Vec3d", "mask", "half", "uint32",
		"bool", "RGBA8", "Fp4", "Fp8", "Fp16", "FpN", "Vec4f", "Vec4d", "index",
	}
	if t < valueType(len(names)) {
		return names[t]
	}
	return fmt.Sprintf("type %d", uint32(t))
}

// take reads a structure from the front of data, and returns what follows it.
func take[T any](data []byte, what string) (value T, rest []byte, err error) {
	n, err := binary.Decode(data, binary.LittleEndian, &value)
	if err != nil {
		return value, nil, fmt.Errorf("the %s is cut short", what)
	}
	return value, data[n:], nil
}

func floatAt(data []byte) float32 { return math.Float32frombits(binary.LittleEndian.Uint32(data)) }

func cString(data []byte) string {
	text, _, _ := bytes.Cut(data, []byte{0})
	return string(text)
}
