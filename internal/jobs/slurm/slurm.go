// Package slurm submits job arrays to a Slurm cluster and follows them, through sbatch, squeue,
// scontrol and scancel. It needs no accounting database.
//
// No text reaches a shell or an #SBATCH line: the job script is a constant, and all else is an argument.
package slurm

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// ErrCluster is wrapped by errors of Slurm's commands.
var ErrCluster = errors.New("slurm")

const commandTimeout = 2 * time.Minute

// Session is the tasks of one piece of work. They are numbered from 0 in the order of submission.
type Session struct {
	Config
	arraySize int
	arrays    []array
	tasks     int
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
}

// array is a job array whose element i is task first+i.
type array struct {
	id           string
	first, count int
}

// Open asks the cluster for its limits.
func Open(ctx context.Context, config Config) (*Session, error) {
	if strings.Contains(config.Dir, `\`) {
		return nil, fmt.Errorf(`%s: Slurm cannot write logs to a path with \ in it`, config.Dir)
	}
	settings, err := run(ctx, "scontrol", "show", "config")
	if err != nil {
		return nil, err
	}
	s := &Session{Config: config, arraySize: arraySize(settings)}
	if s.arraySize == 0 {
		return nil, fmt.Errorf("%w: the cluster allows no job arrays (MaxArraySize is 0)", ErrCluster)
	}
	return s, nil
}

var arrayLimit = regexp.MustCompile(`(?i)\b(?:MaxArraySize|max_array_tasks)\s*=\s*(\d+)`)

// arraySize returns the most tasks that an array may have.
func arraySize(config string) int {
	var limits []int
	for _, match := range arrayLimit.FindAllStringSubmatch(config, -1) {
		limit, _ := strconv.Atoi(match[1])
		limits = append(limits, limit)
	}
	if len(limits) == 0 {
		return 1001 // Slurm's default
	}
	return slices.Min(limits)
}

// Cancel ends all the session's tasks.
func (s *Session) Cancel(ctx context.Context) error {
	if len(s.arrays) == 0 {
		return nil
	}
	jobs := s.Jobs()
	slices.Reverse(jobs) // or the end of one would start those that depend on it
	if _, err := run(context.WithoutCancel(ctx), "scancel", append([]string{"--quiet"}, jobs...)...); err != nil {
		return fmt.Errorf("%w; cancel the jobs with scancel %s", err, strings.Join(jobs, " "))
	}
	return nil
}

// Jobs returns the IDs of the arrays.
func (s *Session) Jobs() []string { return ids(s.arrays) }

func ids(arrays []array) []string {
	all := make([]string, len(arrays))
	for i, a := range arrays {
		all[i] = a.id
	}
	return all
}

// run returns the output of one of Slurm's commands.
func run(ctx context.Context, name string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, commandTimeout)
	defer cancel()
	var complaint bytes.Buffer
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Env, cmd.Stderr, cmd.WaitDelay = slices.DeleteFunc(os.Environ(), misleads), &complaint, time.Second
	shield(cmd)
	output, err := cmd.Output()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("%w: %s is not on the PATH; run this on a login node of the cluster", ErrCluster, name)
	case err != nil:
		return "", fmt.Errorf("%w: %s", ErrCluster, cmp.Or(strings.TrimSpace(complaint.String()), name+": "+err.Error()))
	}
	return string(output), nil
}

// misleads reports whether an environment variable would hide jobs from us, or make sbatch block.
func misleads(variable string) bool {
	return strings.HasPrefix(variable, "SQUEUE_") || strings.HasPrefix(variable, "SCANCEL_") || strings.HasPrefix(variable, "SBATCH_WAIT=")
}
