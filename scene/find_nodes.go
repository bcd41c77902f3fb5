package scene

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/load/view"
)

// findNodes marks the nodes of a node list, and all their descendants. An empty list gives nil.
func findNodes(doc *gltf.Document, list string) (marked []bool, err error) {
	named, err := nodesNamed(doc, list)
	if named == nil {
		return nil, err
	}
	marked = make([]bool, len(doc.Nodes))
	for _, node := range withDescendants(doc, named) {
		marked[node] = true
	}
	return marked, nil
}

// nodesNamed returns the nodes of a node list. A name stands for every node that has it; a number that is no name is
// an index.
func nodesNamed(doc *gltf.Document, list string) (nodes []int, err error) {
	if list == "" {
		return nil, nil
	}
	for _, wanted := range view.SplitNodes(list) {
		before := len(nodes)
		for i := range doc.Nodes {
			if doc.Nodes[i].Name == wanted {
				nodes = append(nodes, i)
			}
		}
		if len(nodes) > before {
			continue
		}
		index, err := strconv.Atoi(wanted)
		if err != nil || index < 0 || index >= len(doc.Nodes) {
			return nil, fmt.Errorf("no node %q; %s", wanted, nodeAdvice(doc, wanted))
		}
		nodes = append(nodes, index)
	}
	return nodes, nil
}

// withDescendants returns some nodes and all that are below them, each once.
func withDescendants(doc *gltf.Document, nodes []int) (all []int) {
	seen, waiting := make([]bool, len(doc.Nodes)), slices.Clone(nodes)
	for len(waiting) > 0 {
		node := waiting[len(waiting)-1]
		if waiting = waiting[:len(waiting)-1]; !seen[node] {
			seen[node], all, waiting = true, append(all, node), append(waiting, doc.Nodes[node].Children...)
		}
	}
	return all
}

// nodeAdvice offers the names that are spelt nearly like a wanted one, or that contain it.
func nodeAdvice(doc *gltf.Document, wanted string) string {
	const mostOffered = 5
	wanted = strings.ToLower(wanted)
	tolerance, distances := min(1+len(wanted)/4, 4), map[string]int{}
	for _, name := range nodeNames(doc) {
		lower := strings.ToLower(name)
		switch difference := len(lower) - len(wanted); {
		case name == "":
		case strings.Contains(lower, wanted):
			distances[name] = difference
		case max(difference, -difference) <= tolerance:
			if distance := levenshtein.ComputeDistance(wanted, lower); distance <= tolerance {
				distances[name] = distance
			}
		}
	}
	var near []string
	for name := range distances {
		near = append(near, name)
	}
	if near == nil {
		return fmt.Sprintf("metatron info lists the file's %d nodes", len(doc.Nodes))
	}
	slices.SortFunc(near, func(a, b string) int { return cmp.Or(cmp.Compare(distances[a], distances[b]), cmp.Compare(a, b)) })
	return "did you mean " + strings.Join(mapSlice(near[:min(len(near), mostOffered)], strconv.Quote), " or ") + "?"
}

func nodeNames(doc *gltf.Document) []string {
	return mapSlice(doc.Nodes, func(n gltf.Node) string { return n.Name })
}
