package request

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/metatron-render/metatron/internal/base/memory"
)

const (
	maxFrames        = 1_000_000
	defaultFrameRate = 24
)

// sequence is the flags that turn one image into many.
type sequence struct {
	span      frameSpan
	rate      float64
	turntable int
}

// frameSpan is the flag --frames. Its count is 0 if it was not given.
type frameSpan struct{ first, count int }

func parseFrameSpan(text string) (frameSpan, error) {
	a, b, isRange := strings.Cut(text, "-")
	if !isRange {
		b = a
	}
	first, badFirst := strconv.ParseUint(a, 10, 31)
	last, badLast := strconv.ParseUint(b, 10, 31)
	if badFirst != nil || badLast != nil || last < first {
		return frameSpan{}, errors.New("want the first and the last frame, such as 0-47")
	}
	return frameSpan{int(first), int(last-first) + 1}, nil
}

func (s *sequence) wanted() bool { return s.span.count > 0 || s.turntable != 0 }

// expand returns a shot for each frame. Frame n is n/rate seconds into the animation, and n/turntable
// of the way around.
func (s *sequence) expand(base Shot) ([]Shot, error) {
	span := cmp.Or(s.span, frameSpan{0, s.turntable})
	switch {
	case !s.wanted():
		return []Shot{base}, nil
	case s.turntable < 0 || span.count > maxFrames:
		return nil, fmt.Errorf("the number of frames must be from 1 to %d", maxFrames)
	case s.span.count > 0 && base.Options.Time != nil:
		return nil, errors.New("give either --time or --frames, not both")
	}
	base.Outputs.separateMovies(cmp.Or(s.rate, defaultFrameRate))
	for _, path := range slices.Concat(base.Outputs.Paths(), []string{base.Options.Checkpoint}) {
		if span.count > 1 && path != "" && numbered(path, 0) == path {
			return nil, fmt.Errorf("%s: every frame would overwrite it; put #### in its name for the frame's number, or write a .gif or .apng", path)
		}
	}
	const namesSize = 300 // of a frame's files
	if err := memory.Check("the list of frames", memory.Of[Shot](span.count)+namesSize*span.count); err != nil {
		return nil, err
	}
	shots := make([]Shot, span.count)
	for i := range shots {
		frame := span.first + i
		shots[i] = base
		shots[i].Frame, shots[i].Options.Checkpoint = frame, numbered(base.Options.Checkpoint, frame)
		shots[i].Outputs = base.Outputs.renamed(func(path string) string { return numbered(path, frame) })
		if span.count > 1 {
			shots[i].First = &shots[0]
		}
		if s.span.count > 0 {
			shots[i].Options.Time = new(float64(frame) / cmp.Or(s.rate, defaultFrameRate))
		}
		if s.turntable > 0 {
			shots[i].Options.Orbit = new(360 * float64(frame) / float64(s.turntable))
		}
		if s.turntable > 0 && base.Options.Shutter > 0 {
			shots[i].Options.OrbitSpeed = 360 * cmp.Or(s.rate, defaultFrameRate) / float64(s.turntable)
		}
	}
	return shots, nil
}

// separateMovies moves the outputs that hold a whole sequence from the images to the movies.
func (o *Outputs) separateMovies(rate float64) {
	all := o.Images
	o.Images, o.FrameRate = nil, rate
	for _, path := range all {
		if IsMovie(path) {
			o.Movies = append(o.Movies, path)
		} else {
			o.Images = append(o.Images, path)
		}
	}
}

// numbered puts a frame's number in place of the last run of # in a file's name, padded to its length.
func numbered(path string, frame int) string {
	folder, name := filepath.Split(path)
	end := strings.LastIndexByte(name, '#') + 1
	if end == 0 {
		return path
	}
	start := len(strings.TrimRight(name[:end], "#"))
	return fmt.Sprintf("%s%s%0*d%s", folder, name[:start], end-start, frame, name[end:])
}
