package batch

import (
	"cmp"
	"context"
	"time"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/jobs/outfile"
)

// Observer hears how a batch is going.
type Observer interface {
	// Progress gets the share of the work that is done.
	Progress(done float64)
	// Notice gets a line of news, perhaps many times and from any goroutine.
	Notice(line string)
	// Settled gets each job's result as it becomes known.
	Settled(Result)
}

// Run renders the jobs on this machine. A job's failure is in the summary, and is no error. The summary
// is nil only if nothing was begun; otherwise it has been written, even if ctx has ended.
func (b *Batch) Run(ctx context.Context, observer Observer) (*Summary, error) {
	return b.conduct(ctx, observer, func(r *run, due []int) error {
		w := worker{auditor: r.auditor, notice: observer.Notice}
		due = b.inLoadingOrder(due)
		for n, i := range due {
			if n+1 < len(due) {
				w.expect(&b.jobs[i].shot, &b.jobs[due[n+1]].shot)
			}
			w.progress = func(done float64) { observer.Progress((float64(n) + done) / float64(len(due))) }
			report := w.render(ctx, &b.jobs[i])
			if report.Error != "" && ctx.Err() != nil {
				break
			}
			r.finish(i, report)
		}
		return w.renderer.Close()
	})
}

// run is the bookkeeping of a batch, wherever it is rendered.
type run struct {
	*Batch
	observer Observer
	auditor  *auditor
	summary  *Summary
	state    state
	saved    time.Time
}

// conduct has work do the jobs that are due, and writes the batch's own files.
func (b *Batch) conduct(ctx context.Context, observer Observer, work func(r *run, due []int) error) (*Summary, error) {
	for _, path := range []string{b.Summary, b.Sheet} {
		if path == "" {
			continue
		}
		if err := cmp.Or(files.Check(b.statePath()), files.Check(path)); err != nil {
			return nil, err
		}
	}
	unlock, err := b.lock(observer)
	if err != nil {
		return nil, err
	}
	defer unlock()
	start := time.Now()
	r := &run{b, observer, newAuditor(b.home), newSummary(b.jobs), readState(b.statePath()), start}
	if due := r.triage(ctx); len(due) > 0 && ctx.Err() == nil {
		err = work(r, due)
	}
	r.state.forgetDeleted(r.auditor)
	r.save()
	if err == nil && ctx.Err() == nil {
		err = r.joinMovies(ctx)
	}
	r.summary.Seconds = time.Since(start).Seconds()
	if err := cmp.Or(writeJSON(b.Summary, r.summary), err, ctx.Err()); err != nil {
		return r.summary, err
	}
	return r.summary, b.drawSheets(ctx, r.summary.Jobs)
}

// triage settles the jobs that need no render or can have none, and returns the others.
func (r *run) triage(ctx context.Context) (due []int) {
	for i := 0; i < len(r.jobs) && ctx.Err() == nil; i++ {
		j := &r.jobs[i]
		if j.broken != nil {
			r.finish(i, failure(j.broken))
		} else if !r.Force && r.auditor.holds(r.state.Receipts[r.key(j)], j) {
			r.settle(i, Skipped, Outcome{})
		} else if err := outfile.CheckShot(&j.shot); err != nil {
			r.finish(i, failure(err))
		} else {
			due = append(due, i)
		}
	}
	return due
}

func (r *run) key(j *job) string { return r.auditor.relative(j.shot.Outputs.Images[0]) }

func (r *run) finish(job int, report report) {
	if report.Error != "" {
		r.settle(job, Failed, report.Outcome)
		return
	}
	r.state.Receipts[r.key(&r.jobs[job])] = report.Receipt
	if time.Since(r.saved) > saveInterval {
		r.save()
	}
	r.settle(job, Rendered, report.Outcome)
}

func (r *run) settle(job int, status Status, outcome Outcome) {
	r.summary.settle(job, status, outcome)
	r.observer.Settled(r.summary.Jobs[job])
}

func (r *run) save() {
	if err := writeJSON(r.statePath(), r.state); err != nil {
		r.observer.Notice("warning: " + err.Error() + "; the next batch will render these jobs again")
	}
	r.saved = time.Now()
}
