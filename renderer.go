package metatron

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/backend/devicename"
	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/base/profile"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/output/record"
	"github.com/metatron-render/metatron/scene"
)

// Renderer renders one image after another. It keeps its device open and its last file loaded, so
// another camera costs nothing to prepare, and another frame only what has moved. Its images are those
// that [Render] gives.
//
// The zero Renderer is ready for use by one goroutine at a time. It must be closed.
type Renderer struct {
	device *device
	loader scene.Loader
	plan   *photoPlan
	once   bool // no other image will follow

	hinted *hint
	ahead  *prepared // the hinted image, if it could be prepared
}

type hint struct {
	file    string
	options Options
}

// prepared is a job that is ready on the device.
type prepared struct {
	source  files.Source
	file    string
	scene   *scene.Scene
	job     *path.Job
	frame   backend.Frame
	shells  []int           // that the photo preset has cut open
	display record.Settings // how the image is meant to be shown, if a preset has decided that
}

// Close releases the device and the scene.
func (r *Renderer) Close() error {
	err := r.closeDevice()
	*r = Renderer{}
	return err
}

// Hint says which image will be asked for after the next one. A GPU then prepares it while it traces.
func (r *Renderer) Hint(file string, options Options) { r.hinted = &hint{file, options} }

// Render is like the function [Render].
func (r *Renderer) Render(ctx context.Context, file string, options Options) (*Image, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	options.complete()
	return r.withinMemory(options, func(options Options) (*Image, error) { return r.render(ctx, file, options) })
}

func (r *Renderer) render(ctx context.Context, file string, options Options) (*Image, error) {
	var stats Stats
	start := time.Now()
	if err := timed(ctx, "open device", &stats.Seconds.Open, func() error { return r.open(&options) }); err != nil {
		return nil, err
	}
	var p prepared
	var t *tracing
	err := timed(ctx, "load", &stats.Seconds.Load, func() (err error) {
		if p, err = r.loadOrFallBack(ctx, file, &options); err == nil {
			t, err = newTracing(ctx, &p, &options, r.device.id, start)
		}
		if err == nil && options.blurs() {
			t.shutter, err = r.openShutter(ctx, &p, &options)
		}
		return r.blameSolver(ctx, err)
	})
	if err != nil {
		return nil, err
	}

	if r.once && t.shutter == nil {
		r.loader.Forget()
	}
	mayFallBack := r.device.automaticGPU()
	err = r.run(ctx, &p, t, &stats)
	if mayFallBack && errors.Is(err, ErrDevice) {
		r.fallBack(&options, err)
		t.settings[record.Device] = string(r.device.id.Kind)
		err = r.run(ctx, &p, t, &stats)
	}
	if t.save(); t.saveErr != nil || err != nil {
		return nil, cmp.Or(t.saveErr, err)
	}

	img := t.image(stats)
	if img.Inputs = p.scene.Files(); img.Stats.Dropped > 0 {
		options.Warn(fmt.Sprintf("%d of %d paths carried light that was not finite, and count as black", img.Stats.Dropped, img.Stats.Paths))
	}
	explain(ctx, &p, img, &options)
	if err := offerInspection(ctx, &p, img, &options); err != nil {
		return nil, err
	}
	if err := img.denoiseIfAsked(ctx); err != nil {
		return nil, err
	}
	if options.Preview != nil {
		options.Preview(img)
	}
	return img, nil
}

// fallBack replaces a GPU that has failed, and has been closed.
func (r *Renderer) fallBack(o *Options, cause error) {
	o.Warn(fmt.Sprintf("%v; going on with the CPU", cause))
	r.device = newCPU(devicename.Name{Kind: devicename.Auto}, o.Threads)
}

// run prepares a job on the device and traces it. A device that fails is given up.
func (r *Renderer) run(ctx context.Context, p *prepared, t *tracing, stats *Stats) error {
	d := r.device
	stats.Device, stats.DeviceName = d.id.String(), d.name
	var winner *cpuAttempt
	err := timed(ctx, "prepare", &stats.Seconds.Build, func() (err error) {
		if !r.mayOvertake(p, t) {
			return r.prepare(ctx, p)
		}
		winner, err = r.prepareOrOvertake(ctx, p, t)
		return err
	})
	if winner != nil {
		winner.deliver(t, stats)
		return nil
	}
	if err == nil {
		if t.shutter != nil { // its own poses keep the loader busy
			r.hinted = nil
		}
		wait := r.prepareHinted(ctx)
		err = timed(ctx, "render", &stats.Seconds.Trace, func() error { return t.render(ctx, p.frame) })
		stats.Memory, stats.Kernel = Memory(p.frame.Memory()), kernelOf(p.frame)
		spoilt := wait()
		if p.frame.Close(); spoilt && err == nil {
			_ = r.closeDevice() // the hinted image will meet the error again, in its own turn
		}
	}
	if err == nil || t.saveErr != nil {
		return err
	}
	if pose, ok := errors.AsType[*poseError](err); ok {
		return r.blameSolver(ctx, pose.error)
	}
	_ = r.closeDevice() // the first error is the one that explains
	return d.blame(ctx, err)
}

