package metatron

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/metatron-render/metatron/gpu"
	"github.com/metatron-render/metatron/internal/backend/devicename"
)

// bestKind returns the kind of device that "auto" makes of an adapter.
func bestKind(a gpu.Adapter) devicename.Kind {
	if len(a.LacksForRayQuery) > 0 {
		return devicename.VulkanBVH
	}
	return devicename.Vulkan
}

func adapterID(a gpu.Adapter, kind devicename.Kind) devicename.Name {
	return devicename.Name{Kind: kind, Adapter: a.Index, Numbered: true}
}

// lacks returns what an adapter would need in order to be a device of some kind.
func lacks(a gpu.Adapter, kind devicename.Kind) []string {
	if kind == devicename.Vulkan {
		return slices.Concat(a.Lacks, a.LacksForRayQuery)
	}
	return a.Lacks
}

// unfit returns why an adapter cannot be a device of some kind, and what to do instead. It is nil if it can.
func unfit(a gpu.Adapter, kind devicename.Kind) error {
	missing, instead := lacks(a, kind), "the cpu"
	if len(missing) == 0 {
		return nil
	}
	if len(a.Lacks) == 0 {
		instead = adapterID(a, devicename.VulkanBVH).String()
	}
	return fmt.Errorf("%s lacks %s; update its driver, or use %s", a.Name, strings.Join(missing, ", "), instead)
}

// bestAdapter prefers a discrete GPU to an integrated one, then ray queries, and then more memory. A
// software driver is slower than the CPU path, so "auto" never takes one.
func bestAdapter(adapters []gpu.Adapter, kind devicename.Kind) (int, error) {
	var fit []gpu.Adapter
	reason := errors.New("there is no GPU")
	for _, a := range adapters {
		if err := unfit(a, kind); err != nil {
			reason = err
		} else if a.Kind != "software" || kind != devicename.Auto {
			fit = append(fit, a)
		}
	}
	if len(fit) == 0 {
		return 0, reason
	}
	hardware := []string{"software", "other", "virtual", "integrated", "discrete"}
	kinds := []devicename.Kind{devicename.VulkanBVH, devicename.Vulkan}
	return slices.MaxFunc(fit, func(a, b gpu.Adapter) int {
		return cmp.Or(
			slices.Index(hardware, a.Kind)-slices.Index(hardware, b.Kind),
			slices.Index(kinds, bestKind(a))-slices.Index(kinds, bestKind(b)),
			cmp.Compare(a.Memory, b.Memory),
		)
	}).Index, nil
}
