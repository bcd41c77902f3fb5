// Package hal is a small hardware layer over Vulkan 1.2: what a compute kernel needs, with ray
// queries or without.
//
// An [Instance] lists each [Adapter], which opens as a [Device] with one queue and one timeline.
// Work is recorded into [Commands], through the encoders for transfers, acceleration structures and
// compute, with explicit barriers between them. [Uploader], [Downloader], [Device.BuildBLASes] and
// [Device.BuildTLAS] do whole jobs and bring their own barriers.
//
// Closing a resource never blocks and is safe while submitted work still uses it: it is destroyed
// when that work is done. So a cancelled render can simply run its deferred calls. Close may be
// repeated. A Device is safe for concurrent use; its resources are not, except for reading.
package hal

import "errors"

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

	errClosed = errors.New("the device is closed")
)

// alignUp rounds n up to a multiple of alignment, a power of two.
func alignUp(n, alignment uint64) uint64 { return (n + alignment - 1) &^ (alignment - 1) }
