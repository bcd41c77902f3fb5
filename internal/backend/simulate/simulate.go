// Package simulate is the interface between the cloth's timeline and the devices that run its kernel, with the CPU's solver.
package simulate

import (
	"context"

	"github.com/metatron-render/metatron/internal/kernel/cloth"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Work is one tick of a simulation.
type Work struct {
	Pool *res.Pool
	Tick res.Buf[cloth.Tick] // one
	// Colours holds the first patch of each colour, and the end of the last.
	Colours []uint32
	Threads int // that the host may use
}

// Solver runs ticks, for one goroutine at a time.
type Solver interface {
	// Advance runs a tick and returns the particles, which are valid until the next call.
	//
	// The solver owns the state. It recognises a simulation by the addresses of its buffers, and takes what they hold
	// as the start of one that it has not seen in the last call. After an error that simulation cannot go on.
	Advance(ctx context.Context, w Work) ([]cloth.Particle, error)
}

// Device is a back end that has a solver of its own.
type Device interface {
	// ClothSolver returns the same one every time. It may run beside a frame's rendering.
	ClothSolver() Solver
}

// DeviceError is a failure of a GPU's solver.
type DeviceError struct{ Err error }

func (e *DeviceError) Error() string { return "simulating the cloth: " + e.Err.Error() }
func (e *DeviceError) Unwrap() error { return e.Err }

type solverKey struct{}

// With returns a context under which cloth is simulated by the given solver.
func With(ctx context.Context, s Solver) context.Context {
	return context.WithValue(ctx, solverKey{}, s)
}

// From returns the solver of a context, which by default is the CPU's.
func From(ctx context.Context) Solver {
	if s, ok := ctx.Value(solverKey{}).(Solver); ok {
		return s
	}
	return CPU{}
}
