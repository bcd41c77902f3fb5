package batch

import (
	"cmp"
	"errors"
	"slices"
	"strconv"

	"github.com/metatron-render/metatron/internal/jobs/request"
	"github.com/metatron-render/metatron/scene"
)

// all stands for each of a scene's cameras or variants.
const all = "all"

// choice is a camera or a variant: what selects it, and what it is called. The zero choice is the default.
type choice struct{ value, label string }

// choicesOf returns at least one camera and one variant, even with an error, which is the scene's.
func choicesOf(file string, settings request.Settings) (cameras, variants []choice, err error) {
	wantedCameras, wantedVariants := settings.Values("camera"), settings.Values("variant")
	var allCameras, allVariants []choice
	switch {
	case slices.Contains(wantedCameras, all) && settings.Has("scene"):
		err = errors.New(`"all" knows only the cameras of a file's default scene; with --scene, list them`)
	case slices.Contains(wantedCameras, all) || slices.Contains(wantedVariants, all):
		allCameras, allVariants, err = describe(file, settings)
	}
	return choose(wantedCameras, allCameras), choose(wantedVariants, allVariants), err
}

func describe(file string, settings request.Settings) (cameras, variants []choice, err error) {
	r, err := settings.Request(file)
	if err != nil {
		return nil, nil, err
	}
	info, err := scene.Describe(file, scene.Options{AssetRoot: r.Options.AssetRoot})
	if err != nil {
		return nil, nil, err
	}
	for _, camera := range info.Cameras {
		cameras = append(cameras, choice{strconv.Itoa(camera.Index), camera.Name})
	}
	for i, name := range info.Variants {
		variants = append(variants, choice{strconv.Itoa(i), name})
	}
	return distinguish(cameras), distinguish(variants), nil
}

// distinguish takes indices with names, which may be empty or repeated. It labels each item by its name,
// with the index where that is not enough, and selects it by its index unless that would find another.
func distinguish(items []choice) []choice {
	labels, meanings := map[string]int{}, map[string]int{}
	for _, item := range items {
		labels[fold(fileName(item.label))]++
		meanings[item.value]++
		meanings[item.label]++
	}
	distinct := slices.Clone(items)
	for i, item := range items {
		if item.label == "" {
			distinct[i].label = item.value
		} else if labels[fold(fileName(item.label))] > 1 {
			distinct[i].label += "-" + item.value
		}
		if meanings[item.value] > 1 {
			distinct[i].value = cmp.Or(item.label, item.value)
		}
	}
	return distinct
}

func choose(wanted []string, available []choice) (chosen []choice) {
	for _, value := range wanted {
		meant := []choice{{value, value}}
		if value == all {
			meant = available
		}
		for _, c := range meant {
			if !slices.ContainsFunc(chosen, func(other choice) bool { return other.label == c.label }) {
				chosen = append(chosen, c)
			}
		}
	}
	if len(chosen) == 0 {
		return []choice{{}}
	}
	return chosen
}
