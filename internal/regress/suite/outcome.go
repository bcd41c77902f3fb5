package suite

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/metatron-render/metatron/internal/regress/compare"
)

// Status is how a case ended.
type Status string

// The statuses.
const (
	Failed  Status = "failed"  // the picture changed, or has no reference
	Broken  Status = "broken"  // it could not be rendered, read or written
	Skipped Status = "skipped" // the run was interrupted first
	Updated Status = "updated"
	Passed  Status = "passed"
)

// byUrgency is the order in which a reader wants them.
var byUrgency = []Status{Failed, Broken, Skipped, Updated, Passed}

// Bad reports whether the status fails the run.
func (s Status) Bad() bool { return s == Failed || s == Broken }

// Outcome is what became of a case.
type Outcome struct {
	Name, Scene, Reference string

	Status   Status
	Message  string
	Err      error // why it is broken
	Warnings []string
	Figures  []Figure
	Duration time.Duration

	Replay, Update string   // commands for a shell, if the status is bad
	Kept           []string // the files that show what went wrong
	Pictures       Pictures
}

// Figure is a measure or a setting, ready to print.
type Figure struct{ Name, Value string }

// record takes the status, the figures and the heat map from a comparison.
func (o *Outcome) record(verdict *compare.Result) {
	o.Status, o.Message, o.Warnings = Failed, verdict.Message, append(o.Warnings, verdict.Warnings...)
	if verdict.Same {
		o.Status = Passed
	}
	if m := verdict.Metrics; verdict.Measured() {
		o.Figures = append(o.Figures,
			Figure{"RMSE", fmt.Sprintf("%.4g", m.RMSE)},
			Figure{"Relative MSE", fmt.Sprintf("%.4g", m.RelativeMSE)},
			Figure{"PSNR", fmt.Sprintf("%.2f dB", m.PSNR)},
			Figure{"Largest error", fmt.Sprintf("%.4g", m.MaxError)},
			Figure{"FLIP", fmt.Sprintf("%.4g", m.FLIP)},
		)
	}
	if heatMap := verdict.HeatMap(); heatMap != nil {
		o.Pictures.HeatMap = encode(heatMap, o.Status)
	}
}

// Details returns what follows the message: the warnings, the files kept, and what to do next.
func (o *Outcome) Details() []string {
	var lines []string
	for _, warning := range o.Warnings {
		lines = append(lines, "warning: "+printable(warning))
	}
	for _, path := range o.Kept {
		lines = append(lines, "kept:    "+quote(path))
	}
	if o.Replay != "" {
		lines = append(lines, "replay:  "+o.Replay)
	}
	if o.Update != "" {
		lines = append(lines, "update:  "+o.Update)
	}
	return lines
}

// String returns the outcome as lines for a terminal or a log.
func (o *Outcome) String() string {
	head := fmt.Sprintf("%-7s %s (%.1f s)", o.Status, printable(o.Name), o.Duration.Seconds())
	lines := []string{head}
	if o.Status != Passed {
		lines = append(lines, printable(o.Message))
	}
	return strings.Join(append(lines, o.Details()...), "\n        ")
}

// Report is the outcomes of a run, in the order of the suite.
type Report struct {
	Suite    string
	Outcomes []*Outcome
}

// Count returns how many cases ended with one of the statuses.
func (r *Report) Count(statuses ...Status) (n int) {
	for _, o := range r.Outcomes {
		if slices.Contains(statuses, o.Status) {
			n++
		}
	}
	return n
}

// Summary returns the counts, as in "1 failed, 4 passed".
func (r *Report) Summary() string {
	var parts []string
	for _, status := range byUrgency {
		if n := r.Count(status); n > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", n, status))
		}
	}
	return strings.Join(parts, ", ")
}
