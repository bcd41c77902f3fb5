package metatron

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/metatron-render/metatron/internal/kernel/path"
)

// settings are what files record of a render: all that shapes its pixels, and nothing that tells one
// run or machine from another. A setting that a release adds must be left out at its default, so that
// older checkpoints still match.
type settings map[string]string

// The settings that are more than a record.
const (
	keyPrefix      = "metatron/"
	formatKey      = keyPrefix + "format"
	versionKey     = keyPrefix + "version"
	deviceKey      = keyPrefix + "device"
	samplesKey     = keyPrefix + "spp"
	shardKey       = keyPrefix + "shard"
	colorSpaceKey  = keyPrefix + "color-space"
	environmentKey = keyPrefix + "env"
	inputsKey      = keyPrefix + "inputs" // only in shards and checkpoints

	settingsFormat = "1"
)

func settingsOf(o *Options, job *path.Job, device string) settings {
	kind, _, _ := strings.Cut(device, ":")
	s := settings{formatKey: settingsFormat, versionKey: Version, deviceKey: kind}
	for name, value := range map[string]any{
		"size": fmt.Sprintf("%dx%d", job.Width, job.Height), "spp": o.Samples, "max-depth": o.MaxDepth, "seed": o.Seed,
		"filter": cmp.Or(o.Filter, defaultFilter), "env": filepath.Base(cmp.Or(o.Environment, "auto")), "transparent": o.Transparent,
	} {
		s[keyPrefix+name] = fmt.Sprint(value)
	}
	for name, value := range map[string]any{
		"scene": o.Scene, "variant": o.Variant, "animation": o.Animation, "time": o.Time,
		"camera": o.Camera, "look-from": o.LookFrom, "look-at": o.LookAt, "fov": o.FOV, "orbit": o.Orbit,
		"aperture": o.Aperture, "focus": o.Focus, "clamp": o.Clamp, "background": o.Background,
		"color-space": o.ColorSpace, "white-balance": o.WhiteBalance,
		"noise": o.Noise, "point-radius": o.PointRadius, "line-radius": o.LineRadius,
		"env-rotation": o.EnvironmentRotation, "env-intensity": o.EnvironmentIntensity,
		"aov": strings.Join(slices.Compact(slices.Sorted(slices.Values(o.AOVs))), ","), "shard": o.Shard,
	} {
		if v := reflect.ValueOf(value); !v.IsZero() {
			value = reflect.Indirect(v).Interface()
			if p, ok := value.([3]float64); ok {
				value = fmt.Sprintf("%v,%v,%v", p[0], p[1], p[2])
			}
			s[keyPrefix+name] = fmt.Sprint(value)
		}
	}
	if o.Environment == "sky" {
		s[keyPrefix+"sky"] = fmt.Sprintf("elevation %v, azimuth %v, turbidity %v", o.SunElevation, o.SunAzimuth, o.Turbidity)
	}
	if o.ColorSpace == defaultColorSpace {
		delete(s, colorSpaceKey)
	}
	if o.EnvironmentIntensity == 1 {
		delete(s, keyPrefix+"env-intensity")
	}
	return s
}

// without returns a copy that lacks the given settings.
func (s settings) without(keys ...string) settings {
	c := maps.Clone(s)
	for _, key := range keys {
		delete(c, key)
	}
	return c
}

// difference says how s differs from the wanted settings, if it does.
func (s settings) difference(want settings) error {
	if s[inputsKey] != want[inputsKey] {
		return errors.New("it is of another scene, or its files have changed")
	}
	for _, key := range slices.Sorted(maps.Keys(merged(s, want))) {
		if s[key] != want[key] {
			return fmt.Errorf("it has other settings: %s is %q, not %q", strings.TrimPrefix(key, keyPrefix), s[key], want[key])
		}
	}
	return nil
}

func merged(a, b settings) settings {
	both := maps.Clone(a)
	maps.Copy(both, b)
	return both
}
