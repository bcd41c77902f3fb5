package jobfile

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/BurntSushi/toml"
)

// location is a key of one of the tables of a name. Without a key it is that table, or a key of the root.
type location struct {
	table string
	index int
	key   string
}

// lines says where keys are. The TOML library keeps only the last place of a key in an array of tables.
type lines map[location]int

// of returns the line of a key or else of the nearest thing that holds it, or 0.
func (l lines) of(at location) int {
	return cmp.Or(l[at], l[location{at.table, at.index, ""}], l[location{table: at.table}])
}

// findLines takes a valid document.
func findLines(text string) lines {
	found, seen, line := lines{}, map[string]int{}, 1
	var table location
	for _, statement := range statements(text) {
		var ignored map[string]any
		if meta, err := toml.Decode(statement, &ignored); err == nil && len(meta.Keys()) > 0 {
			name := meta.Keys()[0][0]
			switch {
			case strings.HasPrefix(strings.TrimSpace(statement), "["):
				table = location{table: name, index: seen[name]}
				found[table] = line
				seen[name]++
			case table.table == "":
				found[location{table: name}] = line
			default:
				found[location{table.table, table.index, name}] = line
			}
		}
		line += strings.Count(statement, "\n")
	}
	return found
}

// token matches strings and comments, in which nothing counts, then brackets and the ends of lines.
var token = regexp.MustCompile(`(?s)"""(?:\\.|[^\\])*?"{3,5}|'''.*?'{3,5}|"(?:\\.|[^"\\])*"|'[^']*'|#[^\n]*|[][{}\n]`)

// statements cuts a document at each line's end that is outside strings and brackets.
func statements(text string) (all []string) {
	start, depth := 0, 0
	for _, span := range token.FindAllStringIndex(text, -1) {
		switch text[span[0]] {
		case '[', '{':
			depth++
		case ']', '}':
			depth--
		case '\n':
			if depth == 0 {
				all, start = append(all, text[start:span[1]]), span[1]
			}
		}
	}
	return append(all, text[start:])
}
