package hal

import (
	"cmp"
	"fmt"
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// Triangles is one geometry of a BLAS, in device memory. Its addresses and stride are multiples of four.
type Triangles struct {
	Positions     uint64 // the address of three float32 for each vertex
	Stride        uint32 // bytes from one position to the next; zero means 12
	VertexCount   uint32
	Indices       uint64 // the address of three uint32 for each triangle, all below VertexCount
	TriangleCount uint32

	Opaque            bool // hits are committed without being offered to the kernel
	NoDuplicateAnyHit bool // a ray is offered each triangle at most once
}

// Geometry is what one acceleration structure is built from. It is built for fast tracing.
type Geometry struct {
	level  Level
	parts  []vk.AccelerationStructureGeometryKHR
	counts []uint32 // of triangles or instances in each part
}

// TriangleGeometry describes a BLAS that can be compacted. A ray query's geometry index counts mesh's items.
func (d *Device) TriangleGeometry(mesh []Triangles) (Geometry, error) {
	g := Geometry{level: BottomLevel}
	var total uint64
	for i, t := range mesh {
		if err := t.check(); err != nil {
			return Geometry{}, fmt.Errorf("geometry %d: %w", i, err)
		}
		g.parts, g.counts = append(g.parts, t.describe()), append(g.counts, t.TriangleCount)
		total += uint64(t.TriangleCount)
	}
	if l := &d.adapter.Limits; uint64(len(mesh)) > l.MaxGeometries || total > l.MaxTriangles {
		return Geometry{}, fmt.Errorf("%d triangles in %d geometries: %s allows a mesh %d in %d",
			total, len(mesh), d.adapter.Name, l.MaxTriangles, l.MaxGeometries)
	}
	return g, nil
}

func (t Triangles) check() error {
	switch {
	case t.TriangleCount > 0 && (t.Positions == 0 || t.Indices == 0 || t.VertexCount == 0):
		return fmt.Errorf("%d triangles have no positions or no indices", t.TriangleCount)
	case (t.Positions|t.Indices|uint64(t.Stride))%4 != 0:
		return fmt.Errorf("positions at %#x, indices at %#x or the stride %d are not aligned to 4", t.Positions, t.Indices, t.Stride)
	}
	return nil
}

func (t Triangles) describe() vk.AccelerationStructureGeometryKHR {
	part := vk.AccelerationStructureGeometryKHR{GeometryType: vk.GeometryTypeTrianglesKHR}.Ptr()
	part.Geometry = part.Geometry.WithTriangles(*vk.AccelerationStructureGeometryTrianglesDataKHR{
		VertexFormat: vk.FormatR32g32b32Sfloat,
		VertexData:   inputAddress(t.Positions),
		VertexStride: uint64(cmp.Or(t.Stride, 12)),
		MaxVertex:    max(t.VertexCount, 1) - 1,
		IndexType:    vk.IndexTypeUint32,
		IndexData:    inputAddress(t.Indices),
	}.Ptr())
	if t.Opaque {
		part.Flags |= vk.GeometryOpaqueBitKHR
	}
	if t.NoDuplicateAnyHit {
		part.Flags |= vk.GeometryNoDuplicateAnyHitInvocationBitKHR
	}
	return *part
}

// InstanceGeometry describes a TLAS over count records of [Placement.Append] at an address that is
// a multiple of 16.
func (d *Device) InstanceGeometry(address uint64, count int) (Geometry, error) {
	if limit := d.adapter.Limits.MaxInstances; uint64(count) > limit {
		return Geometry{}, fmt.Errorf("%d instances: %s allows %d", count, d.adapter.Name, limit)
	}
	if address%placementAlignment != 0 || address == 0 && count > 0 {
		return Geometry{}, fmt.Errorf("the instances' address %#x is null or not aligned to %d", address, placementAlignment)
	}
	part := vk.AccelerationStructureGeometryKHR{GeometryType: vk.GeometryTypeInstancesKHR}.Ptr()
	part.Geometry = part.Geometry.WithInstances(*vk.AccelerationStructureGeometryInstancesDataKHR{Data: inputAddress(address)}.Ptr())
	return Geometry{TopLevel, []vk.AccelerationStructureGeometryKHR{*part}, []uint32{uint32(count)}}, nil
}

func inputAddress(address uint64) vk.DeviceOrHostAddressConstKHR {
	return vk.DeviceOrHostAddressConstKHR{}.WithDeviceAddress(address)
}

func (g Geometry) buildInfo() *vk.AccelerationStructureBuildGeometryInfoKHR {
	flags := vk.BuildAccelerationStructurePreferFastTraceBitKHR
	if g.level == BottomLevel {
		flags |= vk.BuildAccelerationStructureAllowCompactionBitKHR
	}
	return vk.AccelerationStructureBuildGeometryInfoKHR{
		Type:          vk.AccelerationStructureTypeKHR(g.level),
		Flags:         flags,
		Mode:          vk.BuildAccelerationStructureModeBuildKHR,
		GeometryCount: uint32(len(g.parts)),
		PGeometries:   unsafe.SliceData(g.parts),
	}.Ptr()
}

// BuildSizes are the bytes that a build needs.
type BuildSizes struct{ Structure, Scratch uint64 }

// BuildSizes returns what building g needs. Each size is a multiple of the alignment of its kind, so
// that those of many builds can be laid end to end.
func (d *Device) BuildSizes(g Geometry) BuildSizes {
	sizes := vk.AccelerationStructureBuildSizesInfoKHR{}.Ptr()
	d.api.GetAccelerationStructureBuildSizesKHR(d.handle, vk.AccelerationStructureBuildTypeDeviceKHR, g.buildInfo(), unsafe.SliceData(g.counts), sizes)
	return BuildSizes{
		Structure: alignUp(max(sizes.AccelerationStructureSize, 1), StructureAlignment),
		Scratch:   alignUp(max(sizes.BuildScratchSize, 1), d.adapter.Limits.ScratchAlignment),
	}
}
