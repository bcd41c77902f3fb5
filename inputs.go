package metatron

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/output/record"
)

// digestInputs returns the settings that tie a shard or a checkpoint to the contents of the files that were read.
func digestInputs(source files.Source, read []string, scene, environment string) (record.Settings, error) {
	sums, err := source.Sums(inOrderOfRoles(read, scene, environment))
	if err != nil {
		return nil, err
	}
	return record.Settings{
		record.Inputs:        files.Combine(slices.Sorted(slices.Values(sums))),
		record.OrderedInputs: files.Combine(sums),
	}, nil
}

// inOrderOfRoles sorts the files of a render in a way that stays the same when the project is moved, or is rendered
// from another folder: the scene, the environment map, and then the rest by their paths from the scene's folder.
func inOrderOfRoles(read []string, scene, environment string) []string {
	var ordered []string
	rest := slices.Clone(read)
	for _, file := range []string{scene, environment} {
		if i := slices.Index(rest, file); i >= 0 {
			ordered, rest = append(ordered, file), slices.Delete(rest, i, i+1)
		}
	}
	names := map[string]string{}
	for _, file := range rest {
		name, err := filepath.Rel(filepath.Dir(scene), file)
		if err != nil { // the scene names it by an absolute path
			name = file
		}
		names[file] = filepath.ToSlash(name)
	}
	slices.SortFunc(rest, func(a, b string) int { return strings.Compare(names[a], names[b]) })
	return append(ordered, rest...)
}
