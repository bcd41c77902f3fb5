//go:build linux

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	"github.com/metatron-render/metatron/internal/jobs/batch"
	"github.com/metatron-render/metatron/internal/tools/testenv"
)

// awkward is a name that a shell, an #SBATCH line or a pattern for a log's name would not leave alone.
const awkward = "it's 5%j \"$(touch x)\";\n#SBATCH --bad"

// cluster is a project that renders on Slurm, under a job name of its own.
type cluster struct {
	*testing.T
	dir string
	env []string // for every command
}

func onSlurm(t *testing.T) cluster {
	testenv.Slurm(t)
	t.Parallel()
	c := cluster{T: t, dir: filepath.Join(t.TempDir(), awkward)}
	c.must(os.Mkdir(c.dir, 0o777))
	b := g.New()
	b.Place(g.Cube(), b.Material(g.Plastic(0.8, 0.2, 0.1, 0.4)))
	c.must(b.Save(filepath.Join(c.dir, "box.glb")))
	t.Cleanup(func() { c.run("scancel", "--name="+t.Name()) })
	return c
}

func (c cluster) must(err error) {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
}

func (c cluster) run(program string, args ...string) string {
	c.Helper()
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env, cmd.Stderr = c.dir, append(os.Environ(), c.env...), c.Output()
	output, err := cmd.Output()
	c.must(err)
	return strings.TrimSpace(string(output))
}

func (c cluster) read(name string) []byte {
	c.Helper()
	data, err := os.ReadFile(filepath.Join(c.dir, name))
	c.must(err)
	return data
}

func (c cluster) submit(jobs string, flags ...string) *exec.Cmd {
	c.must(os.WriteFile(filepath.Join(c.dir, "jobs.toml"), []byte("[defaults]\nscene = 'box.glb'\nsize = '40x24'\ndevice = 'cpu'\n"+jobs), 0o666))
	cmd := exec.CommandContext(c.Context(), "metatron", "batch", "jobs.toml", "--slurm", "--sbatch=--job-name="+c.Name(), "--sbatch=--comment=$(touch x) 'y")
	cmd.Args, cmd.Env = append(cmd.Args, flags...), append(os.Environ(), c.env...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = c.dir, c.Output(), c.Output()
	c.must(cmd.Start())
	return cmd
}

func (c cluster) finish(cmd *exec.Cmd, code int) (summary batch.Summary) {
	c.Helper()
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != code {
		c.Fatalf("got %v, want exit code %d", err, code)
	}
	c.must(json.Unmarshal(c.read("jobs.out/summary.json"), &summary))
	return summary
}

func (c cluster) await(what string, done func() bool) {
	c.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !done(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			c.Fatalf("gave up waiting for %s", what)
		}
	}
}

// find returns the files of the batch's own folder that match a pattern.
func (c cluster) find(pattern string) []string {
	files, err := filepath.Glob(filepath.Join(c.dir, "jobs.out", ".metatron-slurm", pattern))
	c.must(err)
	return files
}

// tasks returns the IDs of the project's tasks that are in some states.
func (c cluster) tasks(states string) []string {
	return taskID.FindAllString(c.run("squeue", "--noheader", "--array", "--format=%F_%K", "--states="+states, "--name="+c.Name()), -1)
}

var taskID = regexp.MustCompile(`\d+_\d+`)

func (c cluster) equalsPlain(name string, flags ...string) {
	c.Helper()
	plain := "plain" + filepath.Ext(name)
	c.run("metatron", append([]string{"render", "box.glb", "--size", "40x24", "--device", "cpu", "-o", plain}, flags...)...)
	if !bytes.Equal(c.read(name), c.read(plain)) {
		c.Errorf("%q differs from the plain render", name)
	}
}

