package suite

import (
	"slices"
	"strings"

	"github.com/metatron-render/metatron/internal/jobs/jobfile"
	"github.com/metatron-render/metatron/internal/jobs/request"
)

// lastChoices keeps only the last of several --camera or --variant flags, as render does.
func lastChoices(settings request.Settings) request.Settings {
	for _, flag := range jobfile.ChoiceKeys {
		if values := settings.Values(flag); len(values) > 1 {
			settings = settings.With(request.Setting{Flag: flag, Value: values[len(values)-1]})
		}
	}
	return settings
}

// expand returns a case for each camera, variant and frame. If the scene cannot say what "all" stands for, they are broken.
func expand(base Case, settings request.Settings) (all []*Case, err error) {
	cameras, variants, broken := jobfile.Choices(base.Shot.Scene, settings, func(label string) string { return fold(fileName(label)) })
	for _, variant := range labelled(variants, settings.Values("variant")) {
		for _, camera := range labelled(cameras, settings.Values("camera")) {
			c, chosen := base, settings.Without(jobfile.ChoiceKeys...)
			for i, choice := range []jobfile.Choice{camera, variant} {
				if choice.Value != "" {
					chosen = append(chosen, request.Setting{Flag: jobfile.ChoiceKeys[i], Value: choice.Value})
				}
			}
			c.Name = strings.Join(slices.DeleteFunc([]string{c.Name, camera.Label, variant.Label}, func(part string) bool { return part == "" }), "_")
			c.broken = broken
			frames, err := framesOf(c, chosen)
			if err != nil {
				return nil, err
			}
			all = append(all, frames...)
		}
	}
	return all, nil
}

// labelled takes the label from a choice that was asked for alone, whose case and reference thus keep the names that
// they had in release 0.1. That holds for a camera or a variant that is called "all" too.
func labelled(choices []jobfile.Choice, wanted []string) []jobfile.Choice {
	if len(wanted) != 1 {
		return choices
	}
	if wanted[0] != jobfile.All || slices.ContainsFunc(choices, func(c jobfile.Choice) bool { return c.Label == jobfile.All }) {
		return []jobfile.Choice{{Value: wanted[0]}}
	}
	return choices
}
