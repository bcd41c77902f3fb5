package batch

import "github.com/metatron-render/metatron"

const summaryVersion = 1

// Status is what became of a job.
type Status string

// The statuses.
const (
	Rendered   Status = "rendered"
	Skipped    Status = "skipped"
	Failed     Status = "failed"
	Unfinished Status = "unfinished" // the batch was stopped first
)

// Summary is the account of a batch, as its JSON file holds it.
type Summary struct {
	Version    int      `json:"version"`
	Release    string   `json:"release"`
	Rendered   int      `json:"rendered"`
	Skipped    int      `json:"skipped"`
	Failed     int      `json:"failed"`
	Unfinished int      `json:"unfinished"`
	Seconds    float64  `json:"seconds"`
	Jobs       []Result `json:"jobs"`             // in the order in which they were listed
	Movies     []string `json:"movies,omitempty"` // that were written
}

// Result is the account of one job.
type Result struct {
	Name    string   `json:"name"`
	Scene   string   `json:"scene"`
	Camera  string   `json:"camera,omitempty"`
	Variant string   `json:"variant,omitempty"`
	Frame   *int     `json:"frame,omitempty"`
	Outputs []string `json:"outputs"`
	Status  Status   `json:"status"`
	Outcome
}

// Outcome is what an attempt at a job, or at a part of it, has to tell.
type Outcome struct {
	Error    string          `json:"error,omitempty"`
	Log      string          `json:"log,omitempty"` // of the Slurm task that failed
	Warnings []string        `json:"warnings,omitempty"`
	Stats    *metatron.Stats `json:"stats,omitempty"`
}

func newSummary(jobs []job) *Summary {
	s := &Summary{Version: summaryVersion, Release: metatron.Release(), Unfinished: len(jobs), Jobs: make([]Result, len(jobs))}
	for i := range jobs {
		j := &jobs[i]
		s.Jobs[i] = Result{Name: j.name, Scene: j.shot.Scene, Camera: j.camera, Variant: j.variant, Outputs: j.shot.Outputs.Paths(), Status: Unfinished}
		if j.shot.Frame >= 0 {
			s.Jobs[i].Frame = new(j.shot.Frame)
		}
	}
	return s
}

func (s *Summary) settle(job int, status Status, outcome Outcome) {
	s.Jobs[job].Status, s.Jobs[job].Outcome = status, outcome
	s.Unfinished--
	switch status {
	case Rendered:
		s.Rendered++
	case Skipped:
		s.Skipped++
	case Failed:
		s.Failed++
	}
}
