package batch

import (
	"context"
	"fmt"
	"os"

	"github.com/metatron-render/metatron/internal/base/files"
)

// DryRun says what [Batch.Run] would do, and writes nothing. The jobs that it would render are [Unfinished].
// No scene is loaded, so of its faults only a missing file is sure to be found.
func (b *Batch) DryRun(ctx context.Context) (*Summary, error) {
	r := &run{Batch: b, observer: unobserved{}, auditor: newAuditor(b.home), summary: newSummary(b.jobs), state: readState(b.statePath())}
	for _, i := range r.triage(ctx) {
		scene := b.jobs[i].shot.Scene
		if _, err := os.Stat(scene); err != nil {
			r.finish(i, failure(fmt.Errorf("%s: %w", scene, files.WithoutPath(err))))
		}
	}
	return r.summary, ctx.Err()
}

type unobserved struct{}

func (unobserved) Progress(float64) {}
func (unobserved) Notice(string)    {}
func (unobserved) Settled(Result)   {}
