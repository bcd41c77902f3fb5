package suite

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strconv"
	"time"

	"github.com/spf13/pflag"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/backend/devicename"
	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/output/inspect"
	"github.com/metatron-render/metatron/internal/regress/compare"
)

// Runner runs one case after another, and keeps its device open between them. It must be closed.
type Runner struct {
	// Update makes it write the references rather than test against them.
	Update bool
	// UpdateFailed makes it test, and write the references that fail or are missing.
	UpdateFailed bool
	// Cache, if not nil, skips the cases that have passed and not changed since.
	Cache *Cache
	// Results is the folder for the images of cases that fail. If it is empty, none are kept.
	Results string
	// Commands returns what a user would type to run a case again, and to update it.
	Commands func(c *Case) (replay, update string)
	// Progress, if not nil, hears what share of a render is done. A case may have two.
	Progress func(done float64)

	device   string
	threads  int
	renderer metatron.Renderer
	gallery  gallery
}

// Expect says how many cases will be run. The more there are, the smaller are their pictures in the report.
func (r *Runner) Expect(cases int) { r.gallery.cases = cases }

// AddFlags adds the flags that override the settings of every case.
func (r *Runner) AddFlags(flags *pflag.FlagSet) {
	flags.StringVar(&r.device, "device", "", "render every case on this `DEVICE` (default: the suite's, or auto)")
	flags.IntVar(&r.threads, "threads", 0, "use `N` threads (default: the suite's, or all usable cores)")
}

