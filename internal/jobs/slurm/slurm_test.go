package slurm

import (
	"testing"

	"github.com/google/go-cmp/cmp"
)

// The tests against a real cluster are those of the command, which scripts/slurm.sh runs.

func TestArraysKeepToTheLowerOfTheTwoLimits(t *testing.T) {
	for config, want := range map[string]int{
		"MaxArraySize            = 40001\n":                                             40001,
		"MaxArraySize = 40001\nSchedulerParameters = bf_continue,max_array_tasks=500\n": 500,
		"MaxArraySize = 0\n": 0,
		"":                   1001,
	} {
		if got := arraySize(config); got != want {
			t.Errorf("%q: got %d, want %d", config, got, want)
		}
	}
}

func TestOptionsThatWouldLoseTheJobsAreRefused(t *testing.T) {
	for option, allowed := range map[string]bool{
		"--partition=gpu": true, "--exclusive": true, "--clusters=a,b": true, "--comment=a; $(b)": true, "--wait-all-nodes=1": true,
		"--wrap=ls": false, "--arr=1-9": false, "--output=x": false, "-p": false, "evil.sh": false, "--time 5": false, "--": false,
	} {
		if err := CheckOption(option); (err == nil) != allowed {
			t.Errorf("%q: got %v", option, err)
		}
	}
}

func TestATaskEndsOnceAndNotWhileItIsRequeued(t *testing.T) {
	var got []string
	s := &Session{arrays: []*array{newArray("7", 0, 2), newArray("9", 2, 1)}}
	ended := func(e Ending) { got = append(got, e.ID+" "+e.State) }
	notice := func(message string) { got = append(got, message) }
	held := status{"PENDING", "JobHeldAdmin"}
	for _, queue := range []map[string]status{
		{"7_0": {state: "PREEMPTED"}, "7_1": {state: "TIMEOUT"}, "9_0": held},
		{"7_0": {state: "PENDING"}, "9_0": held},
		{"7_0": {state: "COMPLETED"}},
		{"7_0": {state: "COMPLETED"}},
		{},
	} {
		s.update(queue, ended, notice)
	}
	if diff := cmp.Diff([]string{"7_1 TIMEOUT", "Slurm job 9 is waiting: JobHeldAdmin", "7_0 COMPLETED", "9_0 "}, got); diff != "" || s.queued() != 0 {
		t.Errorf("%d tasks are left\n%s", s.queued(), diff)
	}
}
