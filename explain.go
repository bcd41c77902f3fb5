package metatron

import (
	"context"

	"github.com/metatron-render/metatron/internal/backend/cpu"
	"github.com/metatron-render/metatron/internal/output/diagnose"
)

// explain tells [Options.Explain] why an image is black or empty, if it is. It is only advice, so it cannot fail.
func explain(ctx context.Context, p *prepared, img *Image, o *Options) {
	if o.Explain == nil || o.Shard.Count > 0 {
		return
	}
	frame, onHost := p.frame.(*cpu.Frame)
	if !onHost {
		if !diagnose.MayBeBlank(p.job, img.Pix, img.Stats.Paths, img.Stats.Rays) {
			return
		}
		var err error
		if frame, err = prepareOnHost(ctx, cpu.New(o.Threads), p.scene, p.job); err != nil {
			return
		}
	}
	if cause := diagnose.Explain(p.job, frame.Tree(), img.Pix); cause != "" {
		o.Explain(cause)
	}
}
