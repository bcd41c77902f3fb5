package backend

import (
	"context"
	"slices"
	"time"
)

// compileListener wants to hear of a compilation that has lasted for some time.
type compileListener struct {
	delay time.Duration
	hear  func(device string)
}

type compileListenersKey struct{}

func compileListeners(ctx context.Context) []compileListener {
	listeners, _ := ctx.Value(compileListenersKey{}).([]compileListener)
	return listeners
}

// OnSlowCompile returns a context under which hear is called, on a goroutine of its own, whenever a driver has
// been compiling a kernel for the given time. Listeners that the context already has are kept.
func OnSlowCompile(ctx context.Context, delay time.Duration, hear func(device string)) context.Context {
	listeners := append(slices.Clip(compileListeners(ctx)), compileListener{delay, hear})
	return context.WithValue(ctx, compileListenersKey{}, listeners)
}

// BeginCompile is called by a back end when the driver of the named device starts to compile. The function
// that it returns must be called when the back end stops waiting for that.
func BeginCompile(ctx context.Context, device string) (end func()) {
	var timers []*time.Timer
	for _, listener := range compileListeners(ctx) {
		timers = append(timers, time.AfterFunc(listener.delay, func() { listener.hear(device) }))
	}
	return func() {
		for _, timer := range timers {
			timer.Stop()
		}
	}
}
