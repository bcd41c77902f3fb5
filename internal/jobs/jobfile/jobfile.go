// Package jobfile reads the TOML files that list renders: the jobs of a batch and the cases of a suite.
//
//	version = 1
//
//	[defaults]
//	spp = 64
//
//	[[job]]
//	scene = "models/*.glb"
//	look-from = [0, 1, 4]
//	flags = "--look-at 0,0,0"
//
// Every flag of render is a key. A table's own keys replace those of the defaults. Errors start with
// the file and the line.
package jobfile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/BurntSushi/toml"

	"github.com/metatron-render/metatron/internal/jobs/request"
)

// Version is the latest version of the format.
const Version = 1

// Entry is one scene of one table.
type Entry struct {
	// Place is the file and line of the table, as in "jobs.toml:12".
	Place string
	// Dir is the file's folder.
	Dir string
	// Scene is a path that can be opened as it is.
	Scene string
	// Name is the table's name, or else the scene's without its extension. A scene that a pattern
	// matched is called by its path from the first wildcard on, after any name, joined with "_".
	// Names need not be unique.
	Name string
	// Settings are render's flags, as they were written: their paths are relative to Dir.
	Settings request.Settings
	// Extra holds those of the caller's own keys that the table or the defaults give.
	Extra map[string]Value
}

// Request returns what the entry asks of render, with paths that can be opened as they are.
func (e *Entry) Request() (*request.Request, error) { return e.Settings.In(e.Dir).Request(e.Scene) }

// Read returns an entry for each scene of each [[table]] of a file, in order. extra names the caller's
// own keys; one that is also a flag's name is the caller's, and can still be given under flags.
func Read(path, table string, extra ...string) ([]Entry, error) {
	text, err := readText(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if err := checkShape(path, text); err != nil {
		return nil, err
	}
	var root map[string]any
	if _, err := toml.Decode(text, &root); err != nil {
		return nil, syntaxError(path, err)
	}
	r := reader{path: path, lines: findLines(text), extra: extra}
	if err := r.checkRoot(root, table); err != nil {
		return nil, err
	}
	defaults, err := r.readSection(section{}, location{table: "defaults"}, root["defaults"])
	if err != nil {
		return nil, err
	}
	tables := elements(root[table])
	if len(tables) == 0 {
		return nil, fmt.Errorf("%s: there is no [[%s]] table; note the double brackets", r.place(location{table: table}), table)
	}
	var entries []Entry
	for i, fields := range tables {
		at := location{table: table, index: i}
		s, err := r.readSection(defaults, at, fields)
		if err != nil {
			return nil, err
		}
		found, err := s.entries(r.place(at), filepath.Dir(path))
		if err != nil {
			return nil, err
		}
		entries = append(entries, found...)
	}
	return entries, nil
}

// Mentions reports whether a file looks as if it had a [[table]], even if it is not valid.
func Mentions(path, table string) bool {
	text, err := readText(path)
	return err == nil && regexp.MustCompile(`(?m)^\s*(\[\[\s*)?["']?`+regexp.QuoteMeta(table)+`["']?\s*(\]\]|=\s*\[)`).MatchString(text)
}

type reader struct {
	path  string
	lines lines
	extra []string
}

func (r *reader) place(at location) string {
	if line := r.lines.of(at); line > 0 {
		return fmt.Sprintf("%s:%d", r.path, line)
	}
	return r.path
}

func (r *reader) checkRoot(root map[string]any, table string) error {
	if given, ok := root["version"]; ok {
		place := r.place(location{table: "version"})
		switch version, _ := given.(int64); {
		case version > Version:
			return fmt.Errorf("%s: version %d needs a later release; this one reads version %d", place, version, Version)
		case version < 1:
			return fmt.Errorf("%s: want version = %d", place, Version)
		}
	}
	known := []string{"version", "defaults", table}
	for _, key := range slices.Sorted(maps.Keys(root)) {
		if !slices.Contains(known, key) {
			advice := cmp.Or(suggest(key, known), fmt.Sprintf("settings go under [defaults] or [[%s]]", table))
			return fmt.Errorf("%s: unknown key %q; %s", r.place(location{table: key}), key, advice)
		}
	}
	return nil
}

// elements returns the items of an array, whether it is written as [[tables]] or inline.
func elements(array any) []any {
	items, _ := array.([]any)
	tables, _ := array.([]map[string]any)
	for _, table := range tables {
		items = append(items, table)
	}
	return items
}

func syntaxError(path string, err error) error {
	if syntax, ok := errors.AsType[toml.ParseError](err); ok {
		return fmt.Errorf("%s:%d: %s%s", path, syntax.Position.Line, syntax.Message, syntaxAdvice(syntax.Message))
	}
	return fmt.Errorf("%s: %w", path, err)
}
