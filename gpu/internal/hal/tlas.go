package hal

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

const (
	placementSize      = 64
	placementAlignment = 16
	maxCustomIndex     = 1<<24 - 1
	placementStaging   = 16 << 20
)

// Placement is one instance of a BLAS in a TLAS. A ray query's instance ID is its position in the list.
type Placement struct {
	BLAS        *Structure
	Transform   [3][4]float32 // object to world, by rows; it must be invertible
	CustomIndex uint32        // below 2²⁴
	Mask        uint8         // only rays whose cull mask shares a bit see the instance, so none at zero
	Flags       PlacementFlags
}

// PlacementFlags override how an instance's triangles are treated.
type PlacementFlags uint8

// The flags of a placement, as in VkGeometryInstanceFlagBitsKHR.
const (
	NeverCull PlacementFlags = 1 << iota
	FlipFacing
	ForceOpaque
	ForceNotOpaque
)

// Append adds p to an instance buffer, in the layout of VkAccelerationStructureInstanceKHR.
func (p *Placement) Append(records []byte) ([]byte, error) {
	if !p.BLAS.isOpen(BottomLevel) {
		return nil, errors.New("no open BLAS")
	}
	if p.CustomIndex > maxCustomIndex {
		return nil, fmt.Errorf("the custom index %d is past %d", p.CustomIndex, maxCustomIndex)
	}
	for _, row := range p.Transform {
		for _, x := range row {
			if math.IsNaN(float64(x)) || math.IsInf(float64(x), 0) {
				return nil, fmt.Errorf("the transform holds %v", x)
			}
			records = binary.LittleEndian.AppendUint32(records, math.Float32bits(x))
		}
	}
	records = binary.LittleEndian.AppendUint32(records, p.CustomIndex|uint32(p.Mask)<<24)
	records = binary.LittleEndian.AppendUint32(records, uint32(p.Flags)<<24)
	return binary.LittleEndian.AppendUint64(records, p.BLAS.address), nil
}

// BuildTLAS builds a TLAS over any number of placements, none included. Their BLASes must stay open
// as long as it is used. Later work needs no barrier to trace it.
func (d *Device) BuildTLAS(ctx context.Context, placements []Placement) (tlas *Structure, err error) {
	temporary := d.NewArena()
	defer temporary.Close()
	geometry, err := d.uploadPlacements(ctx, temporary, placements)
	if err == nil {
		tlas, err = d.buildAlone(ctx, temporary, geometry)
	}
	if err != nil {
		return nil, fmt.Errorf("building the TLAS: %w", err)
	}
	return tlas, nil
}

func (d *Device) uploadPlacements(ctx context.Context, arena *Arena, placements []Placement) (Geometry, error) {
	size := uint64(max(len(placements), 1)) * placementSize // even an empty TLAS gets a valid address
	at, err := arena.Alloc(size, placementAlignment)
	if err != nil {
		return Geometry{}, err
	}
	geometry, err := d.InstanceGeometry(at.Address(), len(placements))
	if err != nil {
		return Geometry{}, err
	}
	records := make([]byte, 0, size)
	for i := range placements {
		if records, err = placements[i].Append(records); err != nil {
			return Geometry{}, fmt.Errorf("instance %d: %w", i, err)
		}
	}
	uploader, err := d.NewUploader(min(2*size, placementStaging))
	if err != nil {
		return Geometry{}, err
	}
	defer uploader.Close()
	if err := uploader.Write(ctx, at, records); err != nil {
		return Geometry{}, err
	}
	return geometry, uploader.Flush(ctx)
}

// buildAlone builds a structure in a buffer of its own, with scratch from the arena.
func (d *Device) buildAlone(ctx context.Context, arena *Arena, geometry Geometry) (*Structure, error) {
	sizes := d.BuildSizes(geometry)
	scratch, err := arena.Alloc(sizes.Scratch, d.adapter.Limits.ScratchAlignment)
	if err != nil {
		return nil, err
	}
	storage, err := d.NewBuffer(sizes.Structure, DeviceLocal)
	if err != nil {
		return nil, err
	}
	s, err := d.NewStructure(geometry.level, storage.All())
	if err != nil {
		storage.Close()
		return nil, err
	}
	s.storage = storage
	err = d.Run(ctx, func(c *Commands) {
		c.Barrier(StageDevice, StageBuild)
		c.Structures().Build(Build{geometry, s, scratch.Address()})
		c.Barrier(StageBuild, StageDevice)
	})
	if err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}
