package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// script replaces itself with its arguments, so that Slurm's SIGTERM reaches the command.
const script = "#!/bin/sh\nexec \"$@\"\n"

// reserved are the options of sbatch that would keep a session from running or finding its tasks.
var reserved = []string{"array", "error", "help", "output", "quiet", "test-only", "usage", "version", "wait", "wrap"}

var longOption = regexp.MustCompile(`^--([a-z][a-z0-9-]*)(=|$)`)

// CheckOption reports whether an option can be passed on to sbatch.
func CheckOption(option string) error {
	match := longOption.FindStringSubmatch(option)
	if match == nil {
		return fmt.Errorf("sbatch option %q: want one long option, such as --partition=gpu", option)
	}
	for _, name := range reserved {
		if strings.HasPrefix(name, match[1]) { // sbatch takes abbreviations
			return fmt.Errorf("sbatch option %q: --%s would keep the jobs from being followed", option, name)
		}
	}
	return nil
}

func (s *Session) scriptPath() string { return filepath.Join(s.Dir, "task.sh") }

func (s *Session) writeScript() error { return os.WriteFile(s.scriptPath(), []byte(script), 0o666) }

// submitArray adds so many tasks as one array. They start once the session's first after tasks have ended.
func (s *Session) submitArray(ctx context.Context, count, after int) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	indices := fmt.Sprintf("0-%d", count-1)
	if s.MaxRunning > 0 && s.MaxRunning < s.MaxQueued {
		// Slurm throttles each array on its own, so they must also run one after another.
		indices, after = fmt.Sprintf("%s%%%d", indices, s.MaxRunning), s.submitted
	}
	args := slices.Concat([]string{"--job-name=" + s.Name, "--requeue"}, s.Options, clustersOption(s.clusters), []string{
		"--parsable", "--array=" + indices, "--open-mode=append",
		"--output=" + filepath.Join(strings.ReplaceAll(s.Dir, "%", "%%"), "%A_%a.log"),
	})
	if earlier := slices.DeleteFunc(slices.Clone(s.arrays), func(a *array) bool { return a.first >= after }); len(earlier) > 0 {
		args = append(args, "--dependency=afterany:"+strings.Join(ids(earlier), ":"))
	}
	args = slices.Concat(args, []string{s.scriptPath()}, s.Command, []string{strconv.Itoa(s.submitted)})
	answer, err := s.run(context.WithoutCancel(ctx), "sbatch", args...)
	if err != nil {
		return err
	}
	match := jobID.FindStringSubmatch(answer)
	if match == nil {
		return fmt.Errorf("%w: sbatch answered %q, not a job's ID", ErrCluster, answer)
	}
	// A job's ID means nothing on another cluster, so all later arrays go where this one went.
	s.clusters = cmp.Or(match[2], s.clusters)
	s.arrays, s.submitted = append(s.arrays, newArray(match[1], s.submitted, count)), s.submitted+count
	return nil
}

// jobID finds the answer of sbatch --parsable, "ID" or "ID;CLUSTER", among whatever a site's wrapper prints.
var jobID = regexp.MustCompile(`(?m)^(\d+)(?:;(.*))?$`)

// fullQueue matches the limits on submitted jobs, such as AssocMaxSubmitJobLimit, QOSMaxSubmitJobPerUserLimit and
// QOSGrpSubmitJobsLimit, and the answers of a controller that holds MaxJobCount jobs.
var fullQueue = regexp.MustCompile(`(?:Max|Grp)SubmitJob|temporarily unable to accept job|job queue full`)

// isFull reports whether sbatch has refused an array because the queue has no room for it.
func isFull(err error) bool { return err != nil && fullQueue.MatchString(err.Error()) }

// TaskNumber tells a running task which one it is, from the last argument of its command.
func TaskNumber(argument string) (int, error) {
	first, badFirst := strconv.Atoi(argument)
	index, badIndex := strconv.Atoi(os.Getenv("SLURM_ARRAY_TASK_ID"))
	if badFirst != nil || badIndex != nil {
		return 0, errors.New("this is not a task of a Slurm job array")
	}
	return first + index, nil
}
