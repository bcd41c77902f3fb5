package metatron

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/metatron-render/metatron/gpu"
)

// The two ways to render on an adapter, by the names that devices have.
const (
	withRayQuery = "vulkan"
	withOurBVH   = "vulkan-bvh"
)

// bestWay returns the way that "auto" renders on an adapter.
func bestWay(a gpu.Adapter) string {
	if len(a.LacksForRayQuery) > 0 {
		return withOurBVH
	}
	return withRayQuery
}

func adapterID(a gpu.Adapter, way string) string { return fmt.Sprintf("%s:%d", way, a.Index) }

// lacks returns what an adapter would need in order to render in some way, or in "auto"'s.
func lacks(a gpu.Adapter, way string) []string {
	if way == withRayQuery {
		return slices.Concat(a.Lacks, a.LacksForRayQuery)
	}
	return a.Lacks
}

// unfit returns why an adapter cannot render in some way, and what to do instead. It is nil if it can.
func unfit(a gpu.Adapter, way string) error {
	missing, instead := lacks(a, way), "the cpu"
	if len(missing) == 0 {
		return nil
	}
	if len(a.Lacks) == 0 {
		instead = adapterID(a, withOurBVH)
	}
	return fmt.Errorf("%s lacks %s; update its driver, or use %s", a.Name, strings.Join(missing, ", "), instead)
}

// bestAdapter prefers a discrete GPU to an integrated one, then ray queries, and then more memory. A
// software driver is slower than the CPU path, so "auto" never takes one.
func bestAdapter(adapters []gpu.Adapter, way string) (int, error) {
	var fit []gpu.Adapter
	reason := errors.New("there is no GPU")
	for _, a := range adapters {
		if err := unfit(a, way); err != nil {
			reason = err
		} else if a.Kind != "software" || way != "auto" {
			fit = append(fit, a)
		}
	}
	if len(fit) == 0 {
		return 0, reason
	}
	kinds, ways := []string{"software", "other", "virtual", "integrated", "discrete"}, []string{withOurBVH, withRayQuery}
	return slices.MaxFunc(fit, func(a, b gpu.Adapter) int {
		return cmp.Or(
			slices.Index(kinds, a.Kind)-slices.Index(kinds, b.Kind),
			slices.Index(ways, bestWay(a))-slices.Index(ways, bestWay(b)),
			cmp.Compare(a.Memory, b.Memory),
		)
	}).Index, nil
}
