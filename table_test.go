package metatron

import (
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/spf13/pflag"

	"github.com/metatron-render/metatron/internal/backend/devicename"
	"github.com/metatron-render/metatron/internal/base/option"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	"github.com/metatron-render/metatron/internal/output/record"
)

func TestEveryFieldOfOptionsHasOneRow(t *testing.T) {
	var o Options
	rows := map[any]int{}
	for _, row := range o.table() {
		for _, pointer := range row.Value.Fields() {
			rows[pointer]++
		}
	}
	for field, value := range reflect.ValueOf(&o).Elem().Fields() {
		if n := rows[value.Addr().Interface()]; n != 1 {
			t.Errorf("Options.%s has %d rows in table.go, want 1", field.Name, n)
		}
	}
}

func TestFlagsStartAtWhatZeroMeans(t *testing.T) {
	var o Options
	flags := pflag.NewFlagSet("render", pflag.ContinueOnError)
	o.table().AddFlags(flags)
	for _, row := range o.table() {
		if row.ZeroMeans != "" && flags.Lookup(row.Name).Value.String() != row.ZeroMeans {
			t.Errorf("--%s starts at %v, want %s", row.Name, flags.Lookup(row.Name).Value, row.ZeroMeans)
		}
	}
}

// change gives a value another, which is not zero.
func change(v reflect.Value) {
	switch {
	case v.Kind() == reflect.Bool:
		v.SetBool(!v.Bool())
	case v.CanInt():
		v.SetInt(v.Int() + 2)
	case v.CanUint():
		v.SetUint(v.Uint() + 2)
	case v.CanFloat():
		v.SetFloat(v.Float() + 10)
	case v.Kind() == reflect.String:
		v.SetString("studio") // which is also an environment
	case v.Kind() == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		change(v.Elem())
	case v.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		change(v.Index(0))
	case v.Kind() == reflect.Array:
		change(v.Index(0))
	case v.Kind() == reflect.Struct:
		change(v.Field(0))
	}
}

// withRowChanged returns options that differ from base in one row of the table.
func withRowChanged(base Options, row int) Options {
	change(reflect.ValueOf(base.table()[row].Value.Fields()[0]).Elem())
	return base
}

// underSky returns options for a tiny image in which every option of the environment has an effect.
func underSky() Options {
	o := DefaultOptions()
	o.Width, o.Height, o.Samples, o.Device, o.Environment = 8, 8, 1, "cpu", "sky"
	return o
}

func TestTheLoaderGetsExactlyTheOptionsThatReload(t *testing.T) {
	base := underSky()
	for i, row := range base.table() {
		changed := withRowChanged(base, i)
		if copied, reloads := !reflect.DeepEqual(changed.forLoader(), base.forLoader()), row.Reloads != option.Nothing; copied != reloads {
			t.Errorf("%s: its row has a stage to reload: %t; forLoader copies it: %t", row.Name, reloads, copied)
		}
	}
}

func TestTheCachedEnvironmentFollowsItsOptions(t *testing.T) {
	b, file := g.New(), filepath.Join(t.TempDir(), "cube.glb")
	b.Place(g.Cube(), b.Material(g.Matte(0.5, 0.5, 0.5)))
	if err := b.Save(file); err != nil {
		t.Fatal(err)
	}
	var r Renderer
	defer func() { _ = r.Close() }()
	render := func(o Options) []float32 {
		img, err := r.Render(t.Context(), file, o)
		if err != nil {
			t.Fatal(err)
		}
		return img.Pix
	}
	// Each image differs from the last in one option. Going backwards leaves the sky itself to the end.
	options := underSky()
	last := render(options)
	for i, row := range slices.Backward(options.table()) {
		if row.Reloads != option.Environment {
			continue
		}
		options = withRowChanged(options, i)
		next := render(options)
		if slices.Equal(next, last) {
			t.Errorf("%s did not change the image; is it in the key of the environment's cache, in package scene?", row.Name)
		}
		last = next
	}
}

func TestAnOptionIsRecordedExactlyIfItsRowSaysSo(t *testing.T) {
	base := underSky()
	for i, row := range base.table() {
		changed := withRowChanged(base, i)
		if differs := !cmp.Equal(changed.table().Recorded(), base.table().Recorded()); differs != (row.Record != nil) {
			t.Errorf("%s: changing it changes the recorded settings: %t", row.Name, differs)
		}
	}
}

