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
	"fmt"
	"strings"
	"time"

	"github.com/metatron-render/metatron/scene"
)

// Any error that wraps neither of these, nor that of a context, means that the scene or the options are bad.
var (
	// ErrDevice is wrapped by errors that are the device's fault: a missing driver, or too little memory.
	ErrDevice = errors.New("device")
	// ErrStorage is wrapped when a file that could be created could not be written, as on a full disk.
	ErrStorage = errors.New("cannot write")
)

// Render renders a .gltf or .glb file. When ctx ends, it promptly returns an error that wraps the
// context's.
func Render(ctx context.Context, file string, options Options) (*Image, error) {
	var r Renderer
	img, err := r.Render(ctx, file, options)
	if err := cmp.Or(err, r.Close()); err != nil {
		return nil, err
	}
	return img, nil
}

// Renderer renders one image after another. It keeps its device open and its last file loaded, so
// another camera costs nothing to prepare, and another frame only what has moved. Its images are those
// that [Render] gives.
//
// The zero Renderer is ready for use by one goroutine at a time. It must be closed.
type Renderer struct {
	device *device
	loader scene.Loader
}

// Close releases the device and the scene.
func (r *Renderer) Close() (err error) {
	if r.device != nil {
		err = r.device.close()
	}
	*r = Renderer{}
	return err
}

// Render is like the function [Render].
func (r *Renderer) Render(ctx context.Context, file string, options Options) (*Image, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	options.complete()

	var stats Stats
	start, lap := time.Now(), startClock()
	if err := r.open(&options); err != nil {
		return nil, err
	}
	stats.Device, stats.DeviceName, stats.Seconds.Open = r.device.id, r.device.name, lap()

	loaded, err := r.load(ctx, file, &options)
	if err != nil {
		return nil, err
	}
	job, err := newJob(ctx, loaded, &options)
	if err != nil {
		return nil, err
	}
	t, err := newTracing(job, &options, r.device.id, loaded.Files(), start)
	if err != nil {
		return nil, err
	}
	stats.Seconds.Load = lap()

	pool, _ := loaded.Resources()
	if err := r.device.tracer.Prepare(ctx, pool, job); err != nil {
		return nil, r.fail(ctx, err)
	}
	stats.Memory, stats.Seconds.Build = Memory{Scene: pool.Size(), Acceleration: r.device.tracer.Memory()}, lap()

	if err := r.trace(ctx, t); err != nil {
		return nil, err
	}
	stats.Seconds.Trace = lap()

	img := t.image(stats)
	if img.Inputs = loaded.Files(); img.Stats.Dropped > 0 {
		options.Warn(fmt.Sprintf("%d of %d paths carried light that was not finite, and count as black", img.Stats.Dropped, img.Stats.Paths))
	}
	if options.Preview != nil {
		options.Preview(img)
	}
	return img, nil
}

// trace does the work, and saves its checkpoint however it ends.
func (r *Renderer) trace(ctx context.Context, t *tracing) error {
	err := r.device.tracer.Render(ctx, &t.task)
	if err != nil && t.saveErr == nil {
		err = r.fail(ctx, err)
	}
	if !errors.Is(err, ErrDevice) { // a film that a failing device wrote is not to be trusted
		t.save()
	}
	return cmp.Or(t.saveErr, err)
}

// open makes sure that the device is the one that the options ask for.
func (r *Renderer) open(o *Options) (err error) {
	if d := r.device; d != nil && d.asked == o.Device && d.threads == o.Threads {
		return nil
	} else if d != nil {
		if r.device, err = nil, d.close(); err != nil {
			return err
		}
	}
	r.device, err = openDevice(o)
	return err
}

// fail gives up a device whose state is no longer known, and returns the error as its fault.
func (r *Renderer) fail(ctx context.Context, err error) error {
	d := r.device
	r.device = nil
	_ = d.close() // the first error is the one that explains
	return d.blame(ctx, err)
}

func (r *Renderer) load(ctx context.Context, file string, o *Options) (*scene.Scene, error) {
	options := scene.Options{
		Scene: o.Scene, Variant: o.Variant, Animation: o.Animation, Animated: o.Time != nil || o.Animation != "",
		Environment: o.Environment, EnvironmentRotation: o.EnvironmentRotation, EnvironmentIntensity: o.EnvironmentIntensity,
		AssetRoot: o.AssetRoot, AllowMissing: o.AllowMissing, Threads: o.Threads,
	}
	if o.Time != nil {
		options.Time = *o.Time
	}
	loaded, err := r.loader.Load(ctx, file, options)
	if err != nil {
		return nil, err
	}
	warnings := loaded.Warnings()
	if o.Strict && len(warnings) > 0 {
		return nil, fmt.Errorf("%s (an error under --strict)", strings.Join(warnings, "; "))
	}
	for _, message := range warnings {
		o.Warn(message)
	}
	return loaded, nil
}
