package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/metatron-render/metatron/internal/jobs/batch"
)

// dryRun prints a line for each job of a batch, and renders none.
func (v batchView) dryRun(ctx context.Context, b *batch.Batch) error {
	summary, err := b.DryRun(ctx)
	if err != nil {
		return err
	}
	for _, job := range summary.Jobs {
		switch job.Status {
		case batch.Failed:
			v.print(fmt.Sprintf("would fail %s: %s", job.Name, job.Error))
		case batch.Skipped:
			v.print(fmt.Sprintf("up to date %s: %s", job.Name, strings.Join(job.Outputs, ", ")))
		default:
			v.print(fmt.Sprintf("would render %s: %s", job.Name, strings.Join(job.Outputs, ", ")))
		}
	}
	v.print(fmt.Sprintf("%d to render, %d up to date, %d would fail", summary.Unfinished, summary.Skipped, summary.Failed))
	if summary.Failed > 0 {
		return errFailed
	}
	return nil
}
