package suite

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/color/tonemap"
	"github.com/metatron-render/metatron/internal/jobs/outfile"
	"github.com/metatron-render/metatron/internal/regress/compare"
)

// referenceSeed is flipped in a case's seed to give that of its reference. With the same seed the test's
// samples would be among the reference's, and the verdict takes their noise to be independent.
const referenceSeed = 1 << 63

// update writes a case's reference, whatever is there.
func (r *Runner) update(ctx context.Context, c *Case, o *Outcome) error {
	old, _ := compare.Read(c.Reference) // it is only shown
	return r.replace(ctx, c, old, o)
}

// updateIfFailed writes a reference that is missing, or that the case fails against. One that cannot be read stays,
// since it may be a pointer to a good one in Git LFS.
func (r *Runner) updateIfFailed(ctx context.Context, c *Case, o *Outcome) error {
	if r.recall(c, o) {
		return nil
	}
	old, err := compare.Read(c.Reference)
	if errors.Is(err, fs.ErrNotExist) {
		return r.replace(ctx, c, nil, o)
	}
	if err == nil {
		_, err = r.testAgainst(ctx, c, old, o)
	}
	if err != nil || o.Status != Failed {
		return err
	}
	reason := o.Message
	o.Warnings = nil // the longer render gives them again
	if err := r.replace(ctx, c, old, o); err != nil {
		return err
	}
	o.Message += ", because " + reason
	return nil
}

// replace renders and writes a reference. old is the one that it replaces, or nil.
func (r *Runner) replace(ctx context.Context, c *Case, old *compare.Image, o *Outcome) error {
	if err := os.MkdirAll(filepath.Dir(c.Reference), 0o777); err != nil {
		return err
	}
	file := c.outputs(c.Reference)
	if err := outfile.Check(file); err != nil {
		return err
	}
	var blank string
	options := c.Shot.Options
	options.Samples, options.Seed = c.referenceSamples, options.Seed^referenceSeed
	options.Explain = func(cause string) { blank = cause }
	render, _, err := r.render(ctx, c, options, o)
	if err != nil {
		return err
	}
	if err := outfile.Check(file, render.Inputs...); err != nil {
		return err
	}
	if err := outfile.Write(ctx, file, render); err != nil {
		return err
	}
	r.forget(c)
	o.Status, o.Message = Updated, fmt.Sprintf("wrote %q at %d samples", c.Reference, options.Samples)
	if doubt := c.doubt(render, blank); doubt != "" {
		o.Warnings = append(o.Warnings, doubt)
	}
	if old != nil {
		o.Pictures.Reference = r.gallery.encode(c.referencePicture(old, render), Updated)
	}
	o.Pictures.Result = r.gallery.encode(c.picture(render, render), Updated)
	return nil
}

// doubt returns a warning for a new reference that shows nothing, since nobody may look at it and its case would then
// pass for ever. blank is the cause that the renderer has found, if any.
func (c *Case) doubt(render *metatron.Image, blank string) string {
	display := tonemap.Display(c.Shot.Outputs.DisplayOf(render))
	radiance := &tonemap.Radiance{Width: render.Width, Height: render.Height, RGBA: render.Rec709()}
	switch {
	case blank != "":
		return "in the new reference, " + blank
	case display.BlowsOut(radiance):
		return `the new reference is blown out, nearly all white; dim the light, or set exposure = "auto"`
	case display.IsBlack(radiance):
		return `the new reference is nearly all black; add light, as with env = "studio", or set exposure = "auto"`
	}
	return ""
}
