package metatron

import (
	"context"
	"time"

	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/base/profile"
)

// Stats say what a render took.
type Stats struct {
	Device     string `json:"device"` // "cpu", "vulkan:N" or "vulkan-bvh:N"
	DeviceName string `json:"device_name"`

	Width   int `json:"width"`
	Height  int `json:"height"`
	Samples int `json:"samples"`

	Paths uint64 `json:"paths"`
	Rays  uint64 `json:"rays"` // shadow rays included
	// Dropped counts the paths whose light was not finite, and was taken as black.
	Dropped uint64 `json:"dropped"`

	Seconds Seconds `json:"seconds"`
	Memory  Memory  `json:"memory"`
	// Kernel is nil without [Options.KernelStats], on the CPU, and on a driver that reports nothing of what it compiles.
	Kernel *Kernel `json:"kernel,omitempty"`
}

// Kernel is what a GPU's compiler reports of the path-tracing kernel.
type Kernel struct {
	SubgroupSize int `json:"subgroup_size"`
	// Figures are by the driver's own names, such as "VGPRs" or "Register Count".
	Figures map[string]float64 `json:"figures,omitempty"`
	// Stages holds such figures for each stage, in place of Figures, if the kernel runs as several passes.
	Stages map[string]map[string]float64 `json:"stages,omitempty"`
}

func kernelOf(frame backend.Frame) *Kernel {
	if compiled, ok := frame.(backend.Compiled); ok {
		return (*Kernel)(compiled.Compilation())
	}
	return nil
}

// Seconds is the wall time of each phase.
type Seconds struct {
	Open  float64 `json:"open"`  // finding and opening the device
	Load  float64 `json:"load"`  // reading and decoding the scene
	Build float64 `json:"build"` // acceleration structures; on a GPU, the upload and the pipeline too
	Trace float64 `json:"trace"`
}

// Memory is what a render holds on its device, in bytes.
type Memory struct {
	Scene        uint64 `json:"scene"` // geometry, textures, lights and tables
	Acceleration uint64 `json:"acceleration"`
	Film         uint64 `json:"film"`

	// These are 0 on the CPU, and the most at any time on a GPU.
	Scratch   uint64 `json:"scratch"`   // for building acceleration structures
	Staging   uint64 `json:"staging"`   // host-visible, for transfers
	Allocated uint64 `json:"allocated"` // all the blocks that hold the above
}

// timed does a phase of the work, and adds its time to seconds.
func timed(ctx context.Context, name string, seconds *float64, phase func() error) error {
	defer profile.Begin(ctx, name)()
	start := time.Now()
	err := phase()
	*seconds += time.Since(start).Seconds()
	return err
}
