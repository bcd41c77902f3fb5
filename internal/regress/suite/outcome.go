package suite

import (
	"cmp"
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
	Cached  Status = "cached" // it has passed before, and nothing has changed
)

// byUrgency is the order in which a reader wants them.
var byUrgency = []Status{Failed, Broken, Skipped, Updated, Passed, Cached}

// Bad reports whether the status fails the run.
func (s Status) Bad() bool { return s == Failed || s == Broken }

// Outcome is what became of a case. It marshals to an item of `metatron test --json`.
type Outcome struct {
	Name      string `json:"name"`
	Scene     string `json:"scene"`
	Reference string `json:"reference"`

	Status   Status        `json:"status"`
	Message  string        `json:"message"`
	Err      error         `json:"-"` // why it is broken
	Warnings []string      `json:"warnings,omitempty"`
	Figures  []Figure      `json:"-"`
	Duration time.Duration `json:"-"`

	// Test is what decided: "bounds", "camera", or the test of the comparison that the next fields are from.
	Test    string          `json:"test,omitempty"`
	Metrics compare.Metrics `json:"metrics,omitzero"`
	Region  *compare.Region `json:"region,omitempty"`
	Noise   *compare.Noise  `json:"noise,omitempty"`
	Causes

	// Replay and Update are commands for a shell, if the status is bad.
	Replay   string   `json:"replay,omitempty"`
	Update   string   `json:"update,omitempty"`
	Kept     []string `json:"kept,omitempty"` // the files that show what went wrong
	Pictures Pictures `json:"-"`
}

// Figure is a measure or a setting, ready to print.
type Figure struct{ Name, Value string }

// record takes the status and the figures from a comparison.
func (o *Outcome) record(verdict *compare.Result) {
	o.Status, o.Message, o.Warnings = Failed, verdict.Message, append(o.Warnings, verdict.Warnings...)
	o.Test, o.Metrics, o.Region, o.Noise = verdict.Test, verdict.Metrics, verdict.Region, verdict.Noise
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
}

// Details returns what follows the message: the causes, the warnings, the files kept, and what to do next.
func (o *Outcome) Details() []string {
	var lines []string
	for _, lead := range o.Leads() {
		lines = append(lines, fmt.Sprintf("%-8s %s", lead.Name+":", printable(lead.Value)))
	}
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
	if o.Status != Passed && o.Status != Cached {
		lines = append(lines, printable(o.Message))
	}
	return strings.Join(append(lines, o.Details()...), "\n        ")
}

// Report is the outcomes of a run, in the order of the suite.
type Report struct {
	Suite    string
	Outcomes []*Outcome
	// Unused are references that no case uses, and Pruned those that have been removed for that.
	Unused, Pruned []string
}

// Leftovers returns a line for each reference that is unused or has been pruned.
func (r *Report) Leftovers() (lines []string) {
	for _, path := range r.Unused {
		lines = append(lines, "unused  "+quote(path)+": no case has this reference; --prune removes it")
	}
	for _, path := range r.Pruned {
		lines = append(lines, "pruned  "+quote(path)+": no case had this reference")
	}
	return lines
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
	return cmp.Or(strings.Join(parts, ", "), "no cases")
}
