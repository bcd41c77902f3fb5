package devicecheck

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/tools/testenv"
)

// imitation renders on the CPU, with the fault that the device's name says.
type imitation struct{ metatron.Renderer }

func (i *imitation) Render(ctx context.Context, file string, options metatron.Options) (*metatron.Image, error) {
	fault := options.Device
	options.Device = "cpu"
	switch fault {
	case "lost":
		return nil, errors.New("the device was lost")
	case "other noise":
		options.Seed++
	case "no bounces":
		options.MaxDepth = 1
	}
	return i.Renderer.Render(ctx, file, options)
}

func quickCheck(t *testing.T, r renderer, scenes []scene, devices ...string) (results []Result) {
	t.Helper()
	c := checker{renderer: r, scenes: scenes, compared: frameSize{48, 36, 32}, timed: frameSize{16, 16, 2}, timeLimit: time.Minute}
	if err := c.run(t.Context(), devices, func(r Result) { results = append(results, r) }); err != nil {
		t.Fatal(err)
	}
	if want := (1 + len(devices)) * len(scenes); len(results) != want {
		t.Fatalf("there are %d results, want %d", len(results), want)
	}
	return results
}

func TestEverySceneTellsAFaultFromNoise(t *testing.T) {
	want := map[string]string{"cpu": Reference, "lost": Failed, "other noise": Same, "no bounces": Different}
	for _, r := range quickCheck(t, &imitation{}, builtIn, "lost", "other noise", "no bounces") {
		sound := r.Verdict == Reference || r.Verdict == Same
		if r.Verdict != want[r.Device] || (r.Message == "") != sound || (r.PathsPerSecond > 0) == (r.Verdict == Failed) {
			t.Errorf("got %+v, want the verdict %q", r, want[r.Device])
		}
	}
}

func TestCancellingIsNoVerdictOnADevice(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	c := checker{renderer: &imitation{}, scenes: builtIn[:1], compared: frameSize{8, 8, 1}, timed: frameSize{8, 8, 1}}
	var verdicts []string
	err := c.run(ctx, []string{"other noise"}, func(r Result) {
		verdicts = append(verdicts, r.Verdict)
		cancel()
	})
	if !errors.Is(err, context.Canceled) || !slices.Equal(verdicts, []string{Reference}) {
		t.Errorf("got the error %v after %q", err, verdicts)
	}
}

// One scene is enough here, as each costs a compilation and internal/rendertest covers their features.
func TestVulkanPasses(t *testing.T) {
	t.Setenv("METATRON_VALIDATE", "1")
	t.Setenv("METATRON_CACHE", "off")
	devices, _ := metatron.Devices()
	usable := slices.IndexFunc(devices, func(d metatron.Device) bool { return strings.HasPrefix(d.ID, "vulkan") && len(d.Lacks) == 0 })
	if usable < 0 {
		testenv.Missing(t, "there is no Vulkan device")
	}
	if r := quickCheck(t, &metatron.Renderer{}, builtIn[:1], devices[usable].ID)[1]; r.Verdict != Same || !(r.PathsPerSecond > 0) {
		t.Errorf("got %+v", r)
	}
}
