package suite

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/jobs/jobfile"
	"github.com/metatron-render/metatron/internal/output/record"
	"github.com/metatron-render/metatron/internal/regress/compare"
)

// Unused returns, sorted, the references in the folders of a suite's references that none of its cases uses. Suites
// in one folder share references/ by default, so the cases of the others count too. If one of those cannot be read,
// that is the error.
func Unused(file string, cases []*Case) ([]string, error) {
	standard := filepath.Join(filepath.Dir(file), filepath.FromSlash(defaultReference))
	unused := slices.DeleteFunc(imagesBeside(cases), usedBy(cases))
	unused = slices.DeleteFunc(unused, func(path string) bool {
		return filepath.Join(filepath.Dir(path), "{name}"+filepath.Ext(path)) != standard && !isFromUpdate(path)
	})
	if len(unused) == 0 {
		return nil, nil
	}
	others, err := neighbours(file)
	if err != nil {
		return nil, fmt.Errorf("cannot tell which references are unused, because another suite may share them: %w", err)
	}
	return slices.DeleteFunc(unused, usedBy(others)), nil
}

// Prune removes references, and returns those that are gone.
func Prune(references []string) (removed []string, err error) {
	for _, path := range references {
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) { // another shard may have been first
			return removed, files.StorageError(err)
		}
		removed = append(removed, path)
	}
	return removed, nil
}

// imagesBeside lists the EXR and PNG files in every folder that a case's reference would be in, whatever its name.
func imagesBeside(cases []*Case) (images []string) {
	patterns := map[string]bool{}
	for _, c := range cases {
		patterns[filepath.Dir(c.template)] = true
	}
	for pattern := range maps.Keys(patterns) {
		for _, folder := range foldersLike(pattern) {
			entries, _ := os.ReadDir(folder) // it need not exist yet
			for _, entry := range entries {
				if !entry.IsDir() && checkFormat(entry.Name()) == nil {
					images = append(images, filepath.Join(folder, entry.Name()))
				}
			}
		}
	}
	slices.Sort(images)
	return slices.Compact(images)
}

// foldersLike returns the folders that a path stands for, if {name} is any text.
func foldersLike(pattern string) (folders []string) {
	if !strings.Contains(pattern, "{name}") {
		return []string{pattern}
	}
	last := filepath.Base(pattern)
	prefix, _, varies := strings.Cut(last, "{name}")
	for _, parent := range foldersLike(filepath.Dir(pattern)) {
		entries, _ := os.ReadDir(parent)
		for _, entry := range entries {
			if name := entry.Name(); name == last || varies && strings.HasPrefix(name, prefix) && strings.HasSuffix(name, last[strings.LastIndex(last, "{name}")+len("{name}"):]) {
				folders = append(folders, filepath.Join(parent, name))
			}
		}
	}
	return folders
}

// usedBy returns a test for the files that some cases read, or may read once their scene is mended.
func usedBy(cases []*Case) func(path string) bool {
	used := map[string]bool{}
	var unknown []string // how the references start that a broken "all" would stand for
	for _, c := range cases {
		used[identity(c.Reference)], used[identity(c.Shot.Options.Environment)] = true, true
		if before, _, _ := strings.Cut(c.template, "{name}"); c.broken != nil {
			unknown = append(unknown, fold(before+fileName(c.stem)))
		}
	}
	return func(path string) bool {
		return used[identity(path)] || slices.ContainsFunc(unknown, func(start string) bool { return strings.HasPrefix(fold(path), start) })
	}
}

// identity is the same for paths that lead to one file on any system.
func identity(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return fold(absolute(path))
}

// isFromUpdate tells a reference from a texture or another render, by the seed that --update gave it.
func isFromUpdate(path string) bool {
	img, err := compare.Read(path)
	if err != nil {
		return false
	}
	seed, err := strconv.ParseUint(img.Settings[record.Prefix+"seed"], 10, 64)
	return err == nil && seed&referenceSeed != 0
}

// neighbours returns the cases of the other suites in a suite's folder.
func neighbours(file string) (all []*Case, err error) {
	entries, err := os.ReadDir(filepath.Dir(file))
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		other := filepath.Join(filepath.Dir(file), entry.Name())
		if !strings.EqualFold(filepath.Ext(other), ".toml") || identity(other) == identity(file) || !jobfile.Mentions(other, "case") {
			continue
		}
		cases, err := Read(other)
		if err != nil {
			return nil, err
		}
		all = append(all, cases...)
	}
	return all, nil
}
