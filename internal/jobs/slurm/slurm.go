// Package slurm submits job arrays to a Slurm cluster and follows them, through sbatch, squeue,
// scontrol and scancel. It needs no accounting database.
//
// No text reaches a shell or an #SBATCH line: the job script is a constant, and all else is an argument.
package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// ErrCluster is wrapped by errors of Slurm's commands.
var ErrCluster = errors.New("slurm")

// Session is the tasks of one piece of work. They are numbered from 0 in the order of submission.
type Session struct {
	Config
	run       runner
	arraySize int
	clusters  string   // those to choose from, and after the first submission the one that was chosen; "" is the local one
	arrays    []*array // those that have a task in the queue
	submitted int
}

// Config says what a session's tasks run.
type Config struct {
	// Name is the jobs' name, unless Options give another.
	Name string
	// Dir is an absolute path that the nodes see too, for the job script and the logs.
	Dir string
	// Command is run by every task, with one more argument that [TaskNumber] understands.
	Command []string
	// Options are further options of sbatch, which have passed [CheckOption].
	Options []string
	Limits
}

// Limits throttle a session. A limit of 0 is none.
type Limits struct {
	// MaxQueued is the most tasks that may be pending or running at once.
	MaxQueued int
	// MaxRunning is the most tasks that may be running at once.
	MaxRunning int
}

// Open asks the cluster for its limits.
func Open(ctx context.Context, config Config) (*Session, error) { return open(ctx, config, runCommand) }

func open(ctx context.Context, config Config, run runner) (*Session, error) {
	if strings.Contains(config.Dir, `\`) {
		return nil, fmt.Errorf(`%s: Slurm cannot write logs to a path with \ in it`, config.Dir)
	}
	s := &Session{Config: config, run: run, clusters: chosenClusters(config.Options)}
	var settings string // of all the clusters that sbatch may choose
	for cluster := range strings.SplitSeq(s.clusters, ",") {
		if strings.EqualFold(cluster, "all") { // scontrol can ask only one, so the local cluster stands for them
			cluster = ""
		}
		answer, err := run(ctx, "scontrol", append(clustersOption(cluster), "show", "config")...)
		if err != nil {
			return nil, err
		}
		settings += answer
	}
	if s.arraySize = arraySize(settings); s.arraySize == 0 {
		return nil, fmt.Errorf("%w: the cluster allows no job arrays (MaxArraySize is 0)", ErrCluster)
	}
	// A controller with MaxJobCount jobs takes no more from anyone, and it counts those that have just ended.
	s.MaxQueued = min(cmp.Or(s.MaxQueued, noLimit), max(lowest(jobCountLimit, settings, noLimit)/2, 1))
	return s, nil
}

const noLimit = 1 << 30

// chosenClusters returns the clusters that sbatch would submit to: those of an option, or else of the environment.
func chosenClusters(options []string) string {
	clusters := cmp.Or(os.Getenv("SLURM_CLUSTERS"), os.Getenv("SBATCH_CLUSTERS"))
	for _, option := range options {
		if name, value, _ := strings.Cut(option, "="); name == "--clusters" || name == "--cluster" {
			clusters = value
		}
	}
	return clusters
}

func clustersOption(clusters string) []string {
	if clusters == "" {
		return nil
	}
	return []string{"--clusters=" + clusters}
}

var (
	arrayLimit    = regexp.MustCompile(`(?i)\b(?:MaxArraySize|max_array_tasks)\s*=\s*(\d+)`)
	jobCountLimit = regexp.MustCompile(`\bMaxJobCount\s*=\s*(\d+)`)
)

// arraySize returns the most tasks that an array may have.
func arraySize(config string) int { return lowest(arrayLimit, config, 1001) } // Slurm's default

// lowest returns the lowest value that a configuration gives to a limit.
func lowest(limit *regexp.Regexp, config string, otherwise int) int {
	var values []int
	for _, match := range limit.FindAllStringSubmatch(config, -1) {
		value, _ := strconv.Atoi(match[1])
		values = append(values, value)
	}
	if len(values) == 0 {
		return otherwise
	}
	return slices.Min(values)
}

// Cancel ends all the session's tasks.
func (s *Session) Cancel(ctx context.Context) error {
	if len(s.arrays) == 0 {
		return nil
	}
	jobs := ids(s.arrays)
	slices.Reverse(jobs) // or the end of one would start those that depend on it
	args := append(clustersOption(s.clusters), jobs...)
	if _, err := s.run(context.WithoutCancel(ctx), "scancel", append([]string{"--quiet"}, args...)...); err != nil {
		return fmt.Errorf("%w; cancel the jobs with scancel %s", err, strings.Join(args, " "))
	}
	return nil
}

// array is a job array whose element i is task first+i.
type array struct {
	id           string
	first, count int
	last         []status // what squeue said last of each task; nil until it has been asked
	over         []bool
	left         int // the tasks that are not over
}

func newArray(id string, first, count int) *array {
	return &array{id: id, first: first, count: count, over: make([]bool, count), left: count}
}

func ids(arrays []*array) []string {
	all := make([]string, len(arrays))
	for i, a := range arrays {
		all[i] = a.id
	}
	return all
}

// queued returns how many of the session's tasks are pending or running.
func (s *Session) queued() (count int) {
	for _, a := range s.arrays {
		count += a.left
	}
	return count
}
