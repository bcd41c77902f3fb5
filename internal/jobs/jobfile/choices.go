package jobfile

import (
	"cmp"
	"errors"
	"slices"
	"strconv"

	"github.com/metatron-render/metatron/internal/jobs/request"
	"github.com/metatron-render/metatron/scene"
)

// All stands for each of a scene's cameras or variants.
const All = "all"

// ChoiceKeys are the flags that may be given as lists, or as [All]. A caller of [Read] names them among its own keys.
var ChoiceKeys = []string{"camera", "variant"}

// Choice is a camera or a variant: what selects it, and what it is called. The zero Choice is the default.
type Choice struct{ Value, Label string }

// WithChoices returns settings in which the entry's [ChoiceKeys] have become repeated flags.
func (e *Entry) WithChoices(settings request.Settings) (request.Settings, error) {
	for _, flag := range ChoiceKeys {
		list, ok := e.Extra[flag]
		if !ok {
			continue
		}
		values, err := list.List()
		if err != nil || len(values) == 0 {
			return nil, cmp.Or(err, list.Errorf("the list is empty"))
		}
		settings = settings.Without(flag)
		for _, value := range values {
			settings = append(settings, request.Setting{Flag: flag, Value: value})
		}
	}
	return settings, nil
}

// Choices returns at least one camera and one variant, even with an error, which is the scene's. inFileName gives
// the same text for labels that would name the same file.
func Choices(file string, settings request.Settings, inFileName func(label string) string) (cameras, variants []Choice, err error) {
	wantedCameras, wantedVariants := settings.Values("camera"), settings.Values("variant")
	var allCameras, allVariants []Choice
	switch {
	case slices.Contains(wantedCameras, All) && settings.Has("scene"):
		err = errors.New(`"all" knows only the cameras of a file's default scene; with --scene, list them`)
	case slices.Contains(wantedCameras, All) || slices.Contains(wantedVariants, All):
		allCameras, allVariants, err = describe(file, settings)
	}
	allCameras, allVariants = distinguish(allCameras, inFileName), distinguish(allVariants, inFileName)
	return choose(wantedCameras, allCameras), choose(wantedVariants, allVariants), err
}

func describe(file string, settings request.Settings) (cameras, variants []Choice, err error) {
	r, err := settings.Request(file)
	if err != nil {
		return nil, nil, err
	}
	info, err := scene.Describe(file, scene.Options{AssetRoot: r.Options.AssetRoot})
	if err != nil {
		return nil, nil, err
	}
	for _, camera := range info.Cameras {
		cameras = append(cameras, Choice{strconv.Itoa(camera.Index), camera.Name})
	}
	for i, name := range info.Variants {
		variants = append(variants, Choice{strconv.Itoa(i), name})
	}
	return cameras, variants, nil
}

// distinguish takes indices with names, which may be empty or repeated. It labels each item by its name,
// with the index where that is not enough, and selects it by its index unless that would find another.
func distinguish(items []Choice, inFileName func(string) string) []Choice {
	labels, meanings := map[string]int{}, map[string]int{}
	for _, item := range items {
		labels[inFileName(item.Label)]++
		meanings[item.Value]++
		meanings[item.Label]++
	}
	distinct := slices.Clone(items)
	for i, item := range items {
		if item.Label == "" {
			distinct[i].Label = item.Value
		} else if labels[inFileName(item.Label)] > 1 {
			distinct[i].Label += "-" + item.Value
		}
		if meanings[item.Value] > 1 {
			distinct[i].Value = cmp.Or(item.Label, item.Value)
		}
	}
	return distinct
}

func choose(wanted []string, available []Choice) (chosen []Choice) {
	for _, value := range wanted {
		meant := []Choice{{value, value}}
		if value == All {
			meant = available
		}
		for _, c := range meant {
			if !slices.ContainsFunc(chosen, func(other Choice) bool { return other.Label == c.Label }) {
				chosen = append(chosen, c)
			}
		}
	}
	if len(chosen) == 0 {
		return []Choice{{}}
	}
	return chosen
}
