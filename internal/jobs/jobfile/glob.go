package jobfile

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

// Match is a file that a pattern found.
type Match struct {
	Path string
	// Name is the path from the folder of the first wildcard on, without its extension and with "_"
	// for "/". It does not depend on what else matches.
	Name string
	wild bool
}

// Glob returns, sorted, the files that a pattern matches from a folder. It knows *, ?, [a-z], {a,b} and
// **, and takes \ for /. A pattern that is a file's very name is that file. No match is an error.
func Glob(dir, pattern string) ([]Match, error) {
	if path := resolve(dir, pattern); isFile(path) {
		return []Match{{path, stem(filepath.Base(path)), false}}, nil
	}
	base, rest := doublestar.SplitPattern(strings.ReplaceAll(pattern, `\`, "/"))
	base = resolve(dir, base)
	names, err := doublestar.Glob(os.DirFS(base), rest, doublestar.WithNoFollow())
	if err != nil {
		return nil, fmt.Errorf("%q: %w", pattern, err)
	}
	slices.Sort(names)
	var matches []Match
	for _, name := range slices.Compact(names) {
		if path := filepath.Join(base, name); isFile(path) {
			matches = append(matches, Match{path, strings.ReplaceAll(stem(name), "/", "_"), name != rest})
		}
	}
	if len(matches) == 0 {
		return nil, fmt.Errorf("no file matches %q", filepath.Join(base, rest))
	}
	return matches, nil
}

func resolve(dir, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(dir, path)
}

// isFile counts a broken link, so that it is reported rather than left out.
func isFile(path string) bool {
	info, err := os.Stat(path)
	if err != nil {
		info, err = os.Lstat(path)
	}
	return err == nil && !info.IsDir()
}

func stem(name string) string { return strings.TrimSuffix(name, filepath.Ext(name)) }
