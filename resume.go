package metatron

import (
	"fmt"
	"strconv"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/output/checkpoint"
	"github.com/metatron-render/metatron/internal/output/record"
)

// resume fills the task's film from its checkpoint, if that exists. Samples are numbered, and none depends on
// how many will follow, so a checkpoint serves any render that wants at least those that it holds.
func (t *tracing) resume() error {
	file := t.options.Checkpoint
	if err := files.Check(file); err != nil {
		return err
	}
	var saved record.Settings
	err := checkpoint.Restore(file, func(settings map[string]string) error {
		saved = settings
		return t.accept(saved)
	}, t.task.Film)
	if err != nil || saved == nil {
		return err
	}
	if _, most := t.task.Begun(); most > t.task.Samples {
		return fmt.Errorf("%s: the checkpoint already has %d samples per pixel, more than the %d that are asked for; raise --spp, or delete it to start afresh",
			file, most, t.task.Samples)
	}

	if saved[record.Device] != t.settings[record.Device] || saved[record.Version] != Release() {
		t.warnOfOtherBytes(fmt.Sprintf("by release %s on %s", saved[record.Version], saved[record.Device]))
	}
	if t.changesLearning(saved) {
		t.warnOfOtherBytes(fmt.Sprintf("with --spp %s, at which --learning auto decides otherwise", saved[record.Samples]))
	}
	if t.lowersNoise(saved) {
		t.warnOfOtherBytes("with --noise " + saved[record.Noise])
		for i := range t.task.Film.Pixels.Len() {
			t.task.Film.Pixels.At(i).Stopped = 0
		}
	}
	return nil
}

// accept refuses a checkpoint whose samples are of another image.
func (t *tracing) accept(saved record.Settings) error {
	mayDiffer := t.options.resumableKeys()
	if t.lowersNoise(saved) {
		mayDiffer = append(mayDiffer, record.Noise)
	}
	if err := saved.Without(mayDiffer...).Difference(t.settings.Without(mayDiffer...)); err != nil {
		return fmt.Errorf("the checkpoint does not match: %w", err)
	}
	return nil
}

// changesLearning reports whether only one of the render and its checkpoint has so many samples that it learns.
func (t *tracing) changesLearning(saved record.Settings) bool {
	earlier := *t.options
	earlier.Samples, _ = strconv.Atoi(saved[record.Samples])
	return earlier.learns(t.task.Job) != t.options.learns(t.task.Job)
}

// lowersNoise reports whether adaptive sampling is now stricter than it was for a checkpoint, or is off. The photo
// preset makes it stricter as the samples grow.
func (t *tracing) lowersNoise(saved record.Settings) bool {
	threshold, _ := strconv.ParseFloat(saved[record.Noise], 64) // 0 if it was off
	return t.options.Noise < threshold
}

func (t *tracing) warnOfOtherBytes(begun string) {
	t.options.Warn(fmt.Sprintf("%s: it was begun %s, so the pixels will match a plain render only within noise", t.options.Checkpoint, begun))
}
