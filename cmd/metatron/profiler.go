package main

import (
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/base/profile"
	"github.com/metatron-render/metatron/internal/jobs/outfile"
	"github.com/metatron-render/metatron/internal/jobs/request"
)

// profiler is the flags --profile and --verbose.
type profiler struct {
	file     string
	verbose  bool
	recorder profile.Recorder
}

func newProfiler(flags *pflag.FlagSet) *profiler {
	p := &profiler{}
	flags.StringVar(&p.file, "profile", "", "write a Chrome trace of every pass to this `FILE`, for Perfetto")
	flags.BoolVarP(&p.verbose, "verbose", "v", false, "print how long each kind of pass took")
	return p
}

// start has the command's work recorded, if either flag was given.
func (p *profiler) start(cmd *cobra.Command, shots []request.Shot) error {
	if p.file != "" || p.verbose {
		cmd.SetContext(profile.With(cmd.Context(), &p.recorder))
	}
	if p.file == "" || len(shots) == 0 {
		return nil
	}
	first := shots[0]
	return outfile.Check(&request.Outputs{Stats: p.file}, slices.Concat(first.Outputs.Paths(), first.Outputs.Movies, []string{first.Scene, first.Options.Environment})...)
}

func (p *profiler) finish(cmd *cobra.Command) error {
	if p.verbose {
		if err := writeTable(cmd.ErrOrStderr(), p.recorder.Summary()); err != nil {
			return err
		}
	}
	if p.file == "" {
		return nil
	}
	if err := files.Write(files.Output{Path: p.file, Write: p.recorder.WriteTrace}); err != nil {
		return files.StorageError(err)
	}
	return nil
}
