package slurm

import (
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
var reserved = []string{"array", "clusters", "error", "help", "output", "quiet", "test-only", "usage", "version", "wait", "wrap"}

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

// Submit adds so many tasks, in as many arrays as the cluster needs. They start once the session's
// first after tasks have ended, well or not.
func (s *Session) Submit(ctx context.Context, count, after int) error {
	file := filepath.Join(s.Dir, "task.sh")
	if err := os.WriteFile(file, []byte(script), 0o666); err != nil {
		return err
	}
	earlier := slices.DeleteFunc(slices.Clone(s.arrays), func(a array) bool { return a.first >= after })
	for count > 0 {
		if err := ctx.Err(); err != nil {
			return err
		}
		a := array{first: s.tasks, count: min(count, s.arraySize)}
		args := slices.Concat([]string{"--job-name=" + s.Name, "--requeue"}, s.Options, []string{
			"--parsable", fmt.Sprintf("--array=0-%d", a.count-1), "--open-mode=append",
			"--output=" + filepath.Join(strings.ReplaceAll(s.Dir, "%", "%%"), "%A_%a.log"),
		})
		if len(earlier) > 0 {
			args = append(args, "--dependency=afterany:"+strings.Join(ids(earlier), ":"))
		}
		answer, err := run(context.WithoutCancel(ctx), "sbatch", slices.Concat(args, []string{file}, s.Command, []string{strconv.Itoa(a.first)})...)
		if err != nil {
			return err
		}
		match := jobID.FindStringSubmatch(answer)
		if match == nil {
			return fmt.Errorf("%w: sbatch answered %q, not a job's ID", ErrCluster, answer)
		}
		a.id = match[1]
		s.arrays, s.tasks, count = append(s.arrays, a), s.tasks+a.count, count-a.count
	}
	return nil
}

// jobID finds the answer of sbatch --parsable among whatever a site's wrapper prints.
var jobID = regexp.MustCompile(`(?m)^(\d+)(?:;.*)?$`)

// TaskNumber tells a running task which one it is, from the last argument of its command.
func TaskNumber(argument string) (int, error) {
	first, badFirst := strconv.Atoi(argument)
	index, badIndex := strconv.Atoi(os.Getenv("SLURM_ARRAY_TASK_ID"))
	if badFirst != nil || badIndex != nil {
		return 0, errors.New("this is not a task of a Slurm job array")
	}
	return first + index, nil
}
