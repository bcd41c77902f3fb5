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
	"math"
	"runtime"

	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/xform"
	"github.com/metatron-render/metatron/scene"
)

// ErrDevice is wrapped by errors that are the device's fault: a missing driver, or too little memory.
// Any other error, but for that of a context, means that the scene or the options are bad.
var ErrDevice = errors.New("device")

// Render renders a .gltf or .glb file. When ctx ends, it promptly returns an error that wraps the
// context's.
func Render(ctx context.Context, file string, options Options) (img *Image, err error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	options.Threads = cmp.Or(options.Threads, runtime.GOMAXPROCS(0))
	if options.Progress == nil {
		options.Progress = func(float64) {}
	}
	if options.Warn == nil {
		options.Warn = func(string) {}
	}

	var stats Stats
	lap := startClock()
	device, err := openDevice(&options)
	if err != nil {
		return nil, err
	}
	defer func() {
		if closeErr := device.close(); err == nil && closeErr != nil {
			img, err = nil, closeErr
		}
	}()
	stats.Seconds.Open = lap()

	loaded, err := scene.Load(ctx, file, scene.Options{
		Environment: options.Environment, EnvironmentRotation: options.EnvironmentRotation, EnvironmentIntensity: options.EnvironmentIntensity,
		Variant: options.Variant, Threads: options.Threads, Warn: options.Warn,
	})
	if err != nil {
		return nil, err
	}
	job, err := newJob(loaded, &options)
	if err != nil {
		return nil, err
	}
	stats.Seconds.Load = lap()

	tracer, err := device.prepare(ctx, loaded)
	if err != nil {
		return nil, device.blame(ctx, err)
	}
	defer tracer.Close()
	stats.Seconds.Build = lap()

	pixels, err := tracer.Render(ctx, job, uint32(options.Samples), options.Progress)
	if err != nil {
		return nil, device.blame(ctx, err)
	}
	stats.Seconds.Trace = lap()

	pool, _ := loaded.Resources()
	stats.Device, stats.DeviceName = device.id, device.name
	stats.Memory = Memory{Scene: pool.Size(), Acceleration: tracer.Memory()}
	return newImage(job, pixels, &options, stats), nil
}

// newJob settles the image's size and the camera, each of which can depend on the other.
func newJob(loaded *scene.Scene, o *Options) (*path.Job, error) {
	view := scene.View{Camera: o.Camera, From: o.LookFrom, At: o.LookAt, FOV: o.FOV}
	width, height := o.Width, o.Height
	if width == 0 || height == 0 {
		natural, err := loaded.Camera(view)
		if err != nil {
			return nil, err
		}
		aspect := math.Abs(float64(natural.Half.X) / float64(natural.Half.Y))
		side := func(exact float64) int { return int(min(max(math.Round(exact), 1), maxSide)) }
		if height == 0 {
			width = cmp.Or(width, defaultWidth)
			height = side(float64(width) / aspect)
		} else {
			width = side(float64(height) * aspect)
		}
	}
	if width*height > maxPixels {
		return nil, fmt.Errorf("size %dx%d is past the limit of %d pixels", width, height, maxPixels)
	}
	view.Aspect, view.Aperture, view.Focus = float64(width)/float64(height), o.Aperture, o.Focus
	camera, err := loaded.Camera(view)
	if err != nil {
		return nil, err
	}
	filter, err := film.NewFilter(cmp.Or(o.Filter, defaultFilter))
	if err != nil {
		return nil, err
	}

	_, root := loaded.Resources()
	job := &path.Job{
		Scene: root, Camera: camera, Filter: filter,
		Width: uint32(width), Height: uint32(height), Tiles: film.NewTiles(uint32(width), uint32(height)),
		Seed: uint32(o.Seed) ^ sample.Hash(uint32(o.Seed>>32)), MaxDepth: uint32(o.MaxDepth),
		Inside: loaded.VolumesAround(&camera), Clamp: float32(cmp.Or(o.Clamp, math.MaxFloat32)),
	}
	if o.Transparent || o.Background != nil {
		job.HasBackground = 1
	}
	if o.Background != nil {
		job.Background = xform.Vector(*o.Background).Narrow().Extend(1)
	}
	return job, nil
}
