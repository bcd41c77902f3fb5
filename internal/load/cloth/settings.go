// Package cloth turns meshes into the particles and constraints that the cloth kernel moves, and keeps a simulation's
// progress from one frame to the next.
package cloth

import (
	"cmp"
	"fmt"
	"math"

	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/load/view"
)

// Options say which nodes are cloth besides those that the file marks, and override the file's settings.
type Options struct {
	// Nodes is a list of names or indices; see [view.NodeSeparator].
	Nodes string
	Overrides
	// Ground makes the cloth collide with the ground. That lies under the scene at rest, less what Trim leaves out.
	Ground bool
	Trim   view.Trim
	// Lookback is how long before the scene's time a later scene may be, in seconds, without a new start from 0.
	Lookback float64
	// AtRest leaves the cloth as the file has it.
	AtRest bool
}

// Overrides are the settings that were given.
type Overrides struct {
	Pins                                                 string // see [ParsePins]
	Density, Stretch, Bend, Thickness, Friction, Damping Optional[float64]
	Wind                                                 Optional[[3]float64]
}

// Optional is a value that may not have been given. Unlike a pointer, it is compared by its contents.
type Optional[T comparable] struct {
	Value T
	Given bool
}

// OptionalOf returns what p points to, if anything.
func OptionalOf[T comparable](p *T) Optional[T] {
	if p == nil {
		return Optional[T]{}
	}
	return Optional[T]{*p, true}
}

func (o Optional[T]) or(fallback T) T {
	if o.Given {
		return o.Value
	}
	return fallback
}

// Check finds a setting that is out of range.
func (o *Overrides) Check() error {
	within := func(name string, v Optional[float64], lo, hi float64) error {
		if !v.Given || v.Value >= lo && v.Value <= hi {
			return nil
		}
		return fmt.Errorf("the cloth's %s must be from %g to %g, not %g", name, lo, hi, v.Value)
	}
	wind := o.Wind.Value
	_, badPins := ParsePins(o.Pins)
	return cmp.Or(badPins,
		within("density", o.Density, 1e-4, 1e4), within("stretch stiffness", o.Stretch, 1e-3, 1e9), within("bend stiffness", o.Bend, 0, 1e6),
		within("thickness", o.Thickness, 1e-6, 1e3), within("friction", o.Friction, 0, 10), within("damping", o.Damping, 0, 1e4),
		within("wind speed", Optional[float64]{math.Hypot(math.Hypot(wind[0], wind[1]), wind[2]), o.Wind.Given}, 0, 100))
}

// Settings are those of one cloth.
type Settings struct {
	Density   float64 // in kg/m²
	Stretch   float64 // the tension that would double its length, in N/m
	Bend      float64 // the bending moment per width and curvature, in N·m
	Thickness float64 // in metres; 0 leaves it to the cloth's size
	Friction  float64
	Damping   float64 // the rate at which its motion about its centre of mass dies away, per second
	Wind      Optional[[3]float64]
	Pins      Pins
}

// cotton is the default: a light shirt fabric.
var cotton = Settings{Density: 0.2, Stretch: 1e4, Bend: 2e-5, Friction: 0.5, Damping: 2}

// thicknessPerSize gives the default thickness, from the diagonal of the cloth's bounding box.
const thicknessPerSize = 1.0 / 400

// NewSettings returns the defaults, overridden by a node's extension, if it has one, and then by the options.
func NewSettings(source *gltf.Cloth, options Overrides) (Settings, error) {
	s := cotton
	if source != nil {
		own := Overrides{
			Density: OptionalOf(source.Density), Stretch: OptionalOf(source.StretchStiffness), Bend: OptionalOf(source.BendStiffness),
			Thickness: OptionalOf(source.Thickness), Friction: OptionalOf(source.Friction), Damping: OptionalOf(source.Damping),
			Wind: OptionalOf(source.Wind),
		}
		s.Pins.vertices = source.Pinned
		if err := s.override(own); err != nil {
			return s, fmt.Errorf("%s: %w", gltf.ClothExtension, err)
		}
	}
	return s, s.override(options)
}

func (s *Settings) override(o Overrides) (err error) {
	if err := o.Check(); err != nil {
		return err
	}
	s.Density, s.Stretch, s.Bend = o.Density.or(s.Density), o.Stretch.or(s.Stretch), o.Bend.or(s.Bend)
	s.Thickness, s.Friction, s.Damping = o.Thickness.or(s.Thickness), o.Friction.or(s.Friction), o.Damping.or(s.Damping)
	if o.Wind.Given {
		s.Wind = o.Wind
	}
	if o.Pins != "" {
		s.Pins, err = ParsePins(o.Pins)
	}
	return err
}
