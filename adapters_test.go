package metatron

import (
	"strings"
	"testing"

	"github.com/metatron-render/metatron/gpu"
	"github.com/metatron-render/metatron/internal/backend/devicename"
)

func TestChoiceOfAdapter(t *testing.T) {
	noRayQuery := []string{"VK_KHR_ray_query"}
	var (
		software   = gpu.Adapter{Kind: "software"}
		integrated = gpu.Adapter{Kind: "integrated", Memory: 32}
		modern     = gpu.Adapter{Kind: "discrete", Memory: 8}
		older      = gpu.Adapter{Kind: "discrete", Memory: 11, LacksForRayQuery: noRayQuery}
		ancient    = gpu.Adapter{Kind: "discrete", Lacks: []string{"bufferDeviceAddress"}, LacksForRayQuery: noRayQuery}
	)
	for _, c := range []struct {
		name     string
		kind     devicename.Kind
		adapters []gpu.Adapter
		want     string // a device, or the end of an error
	}{
		{"auto walks on a GPU without ray queries", "auto", []gpu.Adapter{software, older}, "vulkan-bvh:1"},
		{"ray queries count for more than memory", "auto", []gpu.Adapter{older, modern}, "vulkan:1"},
		{"a discrete GPU counts for more than ray queries", "auto", []gpu.Adapter{integrated, older}, "vulkan-bvh:1"},
		{"the first of equals is taken", "auto", []gpu.Adapter{modern, modern}, "vulkan:0"},
		{"auto takes no software driver", "auto", []gpu.Adapter{software}, "there is no GPU"},
		{"vulkan needs ray queries", "vulkan", []gpu.Adapter{older, software}, "vulkan:1"},
		{"an error names the other way", "vulkan", []gpu.Adapter{older}, "or use vulkan-bvh:0"},
		{"some GPUs can do neither", "vulkan-bvh", []gpu.Adapter{ancient}, "bufferDeviceAddress; update its driver, or use the cpu"},
	} {
		for i := range c.adapters {
			c.adapters[i].Index = i
		}
		best, err := bestAdapter(c.adapters, c.kind)
		got := adapterID(c.adapters[best], bestKind(c.adapters[best])).String()
		if err != nil && !strings.HasSuffix(err.Error(), c.want) || err == nil && got != c.want {
			t.Errorf("%s: got %s and error %v, want %s", c.name, got, err, c.want)
		}
	}
}
