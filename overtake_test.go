package metatron

import (
	"bytes"
	"context"
	"errors"
	"sync/atomic"
	"testing"
	"time"

	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/backend/devicename"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// compiling is a back end whose driver compiles until it is told to finish.
type compiling struct {
	backend.Backend
	finished chan struct{}
	begun    atomic.Int32 // calls of Prepare
}

func (c *compiling) Prepare(ctx context.Context, pool *res.Pool, job *path.Job) (backend.Frame, error) {
	c.begun.Add(1)
	defer backend.BeginCompile(ctx, "a slow GPU")()
	select {
	case <-c.finished:
		return c.Backend.Prepare(ctx, pool, job)
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// withSlowCompiler returns a renderer whose GPU is compiling, and options for a small image on it.
func withSlowCompiler(t *testing.T, asked devicename.Kind) (*Renderer, *compiling, Options) {
	options := DefaultOptions()
	options.Width, options.Height, options.Samples, options.Threads, options.Device = 24, 16, 4, 2, string(asked)
	r := &Renderer{device: newCPU(devicename.Name{Kind: asked}, options.Threads)}
	driver := &compiling{Backend: r.device.backend, finished: make(chan struct{})}
	r.device.id, r.device.backend = devicename.Name{Kind: devicename.Vulkan, Numbered: true}, driver
	t.Cleanup(func() {
		if err := r.Close(); err != nil {
			t.Error(err)
		}
	})
	return r, driver, options
}

const smallScene = "testdata/metals.glb"

func renderEXR(t *testing.T, r *Renderer, options Options) (file []byte, device string) {
	t.Helper()
	img, err := r.Render(t.Context(), smallScene, options)
	if err != nil {
		t.Fatal(err)
	}
	if img.Stats.Paths != uint64(options.Width*options.Height*options.Samples) {
		t.Fatalf("the image has %d paths", img.Stats.Paths)
	}
	var out bytes.Buffer
	if err := img.WriteEXR(&out, EXROptions{}); err != nil {
		t.Fatal(err)
	}
	return out.Bytes(), img.Stats.Device
}

func TestOnlyAutoRendersOnTheCPUUntilTheKernelIsCompiled(t *testing.T) {
	r, driver, options := withSlowCompiler(t, devicename.Auto)
	onCPU := options
	onCPU.Device = "cpu"
	want, _ := renderEXR(t, &Renderer{}, onCPU)
	for range 2 {
		if got, device := renderEXR(t, r, options); device != "cpu" || !bytes.Equal(got, want) {
			t.Errorf("the file from %s is not the CPU's", device)
		}
	}
	if begun := driver.begun.Load(); begun != 1 {
		t.Errorf("the compilation began %d times", begun)
	}
	close(driver.finished)
	<-r.device.pending.done
	if _, device := renderEXR(t, r, options); device != "vulkan:0" {
		t.Errorf("with the kernel compiled, the device is %s", device)
	}
}

func TestTheGPUStartsAfreshIfItsKernelIsCompiledFirst(t *testing.T) {
	r, driver, options := withSlowCompiler(t, devicename.Auto)
	options.Samples = maxSamples
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	ctx = backend.OnSlowCompile(ctx, 2*compileGrace, func(string) { close(driver.finished) })
	var first *Image
	options.Preview = func(img *Image) {
		if first == nil {
			first = img
		}
		cancel()
	}
	if _, err := r.Render(ctx, smallScene, options); !errors.Is(err, context.Canceled) {
		t.Fatalf("got the error %v", err)
	}
	if first.Stats.Paths != uint64(options.Width*options.Height) {
		t.Errorf("after the GPU's first pass the film has %d paths", first.Stats.Paths)
	}
}

func TestANamedDeviceAndAShardWaitForTheCompiler(t *testing.T) {
	for asked, shard := range map[devicename.Kind]Shard{devicename.Vulkan: {}, devicename.Auto: {Count: 2}} {
		t.Run(string(asked), func(t *testing.T) {
			t.Parallel()
			r, driver, options := withSlowCompiler(t, asked)
			options.Shard = shard
			ctx := backend.OnSlowCompile(t.Context(), 2*compileGrace, func(string) { close(driver.finished) })
			img, err := r.Render(ctx, smallScene, options)
			if err != nil {
				t.Fatal(err)
			}
			if img.Stats.Device != "vulkan:0" {
				t.Errorf("the device is %s", img.Stats.Device)
			}
		})
	}
}

func TestCancellingStopsBothTheCompilerAndTheCPU(t *testing.T) {
	r, _, options := withSlowCompiler(t, devicename.Auto)
	options.Samples = maxSamples
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	ctx = backend.OnSlowCompile(ctx, compileGrace+100*time.Millisecond, func(string) { cancel() })
	if _, err := r.Render(ctx, smallScene, options); !errors.Is(err, context.Canceled) || errors.Is(err, ErrDevice) {
		t.Errorf("got the error %v", err)
	}
}
