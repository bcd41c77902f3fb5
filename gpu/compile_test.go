package gpu

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/gpu/internal/haltest"
	"github.com/metatron-render/metatron/gpu/internal/vk"
	"github.com/metatron-render/metatron/internal/backend"
)

// slowCompiler is a driver whose compiler works until it is told to finish.
type slowCompiler struct {
	lazy       bool // it compiles at the first dispatch
	dispatched atomic.Bool
	waits      atomic.Int32 // that have ended while it compiled
	finished   chan struct{}
}

func (s *slowCompiler) hook(name string, _ []any, call func() any) any {
	switch {
	case name == "vkCreateComputePipelines" && !s.lazy:
		<-s.finished
	case name == "vkCmdDispatch":
		s.dispatched.Store(true)
	case name == "vkWaitSemaphores" && s.dispatched.Load():
		select {
		case <-s.finished:
		case <-time.After(time.Millisecond):
			s.waits.Add(1)
			return vk.Timeout
		}
	}
	return call()
}

// stillLife is a scene whose vertices the host has posed.
func stillLife(t *testing.T) shot {
	s := newGallery(t, 2).at(t, 0.5, 8)
	s.scene.Deform()
	return s
}

func TestCancellingDoesNotWaitForTheCompiler(t *testing.T) {
	for name, lazy := range map[string]bool{"when the pipeline is created": false, "at the first dispatch": true} {
		t.Run(name, func(t *testing.T) {
			var census haltest.Census
			t.Cleanup(func() {
				if live := census.Live(); len(live) > 0 {
					t.Errorf("after closing, %v are left", live)
				}
			})
			compiler := &slowCompiler{lazy: lazy, finished: make(chan struct{})}
			d, s := hooked(t, census.Hook, compiler.hook), stillLife(t)
			defer close(compiler.finished)

			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			ctx = backend.OnSlowCompile(ctx, 20*time.Millisecond, func(string) {
				if !lazy || compiler.dispatched.Load() {
					cancel()
				}
			})
			b := idleWalker(t, d)
			_, err := b.Prepare(ctx, s.pool, s.job)
			b.Close()
			if !errors.Is(err, context.Canceled) || !d.Compiling() {
				t.Errorf("got the error %v; the driver is still compiling: %v", err, d.Compiling())
			}
		})
	}
}

func TestClosingDoesNotWaitForTheCompiler(t *testing.T) {
	compiler := &slowCompiler{finished: make(chan struct{})}
	destroyed := make(chan struct{})
	d := hooked(t, compiler.hook, func(name string, _ []any, call func() any) any {
		if name == "vkDestroyDevice" {
			defer close(destroyed)
		}
		return call()
	})
	kernel := hal.Kernel{SPIRV: idleShader(t)}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	ctx = backend.OnSlowCompile(ctx, 100*time.Millisecond, func(string) { cancel() })
	if _, err := newBackend(d, nil).newPipeline(ctx, kernel); !errors.Is(err, context.Canceled) {
		t.Errorf("got the error %v", err)
	}
	haltest.Check(t, (&Device{device: d}).Close())
	select {
	case <-destroyed:
		t.Error("the device was destroyed under its compiler")
	default:
	}
	close(compiler.finished)
	<-destroyed
}

func TestAFirstDispatchThatCompilesIsNoHang(t *testing.T) {
	compiler := &slowCompiler{lazy: true, finished: make(chan struct{})}
	options := haltest.Options(t)
	options.Timeout, options.Intercept = time.Second, haltest.Around(compiler.hook)
	d := haltest.DeviceWith(t, options)
	pipeline := haltest.Must(d.NewPipeline(hal.Kernel{SPIRV: idleShader(t)}))
	defer pipeline.Close()
	finish := sync.OnceFunc(func() { close(compiler.finished) })
	defer finish()
	time.AfterFunc(options.Timeout*3/2, finish)
	if err := d.Async.Warm(t.Context(), []*hal.Pipeline{pipeline}, nil); err != nil || compiler.waits.Load() == 0 {
		t.Errorf("got the error %v after %d waits", err, compiler.waits.Load())
	}
}

// idleKernel is a tracer whose shader does nothing.
type idleKernel struct {
	tracer
	spirv []byte
}

func (i idleKernel) kernel(shader) hal.Kernel { return hal.Kernel{SPIRV: i.spirv} }

// idleWalker returns a back end that compiles and dispatches nothing but its idle kernel.
func idleWalker(t *testing.T, d *hal.Device) *deviceBackend {
	return newBackend(d, idleKernel{&walker{device: d, threads: 1}, idleShader(t)})
}
