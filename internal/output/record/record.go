// Package record holds the settings that images, shards and checkpoints record of their render.
package record

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Settings are all that shapes the pixels of a render, and nothing that tells one run or machine from
// another. Their keys start with [Prefix], and are the names of EXR attributes and PNG text chunks.
type Settings map[string]string

// Prefix starts every key.
const Prefix = "metatron/"

// The keys of the settings that are read back.
const (
	Format      = Prefix + "format"
	Version     = Prefix + "version"
	Device      = Prefix + "device"
	Samples     = Prefix + "spp"
	Noise       = Prefix + "noise"
	Learning    = Prefix + "learning"
	Learned     = Prefix + "learned" // "true" if the render had a guide; it follows from the other settings
	Shard       = Prefix + "shard"
	ColorSpace  = Prefix + "color-space"
	Environment = Prefix + "env"
	Transparent = Prefix + "transparent"
	Backdrop    = Prefix + "backdrop"
	AOVs        = Prefix + "aov"
	Denoise     = Prefix + "denoise"
	// How a render under the photo preset is meant to be shown.
	PhotoExposure = Prefix + "photo-exposure"
	PhotoShadow   = Prefix + "photo-shadow"
	PhotoTonemap  = Prefix + "photo-tonemap"

	// Digests of the scene's files, only in shards and checkpoints. Release 0.1 recorded only the first, which stays
	// the same if two files swap their contents.
	Inputs        = Prefix + "inputs"
	OrderedInputs = Prefix + "ordered-inputs"
)

// CurrentFormat is the version of this scheme, which is recorded under [Format].
const CurrentFormat = "1"

// New returns the settings of a render by some release. The options are named without [Prefix].
func New(release string, options map[string]string) Settings {
	s := Settings{Format: CurrentFormat, Version: release}
	for name, text := range options {
		s[Prefix+name] = text
	}
	return s
}

// With returns a copy in which the other settings are added, and replace any with the same keys.
func (s Settings) With(other Settings) Settings {
	both := Settings{}
	maps.Copy(both, s)
	maps.Copy(both, other)
	return both
}

// Without returns a copy that lacks the given keys.
func (s Settings) Without(keys ...string) Settings {
	rest := maps.Clone(s)
	for _, key := range keys {
		delete(rest, key)
	}
	return rest
}

// Difference says how s differs from the wanted settings. It is nil if they are the same.
func (s Settings) Difference(want Settings) error {
	bothOrdered := s[OrderedInputs] != "" && want[OrderedInputs] != ""
	if s[Inputs] != want[Inputs] || bothOrdered && s[OrderedInputs] != want[OrderedInputs] {
		return errors.New("it is of another scene, or its files have changed")
	}
	for _, key := range slices.Sorted(maps.Keys(s.With(want).Without(OrderedInputs))) {
		if s[key] != want[key] {
			return fmt.Errorf("it has other settings: %s is %q, not %q", strings.TrimPrefix(key, Prefix), s[key], want[key])
		}
	}
	return nil
}
