package metatron

import (
	"context"

	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/backend/shutter"
	"github.com/metatron-render/metatron/internal/base/profile"
	"github.com/metatron-render/metatron/internal/kernel/path"
)

// blurs reports whether anything can move while the shutter is open.
func (o *Options) blurs() bool {
	return o.Shutter > 0 && (o.isAnimated() || o.Orbit != nil && o.OrbitSpeed != 0)
}

// openShutter returns the poses of an image whose middle has been loaded.
func (r *Renderer) openShutter(ctx context.Context, middle *prepared, o *Options) (*shutter.Shutter, error) {
	defer profile.Begin(ctx, "measure motion")()
	ctx = r.expect(ctx, o)
	poses, err := shutter.CountPoses(ctx, middle.job, func(ctx context.Context, phase float64) (*path.Job, error) {
		p, err := r.loadPose(ctx, middle, *o, phase)
		if err == nil {
			p.scene.Deform()
		}
		return p.job, err
	})
	prepare := func(ctx context.Context, phase float64) (*path.Job, backend.Frame, error) {
		defer profile.Begin(ctx, "prepare a pose")()
		p, err := r.loadPose(ctx, middle, *o, phase)
		if err != nil {
			return nil, nil, &poseError{err}
		}
		err = r.prepare(ctx, &p)
		return p.job, p.frame, err
	}
	return &shutter.Shutter{Poses: poses, Prepare: prepare, Overlaps: r.device.gpu != nil}, err
}

// poseError is one of loading a pose, for which the device that renders is not to blame.
type poseError struct{ error }

func (e *poseError) Unwrap() error { return e.error }

// loadPose loads the scene at another time within the shutter's. All that was decided for the image stays as it is.
func (r *Renderer) loadPose(ctx context.Context, middle *prepared, o Options, phase float64) (prepared, error) {
	offset := phase * o.Shutter
	if o.isAnimated() {
		o.Time = new(o.forLoader().Time + offset)
	}
	if o.Orbit != nil {
		o.Orbit = new(*o.Orbit + o.OrbitSpeed*offset)
	}
	options := o.forLoader()
	o.Width, o.Height, o.Focus = int(middle.job.Width), int(middle.job.Height), float64(middle.job.Camera.Focus)
	p, err := r.loadOpened(r.simulating(ctx), middle.file, &o, options, middle.shells)
	if err == nil {
		p.job.IsPose, p.job.IndirectClamp = 1, middle.job.IndirectClamp
	}
	return p, err
}