// Forgetting to record an option would let a checkpoint be resumed with other pixels.
func TestOnlyHarmlessOptionsGoUnrecorded(t *testing.T) {
	harmless := []string{"asset-root", "allow-missing", "strict", "time-limit", ""} // the last are the sources and the callbacks
	for _, row := range new(Options).table() {
		if row.Record == nil && !row.KeepsOutputs && !slices.Contains(harmless, row.Name) {
			t.Errorf("%s needs Record if it can change a pixel, and otherwise KeepsOutputs", row.Name)
		}
	}
}

// Shards and checkpoints of release 0.1.0 match only if these stay as they are. A new option must not
// appear in them.
func TestRecordedSettingsAreThoseOfTheFirstRelease(t *testing.T) {
	defaults := map[string]string{
		"size": "4x3", "spp": "64", "max-depth": "64", "seed": "0", "filter": "gaussian", "env": "auto", "transparent": "false", "device": "vulkan-bvh",
	}
	for _, c := range []struct {
		name string
		set  func(o *Options)
		want map[string]string // besides the defaults
	}{
		{"defaults", func(*Options) {}, nil},
		{"defaults left empty", func(o *Options) { o.Filter, o.Environment = "", "" }, nil},
		{"defaults spelt out", func(o *Options) { o.ColorSpace, o.EnvironmentIntensity = "rec709", 1 }, nil},
		{"a sun without a sky", func(o *Options) { o.SunElevation = 5 }, nil},
		{"what shapes no pixel", func(o *Options) {
			o.Threads, o.AssetRoot, o.AllowMissing, o.Strict, o.Checkpoint, o.CheckpointInterval, o.TimeLimit = 3, "assets", true, true, "state", 1, 1
		}, nil},
		{"a map", func(o *Options) { o.Environment = "maps/hall.hdr" }, map[string]string{"env": "hall.hdr"}},
		{"the sky", func(o *Options) { o.Environment = "sky" }, map[string]string{"env": "sky", "sky": "elevation 40, azimuth 225, turbidity 2.5"}},
		{"zeros that were given", func(o *Options) {
			o.Time, o.Orbit, o.Background, o.MaxDepth = new(0.0), new(0.0), new([3]float64), 0
		}, map[string]string{"time": "0", "orbit": "0", "background": "0,0,0", "max-depth": "0"}},
		{"all the rest", func(o *Options) {
			o.Seed, o.Noise, o.Clamp, o.Scene, o.Variant, o.Animation, o.Camera = 1<<63, 0.02, 1e21, "1", "red", "walk", "front"
			o.PointRadius, o.LineRadius, o.LookFrom, o.LookAt = 1e-5, 0.25, &[3]float64{0, 1.5, -4}, &[3]float64{1, 2, 3}
			o.FOV, o.Aperture, o.Focus, o.EnvironmentRotation, o.EnvironmentIntensity, o.Transparent = 30, 0.025, 2, -90, 2, true
			o.ColorSpace, o.WhiteBalance, o.AOVs, o.Shard = "acescg", 3200, []string{"variance", "albedo", "variance"}, Shard{0, 2}
		}, map[string]string{
			"seed": "9223372036854775808", "noise": "0.02", "clamp": "1e+21", "scene": "1", "variant": "red", "animation": "walk", "camera": "front",
			"point-radius": "1e-05", "line-radius": "0.25", "look-from": "0,1.5,-4", "look-at": "1,2,3",
			"fov": "30", "aperture": "0.025", "focus": "2", "env-rotation": "-90", "env-intensity": "2", "transparent": "true",
			"color-space": "acescg", "white-balance": "3200", "aov": "albedo,variance", "shard": "0/2",
		}},
	} {
		o := DefaultOptions()
		c.set(&o)
		got := settingsOf(o, 4, 3, devicename.Name{Kind: devicename.VulkanBVH, Adapter: 1, Numbered: true})
		if diff := cmp.Diff(record.New(Release(), defaults).With(record.New(Release(), c.want)), got); diff != "" {
			t.Errorf("%s (-want +got):\n%s", c.name, diff)
		}
	}
}
