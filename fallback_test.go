package metatron

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/backend/devicename"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

var errLost = errors.New("the device was lost")

// doomed is a back end that is lost after half of the samples.
type doomed struct{ backend.Backend }

type doomedFrame struct{ backend.Frame }

func (d doomed) Prepare(ctx context.Context, pool *res.Pool, job *path.Job) (backend.Frame, error) {
	frame, err := d.Backend.Prepare(ctx, pool, job)
	return doomedFrame{frame}, err
}

func (f doomedFrame) Render(ctx context.Context, t *backend.Task) error {
	half := *t
	half.Samples /= 2
	return errors.Join(f.Frame.Render(ctx, &half), errLost)
}

func TestOnlyAutoGoesOnWithTheCPUWhenTheGPUFails(t *testing.T) {
	var warnings []string
	options := DefaultOptions()
	options.Width, options.Height, options.Samples, options.Threads = 24, 0, 8, 2
	options.Warn = func(message string) { warnings = append(warnings, message) }
	render := func(kind devicename.Kind, fails bool) (*Image, error) {
		var r Renderer
		if options.Device = string(kind); fails {
			r.device = newCPU(devicename.Name{Kind: kind}, options.Threads)
			r.device.id, r.device.backend = devicename.Name{Kind: devicename.Vulkan, Numbered: true}, doomed{r.device.backend}
		}
		img, err := r.Render(t.Context(), "testdata/showcase.glb", options)
		return img, errors.Join(err, r.Close())
	}

	if _, err := render("vulkan", true); !errors.Is(err, ErrDevice) || !errors.Is(err, errLost) {
		t.Errorf("a device that was asked for by name gave %v", err)
	}
	want, err := render("cpu", false)
	if err != nil {
		t.Fatal(err)
	}
	if len(slices.Compact(slices.Sorted(slices.Values(want.Pix)))) < 100 {
		t.Fatal("the CPU's image is blank")
	}
	got, err := render("auto", true)
	if err != nil {
		t.Fatal(err)
	}
	if len(warnings) != 1 || !strings.Contains(warnings[0], errLost.Error()) {
		t.Errorf("warnings are %q", warnings)
	}
	if got.Stats.Device != "cpu" || !slices.Equal(got.Pix, want.Pix) {
		t.Errorf("the image from %s is not the CPU's", got.Stats.Device)
	}
}
