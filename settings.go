package metatron

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/metatron-render/metatron/internal/backend/devicename"
	"github.com/metatron-render/metatron/internal/base/option"
	"github.com/metatron-render/metatron/internal/output/record"
)

// settingsOf returns what files record of a render, once its size and its device are settled.
func settingsOf(o Options, width, height int, device devicename.Name) record.Settings {
	o.Width, o.Height, o.Device = width, height, device.String()
	return record.New(Release(), o.table().Recorded())
}

// resumableKeys returns the recorded settings in which a checkpoint may differ from the render that
// resumes it. Another device or release estimates the same image.
func (o *Options) resumableKeys() []string {
	keys := []string{record.Version}
	for _, name := range o.table().Names(func(row option.Option) bool { return row.KeepsCheckpoint }) {
		keys = append(keys, record.Prefix+name)
	}
	return keys
}

// deviceKind leaves out the adapter's number, which depends on the machine.
func (o *Options) deviceKind() string {
	name, _ := devicename.Parse(o.Device) // it is that of an open device
	return string(name.Kind)
}

// environmentName leaves out the folder of a map, which depends on the machine.
func (o *Options) environmentName() string { return filepath.Base(cmp.Or(o.Environment, "auto")) }

func (o *Options) sortedAOVs() string {
	return strings.Join(slices.Compact(slices.Sorted(slices.Values(o.AOVs))), ",")
}

// recordNodes records a set of nodes. Quotes keep the names apart, whatever they hold.
func recordNodes(nodes []string) option.Recorder {
	return option.As(func() string {
		if len(nodes) == 0 {
			return ""
		}
		return fmt.Sprintf("%+q", slices.Compact(slices.Sorted(slices.Values(nodes))))
	})
}

// recordSky gives the one setting that the options of the sky share.
func (o *Options) recordSky(option.Option) (name, text string) {
	if o.hasSky() {
		text = fmt.Sprintf("elevation %v, azimuth %v, turbidity %v", o.SunElevation, o.SunAzimuth, o.Turbidity)
	}
	return "sky", text
}
