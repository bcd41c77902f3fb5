package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/format/exr"
	"github.com/metatron-render/metatron/internal/format/pngtext"
)

// Today's noise may differ from the release's. So these tests expect equal pixels only where nothing is traced.

// renderArgs returns the arguments that made the files renders/NAME.*, and a space.
func (r released) renderArgs(name string) string {
	r.Helper()
	return "render " + string(r.stored("renders/"+name+".args")) + " "
}

func (r released) exr(data []byte) *exr.Image {
	r.Helper()
	img, err := exr.Decode(data, 0)
	r.must(err)
	return img
}

func (r released) channel(img *exr.Image, name string) []float32 {
	r.Helper()
	i := slices.IndexFunc(img.Channels, func(c exr.Channel) bool { return c.Name == name })
	if i < 0 {
		r.Fatalf("there is no channel %s", name)
	}
	return img.Channels[i].Pixels
}

// wantSettings checks that a written EXR or PNG records all that a stored one does, but for the release.
func (r released) wantSettings(stored, written string) {
	r.Helper()
	settings := pngtext.Decode
	if filepath.Ext(stored) == ".exr" {
		settings = func(data []byte) map[string]string { return r.exr(data).Attributes }
	}
	want, got := settings(r.stored(stored)), settings(r.written(written))
	if want["metatron/version"] != "0.1.0" {
		r.Fatalf("%s has the settings %v", stored, want)
	}
	for key := range want {
		if got[key] != want[key] && key != "metatron/version" {
			r.Errorf("%s has %s = %q, and today's has %q", stored, key, want[key], got[key])
		}
	}
}

// wantImages checks out.exr and out.png against the stored files of a name.
func (r released) wantImages(name string) {
	r.Helper()
	r.wantSettings(name+".exr", "out.exr")
	want, got := r.exr(r.stored(name+".exr")), r.exr(r.written("out.exr"))
	for _, c := range want.Channels {
		if !slices.Equal(r.channel(got, c.Name), c.Pixels) {
			r.Errorf("channel %s differs from that of %s.exr", c.Name, name)
		}
	}
	if !reflect.DeepEqual(got.Chromaticities, want.Chromaticities) {
		r.Errorf("the chromaticities are %v, want %v", got.Chromaticities, want.Chromaticities)
	}

	r.wantSettings(name+".png", "out.png")
	r.run(0, "compare "+name+".png out.png")
}

func TestReleasedCheckpointsAndShardsGiveTheirImages(t *testing.T) {
	for name, exposure := range map[string]string{"plain": "-0.5", "guides": "-0.5", "sky": "auto"} {
		stem, outputs := "renders/"+name, " -o out.exr -o out.png --tonemap agx --exposure "+exposure
		t.Run(name+" checkpoint", func(t *testing.T) {
			r := copyRelease(t)
			r.run(0, r.renderArgs(name)+"--checkpoint "+stem+".checkpoint"+outputs)
			r.wantImages(stem)
		})
		t.Run(name+" shards", func(t *testing.T) {
			r := copyRelease(t)
			r.run(0, fmt.Sprintf("merge %s.1of2.exr %[1]s.0of2.exr", stem)+outputs)
			r.wantImages(stem)
			r.run(0, r.renderArgs(name)+"--shard 1/2 -o part.exr")
			r.wantSettings(stem+".1of2.exr", "part.exr")
		})
	}
}

func TestReleasedHalfFinishedCheckpointsResume(t *testing.T) {
	const stored, total = 32, 64
	for _, name := range []string{"plain", "guides"} {
		t.Run(name, func(t *testing.T) {
			r := copyRelease(t)
			resume := func(flags string) (stats metatron.Stats) {
				r.run(0, r.renderArgs(name)+"--checkpoint renders/"+name+"-half.checkpoint -o out.exr --stats stats.json "+flags)
				r.must(json.Unmarshal(r.written("stats.json"), &stats))
				return stats
			}
			samples := resume("--time-limit 1ns").Samples // one more pass
			if samples <= stored || samples >= total {
				t.Fatalf("one pass after %d samples gives %d", stored, samples)
			}
			r.wantContinued(r.exr(r.stored("renders/"+name+"-half.exr")), r.exr(r.written("out.exr")), stored, float64(samples))

			if samples := resume("").Samples; samples != total {
				t.Errorf("it ends with %d samples", samples)
			}
			r.wantSettings("renders/"+name+".exr", "out.exr")
			r.run(0, "compare renders/"+name+".exr out.exr")
		})
	}
}

