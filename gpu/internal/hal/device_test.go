package hal_test

import (
	"bytes"
	"context"
	"errors"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/gpu/internal/haltest"
	"github.com/metatron-render/metatron/gpu/internal/vk"
)

func TestAdapterDescribesItself(t *testing.T) {
	a := *haltest.Device(t).Adapter()
	if a.Name == "" || a.Driver == "" || !strings.HasPrefix(a.APIVersion, "1.") || a.Memory == 0 {
		t.Errorf("%q has the driver %q, Vulkan %q and %d bytes", a.Name, a.Driver, a.APIVersion, a.Memory)
	}
	if l := a.Limits; l.MaxAllocationSize < 1<<30 || l.MaxPushConstantsSize < 128 || l.SubgroupSize == 0 || l.MaxInstances < 1<<24-1 {
		t.Errorf("the limits %+v are below what Vulkan promises", l)
	}
	a.Lacks = []string{"shaderInt64"}
	if _, err := a.Open(); !errors.Is(err, hal.ErrUnsupported) || !strings.Contains(err.Error(), "lacks shaderInt64") {
		t.Errorf("opening an adapter without 64-bit integers gave %v", err)
	}
}

func TestMissingDriverOrLayerIsASentinel(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only on Linux is the loader known to see a Go test's environment")
	}
	haltest.Device(t)
	nowhere := filepath.Join(t.TempDir(), "none.json")
	for want, variables := range map[error][]string{
		hal.ErrUnavailable:  {"VK_DRIVER_FILES", "VK_ICD_FILENAMES"},
		hal.ErrNoValidation: {"VK_LAYER_PATH"},
	} {
		t.Run(want.Error(), func(t *testing.T) {
			for _, name := range variables {
				t.Setenv(name, nowhere)
			}
			_, err := hal.NewInstance(haltest.Options(t))
			if !errors.Is(err, want) || !strings.Contains(err.Error(), "; install") || strings.Contains(err.Error(), "\n") {
				t.Errorf("got %q, want one line with a remedy", err)
			}
		})
	}
}

func TestValidationReportsHazardsAndLeaks(t *testing.T) {
	var log strings.Builder
	d := haltest.DeviceWith(t, hal.Options{Validate: func(message string) {
		runtime.GC() // in the middle of a call, whose arguments must survive it
		log.WriteString(message + "\n")
	}})
	a, b := haltest.Must(d.NewBuffer(64, hal.DeviceLocal)), haltest.Must(d.NewBuffer(64, hal.DeviceLocal))
	haltest.Check(t, d.Main.Run(t.Context(), "", func(c *hal.Commands) {
		c.Transfer().Fill(a.All(), 1)
		c.Transfer().Copy(b.All(), a.All())
	}))
	a.Close()
	haltest.Check(t, d.Close())
	for _, want := range []string{"SYNC-HAZARD-READ", "has not been destroyed"} {
		if !strings.Contains(log.String(), want) {
			t.Errorf("no message has %q:\n%s", want, &log)
		}
	}
	b.Close() // too late, yet harmless
	_, err := d.Main.Submit(t.Context(), "", func(*hal.Commands) {})
	wantError(t, err, "closed")
}

// stalled returns a device whose timelines seem to stand still while the flag is set.
func stalled(t *testing.T, timeout time.Duration) (*hal.Device, *atomic.Bool) {
	options, stuck := haltest.Options(t), new(atomic.Bool)
	options.Timeout = timeout
	options.Intercept = haltest.Around(func(name string, _ []any, call func() any) any {
		switch {
		case stuck.Load() && name == "vkWaitSemaphores":
			return vk.Timeout
		case stuck.Load() && name == "vkGetSemaphoreCounterValue":
			return vk.Success // and the value stays 0
		}
		return call()
	})
	return haltest.DeviceWith(t, options), stuck
}

