package view

import "strings"

// NodeSeparator is between the items of a node list: names or indices of nodes, in one string so that the options
// that hold it are comparable. No command line can hold this character.
const NodeSeparator = "\x00"

// JoinNodes makes a node list.
func JoinNodes(nodes []string) string { return strings.Join(nodes, NodeSeparator) }

// SplitNodes returns the items of a node list.
func SplitNodes(list string) []string {
	if list == "" {
		return nil
	}
	return strings.Split(list, NodeSeparator)
}
