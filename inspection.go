package metatron

import (
	"context"

	"github.com/metatron-render/metatron/internal/backend/bvh"
	"github.com/metatron-render/metatron/internal/backend/cpu"
	"github.com/metatron-render/metatron/internal/output/inspect"
)

// offerInspection hands the scene of a finished image to a regression test, if one has asked for it through the
// context. The image then records the scene's layout.
func offerInspection(ctx context.Context, p *prepared, img *Image, o *Options) error {
	wanted := inspect.Wanted(ctx)
	if wanted == nil {
		return nil
	}
	catalog, err := p.scene.Catalog(o.forCamera())
	if err != nil {
		return err
	}
	*wanted = inspect.Render{Job: p.job, Catalog: catalog, Tree: func() (*bvh.Scene, error) {
		if frame, onHost := p.frame.(*cpu.Frame); onHost {
			return frame.Tree(), nil
		}
		frame, err := prepareOnHost(ctx, cpu.New(o.Threads), p.scene, p.job)
		if err != nil {
			return nil, err
		}
		return frame.Tree(), nil
	}}
	img.settings = img.settings.With(wanted.Layout().Settings())
	wanted.Settings = img.settings
	return nil
}
