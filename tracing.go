package metatron

import (
	"cmp"
	"context"
	"maps"
	"strconv"
	"time"

	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/backend/devicename"
	"github.com/metatron-render/metatron/internal/backend/shutter"
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/base/profile"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/output/aov"
	"github.com/metatron-render/metatron/internal/output/checkpoint"
	"github.com/metatron-render/metatron/internal/output/photo"
	"github.com/metatron-render/metatron/internal/output/record"
)

const (
	defaultCheckpointInterval = 10 * time.Second
	previewInterval           = 400 * time.Millisecond
	// watchShare bounds the part of a render's time that goes to saving or showing it.
	watchShare = 10
)

// tracing is one image on its way: its task, and who is watching.
type tracing struct {
	ctx      context.Context
	task     backend.Task
	options  *Options
	settings record.Settings
	shutter  *shutter.Shutter // nil unless motion is blurred

	nextSave, nextPreview time.Time
	saveErr               error
}

// newTracing sets up a job's task, and restores its checkpoint.
func newTracing(ctx context.Context, p *prepared, o *Options, device devicename.Name, start time.Time) (t *tracing, err error) {
	if err := checkImageMemory(p, o); err != nil {
		return nil, err
	}
	job := p.job
	t = &tracing{ctx: ctx, options: o, settings: settingsOf(*o, int(job.Width), int(job.Height), device).With(p.display)}
	t.task = backend.Task{Job: job, Film: backend.NewFilm(job), Samples: uint32(o.Samples), Progress: o.Progress}
	t.task.FirstTile, t.task.Tiles = o.Shard.tiles(job.Tiles)
	if o.TimeLimit > 0 {
		t.task.Deadline = start.Add(o.TimeLimit)
		t.task.Progress = func(done float64) { o.Progress(min(max(done, float64(time.Since(start))/float64(o.TimeLimit)), 1)) }
	}
	if o.Checkpoint != "" || o.Preview != nil {
		t.task.Watcher, t.nextSave = t, time.Now().Add(t.saveInterval())
	}
	if o.Checkpoint != "" || o.Shard.Count > 0 {
		digests, err := digestInputs(p.source, p.scene.Files(), p.file, o.Environment)
		if err != nil {
			return nil, err
		}
		t.settings = t.settings.With(digests)
	}
	if o.Checkpoint == "" {
		return t, nil
	}
	return t, t.resume()
}

// render does the task, after its pilot if it has one.
func (t *tracing) render(ctx context.Context, frame backend.Frame) error {
	if err := t.learn(ctx, frame); err != nil {
		return err
	}
	if t.shutter != nil {
		return t.shutter.Render(ctx, frame, &t.task)
	}
	if t.settings[record.PhotoShadow] == softShadow && t.options.Denoise && t.task.Adaptive() {
		return photo.RenderSparsely(ctx, frame, &t.task)
	}
	return frame.Render(ctx, &t.task)
}

func (t *tracing) saveInterval() time.Duration {
	return cmp.Or(t.options.CheckpointInterval, defaultCheckpointInterval)
}

func (t *tracing) saveDue() bool { return t.options.Checkpoint != "" && time.Now().After(t.nextSave) }
func (t *tracing) previewDue() bool {
	return t.options.Preview != nil && time.Now().After(t.nextPreview)
}

// Due is part of [backend.Watcher].
func (t *tracing) Due() bool { return t.saveDue() || t.previewDue() }

// Watch is part of [backend.Watcher].
func (t *tracing) Watch() error {
	later := func(start time.Time, interval time.Duration) time.Time {
		return time.Now().Add(max(interval, watchShare*time.Since(start)))
	}
	if start := time.Now(); t.previewDue() {
		t.options.Preview(t.image(Stats{}))
		t.nextPreview = later(start, previewInterval)
	}
	if start := time.Now(); t.saveDue() {
		t.save()
		t.nextSave = later(start, t.saveInterval())
	}
	return t.saveErr
}

func (t *tracing) save() {
	if t.options.Checkpoint == "" || t.saveErr != nil {
		return
	}
	defer profile.Begin(t.ctx, "save checkpoint")()
	if err := checkpoint.Save(t.options.Checkpoint, t.settings, t.task.Film); err != nil {
		t.saveErr = files.StorageError(err)
	}
}

// image develops the film as it stands.
func (t *tracing) image(stats Stats) *Image {
	job, pixels := t.task.Job, t.task.Film.Pixels.Slice()
	img := &Image{Width: int(job.Width), Height: int(job.Height), Pix: make([]float32, 0, 4*len(pixels)), Layers: aov.Channels(t.task.Film, t.options.filmAOVs()), threads: t.options.Threads}
	stats.Width, stats.Height = img.Width, img.Height
	for _, p := range pixels {
		if job.Features.Has(feature.Ground | feature.TransparentGlass) { // noise, or a caustic, can take it out of range
			p.Mean.W = f32.Saturate(p.Mean.W)
		}
		img.Pix = append(img.Pix, p.Mean.X, p.Mean.Y, p.Mean.Z, p.Mean.W)
		stats.Paths, stats.Rays, stats.Dropped = stats.Paths+uint64(p.Samples), stats.Rays+uint64(p.Rays), stats.Dropped+uint64(p.Dropped)
		stats.Samples = max(stats.Samples, int(p.Samples))
	}
	if t.options.fadesShadow() {
		photo.FadeShadow(t.task.Film, img.Width, img.Height, img.matte())
	}
	img.Stats, img.settings = stats, maps.Clone(t.settings)
	if t.options.Shard.Count == 0 {
		img.settings = img.settings.Without(record.Inputs, record.OrderedInputs)
	}
	if t.task.Job.Features.Has(feature.Learning) {
		img.settings[record.Learned] = "true"
	}
	if t.options.TimeLimit > 0 {
		img.settings[record.Samples] = strconv.Itoa(stats.Samples)
		t.recordLearning(img.settings, stats.Samples)
	}
	return img
}
