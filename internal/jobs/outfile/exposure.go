package outfile

import (
	"context"
	"fmt"
	"math"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/color/tonemap"
	"github.com/metatron-render/metatron/internal/jobs/request"
)

// The size and the samples of the render that meters a sequence.
const probeSide, probeSamples = 96, 8

// MeterIfBlownOut meters the pictures of a single image if they would be mostly blown out and have no exposure of
// their own. It then returns a warning.
func MeterIfBlownOut(o *request.Outputs, img *metatron.Image) (warning string) {
	stops := rescue(o, img)
	if stops == 0 {
		return ""
	}
	o.SetExposure(0, true)
	return blownOutWarning("the picture", stops)
}

// SequenceMeter is [MeterIfBlownOut] for sequences, whose frames must all get the same exposure. It meters a small
// render of the first frame, so the result does not depend on which frames this process renders.
type SequenceMeter struct {
	first *request.Shot // of the latest sequence
	stops float64
}

// Expose settles a frame's exposure before it is rendered, and returns a warning if it has changed it. warn hears
// the renderer's warnings.
func (m *SequenceMeter) Expose(ctx context.Context, renderer *metatron.Renderer, shot *request.Shot, warn func(string)) (warning string, err error) {
	if shot.First == nil || !shot.Outputs.MayBeMetered() {
		return "", nil
	}
	if m.first != shot.First {
		options := probeOptions(shot.First.Options)
		options.Warn = warn
		probe, err := renderer.Render(ctx, shot.Scene, options)
		if err != nil {
			return "", err
		}
		m.first, m.stops = shot.First, rescue(&shot.Outputs, probe)
	}
	if m.stops == 0 {
		return "", nil
	}
	shot.Outputs.SetExposure(m.stops, false)
	return blownOutWarning("the sequence", m.stops), nil
}

func probeOptions(o metatron.Options) metatron.Options {
	if side := max(o.Width, o.Height); side == 0 {
		o.Width = probeSide
	} else if side > probeSide {
		o.Width, o.Height = max(o.Width*probeSide/side, 1), max(o.Height*probeSide/side, 1)
	}
	o.Samples, o.Checkpoint, o.TimeLimit = min(o.Samples, probeSamples), "", 0
	return o
}

// rescue returns the exposure that a blown-out picture needs, to a tenth of a stop, or else 0.
func rescue(o *request.Outputs, img *metatron.Image) (stops float64) {
	if hasOwnDisplay := img.DefaultDisplay() != (metatron.Display{}); hasOwnDisplay || !o.MayBeMetered() {
		return 0
	}
	radiance := &tonemap.Radiance{Width: img.Width, Height: img.Height, RGBA: img.Rec709()}
	if !tonemap.Display(o.DisplayOf(img)).BlowsOut(radiance) {
		return 0
	}
	return min(max(math.Round(10*tonemap.Meter(radiance.RGBA))/10, -tonemap.MaxExposure), 0)
}

func blownOutWarning(what string, stops float64) string {
	return fmt.Sprintf("%s would be mostly blown out, so it was metered, to %.1f stops; --exposure 0 keeps it as it was", what, stops)
}
