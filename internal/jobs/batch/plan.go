// Package batch renders many images, on this machine or on a Slurm cluster, and skips those that are
// up to date.
//
// [Plan] turns a job file or a list of scenes into jobs, one for each image. [Batch.Run] or
// [Batch.Submit] does them, and returns a [Summary].
package batch

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/jobs/jobfile"
	"github.com/metatron-render/metatron/internal/jobs/request"
)

const (
	maxJobs   = 1_000_000
	maxShards = 1 << 16
)

// Batch is jobs that do not get in each other's way.
type Batch struct {
	Options
	jobs   []job
	movies []movie
}

// Options apply to the whole batch.
type Options struct {
	// Settings replace those of a job file.
	Settings request.Settings
	// Shards, if not 0, replaces every job's number of shards.
	Shards int
	// OutDir is where the relative paths of outputs start. With a job file it may be empty: they then
	// start beside that file, and the default ones in a folder named after it.
	OutDir string
	// Summary is the JSON file to write; the default is summary.json among the default outputs.
	Summary string
	// Sheet, if not empty, is the PNG file of a contact sheet.
	Sheet string
	// Force renders even what is up to date.
	Force bool

	home string // the folder of the default outputs, and of the batch's own files
}

// job is one image.
type job struct {
	name, place     string
	camera, variant string           // what they are called, or ""
	settings        request.Settings // of the sequence that the shot is from, with usable paths
	shot            request.Shot
	shards          int
	metered         bool  // whether it has the exposure that was metered for its sequence
	broken          error // why it is known to fail
}

// Plan returns the batch for one job file, or for scenes. It writes nothing.
func Plan(args []string, options Options) (*Batch, error) {
	b := &Batch{Options: options}
	entries, err := b.read(args)
	if err != nil {
		return nil, err
	}
	b.Summary = cmp.Or(b.Summary, filepath.Join(b.home, "summary.json"))
	if b.Sheet != "" && !strings.EqualFold(filepath.Ext(b.Sheet), ".png") {
		return nil, fmt.Errorf("%s: a contact sheet's name must end in .png", b.Sheet)
	}
	for _, entry := range entries {
		if err := b.add(&entry); err != nil {
			return nil, err
		}
	}
	if len(args) == 1 {
		return b, b.checkClashes(args[0])
	}
	return b, b.checkClashes()
}

func isJobFile(path string) bool { return strings.EqualFold(filepath.Ext(path), ".toml") }

func (b *Batch) read(args []string) (entries []jobfile.Entry, err error) {
	switch {
	case len(args) == 1 && isJobFile(args[0]):
		b.home = cmp.Or(b.OutDir, stem(args[0])+".out")
		return jobfile.Read(args[0], "job", "camera", "variant", "shards")
	case len(args) == 0 || slices.ContainsFunc(args, isJobFile):
		return nil, errors.New("batch takes one .toml file, or scenes; see metatron batch --help")
	case b.OutDir == "":
		return nil, errors.New("a batch of scenes needs --out-dir DIR")
	}
	b.home = b.OutDir
	for _, arg := range args {
		matches, err := jobfile.Glob(".", arg) // not every shell expands patterns
		if err != nil {
			matches = []jobfile.Match{{Path: arg, Name: stem(filepath.Base(arg))}} // its job will say what is wrong
		}
		for _, match := range matches {
			entries = append(entries, jobfile.Entry{Place: match.Path, Dir: ".", Scene: match.Path, Name: match.Name})
		}
	}
	return entries, nil
}

// add appends a job for each camera, variant and frame of an entry.
func (b *Batch) add(e *jobfile.Entry) error {
	read, written, err := b.settingsOf(e)
	if err != nil {
		return err
	}
	shards, err := b.shardsOf(e)
	if err != nil {
		return err
	}
	cameras, variants, broken := jobfile.Choices(e.Scene, read, func(label string) string { return fold(fileName(label)) })
	for _, variant := range variants {
		for _, camera := range cameras {
			j := job{place: e.Place, camera: camera.Label, variant: variant.Label, shards: shards, broken: broken}
			j.name = strings.Join(slices.DeleteFunc([]string{e.Name, j.camera, j.variant}, func(part string) bool { return part == "" }), "_")
			j.settings = read.With(request.Setting{Flag: "camera", Value: camera.Value}, request.Setting{Flag: "variant", Value: variant.Value})
			outputs, err := b.nameOutputs(&j, e, written)
			if err == nil {
				j.settings = j.settings.With(outputs...)
				err = b.addFrames(j, e.Scene)
			}
			if err != nil {
				return fmt.Errorf("%s: %w", e.Place, err)
			}
		}
	}
	return nil
}

// settingsOf returns an entry's settings under those of the command line. The ones that name files to
// write come apart, and are not resolved yet. A list of cameras or variants is a repeated flag.
func (b *Batch) settingsOf(e *jobfile.Entry) (read, written request.Settings, err error) {
	if read, err = e.WithChoices(e.Settings.Without(writingFlags...).In(e.Dir)); err != nil {
		return nil, nil, err
	}
	written = slices.DeleteFunc(e.Settings.With(b.Settings...), func(s request.Setting) bool { return !slices.Contains(writingFlags, s.Flag) })
	return read.With(b.Settings.Without(writingFlags...)...), written, nil
}

func (b *Batch) shardsOf(e *jobfile.Entry) (int, error) {
	key, given := e.Extra["shards"]
	if b.Shards < 0 || b.Shards > maxShards {
		return 0, fmt.Errorf("--shards must be from 1 to %d", maxShards)
	}
	if !given {
		return max(b.Shards, 1), nil
	}
	text, _ := key.Text()
	shards, err := strconv.Atoi(text)
	if err != nil || shards < 1 || shards > maxShards {
		return 0, key.Errorf("want a whole number from 1 to %d", maxShards)
	}
	return cmp.Or(b.Shards, shards), nil
}

func (b *Batch) addFrames(j job, scene string) error {
	shots, err := shotsOf(scene, j.settings)
	switch {
	case err != nil:
		return err
	case len(b.jobs)+len(shots) > maxJobs:
		return fmt.Errorf("the batch has more than %d images", maxJobs)
	case j.shards > 1 && (j.settings.Has("shard") || j.settings.Has("time-limit") || j.settings.Has("checkpoint")):
		return errors.New("shards cannot be combined with shard, time-limit or checkpoint")
	}
	if len(shots[0].Outputs.Movies) > 0 {
		b.movies = append(b.movies, movie{len(b.jobs), len(shots)})
	}
	for _, shot := range shots {
		frame := j
		if frame.shot = shot; shot.Frame >= 0 {
			frame.name += fmt.Sprintf("_%04d", shot.Frame)
		}
		if b.jobs, err = memory.Append("the list of jobs", b.jobs, frame); err != nil {
			return err
		}
	}
	return shots[0].CheckNames()
}

func shotsOf(scene string, settings request.Settings) ([]request.Shot, error) {
	r, err := settings.Request(scene)
	if err != nil {
		return nil, err
	}
	return r.Shots()
}

// written returns every file that the job writes.
func (j *job) written() []string {
	if checkpoint := j.shot.Options.Checkpoint; checkpoint != "" {
		return append(slices.Clone(j.shot.Outputs.Paths()), checkpoint)
	}
	return j.shot.Outputs.Paths()
}
