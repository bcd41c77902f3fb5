// Package backend is the interface between the renderer and the devices that run the kernel, with the
// code that their back ends share.
package backend

import (
	"context"

	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Backend renders on one device. What one scene shares with the last, it does not build again.
type Backend interface {
	// Prepare makes a job's scene ready. It may run while an earlier frame renders, but not beside
	// another Prepare. After an error the back end can only be closed.
	Prepare(ctx context.Context, pool *res.Pool, job *path.Job) (Frame, error)
	// Close comes after that of every frame.
	Close()
}

// Frame is a scene that is ready on a device. It never changes.
type Frame interface {
	// Render does a task of the frame's job. If the device fails, the task's film is as it was last whole.
	Render(ctx context.Context, t *Task) error
	Memory() Memory
	Close()
}

// Compiled is a frame whose kernel has been compiled by a driver.
type Compiled interface {
	// Compilation returns nil if the driver reports nothing.
	Compilation() *Compilation
}

// Compilation is what a driver's compiler reports of a kernel.
type Compilation struct {
	SubgroupSize int
	Figures      map[string]float64            // by the driver's own names
	Stages       map[string]map[string]float64 // in place of Figures, for a kernel in stages
}

// Memory is what a frame and its rendering hold on a device, in bytes.
type Memory struct {
	Scene, Acceleration, Film uint64
	// These are 0 on the CPU, and the most at any time on a GPU.
	Scratch, Staging, Allocated uint64
}
