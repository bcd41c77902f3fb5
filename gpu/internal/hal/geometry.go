package hal

import (
	"fmt"
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// Geometry is what one acceleration structure is built from. It is built for fast tracing.
type Geometry struct {
	level  Level
	flags  vk.BuildAccelerationStructureFlagsKHR
	parts  []vk.AccelerationStructureGeometryKHR
	counts []uint32 // of triangles, boxes or instances in each part
}

// MeshGeometry describes a BLAS that can be compacted or, if the mesh deforms, refitted.
func (d *Device) MeshGeometry(mesh Mesh) (Geometry, error) {
	if err := d.adapter.NeedRayQuery(); err != nil {
		return Geometry{}, err
	}
	g := Geometry{level: BottomLevel, flags: vk.BuildAccelerationStructureAllowCompactionBitKHR}
	if mesh.Deforms {
		g.flags = vk.BuildAccelerationStructureAllowUpdateBitKHR
	}
	var total uint64
	for i, part := range mesh.Parts {
		if err := part.check(); err != nil {
			return Geometry{}, fmt.Errorf("geometry %d: %w", i, err)
		}
		described, count := part.describe()
		if i > 0 && described.GeometryType != g.parts[0].GeometryType {
			return Geometry{}, fmt.Errorf("geometry %d: a mesh cannot hold both triangles and boxes", i)
		}
		g.parts, g.counts = append(g.parts, described), append(g.counts, count)
		total += uint64(count)
	}
	if l := &d.adapter.Limits; uint64(len(mesh.Parts)) > l.MaxGeometries || total > l.MaxTriangles {
		return Geometry{}, fmt.Errorf("%d primitives in %d geometries: %s allows a mesh %d in %d",
			total, len(mesh.Parts), d.adapter.Name, l.MaxTriangles, l.MaxGeometries)
	}
	return g, nil
}

// InstanceGeometry describes a TLAS over count records of [Placement.Append] at an address that is
// a multiple of 16.
func (d *Device) InstanceGeometry(address uint64, count int) (Geometry, error) {
	if err := d.adapter.NeedRayQuery(); err != nil {
		return Geometry{}, err
	}
	if limit := d.adapter.Limits.MaxInstances; uint64(count) > limit {
		return Geometry{}, fmt.Errorf("%d instances: %s allows %d", count, d.adapter.Name, limit)
	}
	if address%placementAlignment != 0 || address == 0 && count > 0 {
		return Geometry{}, fmt.Errorf("the instances' address %#x is null or not aligned to %d", address, placementAlignment)
	}
	part := vk.AccelerationStructureGeometryKHR{GeometryType: vk.GeometryTypeInstancesKHR}.Ptr()
	part.Geometry = part.Geometry.WithInstances(*vk.AccelerationStructureGeometryInstancesDataKHR{Data: inputAddress(address)}.Ptr())
	return Geometry{level: TopLevel, parts: []vk.AccelerationStructureGeometryKHR{*part}, counts: []uint32{uint32(count)}}, nil
}

func inputAddress(address uint64) vk.DeviceOrHostAddressConstKHR {
	return vk.DeviceOrHostAddressConstKHR{}.WithDeviceAddress(address)
}

func (g Geometry) buildInfo() *vk.AccelerationStructureBuildGeometryInfoKHR {
	return vk.AccelerationStructureBuildGeometryInfoKHR{
		Type:          vk.AccelerationStructureTypeKHR(g.level),
		Flags:         vk.BuildAccelerationStructurePreferFastTraceBitKHR | g.flags,
		Mode:          vk.BuildAccelerationStructureModeBuildKHR,
		GeometryCount: uint32(len(g.parts)),
		PGeometries:   unsafe.SliceData(g.parts),
	}.Ptr()
}

// BuildSizes are the bytes that a build needs.
type BuildSizes struct{ Structure, Scratch uint64 }

// BuildSizes returns what building or refitting g needs. Each size is a multiple of the alignment of its kind, so
// that those of many builds can be laid end to end.
func (d *Device) BuildSizes(g Geometry) BuildSizes {
	sizes := vk.AccelerationStructureBuildSizesInfoKHR{}.Ptr()
	d.api.GetAccelerationStructureBuildSizesKHR(d.handle, vk.AccelerationStructureBuildTypeDeviceKHR, g.buildInfo(), unsafe.SliceData(g.counts), sizes)
	return BuildSizes{
		Structure: alignUp(max(sizes.AccelerationStructureSize, 1), StructureAlignment),
		Scratch:   alignUp(max(sizes.BuildScratchSize, sizes.UpdateScratchSize, 1), d.adapter.Limits.ScratchAlignment),
	}
}
