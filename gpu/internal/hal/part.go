package hal

import (
	"cmp"
	"fmt"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// Part is one geometry of a BLAS, in device memory. The parts of a BLAS are all [Triangles] or all [Boxes].
type Part interface {
	check() error
	describe() (part vk.AccelerationStructureGeometryKHR, primitives uint32)
}

// Triangles are indexed. Their addresses and stride are multiples of the numbers' size.
type Triangles struct {
	Positions     uint64 // the address of three float32 for each vertex
	Stride        uint32 // bytes from one position to the next; zero means 12
	VertexCount   uint32
	Indices       uint64 // the address of three indices for each triangle, all below VertexCount
	Narrow        bool   // an index is a uint16, not a uint32
	TriangleCount uint32

	Opaque            bool // hits are committed without being offered to the kernel
	NoDuplicateAnyHit bool // a ray is offered each triangle at most once
}

func (t Triangles) check() error {
	switch {
	case t.TriangleCount > 0 && (t.Positions == 0 || t.Indices == 0 || t.VertexCount == 0):
		return fmt.Errorf("%d triangles have no positions or no indices", t.TriangleCount)
	case (t.Positions|uint64(t.Stride))%4 != 0 || t.Indices%2 != 0 || !t.Narrow && t.Indices%4 != 0:
		return fmt.Errorf("positions at %#x, indices at %#x or the stride %d are not aligned", t.Positions, t.Indices, t.Stride)
	}
	return nil
}

func (t Triangles) describe() (vk.AccelerationStructureGeometryKHR, uint32) {
	indexType := vk.IndexTypeUint32
	if t.Narrow {
		indexType = vk.IndexTypeUint16
	}
	part := newPart(vk.GeometryTypeTrianglesKHR, t.Opaque, t.NoDuplicateAnyHit)
	part.Geometry = part.Geometry.WithTriangles(*vk.AccelerationStructureGeometryTrianglesDataKHR{
		VertexFormat: vk.FormatR32g32b32Sfloat,
		VertexData:   inputAddress(t.Positions),
		VertexStride: uint64(cmp.Or(t.Stride, 12)),
		MaxVertex:    max(t.VertexCount, 1) - 1,
		IndexType:    indexType,
		IndexData:    inputAddress(t.Indices),
	}.Ptr())
	return part, t.TriangleCount
}

// Boxes bound shapes that the kernel intersects itself. Every box that a ray meets is offered to it.
type Boxes struct {
	Bounds uint64 // the address, a multiple of 8, of six float32 for each box: the least corner, then the greatest
	Count  uint32

	Opaque            bool // as the ray query reports it
	NoDuplicateAnyHit bool // a ray is offered each box at most once
}

func (b Boxes) check() error {
	if b.Bounds%8 != 0 || b.Bounds == 0 && b.Count > 0 {
		return fmt.Errorf("the address %#x of %d boxes is null or not aligned to 8", b.Bounds, b.Count)
	}
	return nil
}

func (b Boxes) describe() (vk.AccelerationStructureGeometryKHR, uint32) {
	part := newPart(vk.GeometryTypeAabbsKHR, b.Opaque, b.NoDuplicateAnyHit)
	part.Geometry = part.Geometry.WithAabbs(*vk.AccelerationStructureGeometryAabbsDataKHR{Data: inputAddress(b.Bounds), Stride: 24}.Ptr())
	return part, b.Count
}

func newPart(kind vk.GeometryTypeKHR, opaque, noDuplicates bool) vk.AccelerationStructureGeometryKHR {
	part := vk.AccelerationStructureGeometryKHR{GeometryType: kind}.Ptr()
	if opaque {
		part.Flags |= vk.GeometryOpaqueBitKHR
	}
	if noDuplicates {
		part.Flags |= vk.GeometryNoDuplicateAnyHitInvocationBitKHR
	}
	return *part
}
