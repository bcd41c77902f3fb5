package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/metatron-render/metatron/internal/jobs/batch"
	"github.com/metatron-render/metatron/internal/jobs/request"
	"github.com/metatron-render/metatron/internal/jobs/slurm"
)

// taskCommand is what Slurm runs on a node.
const taskCommand = "batch-task"

func newBatch() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "batch JOBS.toml | SCENE... --out-dir DIR",
		Short: "Render many images, here or on Slurm, and skip those that are up to date",
		Long: "Render many images, here or on Slurm, and skip those that are up to date.\n\n" +
			"The flags of render apply to every job, and replace those of a job file. --camera and --variant\n" +
			"may be repeated, or be \"all\". Outputs can hold {job}, {name}, {scene}, {camera} and {variant}.",
		Example: "  metatron batch models/*.glb --out-dir renders --size 512x512 --contact-sheet sheet.png\n" +
			"  metatron batch car.glb --out-dir renders --camera all --variant all -o '{variant}/{camera}.exr'\n" +
			"  metatron batch jobs.toml --slurm --shards 8 --sbatch=--partition=gpu",
	}
	var options batch.Options
	var cluster batch.Cluster
	var onSlurm, dryRun bool
	flags := cmd.Flags()
	flags.StringVar(&options.OutDir, "out-dir", "", "put the outputs under `DIR` (default: JOBS.out for JOBS.toml)")
	flags.BoolVar(&options.Force, "force", false, "render even what is up to date")
	flags.BoolVar(&dryRun, "dry-run", false, "list what would be rendered, and write nothing")
	flags.StringVar(&options.Summary, "summary", "", "write the JSON summary to this `FILE` (default: summary.json in --out-dir)")
	flags.StringVar(&options.Sheet, "contact-sheet", "", "draw all the images, with labels, in this .png `FILE`")
	flags.BoolVar(&onSlurm, "slurm", false, "submit the jobs to Slurm, and wait for them")
	flags.IntVar(&options.Shards, "shards", 0, "on Slurm, split each image among `N` tasks (default: the job's, or 1)")
	flags.StringArrayVar(&cluster.Options, "sbatch", nil, "pass an `OPTION` such as --time=30 to sbatch; may be repeated")
	flags.IntVar(&cluster.MaxQueued, "max-queued", 0, "on Slurm, keep at most `N` tasks pending or running (default: what the cluster accepts)")
	flags.IntVar(&cluster.MaxRunning, "max-running", 0, "on Slurm, run at most `N` tasks at once (default: no limit)")
	settings := request.Record(flags)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		for _, flag := range []string{"sbatch", "max-queued", "max-running"} {
			if flags.Changed(flag) && !onSlurm {
				return fmt.Errorf("--%s needs --slurm", flag)
			}
		}
		if cluster.MaxQueued < 0 || cluster.MaxRunning < 0 {
			return errors.New("--max-queued and --max-running cannot be negative")
		}
		options.Settings = *settings
		b, err := batch.Plan(args, options)
		if err != nil {
			return err
		}
		view := newBatchView(cmd)
		if dryRun {
			return view.dryRun(cmd.Context(), b)
		}
		if !onSlurm {
			return view.conclude(b.Run(view.progress.watchCompiler(cmd.Context()), view))
		}
		program, err := os.Executable()
		if err != nil {
			return err
		}
		cluster.Command = []string{program, taskCommand}
		return view.conclude(b.Submit(cmd.Context(), cluster, view))
	}
	return cmd
}

func newBatchTask() *cobra.Command {
	return &cobra.Command{
		Use:    taskCommand + " MANIFEST FIRST",
		Hidden: true,
		Args:   cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			number, err := slurm.TaskNumber(args[1])
			if err != nil {
				return err
			}
			return batch.RunTask(cmd.Context(), args[0], number, newBatchView(cmd))
		},
	}
}

// batchView shows a line for each job that was rendered or failed, above the progress of them all.
type batchView struct {
	progress *progress
	out      io.Writer
}

func newBatchView(cmd *cobra.Command) batchView {
	return batchView{newProgress(cmd.ErrOrStderr()), cmd.OutOrStdout()}
}

func (v batchView) Progress(done float64) { v.progress.update(done) }
func (v batchView) Notice(line string)    { v.progress.once(line) }

func (v batchView) Settled(r batch.Result) {
	switch r.Status {
	case batch.Rendered:
		v.print(fmt.Sprintf("rendered %s: %s", r.Name, strings.Join(r.Outputs, ", ")))
	case batch.Failed:
		line := r.Error
		if !strings.Contains(line, r.Scene) {
			line = r.Scene + ": " + line
		}
		if r.Log != "" {
			line += "; see " + r.Log
		}
		v.print(fmt.Sprintf("FAILED %s: %s", r.Name, line))
	}
}

func (v batchView) print(line string) {
	v.progress.mu.Lock()
	defer v.progress.mu.Unlock()
	v.progress.close()
	_, _ = fmt.Fprintln(v.out, plain(line)) // the summary holds it too
}

func (v batchView) conclude(s *batch.Summary, err error) error {
	if s == nil {
		return err
	}
	line := fmt.Sprintf("%d rendered, %d up to date, %d failed", s.Rendered, s.Skipped, s.Failed)
	if s.Unfinished > 0 {
		line += fmt.Sprintf(", %d unfinished", s.Unfinished)
	}
	v.print(line)
	if err == nil && s.Failed > 0 {
		return errFailed
	}
	return err
}