// The cluster's arrays hold four tasks, so the seven shards need two.
func TestSlurmGivesThePlainRenderAndReportsABadScene(t *testing.T) {
	c := onSlurm(t)
	c.must(os.WriteFile(filepath.Join(c.dir, "torn.glb"), []byte("glTF"), 0o666))
	jobs := fmt.Sprintf("[[job]]\nshards = 5\naov = 'variance'\nhalf = true\noutput = %q\n[[job]]\nname = 'spin'\nturntable = 2\n", awkward+".exr")

	summary := c.finish(c.submit("[[job]]\nscene = 'torn.glb'\nshards = 2\n"+jobs), 1)
	torn := summary.Jobs[0]
	if log, _ := os.ReadFile(torn.Log); summary.Rendered != 3 || !strings.Contains(torn.Error, "/2: torn.glb: ") || !bytes.Contains(log, []byte("torn.glb: ")) {
		t.Fatalf("got %+v, and the log %q", summary, log)
	}
	if paths := summary.Jobs[1].Stats.Paths; paths != 40*24*64 {
		t.Errorf("the shards traced %d paths", paths)
	}
	c.equalsPlain(awkward+".exr", "--aov", "variance", "--half")
	c.run("metatron", "render", "box.glb", "--size", "40x24", "--device", "cpu", "--turntable", "2", "-o", "spin#.png")
	if !bytes.Equal(c.read("jobs.out/spin_0001.png"), c.read("spin1.png")) {
		t.Error("frame 1 differs from the plain render")
	}
	if _, err := os.Stat(filepath.Join(c.dir, "x")); err == nil {
		t.Error("a name was run as a command")
	}
	if again := c.finish(c.submit(jobs), 0); again.Skipped != 3 {
		t.Errorf("the second run skipped %d jobs", again.Skipped)
	}
}

func TestSlurmResumesARequeuedShard(t *testing.T) {
	c := onSlurm(t)
	cmd := c.submit("[[job]]\nshards = 2\nspp = 3072\nthreads = 1\ncheckpoint-interval = 0.01")
	c.await("a checkpoint", func() bool { return len(c.find("parts-*/0of2.checkpoint")) > 0 })
	log := c.find("run-*/*_0.log")[0]
	c.run("scontrol", "requeue", strings.TrimSuffix(filepath.Base(log), ".log"))
	held, err := os.Open(log) // the batch removes it when all is well
	c.must(err)
	defer func() { c.must(held.Close()) }()

	c.finish(cmd, 0)
	text, err := io.ReadAll(held)
	c.must(err)
	if _, after, _ := strings.Cut(string(text), "interrupted"); !strings.Contains(after, "resuming from") || strings.Contains(after, "afresh") {
		t.Errorf("the task was not stopped and resumed: %s", text)
	}
	c.equalsPlain("jobs.out/box.png", "--spp", "3072")
	if left := c.find("*"); len(left) > 0 {
		t.Errorf("left behind: %q", left)
	}
}

const endless = "[[job]]\nspp = 16000000\nthreads = 1\ncheckpoint-interval = 0.01\n"

func TestSlurmJobsAreCancelledByAnInterrupt(t *testing.T) {
	c := onSlurm(t)
	cmd := c.submit(endless + "shards = 2")
	c.await("a shard to run and the merge to wait", func() bool { return len(c.tasks("RUNNING")) > 0 && len(c.tasks("all")) == 3 })
	c.must(cmd.Process.Signal(os.Interrupt))
	if summary := c.finish(cmd, 130); summary.Unfinished != 1 {
		t.Errorf("got %+v", summary)
	}
	if left := c.tasks("PENDING,RUNNING"); len(left) > 0 {
		t.Errorf("still in the queue: %s", left)
	}
}

func TestSlurmEndingATaskFailsItsJob(t *testing.T) {
	c := onSlurm(t)
	cmd := c.submit(endless)
	c.await("a checkpoint", func() bool { return len(c.find("parts-*/*.checkpoint")) > 0 })
	c.run("scancel", c.tasks("RUNNING")...)
	if job := c.finish(cmd, 1).Jobs[0]; !strings.Contains(job.Error, "(CANCELLED)") || job.Log == "" {
		t.Errorf("got %+v", job)
	}
}
