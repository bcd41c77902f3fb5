package metatron

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/metatron-render/metatron/internal/color/tonemap"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/load/view"
	"github.com/metatron-render/metatron/internal/output/photo"
	"github.com/metatron-render/metatron/internal/output/record"
	"github.com/metatron-render/metatron/scene"
)

const (
	noPreset    = "none"
	photoPreset = "photo"
	photoStudio = "photo-studio"
	// softShadow is recorded if the ground's shadow comes from large lights alone, and so may be smoothed.
	softShadow = "soft"
)

// PhotoOptions returns the defaults of --preset photo, for a finished picture of a model. Any field may then be
// changed. Develop the image with its [Image.DefaultDisplay], which holds the metered exposure.
func PhotoOptions() Options {
	o := DefaultOptions()
	o.Preset, o.Filter, o.Denoise, o.TransparentGlass = photoPreset, "blackman-harris", true, true
	o.Samples, o.Noise, o.ClampIndirect = 64, 0.12, 4
	return o
}

func (o *Options) isPhoto() bool { return o.Preset == photoPreset }

// stage fills in the options that were left to a plan.
func (o *Options) stage(plan *photo.Plan) {
	if cmp.Or(o.Environment, "auto") == "auto" && !plan.OwnEnvironment {
		o.Environment = "none"
		if plan.Studio > 0 {
			o.Environment, o.EnvironmentIntensity = photoStudio, cmp.Or(o.EnvironmentIntensity, 1)*plan.Studio
			o.EnvironmentRotation += plan.Azimuth
			if o.Orbit != nil { // as if the subject turned, and the studio stood still
				o.EnvironmentRotation += *o.Orbit
			}
		}
	}
	if o.Ground == "" && plan.Ground {
		o.Ground = shadowGround
	}
	if o.Backdrop == "" && o.Background == nil && !o.Transparent && !plan.Authored {
		glass := o.TransparentGlass
		o.Backdrop = "white"
		o.complete()
		o.TransparentGlass = glass
	}
	if o.fadesShadow() {
		o.AOVs = append(slices.Clip(o.AOVs), "transmittance")
	}
}

// fadesShadow reports whether the ground's shadow fades out towards the image's edges.
func (o *Options) fadesShadow() bool { return o.isPhoto() && o.Ground == shadowGround && o.Transparent }

// loadPhoto stages the options, and loads their scene.
func (r *Renderer) loadPhoto(ctx context.Context, file string, o *Options) (p prepared, err error) {
	plan, err := r.planPhoto(ctx, file, *o)
	if err != nil {
		return p, err
	}
	o.stage(plan)
	if p, err = r.loadOpened(ctx, file, o, o.forLoader(), plan.Shells); err != nil {
		return p, err
	}
	// These limits are meant for the exposed picture.
	gain := float32(math.Exp2(plan.Exposure))
	p.job.IndirectClamp, p.job.Adaptive.Floor = p.job.IndirectClamp/gain, photoFloor/gain
	p.display = record.Settings{record.PhotoExposure: strconv.FormatFloat(plan.Exposure, 'g', -1, 64), record.PhotoTonemap: tonemap.DefaultCurve}
	if plan.Unlit {
		p.display[record.PhotoTonemap] = "linear"
	}
	if o.fadesShadow() && o.Environment == photoStudio && !p.job.Features.Has(feature.PunctualLights|feature.Suns|feature.Media) {
		p.display[record.PhotoShadow] = softShadow
	}
	return p, nil
}

// photoFloor is the brightness that darker pixels count as in adaptive sampling. It is higher than in a plain render,
// since it is the error on the display that matters.
const photoFloor = 0.5

// loadOpened loads a scene with some shells cut open. The camera and the ground are those of the whole scene.
func (r *Renderer) loadOpened(ctx context.Context, file string, o *Options, options scene.Options, shells []int) (p prepared, err error) {
	if p, err = r.loadPlain(ctx, file, o, options); err != nil || shells == nil {
		return p, err
	}
	p.shells, options.Cutaway = shells, view.NewCutaway(shells, &p.job.Camera)
	if p.scene, err = r.loader.Load(ctx, file, options); err != nil {
		return p, err
	}
	_, p.job.Scene = p.scene.Resources()
	p.job.Inside = p.scene.VolumesAround(&p.job.Camera)
	return p, nil
}
