package gpu

import (
	"context"
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/internal/kernel/deform"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// deformGroupSize is that of shaders/deform.comp.
const deformGroupSize = 64

// deformConstants mirrors the block Deformation there.
type deformConstants struct {
	job           uint64
	firstGroup, _ uint32
}

// claimDeformations takes the buffers that deformation fills out of those that are fresh, since the host
// does not have their contents. It returns the numbers of their jobs; the others ran for an earlier frame.
func claimDeformations(jobs res.Buf[deform.Deformation], linker *res.Linker, fresh map[uint64]int) (due []uint32) {
	for i := range jobs.Len() {
		posed, before := &jobs.At(i).Posed, len(fresh)
		delete(fresh, res.Address(linker, posed.Positions))
		delete(fresh, res.Address(linker, posed.Normals))
		delete(fresh, res.Address(linker, posed.Tangents))
		if len(fresh) < before {
			due = append(due, i)
		}
	}
	return due
}

// deform runs some jobs on the asynchronous queue, whose later work sees their vertices.
func (b *deviceBackend) deform(ctx context.Context, jobs res.Buf[deform.Deformation], linker *res.Linker, due []uint32) error {
	if len(due) == 0 {
		return nil
	}
	pipeline, err := b.compile(ctx, variant{shader: deformShader})
	if err != nil {
		return err
	}
	_, err = b.device.Async.Submit(ctx, "deform", func(c *hal.Commands) {
		c.Barrier(hal.StageDevice, hal.StageCompute)
		for _, i := range due {
			push := deformConstants{job: res.Address(linker, jobs) + uint64(i)*uint64(unsafe.Sizeof(deform.Deformation{}))}
			for first, groups := range split(b.device, (jobs.At(i).Rest.Positions.Len()+deformGroupSize-1)/deformGroupSize) {
				push.firstGroup = first
				c.Compute().Dispatch(pipeline, nil, res.Bytes([]deformConstants{push}), [3]uint32{groups, 1, 1})
			}
		}
		c.Barrier(hal.StageCompute, hal.StageDevice)
	})
	return err
}
