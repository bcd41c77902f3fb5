package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/regress/suite"
)

// suiteRun holds the flags of the test command, and what it has found.
type suiteRun struct {
	runner               suite.Runner
	pattern, junit, html string
	cache                string
	shard                metatron.Shard
	list, prune, asJSON  bool

	all    []*suite.Case // whichever of them are run
	report suite.Report
}

func newTest() *cobra.Command {
	var s suiteRun
	cmd := &cobra.Command{
		Use:   "test SUITE.toml",
		Short: "Render the cases of a suite and compare them with their references",
		Long: `Render the cases of a suite, compare them with their references, and exit with 1 if any differs.
The verdict allows for noise, so it needs no threshold. Every flag of render is a key:

  [defaults]
  size = "128x128"

  [[case]]
  scene = "models/*.glb"
  reference = "references/{name}.exr"`,
		Example: "  metatron test suite.toml --update\n" +
			"  metatron test suite.toml --html report.html --junit report.xml\n" +
			"  metatron test suite.toml --run '^glass' --device vulkan\n" +
			"  metatron test suite.toml --update-failed --prune\n" +
			"  metatron test suite.toml --shard 0/4 --cache .metatron-cache",
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("test takes one suite file, not %d; see metatron test --help", len(args))
			}
			cases, err := s.choose(args[0])
			if err != nil {
				return err
			}
			if s.list {
				return suite.WriteList(cmd.OutOrStdout(), cases, s.asJSON)
			}
			if err := s.prepare(cmd, args[0]); err != nil {
				return err
			}
			return s.run(cmd, cases)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&s.pattern, "run", "", "only the cases whose name matches this regular `EXPRESSION`")
	flags.Func("shard", "only part `I/N` of the cases, from 0 (default: all the cases)", func(text string) (err error) {
		s.shard, err = metatron.ParseShard(text)
		return err
	})
	flags.BoolVar(&s.list, "list", false, "print the names of the cases, and render nothing")
	flags.BoolVar(&s.runner.Update, "update", false, "write the references, at a higher sample count")
	flags.BoolVar(&s.runner.UpdateFailed, "update-failed", false, "write only the references that fail or are missing")
	flags.BoolVar(&s.prune, "prune", false, "remove the references that no case uses")
	flags.StringVar(&s.cache, "cache", "", "remember passes in `DIR`, and skip the cases that have not changed since")
	flags.BoolVar(&s.asJSON, "json", false, "print JSON")
	flags.StringVar(&s.junit, "junit", "", "write JUnit XML to this `FILE`")
	flags.StringVar(&s.html, "html", "", "write a page with the pictures to this `FILE`")
	flags.StringVar(&s.runner.Results, "results", "", "keep the images of failed cases in `DIR` (default: the suite's name with -results)")
	s.runner.AddFlags(flags)
	return withMaxMemory(cmd)
}

// choose returns the cases to run.
func (s *suiteRun) choose(file string) ([]*suite.Case, error) {
	switch {
	case s.runner.Update && s.runner.UpdateFailed:
		return nil, errors.New("give either --update or --update-failed, not both")
	case s.list && (s.runner.Update || s.runner.UpdateFailed || s.prune):
		return nil, errors.New("--list changes nothing, so it cannot be combined with --update, --update-failed or --prune")
	}
	all, err := suite.Read(file)
	if err := cmp.Or(err, s.runner.Check()); err != nil {
		return nil, err
	}
	cases, err := suite.Select(all, s.pattern)
	if err != nil {
		return nil, fmt.Errorf("%s: --run: %w", file, err)
	}
	if s.shard.Count > 0 {
		cases = suite.Shard(cases, s.shard.Index, s.shard.Count)
	}
	s.all = all
	return cases, nil
}

// prepare finds before the cases what would go wrong after them.
func (s *suiteRun) prepare(cmd *cobra.Command, file string) (err error) {
	s.report.Suite = file
	s.runner.Results = cmp.Or(s.runner.Results, strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))+"-results")
	s.runner.Commands = func(c *suite.Case) (replay, update string) {
		words := []string{"metatron", "test", file, "--run", suite.Exactly(c.Name)}
		if device := cmd.Flag("device"); device.Changed {
			words = append(words, "--device", device.Value.String())
		}
		return suite.Command(words...), suite.Command(append(words, "--update")...)
	}
	if s.report.Unused, err = suite.Unused(file, s.all); err != nil {
		if s.prune {
			return err
		}
		report(cmd.ErrOrStderr(), "warning: "+err.Error())
	}
	if s.cache != "" {
		if s.runner.Cache, err = suite.OpenCache(s.cache, file); err != nil {
			return fmt.Errorf("--cache: %w", err)
		}
	}
	return s.checkReports(s.all)
}

func (s *suiteRun) reports() []files.Output {
	both := []files.Output{{Path: s.junit, Write: s.report.WriteJUnit}, {Path: s.html, Write: s.report.WriteHTML}}
	return slices.DeleteFunc(both, func(out files.Output) bool { return out.Path == "" })
}

func (s *suiteRun) checkReports(cases []*suite.Case) error {
	absolute := func(path string) string {
		full, _ := filepath.Abs(path)
		return cmp.Or(full, path)
	}
	taken := map[string]bool{absolute(s.report.Suite): true}
	for _, c := range cases {
		taken[absolute(c.Shot.Scene)], taken[absolute(c.Reference)] = true, true
	}
	for _, out := range s.reports() {
		if taken[absolute(out.Path)] {
			return fmt.Errorf("%s: a report there would destroy an input or the other report", out.Path)
		}
		taken[absolute(out.Path)] = true
		if err := cmp.Or(os.MkdirAll(filepath.Dir(out.Path), 0o777), files.Check(out.Path)); err != nil {
			return err
		}
	}
	return nil
}

func (s *suiteRun) run(cmd *cobra.Command, cases []*suite.Case) error {
	progress := newProgress(cmd.ErrOrStderr())
	cmd.SetContext(progress.watchCompiler(cmd.Context()))
	log := cmd.OutOrStdout()
	if s.asJSON {
		log = cmd.ErrOrStderr()
	}
	say := func(text string) {
		progress.close()
		_, _ = io.WriteString(log, text+"\n") // the reports and the exit code still count
	}
	var system error
	s.runner.Expect(len(cases))
	for i, c := range cases {
		s.runner.Progress = progress.ofCase(i, len(cases), c.Name)
		outcome := s.runner.Run(cmd.Context(), c)
		s.report.Outcomes = append(s.report.Outcomes, outcome)
		if outcome.Status != suite.Skipped {
			say(outcome.String())
		}
		if isSystemFailure(outcome.Err) {
			system = cmp.Or(system, outcome.Err)
		}
	}
	if s.prune && cmd.Context().Err() == nil {
		pruned, err := suite.Prune(s.report.Unused)
		s.report.Pruned, s.report.Unused, system = pruned, s.report.Unused[len(pruned):], cmp.Or(system, err)
	}
	say(strings.Join(append(s.report.Leftovers(), s.report.Summary()), "\n"))
	if s.asJSON {
		if err := s.report.WriteJSON(cmd.OutOrStdout()); err != nil {
			system = files.StorageError(err)
		}
	}

	if err := files.Write(s.reports()...); err != nil {
		system = files.StorageError(err)
	}
	err := cmp.Or(system, s.runner.Close(), cmd.Context().Err())
	if err == nil && s.report.Count(suite.Failed, suite.Broken) > 0 {
		return errFailed
	}
	return err
}