func TestWaitEndsWithItsTimeoutOrContext(t *testing.T) {
	d, stuck := stalled(t, 30*time.Millisecond)
	stuck.Store(true)
	if err := d.Main.Run(t.Context(), "", func(*hal.Commands) {}); !errors.Is(err, hal.ErrTimeout) {
		t.Errorf("got %v, want a timeout", err)
	}
	if err := d.Close(); !errors.Is(err, hal.ErrTimeout) {
		t.Errorf("closing a device that is still busy gave %v", err)
	}
	stuck.Store(false)
	for d.Main.Last().Wait(t.Context()) != nil { // the real work is empty, but the machine may be busy
		continue
	}

	d, stuck = stalled(t, time.Hour)
	stuck.Store(true)
	defer stuck.Store(false)
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Millisecond)
	defer cancel()
	if err := d.Main.Run(ctx, "", func(*hal.Commands) {}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v, want the context's error", err)
	}
}

func TestMemoryIsFreedOnlyOnceEveryTimelineHasPassed(t *testing.T) {
	d, stuck := stalled(t, time.Minute)
	for _, queue := range []*hal.Queue{d.Main, d.Async, d.Transfer} {
		stuck.Store(true)
		a := haltest.Must(d.Alloc(1024, hal.Granule))
		used := a.Span
		done := haltest.Must(queue.Submit(t.Context(), "", func(c *hal.Commands) { c.Transfer().Fill(used, 7) }))
		a.Close()
		a.Close()
		b := haltest.Must(d.Alloc(1024, hal.Granule))
		if b.Span == used || d.Allocations() != 1 {
			t.Errorf("memory in use was freed: %d allocations are left", d.Allocations())
		}
		b.Close()
		stuck.Store(false)
		if haltest.Check(t, done.Wait(t.Context())); d.Allocations() != 0 {
			t.Errorf("%d allocations are left", d.Allocations())
		}
	}
}

func TestGoroutinesShareADevice(t *testing.T) {
	d := haltest.Device(t)
	var group sync.WaitGroup
	for g := range byte(4) {
		group.Go(func() {
			for range 20 {
				b := haltest.Must(d.NewBuffer(64, hal.Readback))
				err := d.Main.Run(t.Context(), "", func(c *hal.Commands) {
					c.Transfer().Fill(b.All(), 0x01010101*uint32(g+1))
					c.Barrier(hal.StageTransfer, hal.StageHost)
				})
				if err != nil || bytes.Count(b.Bytes(), []byte{g + 1}) != 64 {
					t.Errorf("goroutine %d read %v: %v", g, b.Bytes(), err)
				}
				b.Close()
			}
		})
	}
	group.Wait()
}

func TestBadCommandsAreRefusedBeforeTheDriverSeesThem(t *testing.T) {
	d := haltest.Device(t)
	all := keep(t, haltest.Must(d.NewBuffer(64, hal.DeviceLocal))).All()
	p := keep(t, haltest.Must(d.NewPipeline(hal.Kernel{SPIRV: haltest.Compile(t, "#version 460\nvoid main() {}"), UsesTLAS: true})))
	for want, record := range map[string]func(*hal.Commands){
		"outside a buffer of 64": func(c *hal.Commands) { c.Transfer().Fill(all.Slice(32, 64), 0) },
		"not whole words":        func(c *hal.Commands) { c.Transfer().Fill(all.Slice(1, 4), 0) },
		"do not fit":             func(c *hal.Commands) { c.Transfer().Copy(all.Slice(0, 4), all.Slice(8, 8)) },
		"a stage on each side":   func(c *hal.Commands) { c.Barrier(0, hal.StageHost) },
		"needs a TLAS":           func(c *hal.Commands) { c.Compute().Dispatch(p, nil, nil, [3]uint32{1, 1, 1}) },
		"that takes 0":           func(c *hal.Commands) { c.Compute().Dispatch(p, nil, make([]byte, 4), [3]uint32{1, 1, 1}) },
		"not an open structure":  func(c *hal.Commands) { c.Structures().Build(hal.Build{}) },
	} {
		wantError(t, d.Main.Run(t.Context(), "", record), want)
	}
	_, err := d.NewBuffer(1<<62, hal.DeviceLocal)
	wantError(t, err, "holds 1 to")
	_, err = d.NewPipeline(hal.Kernel{SPIRV: make([]byte, 20)})
	wantError(t, err, "not SPIR-V")
	_, err = d.NewStructure(hal.BottomLevel, all.Slice(16, 16))
	wantError(t, err, "multiple of 256")
}
