package batch

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/jobs/outfile"
	"github.com/metatron-render/metatron/internal/jobs/request"
)

// RunTask does one task of a manifest that [Batch.Submit] wrote, and leaves a report beside it. A task
// whose ctx ends leaves its checkpoint instead, from which it resumes if Slurm runs it again.
func RunTask(ctx context.Context, file string, number int, observer Observer) error {
	var m manifest
	switch err := readJSON(file, &m); {
	case err != nil:
		return err
	case m.Version != manifestVersion || m.Release != release():
		return fmt.Errorf("%s: it is from release %s, but the program has since become %s", file, m.Release, release())
	case number < 0 || number >= len(m.Tasks) || m.Tasks[number].Job < 0 || m.Tasks[number].Job >= len(m.Jobs):
		return fmt.Errorf("%s: there is no task %d", file, number)
	}
	if err := os.Chdir(m.WorkDir); err != nil {
		return err
	}
	w := worker{auditor: newAuditor(m.Home), progress: observer.Progress, notice: observer.Notice}
	t, folder := m.Tasks[number], filepath.Dir(file)
	report := w.do(ctx, t, &m.Jobs[t.Job], folder)
	_ = w.renderer.Close() // the images are written, and the process is ending
	if report.Error != "" && ctx.Err() != nil {
		return ctx.Err()
	}
	if err := writeJSON(reportPath(folder, number), report); err != nil || report.Error == "" {
		return err
	}
	return errors.New(report.Error)
}

func (w *worker) do(ctx context.Context, t task, remote *remoteJob, folder string) report {
	j, err := remote.job()
	if err != nil {
		return failure(err)
	}
	w.notice(fmt.Sprintf("%s task of job %q", t.Kind, j.name))
	switch {
	case t.Kind == mergeTask:
		return w.merge(ctx, j, remote, folder)
	case t.Kind == shardTask:
		j.shot.Options.Shard = metatron.Shard{Index: t.Shard, Count: remote.Shards}
		j.shot.Outputs = request.Outputs{Images: []string{remote.part(t.Shard, ".exr")}}
	case j.shot.Options.Checkpoint != "":
		return w.render(ctx, j)
	}
	return w.resume(ctx, j, remote.part(t.Shard, ".checkpoint"))
}

// resume renders with a checkpoint of the batch's own, which it gives up if that is of other inputs.
func (w *worker) resume(ctx context.Context, j *job, checkpoint string) report {
	j.shot.Options.Checkpoint = checkpoint
	if _, err := os.Stat(checkpoint); err != nil {
		return w.render(ctx, j)
	}
	w.notice("resuming from " + checkpoint)
	report := w.render(ctx, j)
	if !strings.HasPrefix(report.Error, checkpoint+": ") || os.Remove(checkpoint) != nil {
		return report
	}
	w.notice("starting afresh, as the checkpoint is damaged or the scene has changed")
	return w.render(ctx, j)
}

// merge joins a job's shards, if this very run has rendered them all.
func (w *worker) merge(ctx context.Context, j *job, remote *remoteJob, folder string) (whole report) {
	var files []string
	var inputs map[string]string
	for shard := range remote.Shards {
		var part report
		if err := readJSON(reportPath(folder, remote.FirstShard+shard), &part); err != nil || part.Error != "" || part.Stats == nil {
			return failure(fmt.Errorf("shard %d/%d was not rendered", shard, remote.Shards))
		}
		if shard == 0 && part.Receipt != nil {
			inputs = part.Receipt.Inputs // Merge makes sure that the others had the same
		}
		whole.add(part.Outcome)
		files = append(files, remote.part(shard, ".exr"))
	}
	img, err := metatron.Merge(ctx, files...)
	for name := range inputs {
		files = append(files, w.auditor.resolve(name))
	}
	if err == nil {
		img.Stats, err = *whole.Stats, outfile.Check(&j.shot.Outputs, files...)
	}
	if err == nil {
		err = w.expose(ctx, j, img, func(message string) { whole.Warnings = append(whole.Warnings, message) })
	}
	if err == nil {
		err = outfile.Write(ctx, &j.shot.Outputs, img)
	}
	if err != nil {
		return failure(err)
	}
	whole.Receipt = w.auditor.issue(j, inputs)
	return whole
}

// add counts in the outcome of a shard.
func (o *Outcome) add(part Outcome) {
	for _, warning := range part.Warnings {
		if !slices.Contains(o.Warnings, warning) {
			o.Warnings = append(o.Warnings, warning)
		}
	}
	sum, s := o.Stats, part.Stats
	if sum == nil {
		o.Stats = s
		return
	}
	sum.Samples, sum.Paths, sum.Rays, sum.Dropped = max(sum.Samples, s.Samples), sum.Paths+s.Paths, sum.Rays+s.Rays, sum.Dropped+s.Dropped
	sum.Seconds.Open += s.Seconds.Open
	sum.Seconds.Load += s.Seconds.Load
	sum.Seconds.Build += s.Seconds.Build
	sum.Seconds.Trace += s.Seconds.Trace
}
