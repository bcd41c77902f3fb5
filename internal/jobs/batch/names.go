package batch

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/metatron-render/metatron/internal/base/option"
	"github.com/metatron-render/metatron/internal/jobs/jobfile"
	"github.com/metatron-render/metatron/internal/jobs/request"
)

// writingFlags name files that a job writes. Their values can hold placeholders.
var writingFlags = request.FlagsWhere(func(o option.Option) bool { return o.Path == option.Output })

var placeholder = regexp.MustCompile(`\{[^{}]*\}`)

// nameOutputs fills in the placeholders and folders of the files that a job writes, and adds the
// default image if there is none, or if a movie needs it for its frames.
func (b *Batch) nameOutputs(j *job, e *jobfile.Entry, written request.Settings) (named request.Settings, err error) {
	values := map[string]string{
		"{job}": j.name, "{name}": e.Name, "{scene}": stem(filepath.Base(e.Scene)),
		"{camera}": cmp.Or(j.camera, "default"), "{variant}": cmp.Or(j.variant, "default"),
	}
	for _, setting := range written {
		setting.Value = placeholder.ReplaceAllStringFunc(setting.Value, func(word string) string {
			value, known := values[word]
			if !known {
				err = fmt.Errorf("%s: unknown placeholder %s; there are {job}, {name}, {scene}, {camera}, {variant}, and #### for the frame", setting.Flag, word)
			}
			return fileName(value)
		})
		folder := cmp.Or(b.OutDir, e.Dir)
		if b.OutDir == "" && b.Settings.Has(setting.Flag) {
			folder = "."
		}
		named = append(named, request.Settings{setting}.In(folder)...)
	}
	name, isSequence := fileName(j.name), j.settings.Has("frames") || j.settings.Has("turntable")
	if isSequence {
		name += "_####"
	}
	switch {
	case !named.Has("output"):
		named = append(named, request.Setting{Flag: "output", Value: filepath.Join(b.home, name+defaultFormat(j))})
	case isSequence && lacksFrames(named.Values("output")):
		named = append(named, request.Setting{Flag: "output", Value: filepath.Join(b.home, name+".png")})
	}
	return named, err
}

func defaultFormat(j *job) string {
	if slices.ContainsFunc(j.settings.Values("aov"), func(list string) bool { return list != "" }) || j.settings.Has("shard") {
		return ".exr"
	}
	return ".png"
}

// unfit matches what would leave a folder, be refused by Windows or be taken for a frame's number.
var unfit = regexp.MustCompile(`[/\\:*?"<>|#\p{Cc}]|^\.*$`)

// fileName makes text from a scene or a job file fit to be part of a file's name.
func fileName(text string) string { return unfit.ReplaceAllString(text, "_") }

func stem(path string) string { return strings.TrimSuffix(path, filepath.Ext(path)) }
