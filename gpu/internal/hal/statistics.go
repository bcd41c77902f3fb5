package hal

import (
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// Statistics is what a driver's compiler reports of a pipeline.
type Statistics struct {
	SubgroupSize uint32
	// Figures are by the driver's own names, such as "VGPRs" or "Register Count". A flag is 0 or 1.
	Figures map[string]float64
}

// Statistics returns nil without [Options.Statistics] or VK_KHR_pipeline_executable_properties.
// If it has compiled the shader several times, as for several subgroup sizes, they are of the first.
func (p *Pipeline) Statistics() (*Statistics, error) {
	d := p.device
	if !d.adapter.statistics {
		return nil, nil
	}
	executables, err := vk.Enumerate("vkGetPipelineExecutablePropertiesKHR", func(n *uint32, first *vk.PipelineExecutablePropertiesKHR) vk.Result {
		fill(first, *n, vk.PipelineExecutablePropertiesKHR{}.Ptr())
		return d.api.GetPipelineExecutablePropertiesKHR(d.handle, vk.PipelineInfoKHR{Pipeline: p.handle}.Ptr(), n, first)
	})
	if err != nil || len(executables) == 0 {
		return nil, err
	}
	figures, err := vk.Enumerate("vkGetPipelineExecutableStatisticsKHR", func(n *uint32, first *vk.PipelineExecutableStatisticKHR) vk.Result {
		fill(first, *n, vk.PipelineExecutableStatisticKHR{}.Ptr())
		return d.api.GetPipelineExecutableStatisticsKHR(d.handle, vk.PipelineExecutableInfoKHR{Pipeline: p.handle}.Ptr(), n, first)
	})
	if err != nil {
		return nil, err
	}
	s := &Statistics{SubgroupSize: executables[0].SubgroupSize, Figures: map[string]float64{}}
	for i := range figures {
		s.Figures[vk.GoString(figures[i].Name[:])] = valueOf(&figures[i])
	}
	return s, nil
}

// fill sets the n elements of an array that the driver is to complete, unless it is only asked for their number.
func fill[T any](first *T, n uint32, value *T) {
	if first == nil {
		return
	}
	for i, all := 0, unsafe.Slice(first, n); i < len(all); i++ {
		all[i] = *value
	}
}

func valueOf(s *vk.PipelineExecutableStatisticKHR) float64 {
	switch union := unsafe.Pointer(&s.Value); s.Format {
	case vk.PipelineExecutableStatisticFormatBool32KHR:
		return float64(*(*vk.Bool32)(union))
	case vk.PipelineExecutableStatisticFormatInt64KHR:
		return float64(*(*int64)(union))
	case vk.PipelineExecutableStatisticFormatUint64KHR:
		return float64(*(*uint64)(union))
	default:
		return *(*float64)(union)
	}
}
