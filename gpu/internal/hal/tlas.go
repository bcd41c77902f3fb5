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
// as long as it is used. The later work of q needs no barrier to trace it.
func (q *Queue) BuildTLAS(ctx context.Context, placements []Placement) (tlas *Structure, err error) {
	d, records := q.device, make([]byte, 0, len(placements)*placementSize)
	for i := range placements {
		if records, err = placements[i].Append(records); err != nil {
			return nil, fmt.Errorf("instance %d: %w", i, err)
		}
	}
	instances, err := d.Alloc(uint64(len(records)), placementAlignment)
	if err != nil {
		return nil, err
	}
	defer instances.Close()
	geometry, err := d.InstanceGeometry(instances.Address(), len(placements))
	if err != nil {
		return nil, err
	}
	if err := q.Upload(ctx, []Span{instances.Span}, func(int) ([]byte, error) { return records, nil }); err != nil {
		return nil, err
	}
	sizes := d.BuildSizes(geometry)
	scratch, err := d.Alloc(sizes.Scratch, d.adapter.Limits.ScratchAlignment)
	if err != nil {
		return nil, err
	}
	defer scratch.Close()
	d.scratch.add(sizes.Scratch)
	defer d.scratch.remove(sizes.Scratch)
	if tlas, err = d.allocateStructure(TopLevel, sizes.Structure); err != nil {
		return nil, err
	}
	_, err = q.Submit(ctx, "build", func(c *Commands) {
		recordBuilds(c, []buildJob{{geometry: geometry}}, []*Structure{tlas}, scratch.Span)
	})
	if err != nil {
		tlas.Close()
		return nil, err
	}
	return tlas, nil
}
