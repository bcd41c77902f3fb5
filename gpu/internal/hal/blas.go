package hal

import (
	"context"
	"fmt"
)

// maxBatchLength bounds the builds in one submission, which keeps it short when meshes are tiny.
const maxBatchLength = 1024

// BLASes are compacted bottom-level structures that share a few buffers.
type BLASes struct {
	Structures []*Structure // in the order of their meshes
	storage    *Arena
}

// Size returns the bytes of device memory that the structures hold.
func (b *BLASes) Size() uint64 { return b.storage.Size() }

// Close frees the structures.
func (b *BLASes) Close() {
	for _, s := range b.Structures {
		s.Close()
	}
	b.storage.Close()
}

// BuildBLASes builds and compacts a BLAS for each mesh, from what earlier work left in its buffers.
// Later work needs no barrier to use them.
//
// It goes in batches whose temporary memory, scratch and structures not yet compacted, is within
// budget bytes. A mesh that needs more is a batch of its own.
func (d *Device) BuildBLASes(ctx context.Context, meshes [][]Part, budget uint64) (*BLASes, error) {
	geometries, sizes := make([]Geometry, len(meshes)), make([]BuildSizes, len(meshes))
	for i, mesh := range meshes {
		var err error
		if geometries[i], err = d.MeshGeometry(mesh); err != nil {
			return nil, fmt.Errorf("mesh %d: %w", i, err)
		}
		sizes[i] = d.BuildSizes(geometries[i])
	}
	b := &BLASes{storage: d.NewArena()}
	for first := 0; first < len(meshes); {
		end := first + batchLength(sizes[first:], min(budget, d.adapter.Limits.MaxAllocationSize/2))
		if err := b.addBatch(ctx, geometries[first:end], sizes[first:end]); err != nil {
			b.Close()
			return nil, fmt.Errorf("building meshes %d to %d: %w", first, end-1, err)
		}
		first = end
	}
	return b, nil
}

// batchLength returns how many of the leading builds fit the budget, and at least one.
func batchLength(sizes []BuildSizes, budget uint64) int {
	var total uint64
	for i, s := range sizes {
		if total += s.Structure + s.Scratch; i == maxBatchLength || total > budget && i > 0 {
			return i
		}
	}
	return len(sizes)
}

func (b *BLASes) addBatch(ctx context.Context, geometries []Geometry, sizes []BuildSizes) error {
	d := b.storage.device
	loose := &BLASes{storage: d.NewArena()}
	defer loose.Close()
	compacted, err := loose.buildAndMeasure(ctx, geometries, sizes)
	if err != nil {
		return err
	}
	first := len(b.Structures)
	for _, size := range compacted {
		at, err := b.storage.allocStructure(max(size, 1))
		if err != nil {
			return err
		}
		if err := b.place(at); err != nil {
			return err
		}
	}
	return d.Run(ctx, func(c *Commands) {
		for i, src := range loose.Structures {
			c.Structures().Compact(b.Structures[first+i], src)
		}
		c.Barrier(StageBuild, StageDevice)
	})
}

// buildAndMeasure fills an empty b with structures at full size, and returns their compacted sizes.
func (b *BLASes) buildAndMeasure(ctx context.Context, geometries []Geometry, sizes []BuildSizes) ([]uint64, error) {
	d := b.storage.device
	var total BuildSizes
	for _, s := range sizes {
		total.Structure += s.Structure
		total.Scratch += s.Scratch
	}
	room, err := b.storage.allocStructure(total.Structure)
	if err != nil {
		return nil, err
	}
	scratchArena := d.NewArena()
	defer scratchArena.Close()
	scratch, err := scratchArena.Alloc(total.Scratch, d.adapter.Limits.ScratchAlignment)
	if err != nil {
		return nil, err
	}
	builds := make([]Build, len(sizes))
	var used BuildSizes
	for i, s := range sizes {
		if err := b.place(room.Slice(used.Structure, s.Structure)); err != nil {
			return nil, err
		}
		builds[i] = Build{geometries[i], b.Structures[i], scratch.Address() + used.Scratch}
		used.Structure += s.Structure
		used.Scratch += s.Scratch
	}
	query, err := d.NewSizeQuery(len(builds))
	if err != nil {
		return nil, err
	}
	defer query.Close()
	err = d.Run(ctx, func(c *Commands) {
		c.Barrier(StageDevice, StageBuild)
		c.Structures().Build(builds...)
		c.Barrier(StageBuild, StageBuild)
		c.Structures().Measure(query, b.Structures)
	})
	if err != nil {
		return nil, err
	}
	return query.Sizes()
}

func (b *BLASes) place(at Span) error {
	s, err := b.storage.device.NewStructure(BottomLevel, at)
	if err == nil {
		b.Structures = append(b.Structures, s)
	}
	return err
}