func (r *Renderer) prepare(ctx context.Context, p *prepared) (err error) {
	if ahead := r.ahead; ahead != nil {
		if r.ahead = nil; ahead.job.Scene == p.job.Scene && *ahead.job == *p.job {
			p.frame = ahead.frame
			return nil
		}
		defer ahead.frame.Close()
	}
	if err := r.device.finishPreparation(ctx); err != nil {
		return err
	}
	if !r.device.deforms {
		p.scene.Deform()
	}
	pool, _ := p.scene.Resources()
	p.frame, err = r.device.backend.Prepare(ctx, pool, p.job)
	return err
}

// prepareHinted starts on the hinted image. The function that it returns waits for that, and reports
// whether the device has failed at it. On the CPU it would only take cores from the tracing.
func (r *Renderer) prepareHinted(ctx context.Context) (wait func() (spoilt bool)) {
	next, failed := r.hinted, make(chan bool, 1)
	if r.hinted = nil; next == nil || r.device.gpu == nil || next.options.Check() != nil {
		return func() bool { return false }
	}
	go func() {
		defer profile.Begin(ctx, "prepare the next frame")()
		next.options.Warn = nil // its turn will come
		next.options.complete()
		p, err := r.load(ctx, next.file, &next.options)
		if err != nil {
			failed <- false
			return
		}
		if err = r.prepare(ctx, &p); err == nil {
			r.ahead = &p
		}
		failed <- err != nil
	}()
	return func() bool { return <-failed }
}

// open makes sure that the device is the one that the options ask for.
func (r *Renderer) open(o *Options) error {
	asked, err := devicename.Parse(o.Device)
	if err != nil {
		return err
	}
	if d := r.device; d != nil && d.asked == asked && d.threads == o.Threads && (d.gpu == nil || d.kernelStats || !o.KernelStats) {
		return nil
	}
	if err := r.closeDevice(); err != nil {
		return err
	}
	r.device, err = openDevice(asked, o)
	return err
}

func (r *Renderer) closeDevice() error {
	d, ahead := r.device, r.ahead
	if r.device, r.ahead = nil, nil; ahead != nil {
		ahead.frame.Close()
	}
	if d == nil {
		return nil
	}
	return d.close()
}

// load returns a scene with its job. A preset fills in the options that were left to it.
func (r *Renderer) load(ctx context.Context, file string, o *Options) (p prepared, err error) {
	source := o.source(file)
	r.loader.UseSource(source)
	ctx = r.simulating(r.expect(ctx, o))
	if o.isPhoto() {
		p, err = r.loadPhoto(ctx, file, o)
	} else {
		p, err = r.loadPlain(ctx, file, o, o.forLoader())
	}
	if p.scene == nil {
		return p, err
	}
	p.source = source
	warnings := p.scene.Warnings()
	if o.Strict && len(warnings) > 0 {
		return p, fmt.Errorf("%s (an error under --strict)", strings.Join(warnings, "; "))
	}
	asked := o.forCamera()
	if o.Width > 0 && o.Height > 0 { // or else the size follows the camera
		asked.Aspect = float64(o.Width) / float64(o.Height)
	}
	for _, message := range slices.Concat(warnings, p.scene.Advice(asked)) {
		o.Warn(message)
	}
	if o.Shutter > 0 && !o.blurs() {
		o.Warn(file + ": the scene is at rest, so --shutter blurs nothing; give --time, --frames or --turntable")
	}
	return p, err
}

func (r *Renderer) loadPlain(ctx context.Context, file string, o *Options, options scene.Options) (p prepared, err error) {
	p.file = file
	if p.scene, err = r.loader.Load(ctx, file, options); err == nil {
		p.job, err = newJob(ctx, p.scene, o)
	}
	return p, err
}
