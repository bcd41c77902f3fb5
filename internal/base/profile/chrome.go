package profile

import (
	"encoding/json"
	"io"
	"slices"
	"time"
)

// event is an entry of Chrome's Trace Event Format. Its times are in microseconds.
type event struct {
	Name     string            `json:"name"`
	Phase    string            `json:"ph"`
	Process  int               `json:"pid"`
	Thread   int               `json:"tid"`
	Start    float64           `json:"ts"`
	Duration float64           `json:"dur"`
	Args     map[string]string `json:"args,omitempty"`
}

// WriteTrace writes the spans for Perfetto. Each track is a process, and spans that overlap in it go
// in separate lanes, since a viewer would take them to nest.
func (r *Recorder) WriteTrace(w io.Writer) error {
	type track struct {
		id   int
		ends []time.Time // of the last span in each lane
	}
	spans, tracks, events := r.Spans(), map[string]*track{}, []event{}
	for _, s := range spans {
		t := tracks[s.Track]
		if t == nil {
			t = &track{id: len(tracks) + 1}
			tracks[s.Track] = t
			events = append(events, event{Name: "process_name", Phase: "M", Process: t.id, Args: map[string]string{"name": s.Track}})
		}
		lane := slices.IndexFunc(t.ends, func(end time.Time) bool { return end.Before(s.Start) })
		if lane < 0 {
			lane, t.ends = len(t.ends), append(t.ends, s.End)
		}
		t.ends[lane] = s.End
		events = append(events, event{
			Name: s.Name, Phase: "X", Process: t.id, Thread: 1000*t.id + lane,
			Start: float64(s.Start.Sub(spans[0].Start)) / 1e3, Duration: float64(s.End.Sub(s.Start)) / 1e3,
		})
	}
	return json.NewEncoder(w).Encode(map[string]any{"traceEvents": events, "displayTimeUnit": "ms"})
}
