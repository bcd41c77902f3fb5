// Package hal is a small hardware layer over Vulkan 1.2: what a compute kernel needs, with ray
// queries or without.
//
// An [Instance] lists each [Adapter], which opens as a [Device] with three of [Queue]. Work is recorded
// into [Commands], through the encoders for transfers, acceleration structures and compute, with explicit
// barriers between them. [Queue.Upload], [Queue.Download], [Queue.BuildBLASes] and [Queue.BuildTLAS] do
// whole jobs and bring their own barriers.
//
// Closing a resource never blocks and is safe while submitted work still uses it: it is destroyed
// when that work is done. So a cancelled render can simply run its deferred calls. Close may be
// repeated. A Device and its queues are safe for concurrent use; resources are not, except for reading.
package hal

import (
	"errors"
	"fmt"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// Errors to test for with [errors.Is]. A failed Vulkan call wraps its vk.Result.
var (
	// ErrUnavailable means that there is no Vulkan loader or driver. What wraps it adds the remedy.
	ErrUnavailable = errors.New("no Vulkan")
	// ErrNoValidation means that validation was asked for and its layer is missing.
	ErrNoValidation = errors.New("no Vulkan validation layer")
	// ErrUnsupported means that an adapter lacks what a kernel needs.
	ErrUnsupported = errors.New("cannot run the kernel")
	// ErrTimeout means that the device did not finish its work in the time allowed.
	ErrTimeout = errors.New("the device did not finish")
	// ErrOutOfMemory means that the device or its driver has no room left.
	ErrOutOfMemory = errors.New("out of memory")
	// ErrLost means that the device does no more work.
	ErrLost = errors.New("the device was lost, as after a reset by its driver")

	errClosed = errors.New("the device is closed")
)

// Explain says in plain words what a failed Vulkan call means, where that is known.
func Explain(err error) error {
	switch {
	case errors.Is(err, vk.ErrorOutOfDeviceMemory), errors.Is(err, vk.ErrorOutOfHostMemory):
		return fmt.Errorf("%w: %w", ErrOutOfMemory, err)
	case errors.Is(err, vk.ErrorDeviceLost):
		return fmt.Errorf("%w: %w", ErrLost, err)
	}
	return err
}

// alignUp rounds n up to a multiple of alignment, a power of two.
func alignUp(n, alignment uint64) uint64 { return (n + alignment - 1) &^ (alignment - 1) }
