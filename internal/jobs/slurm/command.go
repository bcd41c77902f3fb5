package slurm

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// commandTimeout outlasts the two minutes for which sbatch retries when the controller's queue is full.
const commandTimeout = 4 * time.Minute

// runner returns the output of one of Slurm's commands.
type runner func(ctx context.Context, name string, args ...string) (string, error)

func runCommand(ctx context.Context, name string, args ...string) (string, error) {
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

// misleads reports whether an environment variable would hide jobs from us, or make sbatch block. A session
// names its cluster in an argument, and scontrol would refuse a list of them in SLURM_CLUSTERS.
func misleads(variable string) bool {
	return slices.ContainsFunc([]string{"SQUEUE_", "SCANCEL_", "SBATCH_WAIT=", "SLURM_CLUSTERS="}, func(prefix string) bool {
		return strings.HasPrefix(variable, prefix)
	})
}
