package gpu

import (
	"context"
	"maps"
	"slices"
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/backend/simulate"
	"github.com/metatron-render/metatron/internal/kernel/cloth"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/shaders"
)

const (
	// clothGroupSize is that of shaders/cloth.comp.
	clothGroupSize = 64
	// stepsInSubmission keeps a submission short for the largest cloth, and lets a cancellation in.
	stepsInSubmission = cloth.StepsInTick / 4
)

// clothConstants mirrors the block Dispatch there.
type clothConstants struct {
	tick             uint64
	pass             cloth.Pass
	first, end, step uint32
}

// clothSolver is a [simulate.Solver] on the asynchronous queue, so it runs while the main one traces an earlier frame.
// The state is uploaded once, and stays on the device. The host is sent a copy of the particles after each tick, from
// which it chooses the obstacles and poses the mesh.
type clothSolver struct {
	device   *hal.Device
	pipeline *hal.Pipeline // nil until the first tick
	buffers  residence     // of the last tick
	copied   *hal.Buffer
}

// ClothSolver is part of [simulate.Device].
func (b *deviceBackend) ClothSolver() simulate.Solver { return &b.cloth }

// Advance is part of [simulate.Solver].
func (s *clothSolver) Advance(ctx context.Context, w simulate.Work) ([]cloth.Particle, error) {
	particles, err := s.advance(ctx, w)
	if err != nil {
		return nil, &simulate.DeviceError{Err: hal.Explain(err)}
	}
	return particles, nil
}

func (s *clothSolver) advance(ctx context.Context, w simulate.Work) ([]cloth.Particle, error) {
	if err := s.compile(ctx); err != nil {
		return nil, err
	}
	linker, err := s.upload(ctx, w.Pool)
	if err != nil {
		return nil, err
	}
	particles := w.Tick.At(0).Particles
	state := s.buffers[res.RegionOf(particles)].value.Span
	if s.copied == nil || s.copied.Size() < state.Size {
		s.copied.Close()
		if s.copied, err = s.device.NewBuffer(state.Size, hal.Readback); err != nil {
			return nil, err
		}
	}

	var done hal.Point
	for first := uint32(0); first < cloth.StepsInTick; first += stepsInSubmission {
		done, err = s.device.Async.Submit(ctx, "simulate", func(c *hal.Commands) {
			s.recordSteps(c, res.Address(linker, w.Tick), w.Colours, particles.Len(), first)
			if first+stepsInSubmission == cloth.StepsInTick {
				c.Barrier(hal.StageTransfer|hal.StageCompute, hal.StageTransfer)
				c.Transfer().Copy(s.copied.All().Slice(0, state.Size), state)
				c.Barrier(hal.StageTransfer, hal.StageHost)
			}
		})
		if err != nil {
			return nil, err
		}
	}
	if err := done.Wait(ctx); err != nil {
		return nil, err
	}
	moved := make([]cloth.Particle, particles.Len())
	copy(res.Bytes(moved), s.copied.Bytes())
	return moved, nil
}

func (s *clothSolver) compile(ctx context.Context) (err error) {
	if s.pipeline == nil {
		defer backend.BeginCompile(ctx, s.device.Adapter().Name)()
		s.pipeline, err = s.device.Compile(ctx, hal.Kernel{SPIRV: shaders.Cloth(), PushSize: uint32(unsafe.Sizeof(clothConstants{}))})
	}
	return err
}

// upload puts a tick on the device. The buffers that the last one had too stay as the device has left them.
func (s *clothSolver) upload(ctx context.Context, pool *res.Pool) (*res.Linker, error) {
	kept := s.buffers.keep(pool)
	s.buffers.Close()
	s.buffers = kept
	linker, fresh, err := kept.place(s.device, pool)
	if err != nil {
		return nil, err
	}
	return linker, kept.upload(ctx, s.device.Async, pool, linker, slices.Sorted(maps.Values(fresh)))
}

// recordSteps records those of one submission, from the first on.
func (s *clothSolver) recordSteps(c *hal.Commands, tick uint64, colours []uint32, particles, firstStep uint32) {
	run := func(pass cloth.Pass, first, end, step uint32) {
		c.Barrier(hal.StageTransfer|hal.StageCompute, hal.StageCompute)
		for group, groups := range split(s.device, (end-first+clothGroupSize-1)/clothGroupSize) {
			push := clothConstants{tick, pass, first + group*clothGroupSize, end, step}
			c.Compute().Dispatch(s.pipeline, nil, res.Bytes([]clothConstants{push}), [3]uint32{groups, 1, 1})
		}
	}
	if firstStep == 0 {
		run(cloth.Begin, 0, particles, 0)
	}
	for step := firstStep; step < firstStep+stepsInSubmission; step++ {
		for colour := range len(colours) - 1 {
			run(cloth.Solve, colours[colour], colours[colour+1], step)
		}
		run(cloth.Move, 0, particles, step)
	}
}

func (s *clothSolver) Close() {
	if s.pipeline != nil {
		s.pipeline.Close()
	}
	s.buffers.Close()
	s.copied.Close()
	*s = clothSolver{device: s.device}
}
