package suite

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/metatron-render/metatron/internal/base/option"
	"github.com/metatron-render/metatron/internal/jobs/request"
	"github.com/metatron-render/metatron/internal/regress/compare"
)

const (
	// referenceFactor is how many times the samples of its test a reference gets by default. Its noise
	// then adds 3% to the standard error of their difference.
	referenceFactor = 16
	maxSamples      = 1 << 24
	// defaultLayoutTolerance lets positions be quantized to 8 bits, or a curved surface be tessellated anew.
	defaultLayoutTolerance = 0.005
)

// Case is one image to render and to judge.
type Case struct {
	Name      string
	Reference string
	Shot      request.Shot
	criteria

	stem     string           // the name, without its camera, variant and frame
	template string           // the reference, with {name} still in it
	settings request.Settings // that the shot was made from
	broken   error            // why it is known that it cannot be rendered
}

// criteria are the settings that a case has beyond those of render.
type criteria struct {
	limits           compare.Limits
	referenceSamples int
	layoutTolerance  float64
}

// flags gives the criteria their defaults, and returns flags that set them. Their names are the keys of a suite too.
func (c *criteria) flags() *pflag.FlagSet {
	flags := pflag.NewFlagSet("case", pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.Func("reference-spp", "", func(text string) (err error) {
		if c.referenceSamples, err = strconv.Atoi(text); err != nil || c.referenceSamples < 2 || c.referenceSamples > maxSamples {
			return fmt.Errorf("want a whole number from 2 to %d", maxSamples)
		}
		return nil
	})
	c.layoutTolerance = defaultLayoutTolerance
	flags.Func("max-bounds-change", "", func(text string) (err error) {
		c.layoutTolerance, err = parseLimit(text)
		return err
	})
	for name, limit := range map[string]**float64{
		"max-rmse": &c.limits.RMSE, "max-relative-mse": &c.limits.RelativeMSE, "min-psnr": &c.limits.PSNR,
		"max-error": &c.limits.MaxError, "max-flip": &c.limits.FLIP,
	} {
		flags.Func(name, "", func(text string) error {
			value, err := parseLimit(text)
			*limit = &value
			return err
		})
	}
	return flags
}

func parseLimit(text string) (float64, error) {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || value < 0 || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, errors.New("want a number that is not negative")
	}
	return value, nil
}

// Parse returns the cases of one scene, as a table of a suite would give them with its keys as flags.
// There are several only if the flags ask for frames, or for all cameras or variants.
func Parse(scene, reference string, args []string) ([]*Case, error) {
	var judge criteria
	flags := judge.flags()
	settings := request.Record(flags)
	if err := cmp.Or(parseFlags(flags, args), checkFormat(reference)); err != nil {
		return nil, err
	}
	name := strings.TrimSuffix(filepath.Base(scene), filepath.Ext(scene))
	cases, err := newCases(name, scene, reference, lastChoices(*settings), judge)
	if len(cases) > 1 && cases[0].Reference == cases[1].Reference {
		return nil, fmt.Errorf("every case would have the reference %q; put {name} in it", reference)
	}
	return cases, err
}

func parseFlags(flags *pflag.FlagSet, args []string) error {
	err := flags.Parse(args)
	if err == nil && flags.NArg() > 0 {
		return fmt.Errorf("%q is not a flag; a flag and its value are two strings", flags.Arg(0))
	}
	return err
}

// newCases returns a case for each image that the settings ask for.
func newCases(name, scene, reference string, settings request.Settings, judge criteria) ([]*Case, error) {
	for _, flag := range request.FlagsWhere(func(o option.Option) bool { return o.NotInSuites }) {
		if settings.Has(flag) {
			return nil, fmt.Errorf("%s has no meaning in a test, which renders a whole image and compares it with its reference", flag)
		}
	}
	return expand(Case{Name: name, Shot: request.Shot{Scene: scene}, criteria: judge, stem: name, template: reference}, settings)
}

// framesOf completes a case that has only its names and its criteria, once for each frame.
func framesOf(base Case, settings request.Settings) ([]*Case, error) {
	r, err := settings.Request(base.Shot.Scene)
	if err == nil {
		err = cmp.Or(checkDevice(r.Options.Device), r.Outputs.Display.Check())
	}
	if err != nil {
		return nil, err
	}
	switch statistical := base.limits == (compare.Limits{}); {
	case slices.ContainsFunc(r.Options.AOVs, func(layer string) bool { return layer != "variance" }):
		return nil, errors.New("aov has no meaning in a test, which compares only colour and alpha")
	case statistical && isPNG(base.template):
		return nil, errors.New("a PNG holds no variance, so it needs a threshold such as max-flip; an .exr reference needs none")
	case statistical && r.Options.Samples == 1:
		return nil, errors.New("one sample has no variance; raise spp, or set a threshold such as max-flip")
	}
	r.Options.AOVs = []string{"variance"}
	base.referenceSamples = cmp.Or(base.referenceSamples, min(referenceFactor*r.Options.Samples, maxSamples))

	shots, err := r.Shots()
	var cases []*Case
	for _, shot := range shots {
		c := new(base)
		c.Shot, c.settings = shot, settings
		if shot.Frame >= 0 {
			c.Name += fmt.Sprintf("_%04d", shot.Frame)
		}
		c.Reference = strings.ReplaceAll(c.template, "{name}", fileName(c.Name))
		cases = append(cases, c)
	}
	return cases, err
}

func checkFormat(reference string) error {
	if !isPNG(reference) && !strings.EqualFold(filepath.Ext(reference), ".exr") {
		return fmt.Errorf("%q must end in .exr or .png", reference)
	}
	return nil
}

func isPNG(path string) bool { return strings.EqualFold(filepath.Ext(path), ".png") }

// outputs returns the way to write an image of the case, in the format of the path.
func (c *Case) outputs(path string) *request.Outputs {
	outputs := c.Shot.Outputs
	outputs.Images = []string{path}
	outputs.EXR.Threads = 0 // the image knows its own limit, which the runner may have overridden
	return &outputs
}
