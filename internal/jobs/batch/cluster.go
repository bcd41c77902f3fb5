package batch

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/jobs/slurm"
)

// Cluster says how to run a batch on Slurm.
type Cluster struct {
	// Command calls [RunTask] on a node. It gets the manifest's path, then the argument of [slurm.TaskNumber].
	Command []string
	// Options are passed on to sbatch.
	Options []string
	slurm.Limits
}

// reportDelay is how long a network file system may take to show what a node has written.
const reportDelay = time.Minute

// Submit is like [Batch.Run], but has a Slurm cluster render the jobs and their shards. It waits for
// them, and cancels them when ctx ends.
func (b *Batch) Submit(ctx context.Context, cluster Cluster, observer Observer) (*Summary, error) {
	for _, option := range cluster.Options {
		if err := slurm.CheckOption(option); err != nil {
			return nil, err
		}
	}
	return b.conduct(ctx, observer, func(r *run, due []int) error {
		s := &submission{run: r, due: due, root: absolute(filepath.Join(b.home, ".metatron-slurm"))}
		defer s.tidy()
		if err := s.open(ctx, cluster); err != nil {
			return err
		}
		err := s.submitAndFollow(ctx)
		if err != nil {
			if err := s.session.Cancel(ctx); err != nil {
				observer.Notice(err.Error())
			}
		}
		return err
	})
}

// submission is a batch on a cluster.
type submission struct {
	*run
	due      []int  // for each job of the manifest, its place in the batch
	root     string // holds a folder for each submission, and the parts of unfinished jobs
	folder   string // holds the manifest, the logs and the reports
	manifest manifest
	session  *slurm.Session
	ended    int
}

func (s *submission) manifestPath() string { return filepath.Join(s.folder, "manifest.json") }

func (s *submission) open(ctx context.Context, cluster Cluster) (err error) {
	s.folder = filepath.Join(s.root, "run-"+strings.ToLower(rand.Text()[:10]))
	s.session, err = slurm.Open(ctx, slurm.Config{
		Name: "metatron", Dir: s.folder, Command: append(slices.Clip(cluster.Command), s.manifestPath()),
		Options: cluster.Options, Limits: cluster.Limits,
	})
	if err != nil {
		return err
	}
	s.manifest = manifest{Version: manifestVersion, Release: release(), WorkDir: absolute("."), Home: absolute(s.home)}
	for _, i := range s.due {
		j := &s.jobs[i]
		remote := remoteJob{Name: j.name, Scene: j.shot.Scene, Settings: j.settings, Frame: j.shot.Frame, Shards: j.shards}
		remote.Parts = filepath.Join(s.root, "parts-"+s.auditor.recipe(j)[:20])
		if !utf8.ValidString(fmt.Sprint(remote, s.manifest.WorkDir)) {
			return fmt.Errorf("%q: a Slurm job's paths must be UTF-8", j.shot.Scene)
		}
		if s.Force {
			if err := os.RemoveAll(remote.Parts); err != nil {
				return err
			}
		}
		s.manifest.Jobs = append(s.manifest.Jobs, remote)
	}
	return files.Check(s.manifestPath())
}

func (s *submission) submitAndFollow(ctx context.Context) error {
	shards, wholes, merges := s.manifest.addTasks()
	if err := writeJSON(s.manifestPath(), s.manifest); err != nil {
		return err
	}
	// The merges wait for the shards to end, not to succeed, so that one bad job holds up no other.
	groups := []slurm.Group{{Count: shards}, {Count: wholes}, {Count: merges, After: shards}}
	return s.session.Run(ctx, groups, func(e slurm.Ending) { s.taskEnded(ctx, e) }, s.observer.Notice)
}

// taskEnded settles a job at its first failure, or at the end of its last task.
func (s *submission) taskEnded(ctx context.Context, e slurm.Ending) {
	s.ended++
	s.observer.Progress(float64(s.ended) / float64(len(s.manifest.Tasks)))
	t := s.manifest.Tasks[e.Task]
	if s.summary.Jobs[s.due[t.Job]].Status != Unfinished {
		return
	}
	report, remote := s.reportOf(ctx, e), &s.manifest.Jobs[t.Job]
	for _, warning := range report.Warnings {
		s.observer.Notice("warning: " + warning)
	}
	switch {
	case report.Error != "" && ctx.Err() != nil:
	case report.Error != "":
		if t.Kind == shardTask {
			report.Error = fmt.Sprintf("shard %d/%d: %s", t.Shard, remote.Shards, report.Error)
		}
		if _, err := os.Stat(e.Log); err == nil {
			report.Log = e.Log
		}
		s.finish(s.due[t.Job], report)
	case t.Kind != shardTask:
		s.finish(s.due[t.Job], report)
		_ = os.RemoveAll(remote.Parts) // what is left costs only space
	}
}

// reportOf returns what a task said or, if it could say nothing, what Slurm knows.
func (s *submission) reportOf(ctx context.Context, e slurm.Ending) (r report) {
	for deadline := time.Now().Add(reportDelay); readJSON(reportPath(s.folder, e.Task), &r) != nil; time.Sleep(time.Second) {
		if e.State != "COMPLETED" || ctx.Err() != nil || time.Now().After(deadline) {
			return failure(fmt.Errorf("task %s ended without a result (%s)%s", e.ID, cmp.Or(e.State, "gone from the queue"), lastWords(e.Log)))
		}
	}
	return r
}

// lastWords returns the end of a log, as a clause.
func lastWords(log string) string {
	text, err := os.ReadFile(log)
	if err != nil {
		return "; it left no log, so it never started or its node does not see this folder"
	}
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	return fmt.Sprintf("; its log ends: %.300s", lines[len(lines)-1])
}

// tidy keeps the logs only if something went wrong, and parts only of jobs that are not done.
func (s *submission) tidy() {
	if !slices.ContainsFunc(s.due, func(job int) bool { return s.summary.Jobs[job].Status != Rendered }) {
		_ = os.RemoveAll(s.folder)
	}
	_ = os.Remove(s.root) // if it is empty
}
