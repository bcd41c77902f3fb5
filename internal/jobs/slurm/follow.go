package slurm

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const (
	// The controller is shared, so it is asked less often as the work goes on.
	shortestPause, longestPause = 500 * time.Millisecond, 20 * time.Second
	// patience is how long the controller may be away, as during a restart.
	patience = 15 * time.Minute
)

// Ending is how a task ended.
type Ending struct {
	Task  int
	ID    string // as in "1234_5"
	State string // such as COMPLETED or TIMEOUT; "" if Slurm has forgotten it
	Log   string // the file with its output, if it ever ran
}

var (
	finalStates = []string{"", "BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"}
	// usualReasons are those for which a task waits and then starts without anyone's help.
	usualReasons = []string{"", "None", "BeginTime", "Cleaning", "Dependency", "Priority", "Resources"}
)

// status is a line of squeue.
type status struct{ state, reason string }

// Follow returns when every task has ended, and calls ended once for each. notice hears of trouble that
// may pass.
func (s *Session) Follow(ctx context.Context, ended func(Ending), notice func(string)) error {
	w := watch{session: s, over: make([]bool, s.tasks), left: s.tasks, ended: ended, notice: notice}
	start, answered := time.Now(), time.Now()
	for w.left > 0 {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(min(max(time.Since(start)/20, shortestPause), longestPause)):
		}
		switch queue, err := s.queue(ctx); {
		case err == nil:
			w.update(queue)
			answered = time.Now()
		case ctx.Err() != nil || time.Since(answered) > patience:
			return cmp.Or(ctx.Err(), err)
		default:
			notice(err.Error() + "; trying again")
		}
	}
	return nil
}

// queue returns the status of each task that Slurm remembers, by its ID.
func (s *Session) queue(ctx context.Context) (map[string]status, error) {
	lines, err := run(ctx, "squeue", "--noheader", "--all", "--array", "--states=all", "--format=%F_%K|%T|%r", "--jobs="+strings.Join(s.Jobs(), ","))
	if err != nil && !strings.Contains(err.Error(), "Invalid job id") {
		return nil, err
	}
	queue := map[string]status{}
	for line := range strings.Lines(lines) {
		if fields := strings.SplitN(strings.TrimSpace(line), "|", 3); len(fields) == 3 {
			queue[fields[0]] = status{fields[1], fields[2]}
		}
	}
	return queue, nil
}

type watch struct {
	session *Session
	last    map[string]status
	over    []bool
	left    int
	ended   func(Ending)
	notice  func(string)
}

// update takes a task for ended once two answers in a row say so, as one that is being requeued can
// pass through a final state.
func (w *watch) update(queue map[string]status) {
	for _, a := range w.session.arrays {
		for i := range a.count {
			id := fmt.Sprintf("%s_%d", a.id, i)
			now, before := queue[id], w.last[id]
			switch {
			case w.over[a.first+i] || w.last == nil:
			case slices.Contains(finalStates, now.state) && slices.Contains(finalStates, before.state):
				w.over[a.first+i] = true
				w.left--
				w.ended(Ending{a.first + i, id, cmp.Or(now.state, before.state), filepath.Join(w.session.Dir, id+".log")})
			case now.state == "PENDING" && now == before && !slices.Contains(usualReasons, now.reason):
				w.notice(fmt.Sprintf("Slurm job %s is waiting: %s", a.id, now.reason))
			}
		}
	}
	w.last = queue
}
