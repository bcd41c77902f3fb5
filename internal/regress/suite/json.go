package suite

import (
	"io"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/jobs/outfile"
)

// jsonVersion changes when the meaning of a field does.
const jsonVersion = 1

// WriteJSON writes the report as one JSON object.
func (r *Report) WriteJSON(w io.Writer) error {
	type timedOutcome struct {
		*Outcome
		Seconds float64 `json:"seconds"`
	}
	cases := []timedOutcome{}
	for _, o := range r.Outcomes {
		cases = append(cases, timedOutcome{o, o.Duration.Seconds()})
	}
	document := map[string]any{
		"version": jsonVersion, "release": metatron.Release(), "suite": r.Suite, "cases": cases,
		"unused": append([]string{}, r.Unused...), "pruned": append([]string{}, r.Pruned...),
	}
	for _, status := range byUrgency {
		document[string(status)] = r.Count(status)
	}
	return outfile.WriteJSON(w, document)
}

// WriteList writes the names of some cases, one to a line, or as a JSON object that also has their files.
func WriteList(w io.Writer, cases []*Case, asJSON bool) error {
	if asJSON {
		listed := []map[string]string{}
		for _, c := range cases {
			listed = append(listed, map[string]string{"name": c.Name, "scene": c.Shot.Scene, "reference": c.Reference})
		}
		return outfile.WriteJSON(w, map[string]any{"version": jsonVersion, "cases": listed})
	}
	for _, c := range cases {
		if _, err := io.WriteString(w, printable(c.Name)+"\n"); err != nil {
			return err
		}
	}
	return nil
}
