// Package metatrontest runs reference-image tests from go test, as the command metatron test does.
//
//	func TestModels(t *testing.T) { metatrontest.Suite(t, "testdata/suite.toml") }
//
//	func TestChair(t *testing.T) {
//		metatrontest.Check(t, "chair.glb", "testdata/chair.exr", "--size", "128x128")
//	}
//
// The verdict allows for noise, so it needs no threshold. A missing reference fails. With
// METATRON_UPDATE=1 in the environment, references are written instead, and with METATRON_UPDATE=failed
// only those that fail or are missing. Under go test -artifacts, a test's artifact directory gets the images
// that failed and report.html.
package metatrontest

import (
	"flag"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/regress/suite"
)

const updateVariable = "METATRON_UPDATE"

// Suite runs each case of a suite file as a subtest of its name. The flags "--device" and "--threads"
// override the file's settings. References that no case uses are logged.
func Suite(t *testing.T, file string, flags ...string) {
	t.Helper()
	cases, err := suite.Read(file)
	if err != nil {
		t.Fatal(err)
	}
	s := begin(t, file)
	defer s.end(t)
	if err := s.runner.Override(flags); err != nil {
		t.Fatal(err)
	}
	if s.report.Unused, err = suite.Unused(file, cases); err != nil {
		t.Log(err)
	}
	for _, line := range s.report.Leftovers() {
		t.Log(line)
	}
	s.runner.Expect(len(cases))
	for _, c := range cases {
		t.Run(c.Name, func(t *testing.T) {
			t.Helper()
			s.run(t, c)
		})
	}
}

// Check renders a scene and compares it with a reference, an .exr or .png file. It takes the flags of
// metatron render, "--reference-spp", and the thresholds of metatron compare, such as "--max-flip".
// If the images differ, the test fails and goes on.
func Check(t testing.TB, scene, reference string, flags ...string) {
	t.Helper()
	cases, err := suite.Parse(scene, reference, flags)
	if err != nil {
		t.Fatal(err)
	}
	s := begin(t, t.Name())
	defer s.end(t)
	for _, c := range cases {
		s.run(t, c)
	}
}

// session is one call of Suite or Check.
type session struct {
	runner suite.Runner
	report suite.Report
}

func begin(t testing.TB, title string) *session {
	t.Helper()
	s := &session{report: suite.Report{Suite: title}}
	var err error
	if text := os.Getenv(updateVariable); text == "failed" {
		s.runner.UpdateFailed = true
	} else if text != "" {
		if s.runner.Update, err = strconv.ParseBool(text); err != nil {
			t.Fatalf("%s is %q; want 1, 0 or failed", updateVariable, text)
		}
	}
	// Without the flag, the artifact directory would be gone before anyone could look.
	if keep := flag.Lookup("test.artifacts"); keep != nil && keep.Value.String() == "true" {
		if s.runner.Results, err = os.MkdirTemp(t.ArtifactDir(), "images-"); err != nil { //nolint:usetesting // it must outlive the test
			t.Fatal(err)
		}
	}
	return s
}

func (s *session) run(t testing.TB, c *suite.Case) {
	t.Helper()
	s.runner.Commands = func(*suite.Case) (replay, update string) {
		levels := strings.Split(t.Name(), "/")
		for i, name := range levels {
			levels[i] = suite.Exactly(name)
		}
		run := suite.Command("-run", strings.Join(levels, "/"))
		return "go test -artifacts " + run, updateVariable + "=1 go test " + run
	}
	outcome := s.runner.Run(t.Context(), c)
	s.report.Outcomes = append(s.report.Outcomes, outcome)
	if outcome.Status == suite.Passed || outcome.Status == suite.Updated {
		t.Log(outcome)
	} else {
		t.Error(outcome)
	}
}

func (s *session) end(t testing.TB) {
	t.Helper()
	if err := s.runner.Close(); err != nil {
		t.Error(err)
	}
	if s.runner.Results == "" {
		return
	}
	page := filepath.Join(s.runner.Results, "report.html")
	if err := files.Write(files.Output{Path: page, Write: s.report.WriteHTML}); err != nil {
		t.Error(err)
		return
	}
	t.Log("report:", page)
}
