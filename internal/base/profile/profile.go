// Package profile records where a render's time goes, on the host and on a device, by one clock.
package profile

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"
)

// Span is a stretch of work.
type Span struct {
	Track      string // "CPU", or a queue of a device
	Name       string
	Start, End time.Time
}

// Recorder collects spans from any goroutine. A nil Recorder drops them.
type Recorder struct {
	mu    sync.Mutex
	spans []Span
}

type key struct{}

// With returns a context whose work is recorded.
func With(ctx context.Context, r *Recorder) context.Context { return context.WithValue(ctx, key{}, r) }

// From returns the context's recorder, or nil.
func From(ctx context.Context) *Recorder {
	r, _ := ctx.Value(key{}).(*Recorder)
	return r
}

// Begin starts a span on the CPU, and returns the function that ends it.
func Begin(ctx context.Context, name string) (end func()) {
	r, start := From(ctx), time.Now()
	return func() { r.Add(Span{"CPU", name, start, time.Now()}) }
}

// Add records a span.
func (r *Recorder) Add(s Span) {
	if r == nil {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.spans = append(r.spans, s)
}

// Spans returns the spans by their start, with the longer of two that start together first.
func (r *Recorder) Spans() []Span {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.SortedFunc(slices.Values(r.spans), func(a, b Span) int { return cmp.Or(a.Start.Compare(b.Start), b.End.Compare(a.End)) })
}