// Override parses a list of the flags of [Runner.AddFlags].
func (r *Runner) Override(args []string) error {
	flags := pflag.NewFlagSet("suite", pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	r.AddFlags(flags)
	return cmp.Or(parseFlags(flags, args), r.Check())
}

// Check finds an override that no case could be rendered with.
func (r *Runner) Check() error {
	options := r.override(metatron.DefaultOptions())
	return cmp.Or(options.Check(), checkDevice(options.Device))
}

// checkDevice tells a mistyped device, which is bad usage, from a missing one, which breaks a case.
func checkDevice(name string) error {
	_, err := devicename.Parse(name)
	return err
}

func (r *Runner) override(o metatron.Options) metatron.Options {
	o.Device, o.Threads = cmp.Or(r.device, o.Device), cmp.Or(r.threads, o.Threads)
	return o
}

// Close releases the device.
func (r *Runner) Close() error { return r.renderer.Close() }

// Run tests or updates a case. Whatever goes wrong is in the outcome; once ctx has ended, it is skipped.
func (r *Runner) Run(ctx context.Context, c *Case) *Outcome {
	o := &Outcome{Name: c.Name, Scene: c.Shot.Scene, Reference: c.Reference}
	defer memory.Cap(c.Shot.Options.MaxMemory)() // for the comparison too
	work, start := r.test, time.Now()
	if r.Update {
		work = r.update
	} else if r.UpdateFailed {
		work = r.updateIfFailed
	}
	err := cmp.Or(ctx.Err(), c.broken)
	if err == nil {
		err = work(ctx, c, o)
	}
	switch {
	case err != nil && ctx.Err() != nil:
		o.Status, o.Message = Skipped, "interrupted"
	case err != nil:
		o.Status, o.Message, o.Err = Broken, err.Error(), err
	}
	replay, update := r.Commands(c)
	switch {
	case o.Status.Bad() && (r.Update || r.UpdateFailed):
		o.Replay = update
	case o.Status.Bad() && o.Pictures.Result == nil: // what cannot be rendered cannot be updated
		o.Replay = replay
	case o.Status.Bad():
		o.Replay, o.Update = replay, update
	}
	o.Duration = time.Since(start)
	return o
}

func (r *Runner) render(ctx context.Context, c *Case, options metatron.Options, o *Outcome) (*metatron.Image, *inspect.Render, error) {
	options = r.override(options)
	options.Progress = r.Progress
	options.Warn = func(message string) { o.Warnings = append(o.Warnings, message) }
	scene := new(inspect.Render)
	img, err := r.renderer.Render(inspect.Into(ctx, scene), c.Shot.Scene, options)
	if err != nil {
		return nil, nil, err
	}
	o.Figures = []Figure{
		{"Device", img.Stats.Device}, {"Size", fmt.Sprintf("%dx%d", img.Width, img.Height)}, {"Samples", strconv.Itoa(img.Stats.Samples)},
	}
	return img, scene, nil
}

// recall settles a case from the cache, if it can.
func (r *Runner) recall(c *Case, o *Outcome) bool {
	if r.Cache == nil {
		return false
	}
	last, holds := r.Cache.lookup(c, r.override(c.Shot.Options).Device)
	if holds {
		o.Status, o.Message, o.Warnings = Cached, "nothing has changed since it passed", last.Warnings
		r.forget(c)
	}
	return holds
}

// test renders even if there is no reference, so that the report shows what an update would accept.
func (r *Runner) test(ctx context.Context, c *Case, o *Outcome) error {
	if r.recall(c, o) {
		return nil
	}
	reference, unread := compare.Read(c.Reference)
	render, err := r.testAgainst(ctx, c, reference, o)
	if err != nil {
		return err
	}
	if errors.Is(unread, fs.ErrNotExist) {
		o.Message, unread = fmt.Sprintf("the reference %q does not exist", c.Reference), nil
	}
	if o.Status.Bad() {
		r.keep(ctx, c, render, o)
	}
	return unread
}

// testAgainst renders a case and judges it. It fails if the reference is nil.
func (r *Runner) testAgainst(ctx context.Context, c *Case, reference *compare.Image, o *Outcome) (*rendered, error) {
	r.forget(c)
	img, scene, err := r.render(ctx, c, c.Shot.Options, o)
	if err != nil {
		return nil, err
	}
	render := &rendered{image: img}
	o.Status = Failed
	if reference != nil {
		result, err := c.comparable(img, scene)
		if err != nil {
			return nil, err
		}
		if err := compare.CheckMemory(reference, result); err != nil {
			return nil, err
		}
		verdict := compare.Compare(reference, result, c.limits)
		o.record(verdict)
		c.judgeLayout(o, reference.Settings, scene.Layout())
		if o.Status == Failed {
			o.explain(reference.Settings, result.Settings, verdict, scene)
		}
		if render.heatMap = verdict.HeatMap(); render.heatMap != nil {
			o.Pictures.HeatMap = r.gallery.encode(render.heatMap, o.Status)
		}
		o.Pictures.Reference = r.gallery.encode(c.referencePicture(reference, img), o.Status)
	}
	o.Pictures.Result = r.gallery.encode(c.picture(img, img), o.Status)
	if o.Status == Passed && r.Cache != nil {
		if err := r.Cache.store(c, r.override(c.Shot.Options).Device, img.Inputs, o.Warnings); err != nil {
			o.Warnings = append(o.Warnings, err.Error())
		}
	}
	return render, nil
}

// comparable returns a render as it would be read from a file of the reference's format.
func (c *Case) comparable(render *metatron.Image, scene *inspect.Render) (*compare.Image, error) {
	if !isPNG(c.Reference) {
		img := compare.FromRender(&compare.Render{
			Width: render.Width, Height: render.Height, Pix: render.Pix, Layers: render.Layers,
			Chromaticities: render.Chromaticities(), Samples: render.Stats.Samples, Paths: render.Stats.Paths,
		})
		img.Settings = scene.Settings
		return img, nil
	}
	// Given radiance, Compare would use the tone map that the reference records, and not the case's.
	var file bytes.Buffer
	if err := render.WritePNG(&file, c.Shot.Outputs.DisplayOf(render)); err != nil {
		return nil, err
	}
	return compare.Decode(file.Bytes())
}
