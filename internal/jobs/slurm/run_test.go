package slurm

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// site stands in for a cluster, at sizes and over times that the real one of scripts/slurm.sh is too slow for.
// Each answer of squeue ends the oldest tasks.
type site struct {
	limit, others int       // the cap on a user's jobs, and how many of them are not the session's
	othersEnd     time.Time // when those end, if they do
	failAt        int       // the call of sbatch that fails for another reason
	queue         []string
	calls, most   int
}

func (c *site) run(_ context.Context, name string, args ...string) (string, error) {
	switch name {
	case "sbatch":
		last, _ := strings.CutPrefix(args[slices.Index(args, "--parsable")+1], "--array=0-")
		count, _ := strconv.Atoi(last)
		if c.calls++; c.calls == c.failAt {
			return "", fmt.Errorf("%w: sbatch: error: invalid partition", ErrCluster)
		}
		if !c.othersEnd.IsZero() && time.Now().After(c.othersEnd) {
			c.others = 0
		}
		if c.others+len(c.queue)+count+1 > c.limit {
			return "", fmt.Errorf("%w: sbatch: error: QOSMaxSubmitJobPerUserLimit", ErrCluster)
		}
		for i := range count + 1 {
			c.queue = append(c.queue, fmt.Sprintf("%d_%d|PENDING|Priority\n", c.calls, i))
		}
		c.most = max(c.most, len(c.queue))
		return fmt.Sprintln(c.calls), nil
	case "squeue":
		c.queue = c.queue[min(len(c.queue), 50):]
		return strings.Join(c.queue, ""), nil
	}
	return "MaxArraySize = 1001\nMaxJobCount = 3000\n", nil
}

// runOn runs so many tasks, and returns the numbers of those that ended.
func runOn(t *testing.T, c *site, limits Limits, tasks int) (ended []int, err error) {
	s, err := open(t.Context(), Config{Dir: t.TempDir(), Limits: limits}, c.run)
	if err != nil {
		t.Fatal(err)
	}
	err = s.Run(t.Context(), []Group{{}, {Count: tasks}, {}}, func(e Ending) { ended = append(ended, e.Task) }, func(string) {})
	return ended, err
}

func TestTasksGoInWavesUnderACap(t *testing.T) {
	for name, c := range map[string]struct {
		site        site
		limits      Limits
		tasks, most int
	}{
		"the site's":               {site{limit: 1000}, Limits{}, 1200, 1000},
		"shared with other jobs":   {site{limit: 1000, others: 700}, Limits{}, 1200, 300},
		"the user's":               {site{limit: 1000}, Limits{MaxQueued: 400}, 1200, 400},
		"half of the controller's": {site{limit: 5000}, Limits{}, 2000, 1500},
		"of one":                   {site{limit: 1}, Limits{}, 5, 1},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				ended, err := runOn(t, &c.site, c.limits, c.tasks)
				slices.Sort(ended)
				if err != nil || len(ended) != c.tasks || len(slices.Compact(ended)) != c.tasks || ended[c.tasks-1] != c.tasks-1 {
					t.Fatalf("%d tasks ended, or some twice; the error is %v", len(ended), err)
				}
				if c.site.most > c.most || c.site.most < c.most*2/3 || c.site.calls > 60 {
					t.Errorf("at most %d tasks were queued, where %d may be; sbatch ran %d times", c.site.most, c.most, c.site.calls)
				}
			})
		})
	}
}

func TestAFullQueueIsWaitedForButNotForEver(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		start := time.Now()
		if _, err := runOn(t, &site{limit: 10, others: 10}, Limits{}, 3); !isFull(err) || time.Since(start) < patience {
			t.Errorf("got %v after %v", err, time.Since(start))
		}

		c := &site{limit: 10, others: 10, othersEnd: time.Now().Add(patience / 2)}
		if ended, err := runOn(t, c, Limits{}, 3); err != nil || len(ended) != 3 {
			t.Errorf("%d tasks ended; the error is %v", len(ended), err)
		}
	})
}

func TestAFailedWaveLetsTheQueuedTasksEnd(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ended, err := runOn(t, &site{limit: 1000, failAt: 2}, Limits{MaxQueued: 400}, 1200)
		if !errors.Is(err, ErrCluster) || len(ended) != 400 {
			t.Errorf("%d tasks ended; the error is %v", len(ended), err)
		}
	})
}
