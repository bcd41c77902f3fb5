package main

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/metatron-render/metatron/internal/jobs/outfile"
	"github.com/metatron-render/metatron/scene"
)

func newInfo() *cobra.Command {
	var asJSON bool
	var options scene.Options
	cmd := &cobra.Command{
		Use:   "info SCENE",
		Short: "Say what a file holds, and what of it is not supported",
		Args:  oneScene,
		RunE: func(cmd *cobra.Command, args []string) error {
			info, err := scene.Describe(args[0], options)
			if err != nil {
				return err
			}
			if asJSON {
				return outfile.WriteJSON(cmd.OutOrStdout(), info)
			}
			return writeTable(cmd.OutOrStdout(), infoRows(info))
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	cmd.Flags().StringVar(&options.AssetRoot, "asset-root", "", "let the scene's URIs reach into `DIR` too")
	return cmd
}

func infoRows(info *scene.Info) [][]string {
	list := func(items []string) string { return cmp.Or(strings.Join(items, ", "), "none") }
	var cameras, scenes, animations []string
	for _, c := range info.Cameras {
		cameras = append(cameras, fmt.Sprintf("%d %q (%s)", c.Index, c.Name, c.Type))
	}
	for i, name := range info.Scenes {
		scenes = append(scenes, fmt.Sprintf("%d %q", i, name))
	}
	for i, a := range info.Animations {
		animations = append(animations, fmt.Sprintf("%d %q (%.3g s)", i, a.Name, a.Seconds))
	}
	rows := [][]string{
		{"generator", cmp.Or(info.Generator, "unknown")},
		{"bounds", describeBounds(info.Bounds)},
		{"nodes", strconv.Itoa(info.Nodes)},
		{"node names", list(namedNodes(info.NodeNames))},
		{"meshes", fmt.Sprintf("%d, in %d instances", info.Meshes, info.Instances)},
		{"triangles", fmt.Sprintf("%d, or %d with instances", info.Triangles, info.InstancedTriangles)},
		{"materials", strconv.Itoa(info.Materials)},
		{"textures", strconv.Itoa(info.Textures)},
		{"lights", strconv.Itoa(info.Lights)},
		{"scenes", list(scenes)},
		{"cameras", list(cameras)},
		{"animations", list(animations)},
		{"variants", list(info.Variants)},
		{"extensions", list(info.Extensions)},
		{"unsupported", list(info.Unsupported)},
	}
	for _, note := range info.Notes {
		rows = append(rows, []string{"note", note})
	}
	if !info.Renderable {
		rows = append(rows, []string{"renderable", "no: it requires an extension that is not supported"})
	}
	return rows
}

func describeBounds(b *scene.Bounds) string {
	if b == nil {
		return "none"
	}
	return fmt.Sprintf("%.6g,%.6g,%.6g to %.6g,%.6g,%.6g (%.4g x %.4g x %.4g)",
		b.Min[0], b.Min[1], b.Min[2], b.Max[0], b.Max[1], b.Max[2], b.Max[0]-b.Min[0], b.Max[1]-b.Min[1], b.Max[2]-b.Min[2])
}

// namedNodes lists the first nodes that have names.
func namedNodes(names []string) (items []string) {
	const mostListed = 100
	for i, name := range names {
		if name != "" {
			items = append(items, fmt.Sprintf("%d %q", i, name))
		}
	}
	if len(items) > mostListed {
		items = append(items[:mostListed], fmt.Sprintf("and %d more, which --json lists", len(items)-mostListed))
	}
	return items
}
