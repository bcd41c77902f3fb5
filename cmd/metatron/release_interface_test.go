package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/jobs/batch"
)

func TestReleasedCommandsAndFlagsRemain(t *testing.T) {
	root, offered := newRoot(), map[string]bool{}
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	root.InitDefaultVersionFlag()
	listInterface(root, offered)
	for line := range strings.Lines(string(released{t, releaseFolder}.stored("flags.txt"))) {
		if line = strings.TrimSpace(line); !offered[line] {
			t.Errorf("%q has gone", line)
		}
	}
}

// listInterface adds a command, its flags and its subcommands to a set, as lines of flags.txt. A flag is
// added with and without its shorthand, since gaining one breaks nothing.
func listInterface(cmd *cobra.Command, lines map[string]bool) {
	cmd.InitDefaultHelpFlag()
	lines[cmd.CommandPath()] = true
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		line := cmd.CommandPath() + " --" + flag.Name
		if flag.NoOptDefVal == "" {
			line += "="
		}
		lines[line], lines[line+" -"+flag.Shorthand] = true, true
	})
	for _, sub := range cmd.Commands() {
		listInterface(sub, lines)
	}
}

// fields returns the path and the type of every value in a JSON document, such as ".jobs[].name: string".
func (r released) fields(document []byte) map[string]bool {
	r.Helper()
	var root any
	r.must(json.Unmarshal(document, &root))
	found := map[string]bool{}
	var visit func(path string, value any)
	visit = func(path string, value any) {
		found[fmt.Sprintf("%s: %T", path, value)] = true
		switch value := value.(type) {
		case map[string]any:
			for key, member := range value {
				visit(path+"."+key, member)
			}
		case []any:
			for _, element := range value {
				visit(path+"[]", element)
			}
		}
	}
	visit("", root)
	return found
}

func (r released) wantFields(name string, want, got []byte) {
	r.Helper()
	present := r.fields(got)
	for _, field := range slices.Sorted(maps.Keys(r.fields(want))) {
		if !present[field] {
			r.Errorf("%s has lost %s", name, field)
		}
	}
}

func TestReleasedJSONFieldsRemain(t *testing.T) {
	const tiny = " --size 8x8 --spp 1 --device cpu"
	r := copyRelease(t)
	r.run(0, "render scene.gltf --stats stats.json --profile profile.json"+tiny)
	r.run(1, "batch scene.gltf broken.gltf --out-dir out --env none --camera front --variant red --frames 0-0"+tiny)
	r.must(os.RemoveAll(filepath.Join(r.folder, "jobs.out")))
	r.run(0, "batch jobs.toml")
	for name, got := range map[string][]byte{
		"json/version.json":             r.run(0, "version --json"),
		"json/info.json":                r.run(0, "info scene.gltf --json"),
		"json/compare.json":             r.run(1, "compare references/slide_0000.exr references/slide_0001.exr --json"),
		"json/stats.json":               r.written("stats.json"),
		"json/profile.json":             r.written("profile.json"),
		"json/summary.json":             r.written("out/summary.json"),
		"jobs.out/.metatron-state.json": r.written("jobs.out/.metatron-state.json"),
	} {
		r.wantFields(name, r.stored(name), got)
	}
	r.wantFields("devices", []byte(`[{"id": "", "name": "", "kind": "", "default": true}]`), r.run(0, "devices --json"))
}

// The command writes these only with a Vulkan driver, an unusable GPU or a failed Slurm task.
func TestReleasedOptionalJSONFieldsRemain(t *testing.T) {
	r := released{t, releaseFolder}
	devices, err := json.Marshal([]metatron.Device{{Driver: "Mesa", Memory: 1, Lacks: []string{"rayQuery"}}})
	r.must(err)
	r.wantFields("devices", r.stored("json/devices.json"), devices)
	r.wantFields("devices", []byte(`[{"lacks": [""]}]`), devices)

	summary, err := json.Marshal(batch.Summary{Jobs: []batch.Result{{Outcome: batch.Outcome{Log: "task.log"}}}})
	r.must(err)
	r.wantFields("summary", []byte(`{"jobs": [{"log": ""}]}`), summary)
}
