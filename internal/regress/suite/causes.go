package suite

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/metatron-render/metatron/internal/base/release"
	"github.com/metatron-render/metatron/internal/output/inspect"
	"github.com/metatron-render/metatron/internal/output/record"
	"github.com/metatron-render/metatron/internal/regress/compare"
)

// Causes are the leads to why a case failed.
type Causes struct {
	Settings []SettingChange `json:"settings,omitempty"`
	// Parts are what the changed pixels show, with the surest change first.
	Parts []ChangedPart `json:"parts,omitempty"`
	// Gone and Added are the names of nodes that only the reference's scene has, and that only this one has.
	Gone  []string `json:"nodes_gone,omitempty"`
	Added []string `json:"nodes_added,omitempty"`
}

// SettingChange is a setting that differs from the reference's. A value is empty if it was left at its default.
type SettingChange struct {
	Name      string `json:"name"`
	Reference string `json:"reference"`
	Result    string `json:"result"`
}

// ChangedPart is what some changed pixels show.
type ChangedPart struct {
	Surfaces []inspect.Surface `json:"surfaces"`
	Pixels   int               `json:"pixels"`

	strength float64
}

// Leads returns the causes as short labels with their text.
func (c *Causes) Leads() (leads []Figure) {
	for _, s := range c.Settings {
		leads = append(leads, Figure{"setting", fmt.Sprintf("%s was %s, and is now %s", s.Name, cmp.Or(s.Reference, "not set"), cmp.Or(s.Result, "not set"))})
	}
	for _, p := range c.Parts {
		leads = append(leads, Figure{"changed", fmt.Sprintf("%s (%d px)", inspect.Describe(p.Surfaces), p.Pixels)})
	}
	if len(c.Gone) > 0 {
		leads = append(leads, Figure{"gone", listNodes(c.Gone)})
	}
	if len(c.Added) > 0 {
		leads = append(leads, Figure{"added", listNodes(c.Added)})
	}
	return leads
}

func listNodes(names []string) string {
	const mostNamed = 8
	var items []string
	for _, name := range names[:min(len(names), mostNamed)] {
		items = append(items, fmt.Sprintf("node %q", name))
	}
	if len(names) > mostNamed {
		items = append(items, fmt.Sprintf("and %d more", len(names)-mostNamed))
	}
	return strings.Join(items, ", ")
}

// judgeLayout fails a case whose scene has other bounds than its reference's, or is framed by another camera. The
// automatic camera follows the scene, so the picture may well be the same.
func (c *Case) judgeLayout(o *Outcome, reference record.Settings, now *inspect.Layout) {
	old, err := inspect.LayoutOf(reference)
	if err != nil {
		o.Warnings = append(o.Warnings, fmt.Sprintf("%s: the scene's bounds are not checked: %v", c.Reference, err))
	}
	if old == nil {
		return
	}
	picture := "; " + o.Message
	if o.Status == Passed {
		picture = "; the picture does not show it"
	}
	if change := now.BoundsChange(old, c.layoutTolerance); change != "" {
		o.Status, o.Test, o.Message = Failed, "bounds", "the scene's bounds have changed: "+change+picture
	} else if change := now.CameraChange(old, c.layoutTolerance); change != "" && o.Test != "size" { // the camera follows the aspect too
		o.Status, o.Test, o.Message = Failed, "camera", "the framing camera has changed: "+change+picture
	}
	if o.Status == Failed {
		o.Gone, o.Added = now.NodeChanges(old)
	}
}

// explain looks for the causes of a failure.
func (o *Outcome) explain(reference, result record.Settings, verdict *compare.Result, scene *inspect.Render) {
	if version := reference[record.Version]; release.IsEarlier(version) {
		o.Message += fmt.Sprintf("; the reference is from the earlier release %s, and docs/upgrading.md lists what has been corrected since", version)
	}
	o.Settings = settingChanges(reference, result)
	if changed := verdict.Changed(); len(changed) > 0 {
		parts, err := scene.PartsUnder(changed)
		if err != nil {
			o.Warnings = append(o.Warnings, "cannot name the parts that changed: "+err.Error())
		}
		o.Parts = blame(parts, verdict)
	}
}

// settingChanges leaves out those in which every reference differs from its test.
func settingChanges(reference, result record.Settings) (changes []SettingChange) {
	if reference[record.Format] == "" { // another program wrote it
		return nil
	}
	// These two are recorded under other names than those of their flags.
	flags := map[string]string{"view-angles": "orbit", "orbit": "turntable angle"}
	either := reference.With(result).Without(record.Format, record.Version, record.Samples, record.Learned, record.Prefix+"seed", record.AOVs, inspect.LayoutKey)
	for _, key := range slices.Sorted(maps.Keys(either)) {
		if name, ours := strings.CutPrefix(key, record.Prefix); ours && reference[key] != result[key] {
			changes = append(changes, SettingChange{cmp.Or(flags[name], name), reference[key], result[key]})
		}
	}
	return changes
}

// blame picks the parts that differ themselves from those that only lie near a difference.
//
// The pixel filter spreads a change over the edges of its neighbours, so a part is judged by its inner pixels. One
// that is too thin to have any is named only if it differs more surely than all that have.
func blame(parts []inspect.Part, verdict *compare.Result) []ChangedPart {
	const mostNamed, faint = 5, 0.1
	var solid, thin []ChangedPart
	var strongest float64
	for _, p := range parts {
		if len(p.Inner) == 0 {
			thin = append(thin, ChangedPart{p.Surfaces, len(p.Pixels), verdict.Strength(p.Pixels)})
		} else if strength := verdict.Strength(p.Inner); strength >= 1 {
			solid, strongest = append(solid, ChangedPart{p.Surfaces, len(p.Pixels), strength}), max(strongest, strength)
		}
	}
	named := slices.Concat(solid, slices.DeleteFunc(thin, func(p ChangedPart) bool { return p.strength < max(strongest, 1) }))
	if len(named) == 0 { // only edges have changed
		for _, p := range parts {
			named = append(named, ChangedPart{p.Surfaces, len(p.Pixels), verdict.Strength(p.Pixels)})
		}
	}
	slices.SortStableFunc(named, func(a, b ChangedPart) int { return cmp.Compare(b.strength, a.strength) })
	for i, p := range named {
		if i == mostNamed || p.strength < faint*named[0].strength {
			return named[:i]
		}
	}
	return named
}
