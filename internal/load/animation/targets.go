package animation

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/metatron-render/metatron/internal/format/gltf"
)

// pointerOf returns the JSON pointer of a channel's target, which is empty if it has none.
func pointerOf(c *gltf.Channel) string {
	if node := c.Target.Node; node != nil && c.Target.Path != "pointer" {
		return fmt.Sprintf("/nodes/%d/%s", *node, c.Target.Path)
	}
	return c.Target.Extensions.Pointer.Pointer
}

// overruledByMatrix reports whether a channel, whose target exists, sets a part of a transform that is given as
// a matrix. Only a pointer may do that, and only to the translation.
func overruledByMatrix(doc *gltf.Document, c *gltf.Channel) bool {
	path := strings.Split(pointerOf(c), "/")
	if len(path) != 4 || path[1] != "nodes" {
		return false
	}
	node, err := strconv.Atoi(path[2])
	if err != nil || doc.Nodes[node].Matrix == nil {
		return false
	}
	return path[3] == "rotation" || path[3] == "scale" || c.Target.Path == "translation"
}

// Independent returns the animations that set none of the properties that a given one sets. They are likely
// to be parts of the same motion, as the others are likely to be alternatives to it.
func Independent(doc *gltf.Document, index int) (others []int) {
	taken := map[string]bool{}
	for _, pointer := range targets(doc, index) {
		taken[pointer] = true
	}
	for i := range doc.Animations {
		if own := targets(doc, i); len(own) > 0 && !slices.ContainsFunc(own, func(pointer string) bool { return taken[pointer] }) {
			others = append(others, i)
		}
	}
	return others
}

// Conflict returns two of the given animations that set the same property, if there are such.
func Conflict(doc *gltf.Document, indices []int) (earlier, later int, found bool) {
	owners := map[string]int{}
	for _, index := range indices {
		for _, pointer := range targets(doc, index) {
			if owner, taken := owners[pointer]; taken && owner != index {
				return owner, index, true
			}
			owners[pointer] = index
		}
	}
	return 0, 0, false
}

func targets(doc *gltf.Document, index int) (pointers []string) {
	channels := doc.Animations[index].Channels
	for i := range channels {
		if pointer := pointerOf(&channels[i]); pointer != "" {
			pointers = append(pointers, pointer)
		}
	}
	return pointers
}
