//go:build linux

package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// The cluster "capped" is not the default one, and takes three jobs from a user. One test has them all.
func TestSlurmOnAnotherClusterWithACap(t *testing.T) {
	c := onSlurm(t)
	c.env = []string{"SLURM_CONF=" + os.Getenv("METATRON_TEST_SLURM_CLUSTERS"), "SBATCH_CLUSTERS=capped"}
	tooMany := exec.Command("sbatch", "--array=0-3", "--wrap=true")
	tooMany.Env = append(os.Environ(), c.env...)
	if output, err := tooMany.CombinedOutput(); err == nil || !strings.Contains(string(output), "AssocMaxSubmitJobLimit") {
		t.Fatalf("four tasks are not too many: %s", output)
	}

	// Four shards, two frames and a merge.
	if summary := c.finish(c.submit("[[job]]\nshards = 4\n[[job]]\nname = 'spin'\nturntable = 2\n"), 0); summary.Rendered != 3 {
		t.Errorf("got %+v", summary)
	}
	c.equalsPlain("jobs.out/box.png")

	cmd := c.submit(endless)
	c.env = append(c.env, "SLURM_CLUSTERS=capped") // for our own squeue
	c.await("the task to run", func() bool { return len(c.tasks("RUNNING")) > 0 })
	c.must(cmd.Process.Signal(os.Interrupt))
	c.finish(cmd, 130)
	if left := c.tasks("PENDING,RUNNING"); len(left) > 0 {
		t.Errorf("still in the queue: %s", left)
	}
}

// Six tasks make two arrays, and the limit on running tasks must hold across them.
func TestSlurmThrottles(t *testing.T) {
	c := onSlurm(t)
	cmd := c.submit("[[job]]\nturntable = 6\nspp = 1", "--max-queued=5", "--max-running=1", "--sbatch=--hold")
	c.await("the first wave", func() bool { return len(c.tasks("PENDING")) >= 5 })
	if queued := c.tasks("all"); len(queued) != 5 {
		t.Errorf("the queue holds %s", queued)
	}
	c.await("every task to complete", func() bool {
		if running := c.tasks("RUNNING"); len(running) > 1 {
			t.Fatalf("these run at once: %s", running)
		}
		if held := c.run("squeue", "--noheader", "--format=%F|%r", "--name="+c.Name()); strings.Contains(held, "JobHeldUser") {
			_ = exec.Command("scontrol", "release", "jobname="+c.Name()).Run() // it fails for the tasks that have ended
		}
		return len(c.tasks("COMPLETED")) == 6
	})
	if summary := c.finish(cmd, 0); summary.Rendered != 6 {
		t.Errorf("got %+v", summary)
	}
}

func TestSlurmRefusingTheJobsIsASystemFailure(t *testing.T) {
	c := onSlurm(t)
	if summary := c.finish(c.submit("[[job]]", "--sbatch=--partition=absent"), 3); summary.Unfinished != 1 {
		t.Errorf("got %+v", summary)
	}
}
