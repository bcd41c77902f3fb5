package main

import (
	"bytes"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/spf13/cobra"

	"github.com/metatron-render/metatron/internal/base/option"
	"github.com/metatron-render/metatron/internal/jobs/request"
	"github.com/metatron-render/metatron/internal/tools/testenv"
)

const namedScene = `{"asset": {"version": "2.0"}, "scene": 0, "scenes": [{"name": "day", "nodes": [0, 1, 2]}],
"nodes": [{"name": "rig", "camera": 0}, {"camera": 1}, {"camera": 2}],
"cameras": [
	{"name": "front view", "type": "perspective", "perspective": {"yfov": 1, "znear": 1}},
	{"name": "$(touch x)\u001b", "type": "perspective", "perspective": {"yfov": 1, "znear": 1}},
	{"name": "side", "type": "perspective", "perspective": {"yfov": 1, "znear": 1}}],
"extensionsUsed": ["KHR_materials_variants"],
"extensions": {"KHR_materials_variants": {"variants": [{"name": "red"}, {"name": "twin"}, {"name": "twin"}]}}}`

func besideScene(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{"car.gltf": namedScene, "sunset.hdr": ""} {
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// offered returns cobra's answer to a shell: the values, and then the directive.
func offered(t *testing.T, line string) []string {
	t.Helper()
	var answer bytes.Buffer
	root := newRoot()
	root.SetArgs(append([]string{cobra.ShellCompRequestCmd}, strings.Split(line, " ")...))
	root.SetOut(&answer)
	root.SetErr(t.Output())
	if err := root.Execute(); err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(answer.String()), "\n")
}

func TestCompletionsOfferValues(t *testing.T) {
	besideScene(t)
	const files, noFiles, extensions, folders = ":0", ":4", ":8", ":16"
	for line, want := range map[string][]string{
		"render ":                       {"gltf", "glb", extensions},
		"render car.gltf --camera ":     {"1\t$(touch x)", "front view", "side", noFiles},
		"render car.gltf --variant ":    {"1\ttwin", "2\ttwin", "red", noFiles},
		"batch car.gltf --variant ":     {"1\ttwin", "2\ttwin", "red", "all", noFiles},
		"render car.gltf --scene ":      {"day", noFiles},
		"render car.gltf --hide ":       {"1", "2", "rig", noFiles},
		"render absent.gltf --camera ":  {noFiles},
		"merge --tonemap ":              {"neutral", "agx", "aces", "linear", noFiles},
		"render car.gltf --env s":       {"studio", "sky", "sunset.hdr", noFiles},
		"render car.gltf --env maps/":   {"hdr", "exr", extensions},
		"render car.gltf --spp ":        {noFiles},
		"render car.gltf -o ":           {files},
		"render car.gltf --asset-root ": {folders},
	} {
		if diff := cmp.Diff(want, offered(t, line)); diff != "" {
			t.Errorf("%q (-want +got):\n%s", line, diff)
		}
	}
	if got := offered(t, "render car.gltf --aov depth,"); !slices.Contains(got, "depth,albedo") || slices.Contains(got, "depth,depth") {
		t.Errorf("a list goes on with %q", got)
	}
	if got := offered(t, "test --device "); !slices.ContainsFunc(got, func(s string) bool { return strings.HasPrefix(s, "cpu") }) {
		t.Errorf("the devices are %q", got)
	}
}

func TestCompletionsOfferTheWordsThatAFlagTakes(t *testing.T) {
	takes := func(flag, word string) bool {
		r, err := request.Parse("a.glb", []string{"--" + flag + "=" + word})
		if err != nil {
			return false
		}
		shots, err := r.Shots()
		return err == nil && shots[0].CheckNames() == nil
	}
	for _, flag := range request.FlagsWhere(func(option.Option) bool { return true }) {
		for _, word := range flagWords[flag] {
			if !takes(flag, word) {
				t.Errorf("--%s %s is offered, and refused", flag, word)
			}
		}
		if flagCompletions[flag] != nil || takes(flag, "anything") {
			continue
		}
		for _, word := range regexp.MustCompile(`\b[a-z][a-z0-9-]*`).FindAllString(request.Lookup(flag).Help, -1) {
			if takes(flag, word) && !slices.Contains(flagWords[flag], word) {
				t.Errorf("--%s %s is in the help, and is not offered", flag, word)
			}
		}
	}
}

func TestEveryCommandWithArgumentsCompletesThem(t *testing.T) {
	for _, cmd := range newRoot().Commands() {
		if takes := strings.Contains(cmd.Use, " ") && !cmd.Hidden; takes != (argumentCompletions[cmd.Name()] != nil) {
			t.Errorf("argumentCompletions does not suit %q", cmd.Use)
		}
	}
}

func TestBashCompletesACamera(t *testing.T) {
	const library = "/usr/share/bash-completion/bash_completion"
	if _, err := os.Stat(library); err != nil {
		testenv.Missing(t, "bash-completion is not installed")
	}
	besideScene(t)
	script := `source ` + library + `; source <(metatron completion bash)
		COMP_LINE='metatron render car.gltf --camera ' COMP_WORDS=(metatron render car.gltf --camera '') COMP_CWORD=4
		COMP_POINT=${#COMP_LINE} COMP_TYPE=37 # as for menu-complete, which leaves out descriptions
		__start_metatron; printf '%s\n' "${COMPREPLY[@]}"`
	got, err := exec.Command(testenv.Tool(t, "bash"), "-c", script).Output()
	if want := "1\nfront\\ view\nside\n"; err != nil || string(got) != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
	if _, err := os.Stat("x"); err == nil {
		t.Error("a name was run as a command")
	}
}
