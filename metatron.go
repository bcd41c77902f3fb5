// Package metatron is a spectral path tracer for glTF scenes. It renders on a GPU through Vulkan ray
// queries, or on the CPU, with the same kernel.
//
// Start from [DefaultOptions], call [Render], and write the [Image]. The same build, scene, options
// and device give the same pixels, however many threads there are.
package metatron

import (
	"cmp"
	"context"
	"errors"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/base/memory"
)

// Any error that wraps none of these, nor that of a context, means that the scene or the options are bad.
var (
	// ErrDevice is wrapped by errors that are the device's fault: a missing driver, or too little memory of its own.
	ErrDevice = errors.New("device")
	// ErrStorage is wrapped when a file that could be created could not be written, as on a full disk.
	ErrStorage = files.ErrStorage
	// ErrMemory is wrapped when the work would take more memory than the process may have. See [Options.MaxMemory].
	ErrMemory = memory.ErrExceeded
)

// Render renders a .gltf or .glb file from the disk, from [Options.FS] or from [Options.Data]. When ctx ends,
// it promptly returns an error that wraps the context's.
func Render(ctx context.Context, file string, options Options) (*Image, error) {
	r := Renderer{once: true}
	img, err := r.Render(ctx, file, options)
	if err := cmp.Or(err, r.Close()); err != nil {
		return nil, err
	}
	return img, nil
}
