package metatron

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/metatron-render/metatron/internal/color"
	"github.com/metatron-render/metatron/internal/color/tonemap"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/load/view"
)

const (
	maxSide    = 1 << 16
	maxPixels  = 1 << 28
	maxSamples = 1 << 24 // beyond this, float32 cannot tell one sample's weight from the next
	maxDepth   = 1 << 16
	maxThreads = 1 << 12
	maxValue   = 1e18
	maxShutter = 1e6 // seconds
)

// Check finds what is wrong whatever the scene. [Render] calls it too.
func (o *Options) Check() error { return o.table().Check() }

func within[T int | float64](name string, value, lo, hi T) error {
	if value >= lo && value <= hi {
		return nil
	}
	return fmt.Errorf("%s must be from %v to %v, not %v", name, lo, hi, value)
}

// inRange is [within] as a check for the table.
func inRange[T int | float64](name string, value, lo, hi T) func() error {
	return func() error { return within(name, value, lo, hi) }
}

// when returns a check if it applies, and otherwise none.
func when(applies bool, check func() error) func() error {
	if !applies {
		return nil
	}
	return check
}

// oneOf checks that a value is empty, for the default, or one of the choices.
func oneOf(name, value string, choices ...string) func() error {
	return func() error {
		if value == "" || slices.Contains(choices, value) {
			return nil
		}
		return fmt.Errorf("%s must be %s, not %q", name, strings.Join(choices, " or "), value)
	}
}

func finite(name string, value *float64) func() error {
	if value == nil {
		return nil
	}
	return inRange(name, *value, -maxValue, maxValue)
}

func (o *Options) checkSize() error {
	return cmp.Or(within("width", o.Width, 0, maxSide), within("height", o.Height, 0, maxSide))
}

func (o *Options) checkFilter() error {
	_, err := film.NewFilter(cmp.Or(o.Filter, defaultFilter))
	return err
}

func (o *Options) checkViewpoint() error {
	switch {
	case (o.LookFrom == nil) != (o.LookAt == nil):
		return errors.New("the points to look from and at must be given together")
	case o.LookFrom != nil && o.Camera != "":
		return errors.New("give either a camera or the points to look from and at, not both")
	case (o.LookFrom != nil || o.Camera != "") && (o.ViewAngles != nil || len(o.Subject) > 0):
		return errors.New("an orbit or a subject aims the automatic camera, so it cannot go with another camera or a point to look from")
	}
	return nil
}

func (o *Options) checkViewAngles() error {
	if o.ViewAngles == nil {
		return nil
	}
	return cmp.Or(within("the orbit's azimuth", o.ViewAngles[0], -1e6, 1e6), within("the orbit's elevation", o.ViewAngles[1], -90, 90))
}

func nodeList(name string, nodes []string) func() error {
	return func() error {
		for _, node := range nodes {
			if node == "" || strings.Contains(node, view.NodeSeparator) {
				return fmt.Errorf("%s needs a node's name or index, not %q", name, node)
			}
		}
		return nil
	}
}

func (o *Options) checkBackground() error {
	if o.Background == nil {
		return nil
	}
	if o.Transparent {
		return errors.New("the background can be transparent or have a colour, not both")
	}
	c := *o.Background
	return cmp.Or(within("background", min(c[0], c[1], c[2]), 0, maxValue), within("background", max(c[0], c[1], c[2]), 0, maxValue))
}

func (o *Options) checkBackdrop() error {
	if tonemap.HasBackdrop(o.Backdrop) && o.Background != nil {
		return errors.New("give either a backdrop or a background, not both")
	}
	return Display{Backdrop: o.Backdrop}.Check()
}

func (o *Options) checkColorSpace() error {
	_, err := color.SpaceByName(o.ColorSpace)
	return err
}

func (o *Options) checkInterval() error { return checkDuration(o.CheckpointInterval) }

func (o *Options) checkTimeLimit() error {
	if o.TimeLimit > 0 && o.Shard.Count > 0 {
		return errors.New("shards cannot have a time limit, as they would end with different numbers of samples")
	}
	return checkDuration(o.TimeLimit)
}

func checkDuration(d time.Duration) error {
	if d < 0 {
		return errors.New("a time limit or interval cannot be negative")
	}
	return nil
}
