package suite

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/spf13/pflag"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/backend/devicename"
	"github.com/metatron-render/metatron/internal/base/release"
	"github.com/metatron-render/metatron/internal/jobs/outfile"
	"github.com/metatron-render/metatron/internal/regress/compare"
)

// referenceSeed is flipped in a case's seed to give that of its reference. With the same seed the test's
// samples would be among the reference's, and the verdict takes their noise to be independent.
const referenceSeed = 1 << 63

// Runner runs one case after another, and keeps its device open between them. It must be closed.
type Runner struct {
	// Update makes it write the references rather than test against them.
	Update bool
	// Results is the folder for the images of cases that fail. If it is empty, none are kept.
	Results string
	// Commands returns what a user would type to run a case again, and to update it.
	Commands func(c *Case) (replay, update string)
	// Progress, if not nil, hears what share of a case is done.
	Progress func(done float64)

	device   string
	threads  int
	renderer metatron.Renderer
}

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
	work, start := r.test, time.Now()
	if r.Update {
		work = r.update
	}
	err := ctx.Err()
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
	case o.Status.Bad() && r.Update:
		o.Replay = update
	case o.Status.Bad() && o.Pictures.Result == nil: // what cannot be rendered cannot be updated
		o.Replay = replay
	case o.Status.Bad():
		o.Replay, o.Update = replay, update
	}
	o.Duration = time.Since(start)
	return o
}

func (r *Runner) render(ctx context.Context, scene string, options metatron.Options, o *Outcome) (*metatron.Image, error) {
	options = r.override(options)
	options.Progress = r.Progress
	options.Warn = func(message string) { o.Warnings = append(o.Warnings, message) }
	img, err := r.renderer.Render(ctx, scene, options)
	if err != nil {
		return nil, err
	}
	o.Figures = []Figure{
		{"Device", img.Stats.Device}, {"Size", fmt.Sprintf("%dx%d", img.Width, img.Height)}, {"Samples", strconv.Itoa(img.Stats.Samples)},
	}
	return img, nil
}

// test renders even if there is no reference, so that the report shows what an update would accept.
func (r *Runner) test(ctx context.Context, c *Case, o *Outcome) error {
	r.forget(c)
	render, err := r.render(ctx, c.Shot.Scene, c.Shot.Options, o)
	if err != nil {
		return err
	}
	result, err := c.comparable(render)
	if err != nil {
		return err
	}
	reference, err := compare.Read(c.Reference)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		o.Status, o.Message, err = Failed, fmt.Sprintf("the reference %q does not exist", c.Reference), nil
	case err != nil:
		o.Status = Broken
	default:
		o.record(compare.Compare(reference, result, c.limits))
		if o.Status == Failed && release.IsEarlier(reference.Settings["metatron/version"]) {
			o.Message += fmt.Sprintf("; the reference is from the earlier release %s, and docs/upgrading.md lists what has been corrected since", reference.Settings["metatron/version"])
		}
		o.Pictures.Reference = encode(c.referencePicture(reference, render), o.Status)
	}
	o.Pictures.Result = encode(c.picture(render, render), o.Status)
	if o.Status.Bad() {
		r.keep(ctx, c, render, o)
	}
	return err
}

// comparable returns a render as it would be read from a file of the reference's format.
func (c *Case) comparable(render *metatron.Image) (*compare.Image, error) {
	if !isPNG(c.Reference) {
		return compare.FromRender(&compare.Render{
			Width: render.Width, Height: render.Height, Pix: render.Pix, Layers: render.Layers,
			Chromaticities: render.Chromaticities(), Samples: render.Stats.Samples, Paths: render.Stats.Paths,
		}), nil
	}
	// Given radiance, Compare would use the tone map that the reference records, and not the case's.
	file, err := os.CreateTemp("", "metatron-*.png")
	if err == nil {
		defer func() { _ = os.Remove(file.Name()) }()
		err = cmp.Or(render.WritePNG(file, c.Shot.Outputs.DisplayOf(render)), file.Close())
	}
	if err != nil {
		return nil, fmt.Errorf("%w: %w", metatron.ErrStorage, err)
	}
	return compare.Read(file.Name())
}

func (r *Runner) update(ctx context.Context, c *Case, o *Outcome) error {
	if err := os.MkdirAll(filepath.Dir(c.Reference), 0o777); err != nil {
		return err
	}
	file := c.outputs(c.Reference)
	if err := outfile.Check(file); err != nil {
		return err
	}
	options := c.Shot.Options
	options.Samples, options.Seed = c.referenceSamples, options.Seed^referenceSeed
	render, err := r.render(ctx, c.Shot.Scene, options, o)
	if err != nil {
		return err
	}
	if err := outfile.Check(file, render.Inputs...); err != nil {
		return err
	}
	if old, err := compare.Read(c.Reference); err == nil {
		o.Pictures.Reference = encode(c.referencePicture(old, render), Updated)
	}
	if err := outfile.Write(ctx, file, render); err != nil {
		return err
	}
	r.forget(c)
	o.Status, o.Message = Updated, fmt.Sprintf("wrote %q at %d samples", c.Reference, options.Samples)
	o.Pictures.Result = encode(c.picture(render, render), Updated)
	return nil
}
