package slurm

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"
)

const (
	// The controller is shared, so it is asked less often as the work goes on.
	shortestPause, longestPause = 500 * time.Millisecond, 20 * time.Second
	// patience is how long the controller may be away, as during a restart, or may have no room for a single task.
	patience = 15 * time.Minute
)

// Group is a number of consecutive tasks. They start once the session's first After tasks have ended, well or not.
type Group struct{ Count, After int }

// Run submits the groups' tasks, and returns when all have ended. It calls ended once for each. notice hears
// of the submission, and of trouble that may pass.
//
// Sites cap the jobs that a user may have in the queue, and each task counts as one. So the tasks go in waves: a
// wave is what the cluster accepts, and the next one follows when a quarter of the queue has ended.
func (s *Session) Run(ctx context.Context, groups []Group, ended func(Ending), notice func(string)) error {
	w := waves{Session: s, waiting: slices.Clone(groups), notice: notice}
	if err := s.writeScript(); err != nil {
		return err
	}
	if err := w.submit(ctx); err != nil {
		return err
	}
	var failure error // of a later wave, which is no reason to give up the tasks that are in the queue
	start, answered := time.Now(), time.Now()
	for len(s.arrays) > 0 || len(w.waiting) > 0 {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(min(max(time.Since(start)/20, shortestPause), longestPause)):
		}
		queue, err := s.queue(ctx)
		if err != nil {
			if ctx.Err() != nil || time.Since(answered) > patience {
				return cmp.Or(ctx.Err(), err)
			}
			notice(err.Error() + "; trying again")
			continue
		}
		answered = time.Now()
		s.update(queue, ended, notice)
		if len(w.waiting) == 0 || s.queued() > w.refillAt {
			continue
		}
		if failure = w.submit(ctx); failure != nil {
			w.waiting = nil
			if len(s.arrays) > 0 && ctx.Err() == nil {
				notice(failure.Error() + "; waiting for the tasks that are in the queue")
			}
		}
	}
	return failure
}

// waves is the tasks that are still to be submitted.
type waves struct {
	*Session
	waiting  []Group
	notice   func(string)
	refillAt int       // the length of the queue at which the next wave is due
	shutOut  time.Time // since when the cluster has had no task of ours, and has refused one more; or zero
}

// submit sends one wave.
func (w *waves) submit(ctx context.Context) error {
	before := w.submitted
	err := w.fill(ctx)
	w.refillAt = w.queued() * 3 / 4
	switch {
	case err != nil && !isFull(err):
		return err
	case len(w.arrays) > 0 || err == nil:
		w.shutOut = time.Time{}
	case w.shutOut.IsZero():
		w.shutOut = time.Now()
		w.notice(fmt.Sprintf("%v; trying again for %.0f minutes, as other jobs may end", err, patience.Minutes()))
	case time.Since(w.shutOut) > patience:
		return err
	}
	if before == 0 && w.submitted > 0 {
		w.notice(w.describe())
	}
	return nil
}

// fill submits tasks until none are left or a limit is met. A user cannot always read the site's limits, so an
// array that is refused is halved until it fits, and ends the wave. If even one task is too many, that is the error.
func (w *waves) fill(ctx context.Context) error {
	for len(w.waiting) > 0 && w.queued() < w.MaxQueued {
		group := &w.waiting[0]
		if group.Count == 0 {
			w.waiting = w.waiting[1:]
			continue
		}
		wanted := min(group.Count, w.arraySize, w.MaxQueued-w.queued())
		count := wanted
		err := w.submitArray(ctx, count, group.After)
		for isFull(err) && count > 1 {
			count /= 2
			err = w.submitArray(ctx, count, group.After)
		}
		if err != nil {
			return err
		}
		if group.Count -= count; count < wanted {
			break
		}
	}
	return nil
}

// describe words the first wave.
func (w *waves) describe() string {
	tasks, cluster, later := fmt.Sprint(w.submitted), "", 0
	for _, group := range w.waiting {
		later += group.Count
	}
	if later > 0 {
		tasks = fmt.Sprintf("the first %d of %d", w.submitted, w.submitted+later)
	}
	if w.clusters != "" {
		cluster = " on cluster " + w.clusters
	}
	return fmt.Sprintf("submitted %s tasks as Slurm jobs %s%s; logs are in %s", tasks, strings.Join(ids(w.arrays), ","), cluster, w.Dir)
}
