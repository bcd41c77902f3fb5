// Package devicecheck renders built-in scenes on devices, and compares their images with the CPU's.
package devicecheck

import (
	"cmp"
	"context"
	"embed"
	"os"
	"path/filepath"
	"time"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/regress/compare"
)

//go:generate go run ./gen scenes
//go:embed scenes/*.glb
var sceneFiles embed.FS

// scene is one of the embedded files, with its lighting.
type scene struct{ name, environment string }

var builtIn = []scene{{"room", "none"}, {"surfaces", "studio"}, {"fog", "none"}}

// The verdicts of a [Result].
const (
	Reference = "reference" // the CPU's image, which the others are compared with
	Same      = "same"
	Different = "different"
	Failed    = "failed" // the device gave no image
)

// Result is the outcome of one scene on one device.
type Result struct {
	Device  string `json:"device"`
	Scene   string `json:"scene"`
	Verdict string `json:"verdict"`
	// Message says how the image differs, or why there is none.
	Message string `json:"message,omitempty"`
	// PrepareSeconds is the time to upload the scene, build its acceleration structures and compile the kernel.
	PrepareSeconds float64 `json:"prepare_seconds"`
	PathsPerSecond float64 `json:"paths_per_second"`
}

// renderer is the part of [metatron.Renderer] that a check uses.
type renderer interface {
	Render(ctx context.Context, file string, options metatron.Options) (*metatron.Image, error)
	Close() error
}

// frameSize is the size of a render.
type frameSize struct{ width, height, samples int }

// checker holds the settings of a check.
type checker struct {
	renderer renderer
	scenes   []scene
	// compared is small, for the sake of slow devices. timed has enough pixels to fill a large GPU, and more
	// samples than one takes within timeLimit.
	compared, timed frameSize
	timeLimit       time.Duration
}

// Run checks the devices with the given IDs, which do not include the CPU. It reports each result as soon as it has
// it, starting with the CPU's. A device's failure is a result, and not an error.
func Run(ctx context.Context, devices []string, report func(Result)) error {
	c := checker{
		renderer: &metatron.Renderer{}, scenes: builtIn,
		compared: frameSize{96, 72, 64}, timed: frameSize{512, 384, 1 << 20}, timeLimit: time.Second,
	}
	return c.run(ctx, devices, report)
}

func (c *checker) run(ctx context.Context, devices []string, report func(Result)) error {
	folder, err := os.MkdirTemp("", "metatron-check")
	if err != nil {
		return files.StorageError(err)
	}
	defer func() { _ = os.RemoveAll(folder) }() // the results do not depend on it
	if err := c.unpack(folder); err != nil {
		return files.StorageError(err)
	}

	references := map[scene]*compare.Image{}
	for _, s := range c.scenes {
		img, result, err := c.render(ctx, folder, s, "cpu")
		if err != nil {
			return err
		}
		references[s], result.Verdict = img, Reference
		report(result)
	}
	for _, device := range devices {
		for _, s := range c.scenes {
			img, result, err := c.render(ctx, folder, s, device)
			if ctx.Err() != nil {
				return ctx.Err()
			}
			if err != nil {
				result.Verdict, result.Message = Failed, err.Error()
			} else {
				result.Verdict, result.Message = judge(references[s], img)
			}
			report(result)
		}
	}
	return nil
}

func judge(reference, img *compare.Image) (verdict, message string) {
	if comparison := compare.Compare(reference, img, compare.Limits{}); !comparison.Same {
		return Different, comparison.Message
	}
	return Same, ""
}

// unpack writes the scenes into a folder, since the renderer reads files.
func (c *checker) unpack(folder string) error {
	for _, s := range c.scenes {
		data, err := sceneFiles.ReadFile("scenes/" + s.file())
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(folder, s.file()), data, 0o600); err != nil {
			return err
		}
	}
	return nil
}

func (s scene) file() string { return s.name + ".glb" }

// render returns a scene's image on a device, and its result without a verdict. It closes the device, so that
// a fault at closing is this scene's, and no fault outlasts it.
func (c *checker) render(ctx context.Context, folder string, s scene, device string) (_ *compare.Image, result Result, err error) {
	defer func() { err = cmp.Or(err, c.renderer.Close()) }()
	result = Result{Device: device, Scene: s.name}
	file, options := filepath.Join(folder, s.file()), metatron.DefaultOptions()
	options.Device, options.Environment, options.AOVs = device, s.environment, []string{"variance"}

	options.Width, options.Height, options.Samples = c.compared.width, c.compared.height, c.compared.samples
	img, err := c.renderer.Render(ctx, file, options)
	if err != nil {
		return nil, result, err
	}
	result.PrepareSeconds = img.Stats.Seconds.Build

	options.Width, options.Height, options.Samples = c.timed.width, c.timed.height, c.timed.samples
	options.TimeLimit = c.timeLimit
	timed, err := c.renderer.Render(ctx, file, options)
	if err != nil {
		return nil, result, err
	}
	if seconds := timed.Stats.Seconds.Trace; seconds > 0 {
		result.PathsPerSecond = float64(timed.Stats.Paths) / seconds
	}
	return compare.FromRender(&compare.Render{
		Width: img.Width, Height: img.Height, Pix: img.Pix, Layers: img.Layers, Samples: img.Stats.Samples, Paths: img.Stats.Paths,
	}), result, nil
}
