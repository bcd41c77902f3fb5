// Package animation plays glTF animations. Every channel, a node's too, is treated as
// KHR_animation_pointer treats it: as a curve that sets a property of the document.
package animation

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/format/gltf"
)

// Clip is one or more animations that have been read and checked, and that play together.
type Clip struct {
	// Start and End are the times of its first and last keys, in seconds.
	Start, End float64

	doc      *gltf.Document
	channels []channel
}

type channel struct {
	curve
	place, pointer string
}

// Read reads some of a document's animations. Where several set one property, the last wins. It tells warn of
// what it repairs or leaves out.
func Read(doc *gltf.Document, indices []int, warn func(place, message string)) (*Clip, error) {
	clip := &Clip{doc: doc, Start: math.Inf(1)}
	r := reader{doc: doc, trial: doc.Edit(), warn: warn, decoded: map[int][]float32{}}
	for _, index := range indices {
		source := &doc.Animations[index]
		for i := range source.Channels {
			place := fmt.Sprintf("animations[%d].channels[%d]", index, i)
			if err := r.addChannel(clip, place, source, &source.Channels[i]); err != nil {
				return nil, fmt.Errorf("%s: %w", place, err)
			}
		}
	}
	clip.Start = min(clip.Start, clip.End)
	return clip, nil
}

func (r *reader) addChannel(clip *Clip, place string, source *gltf.Animation, c *gltf.Channel) error {
	if c.Sampler >= len(source.Samplers) {
		return fmt.Errorf("index %d is past %d samplers", c.Sampler, len(source.Samplers))
	}
	keys, err := r.curve(place, source.Samplers[c.Sampler])
	pointer := pointerOf(c)
	if err != nil || pointer == "" { // glTF has a channel without a target ignored
		return err
	}
	keys.rotation = keys.width == 4 && strings.HasSuffix(pointer, "/rotation")
	switch err := r.trial.Set(pointer, keys.part(0, 0)); {
	case errors.Is(err, gltf.ErrNotRead): // it cannot change the image, or its extension has a warning of its own
		return nil
	case errors.Is(err, gltf.ErrNoProperty):
		r.warn(place, "a channel whose target does not exist, or cannot be animated, is ignored")
		return nil
	case err != nil:
		return err
	}
	clip.Start, clip.End = min(clip.Start, float64(keys.times[0])), max(clip.End, float64(keys.times[len(keys.times)-1]))
	if overruledByMatrix(r.doc, c) {
		r.warn(place, "a node that has a matrix cannot be animated, and stays still")
		return nil
	}
	clip.channels = append(clip.channels, channel{keys, place, pointer})
	return nil
}

// Pose returns a copy of the document as it is at a time.
func (c *Clip) Pose(seconds float64) (*gltf.Document, error) {
	editor := c.doc.Edit()
	for _, ch := range c.channels {
		if err := editor.Set(ch.pointer, ch.at(float32(seconds))); err != nil {
			return nil, fmt.Errorf("%s at %g s: %w", ch.place, seconds, err)
		}
	}
	if err := editor.Check(); err != nil {
		return nil, fmt.Errorf("the animation at %g s: %w", seconds, err)
	}
	return editor.Document, nil
}

type reader struct {
	doc     *gltf.Document
	trial   *gltf.Editor // on which each channel's target is tried
	warn    func(place, message string)
	decoded map[int][]float32
}

func (r *reader) curve(place string, sampler gltf.AnimationSampler) (c curve, err error) {
	c.interpolation = sampler.Interpolation
	if c.times, err = r.floats(sampler.Input); err != nil {
		return c, err
	}
	if c.values, err = r.floats(sampler.Output); err != nil {
		return c, err
	}
	count := len(c.times)
	if c.interpolation == gltf.InterpolateCubic {
		count *= 3
	}
	if count == 0 || len(c.values) == 0 || len(c.values)%count != 0 {
		return c, fmt.Errorf("%d numbers do not make values for %d keys", len(c.values), len(c.times))
	}
	c.width = len(c.values) / count
	if !slices.IsSorted(c.times) {
		return c, errors.New("its key times go backwards")
	}
	if len(slices.Compact(slices.Clone(c.times))) < len(c.times) {
		r.warn(place, "key times repeat; the later key counts from then on")
	}
	return c, nil
}

func (r *reader) floats(accessor int) ([]float32, error) {
	if values, ok := r.decoded[accessor]; ok {
		return values, nil
	}
	values, err := r.doc.Floats(accessor)
	if i := slices.IndexFunc(values, func(v float32) bool { return !f32.IsFinite(v) }); i >= 0 {
		return nil, fmt.Errorf("accessors[%d]: number %d is not finite", accessor, i)
	}
	r.decoded[accessor] = values
	return values, err
}
