// Package suite renders the cases of a regression suite, judges them against their references, and
// reports the outcomes as text, JSON, JUnit XML and a web page. The test command and package metatrontest
// are its two faces; docs/regression-tests.md describes the file.
package suite

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/pflag"
	"golang.org/x/text/unicode/norm"

	"github.com/metatron-render/metatron/internal/jobs/jobfile"
)

const defaultReference = "references/{name}.exr"

// Read returns the cases of a suite file, in order. Errors start with the file and the line.
func Read(path string) ([]*Case, error) {
	keys := append([]string{"reference"}, jobfile.ChoiceKeys...)
	new(criteria).flags().VisitAll(func(flag *pflag.Flag) { keys = append(keys, flag.Name) })
	entries, err := jobfile.Read(path, "case", keys...)
	if err != nil {
		return nil, err
	}
	var all []*Case
	taken := claims{}
	for _, entry := range entries {
		cases, err := casesOf(&entry)
		if err != nil {
			return nil, err
		}
		for _, c := range cases {
			if err := taken.add(c, entry.Place); err != nil {
				return nil, fmt.Errorf("%s: %w", entry.Place, err)
			}
		}
		all = append(all, cases...)
	}
	return all, nil
}

func casesOf(entry *jobfile.Entry) ([]*Case, error) {
	var judge criteria
	reference, flags := defaultReference, judge.flags()
	for _, key := range slices.Sorted(maps.Keys(entry.Extra)) {
		if slices.Contains(jobfile.ChoiceKeys, key) {
			continue
		}
		value := entry.Extra[key]
		text, err := value.Text()
		if err != nil {
			return nil, err
		}
		if key == "reference" {
			reference, err = text, checkFormat(text)
		} else {
			err = flags.Lookup(key).Value.Set(text)
		}
		if err != nil {
			return nil, value.Errorf("%w", err)
		}
	}
	if reference = filepath.FromSlash(strings.ReplaceAll(reference, `\`, "/")); !filepath.IsAbs(reference) {
		reference = filepath.Join(entry.Dir, reference)
	}
	settings, err := entry.WithChoices(lastChoices(entry.Settings.In(entry.Dir)))
	if err != nil {
		return nil, err
	}
	cases, err := newCases(entry.Name, entry.Scene, reference, settings, judge)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", entry.Place, err)
	}
	return cases, nil
}

// claims says which case has each name and each reference. It ignores the case of letters, as the
// file systems of macOS and Windows do.
type claims map[[2]string]string

func (taken claims) add(c *Case, place string) error {
	name := [2]string{"name", strings.ToLower(fileName(c.Name))}
	reference := [2]string{"reference", strings.ToLower(absolute(c.Reference))}
	if other, ok := taken[name]; ok {
		return fmt.Errorf("the name %q is taken by %s; give each case a name of its own", c.Name, other)
	}
	if other, ok := taken[reference]; ok {
		return fmt.Errorf("the reference %q is taken by %s; put {name} in it, or name another", c.Reference, other)
	}
	owner := fmt.Sprintf("%q at %s", c.Name, place)
	taken[name], taken[reference] = owner, owner
	return nil
}

func absolute(path string) string {
	full, _ := filepath.Abs(path)
	return cmp.Or(full, path)
}

// fold gives the same text for names that macOS or Windows takes for one.
func fold(name string) string { return norm.NFC.String(strings.ToLower(name)) }

// Shard returns one of count parts of the cases, from 0. They are dealt out in turn, so that like cases, which are
// neighbours and cost the same, are spread over the parts.
func Shard(cases []*Case, index, count int) (part []*Case) {
	for i := index; i < len(cases); i += count {
		part = append(part, cases[i])
	}
	return part
}

// Select returns the cases in whose name a regular expression matches. To find none is an error.
func Select(cases []*Case, pattern string) ([]*Case, error) {
	wanted, err := regexp.Compile(pattern)
	if err != nil {
		return nil, err
	}
	chosen := slices.DeleteFunc(slices.Clone(cases), func(c *Case) bool { return !wanted.MatchString(c.Name) })
	if len(chosen) == 0 {
		return nil, fmt.Errorf("%q matches no case; their names are like %q", pattern, cases[0].Name)
	}
	return chosen, nil
}
