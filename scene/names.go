package scene

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/metatron-render/metatron/internal/format/gltf"
)

// findByName returns the index of the item that has the wanted name or, failing that, number.
func findByName(kind, wanted string, names []string) (int, error) {
	if i := slices.Index(names, wanted); i >= 0 {
		return i, nil
	}
	var known []string
	for i, name := range names {
		if wanted == strconv.Itoa(i) {
			return i, nil
		}
		known = append(known, fmt.Sprintf("%d %q", i, name))
	}
	return 0, fmt.Errorf("no %s %q; the file has %s", kind, wanted, cmp.Or(strings.Join(known, ", "), "none"))
}

func sceneNames(doc *gltf.Document) []string {
	return mapSlice(doc.Scenes, func(s gltf.Scene) string { return s.Name })
}

func animationNames(doc *gltf.Document) []string {
	return mapSlice(doc.Animations, func(a gltf.Animation) string { return a.Name })
}

func variantNames(doc *gltf.Document) []string {
	return mapSlice(doc.Variants(), func(v gltf.Variant) string { return v.Name })
}
