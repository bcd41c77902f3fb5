package slurm

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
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
	usualReasons = []string{"", "None", "BeginTime", "Cleaning", "Dependency", "JobArrayTaskLimit", "Priority", "Resources"}
)

// status is a line of squeue.
type status struct{ state, reason string }

// queue returns the status of each task that Slurm remembers, by its ID.
func (s *Session) queue(ctx context.Context) (map[string]status, error) {
	if len(s.arrays) == 0 {
		return nil, nil
	}
	lines, err := s.run(ctx, "squeue", append(clustersOption(s.clusters),
		"--noheader", "--all", "--array", "--states=all", "--format=%F_%K|%T|%r", "--jobs="+strings.Join(ids(s.arrays), ","))...)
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

// update takes a task for ended once two answers in a row say so, as one that is being requeued can
// pass through a final state.
func (s *Session) update(queue map[string]status, ended func(Ending), notice func(string)) {
	for _, a := range s.arrays {
		statuses := make([]status, a.count)
		for i := range statuses {
			id := fmt.Sprintf("%s_%d", a.id, i)
			if statuses[i] = queue[id]; a.over[i] || a.last == nil {
				continue
			}
			switch now, before := statuses[i], a.last[i]; {
			case slices.Contains(finalStates, now.state) && slices.Contains(finalStates, before.state):
				a.over[i] = true
				a.left--
				ended(Ending{a.first + i, id, cmp.Or(now.state, before.state), filepath.Join(s.Dir, id+".log")})
			case now.state == "PENDING" && now == before && !slices.Contains(usualReasons, now.reason):
				notice(fmt.Sprintf("Slurm job %s is waiting: %s", a.id, now.reason))
			}
		}
		a.last = statuses
	}
	s.arrays = slices.DeleteFunc(s.arrays, func(a *array) bool { return a.left == 0 })
}
