package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/image/colornames"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/output/aov"
)

var (
	sceneFiles = filesEnding("gltf", "glb")
	imageFiles = filesEnding("exr", "png")
	exrFiles   = filesEnding("exr")
)

// argumentCompletions are by command. One that is not here takes no argument.
var argumentCompletions = map[string]cobra.CompletionFunc{
	"render": sceneFiles, "info": sceneFiles, "batch": filesEnding("toml", "gltf", "glb"), "test": filesEnding("toml"),
	"merge": exrFiles, "denoise": exrFiles, "convert": exrFiles, "compare": imageFiles,
}

// flagWords are the values of the flags that take a word. A test holds them to the flags' help and checks.
var flagWords = map[string][]string{
	"preset":      {"none", "photo"},
	"filter":      {"gaussian", "box", "tent", "blackman-harris"},
	"tonemap":     {"neutral", "agx", "aces", "linear"},
	"color-space": {"rec709", "rec2020", "acescg", "xyz"},
	"ground":      {"none", "shadow"},
	"learning":    {"auto", "on", "off"},
	"up":          {"y", "z"},
	"cloth-pin":   {"none", "top", "bottom", "left", "right", "front", "back"},
	"exposure":    {"auto"},
	"backdrop":    append([]string{"none"}, colornames.Names...),
}

// flagCompletions are for the flags whose values depend on the machine, the scene or what has been typed.
var flagCompletions = map[string]cobra.CompletionFunc{
	"device": completeDevice, "env": completeEnvironment, "aov": completeAOVs,
	"camera": orAll(fromScene(cameraNames)), "variant": orAll(fromScene(variantNames)), "animation": fromScene(animationNames),
	"scene": fromScene(sceneNames), "hide": fromScene(nodeNames), "subject": fromScene(nodeNames),
}

// addCompletions tells a shell what can follow each command and flag.
func addCompletions(root *cobra.Command) {
	for _, cmd := range root.Commands() {
		if cmd.ValidArgsFunction = argumentCompletions[cmd.Name()]; cmd.ValidArgsFunction == nil {
			cmd.ValidArgsFunction = cobra.NoFileCompletions
		}
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if flag.NoOptDefVal == "" { // it takes a value
				_ = cmd.RegisterFlagCompletionFunc(flag.Name, completionOf(flag)) // the flag exists, and has none yet
			}
		})
	}
}

func completionOf(flag *pflag.Flag) cobra.CompletionFunc {
	if complete, ok := flagCompletions[flag.Name]; ok {
		return complete
	}
	switch placeholder, _ := pflag.UnquoteUsage(flag); placeholder {
	case "FILE":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault)
	case "DIR":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	}
	return cobra.FixedCompletions(flagWords[flag.Name], cobra.ShellCompDirectiveNoFileComp)
}

func filesEnding(extensions ...string) cobra.CompletionFunc {
	return cobra.FixedCompletions(extensions, cobra.ShellCompDirectiveFilterFileExt)
}

func completeDevice(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	names := []string{"auto", "vulkan", "vulkan-bvh"}
	devices, _ := metatron.Devices() // it lists the CPU even if Vulkan fails
	for _, d := range devices {
		if len(d.Lacks) == 0 {
			names = append(names, cobra.CompletionWithDesc(d.ID, plain(d.Name)))
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

// completeEnvironment offers the built-in environments, and files once what has been typed may be a path.
func completeEnvironment(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	names := slices.DeleteFunc([]string{"auto", "none", "studio", "photo-studio", "sky"}, func(name string) bool {
		return !strings.HasPrefix(name, typed)
	})
	if len(names) == 0 {
		return []string{"hdr", "exr"}, cobra.ShellCompDirectiveFilterFileExt
	}
	here, _ := os.ReadDir(".")
	for _, entry := range here {
		extension := strings.ToLower(filepath.Ext(entry.Name()))
		if (extension == ".hdr" || extension == ".exr") && plainName.MatchString(entry.Name()) {
			names = append(names, entry.Name())
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

// completeAOVs adds one more name to a list.
func completeAOVs(_ *cobra.Command, _ []string, typed string) (lists []string, _ cobra.ShellCompDirective) {
	earlier := typed[:strings.LastIndex(typed, ",")+1]
	for _, name := range aov.Names() {
		if !slices.Contains(strings.Split(earlier, ","), name) {
			lists = append(lists, earlier+name)
		}
	}
	return lists, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
}
