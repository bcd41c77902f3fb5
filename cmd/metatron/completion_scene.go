package main

import (
	"regexp"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/metatron-render/metatron/scene"
)

// named is something in a scene that a flag selects by its name or its index.
type named struct {
	index int
	name  string
}

func cameraNames(info *scene.Info) (all []named) {
	for _, c := range info.Cameras {
		all = append(all, named{c.Index, c.Name})
	}
	return all
}

func animationNames(info *scene.Info) (all []named) {
	for i, a := range info.Animations {
		all = append(all, named{i, a.Name})
	}
	return all
}

func variantNames(info *scene.Info) []named { return numbered(info.Variants) }
func sceneNames(info *scene.Info) []named   { return numbered(info.Scenes) }
func nodeNames(info *scene.Info) []named    { return numbered(info.NodeNames) }

func numbered(names []string) (all []named) {
	for i, name := range names {
		all = append(all, named{i, name})
	}
	return all
}

// fromScene offers what the scenes on the command line hold. A file that cannot be read offers nothing.
func fromScene(list func(*scene.Info) []named) cobra.CompletionFunc {
	const mostRead = 20 // a batch may name thousands
	return func(cmd *cobra.Command, files []string, _ string) (values []string, _ cobra.ShellCompDirective) {
		root := cmd.Flag("asset-root").Value.String()
		for _, file := range files[:min(len(files), mostRead)] {
			if info, err := scene.Describe(file, scene.Options{AssetRoot: root}); err == nil {
				values = append(values, selectors(list(info))...)
			}
		}
		slices.Sort(values)
		return slices.Compact(values), cobra.ShellCompDirectiveNoFileComp
	}
}

// plainName has nothing that any shell's completion script could take for code, a pattern or an option.
var plainName = regexp.MustCompile(`^[\pL\pN][\pL\pM\pN_. +-]*$`)

// selectors gives each item's name or, if that is repeated or not plain, its index with the name as a description.
func selectors(items []named) (values []string) {
	uses := map[string]int{}
	for _, item := range items {
		uses[item.name]++
	}
	for _, item := range items {
		if uses[item.name] == 1 && plainName.MatchString(item.name) {
			values = append(values, item.name)
		} else {
			values = append(values, cobra.CompletionWithDesc(strconv.Itoa(item.index), plain(item.name)))
		}
	}
	return values
}

// orAll adds the value "all", for a command that takes it.
func orAll(complete cobra.CompletionFunc) cobra.CompletionFunc {
	return func(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		values, directive := complete(cmd, args, typed)
		if cmd.Name() == "batch" {
			values = append(values, "all")
		}
		return values, directive
	}
}