// wantContinued checks that an image of n samples a pixel holds the m samples of an earlier one, whatever the others are.
func (r released) wantContinued(before, after *exr.Image, m, n float64) {
	r.Helper()
	for _, c := range before.Channels {
		for i, value := range r.channel(after, c.Name) {
			var holds bool
			shift := float64(value - c.Pixels[i])
			switch layer, _, _ := strings.Cut(c.Name, "."); layer {
			case "variance":
				continue // it is checked with the colour
			case "depth", "id":
				holds = math.Abs(shift) <= 1e-5*float64(value)
			case "A", "albedo", "normal":
				holds = math.Abs(shift) <= 2*(n-m)/n+1e-5 // samples lie between -1 and 1
			default:
				// The sum of squared deviations grows by those within the new samples, and by m·n/(n-m)·shift².
				was := float64(r.channel(before, "variance."+c.Name)[i]) * m * (m - 1)
				is := float64(r.channel(after, "variance."+c.Name)[i]) * n * (n - 1)
				holds = is*1.001+1e-8 >= was+m*n/(n-m)*shift*shift
			}
			if !holds {
				r.Fatalf("%s of pixel %d went from %v to %v, which more samples cannot explain", c.Name, i, c.Pixels[i], value)
			}
		}
	}
}

// One of the cases has every field of the METATRON_* extensions, and takes a warning for an error.
// The sun of "extensions" now shines through its two balls of glass onto the wall behind them, which is a
// corrected result. The rest of that picture must be as it was.
// The points and lines of "at dusk" are corrected too, and get the flags that docs/upgrading.md gives.
func TestReleasedSuitePasses(t *testing.T) {
	r := copyRelease(t)
	suite := strings.Replace(string(r.stored("suite.toml")), "--point-radius 0.2", "--point-radius 0.2 --lit-points --line-radius 0.0035", 1)
	suite = strings.Replace(suite, "spp = 128", "spp = 512", 1) // for the sums below, since caustics are noisy
	r.must(os.WriteFile(filepath.Join(r.folder, "suite.toml"), []byte(suite), 0o666))
	report := string(r.run(1, "test suite.toml --results results"))
	for _, name := range []string{"scene", "at dusk", "slide_0000", "slide_0001", "picture"} {
		if !strings.Contains(report, "passed  "+name+" (") {
			t.Errorf("%s did not pass:\n%s", name, report)
		}
	}
	if !strings.Contains(report, "the reference is from the earlier release 0.1.0") {
		t.Errorf("the report does not explain the failure:\n%s", report)
	}

	want, err := exr.Decode(r.stored("references/extensions.exr"), 0)
	r.must(err)
	got, err := exr.Decode(r.written("results/extensions.result.exr"), 0)
	r.must(err)
	const side, columns = 12, 5 // each material has a square of the picture
	for _, square := range []int{0, 1, 2, 3, 4, 8, 9} {
		for _, channel := range []string{"R", "G", "B"} {
			var before, after float64
			for i := range side * side {
				at := (square/columns*side+i/side)*side*columns + square%columns*side + i%side
				before, after = before+float64(want.Channel(channel)[at]), after+float64(got.Channel(channel)[at])
			}
			if !(math.Abs(after-before) <= 0.02*before) {
				t.Errorf("in square %d, the sum of %s goes from %.3f to %.3f", square, channel, before, after)
			}
		}
	}
}

func TestReleasedJobFileWritesTheSameFiles(t *testing.T) {
	r := copyRelease(t)
	var want, got struct {
		Jobs []struct {
			Name, Scene, Camera, Variant string
			Frame                        *int
			Outputs                      []string
		}
	}
	r.must(os.RemoveAll(filepath.Join(r.folder, "jobs.out")))
	r.run(0, "batch jobs.toml")
	r.must(json.Unmarshal(r.stored("jobs.out/summary.json"), &want))
	r.must(json.Unmarshal(r.written("jobs.out/summary.json"), &got))
	if len(want.Jobs) != 9 || !reflect.DeepEqual(got, want) {
		t.Fatalf("the jobs are %+v, want %+v", got, want)
	}
	for _, job := range want.Jobs {
		r.wantSettings(job.Outputs[0], job.Outputs[0])
	}
}
