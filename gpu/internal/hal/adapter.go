package hal

import (
	"errors"
	"fmt"
	"slices"
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// Kind says what sort of hardware an adapter is.
type Kind string

// The kinds of adapter.
const (
	Discrete   Kind = "discrete"
	Integrated Kind = "integrated"
	Virtual    Kind = "virtual"
	Software   Kind = "software" // runs on the CPU, as lavapipe does
	Other      Kind = "other"
)

// Adapter describes a GPU, or a driver that stands in for one.
type Adapter struct {
	Name          string
	Kind          Kind
	Driver        string // empty before Vulkan 1.2
	DriverVersion string
	APIVersion    string
	Memory        uint64 // bytes in the largest device-local heap
	Limits        Limits

	Lacks            []string // what every kernel needs and does not find, by its Vulkan name
	LacksForRayQuery []string // what ray queries need besides

	instance    *Instance
	handle      vk.PhysicalDevice
	memory      vk.PhysicalDeviceMemoryProperties
	families    []vk.QueueFamilyProperties
	queues      [queueCount]queueSlot
	cacheName   string // tells the adapter and its driver from others
	portability bool
	statistics  bool // whether its compiler reports on pipelines
	narrows     bool // whether its pipelines ask for [narrowSubgroup]
}

// Limits are an adapter's bounds. Sizes are in bytes.
type Limits struct {
	MaxAllocationSize    uint64
	MaxAllocations       uint32
	MaxPushConstantsSize uint32
	TimestampPeriod      float64 // in nanoseconds a tick

	MaxGroupCount       [3]uint32
	MaxGroupSize        [3]uint32
	MaxGroupInvocations uint32
	SubgroupSize        uint32
	SubgroupBallot      bool // in compute shaders, as are the next two
	SubgroupVote        bool
	SubgroupArithmetic  bool

	MaxGeometries    uint64 // in one BLAS
	MaxTriangles     uint64 // in one BLAS
	MaxInstances     uint64 // in one TLAS
	ScratchAlignment uint64
}

// Usable reports whether the adapter can be opened.
func (a *Adapter) Usable() bool { return len(a.Lacks) == 0 }

// RayQuery reports whether the adapter's device can build acceleration structures and trace them.
func (a *Adapter) RayQuery() bool { return a.Usable() && len(a.LacksForRayQuery) == 0 }

// Adapters lists the adapters in the loader's order. If there is none, the error is an [ErrUnavailable].
func (in *Instance) Adapters() ([]*Adapter, error) {
	handles, err := vk.Enumerate("vkEnumeratePhysicalDevices", func(n *uint32, h *vk.PhysicalDevice) vk.Result {
		return in.api.EnumeratePhysicalDevices(in.handle, n, h)
	})
	// The loader reports a failed initialization when drivers are installed but find no hardware.
	if errors.Is(err, vk.ErrorInitializationFailed) || err == nil && len(handles) == 0 {
		return nil, errNoDriver
	} else if err != nil {
		return nil, err
	}
	adapters := make([]*Adapter, len(handles))
	for i, handle := range handles {
		adapters[i] = &Adapter{instance: in, handle: handle}
		if err := adapters[i].describe(); err != nil {
			return nil, fmt.Errorf("%s: %w", adapters[i].Name, err)
		}
	}
	return adapters, nil
}

func (a *Adapter) describe() error {
	api := a.instance.api
	var p vk.PhysicalDeviceProperties
	api.GetPhysicalDeviceProperties(a.handle, &p)
	a.Name, a.Kind, a.APIVersion = vk.GoString(p.DeviceName[:]), kindOf(p.DeviceType), vk.Version(p.ApiVersion).String()
	a.cacheName = fmt.Sprintf("pipelines-%04x-%04x-%x", p.VendorID, p.DeviceID, p.PipelineCacheUUID)
	a.Limits = Limits{
		MaxAllocations:       p.Limits.MaxMemoryAllocationCount,
		MaxPushConstantsSize: p.Limits.MaxPushConstantsSize,
		TimestampPeriod:      float64(p.Limits.TimestampPeriod),
		MaxGroupCount:        p.Limits.MaxComputeWorkGroupCount,
		MaxGroupSize:         p.Limits.MaxComputeWorkGroupSize,
		MaxGroupInvocations:  p.Limits.MaxComputeWorkGroupInvocations,
	}
	api.GetPhysicalDeviceMemoryProperties(a.handle, &a.memory)
	for _, heap := range a.memory.MemoryHeaps[:a.memory.MemoryHeapCount] {
		if heap.Flags&vk.MemoryHeapDeviceLocalBit != 0 {
			a.Memory = max(a.Memory, heap.Size)
		}
	}
	if vk.Version(p.ApiVersion) < vk.Version12 {
		a.Lacks = []string{"Vulkan 1.2"}
		return nil
	}

	extensions, err := extensionNames("vkEnumerateDeviceExtensionProperties", func(n *uint32, e *vk.ExtensionProperties) vk.Result {
		return api.EnumerateDeviceExtensionProperties(a.handle, nil, n, e)
	})
	if err != nil {
		return err
	}
	if a.instance.options.HideRayQuery {
		extensions = slices.DeleteFunc(extensions, func(name string) bool { return slices.Contains(rayQueryExtensions, name) })
	}
	a.portability = slices.Contains(extensions, vk.KHRPortabilitySubsetExtensionName)
	a.describeVulkan12(extensions)
	features := newFeatures(extensions)
	api.GetPhysicalDeviceFeatures2(a.handle, features.core)
	a.Lacks, a.LacksForRayQuery = lacking(features.required()), lacking(features.forRayQuery())
	a.statistics = a.instance.options.Statistics && features.statistics.PipelineExecutableInfo == vk.True
	a.narrows = features.subgroups.SubgroupSizeControl == vk.True && a.canNarrowSubgroups()

	a.families, err = vk.Enumerate("vkGetPhysicalDeviceQueueFamilyProperties", func(n *uint32, f *vk.QueueFamilyProperties) vk.Result {
		api.GetPhysicalDeviceQueueFamilyProperties(a.handle, n, f)
		return vk.Success
	})
	var ok bool
	if a.queues, ok = chooseQueues(a.families); !ok {
		a.Lacks = append(a.Lacks, "a compute queue")
	}
	return err
}

func (a *Adapter) describeVulkan12(extensions []string) {
	structures := vk.PhysicalDeviceAccelerationStructurePropertiesKHR{}.Ptr()
	v12 := vk.PhysicalDeviceVulkan12Properties{}.Ptr()
	v11 := vk.PhysicalDeviceVulkan11Properties{PNext: unsafe.Pointer(v12)}.Ptr()
	if slices.Contains(extensions, vk.KHRAccelerationStructureExtensionName) {
		v12.PNext = unsafe.Pointer(structures)
	}
	a.instance.api.GetPhysicalDeviceProperties2(a.handle, vk.PhysicalDeviceProperties2{PNext: unsafe.Pointer(v11)}.Ptr())

	a.Driver, a.DriverVersion = vk.GoString(v12.DriverName[:]), vk.GoString(v12.DriverInfo[:])
	l := &a.Limits
	l.MaxAllocationSize, l.SubgroupSize = v11.MaxMemoryAllocationSize, v11.SubgroupSize
	if v11.SubgroupSupportedStages&vk.ShaderStageComputeBit != 0 {
		l.SubgroupBallot = v11.SubgroupSupportedOperations&vk.SubgroupFeatureBallotBit != 0
		l.SubgroupVote = v11.SubgroupSupportedOperations&vk.SubgroupFeatureVoteBit != 0
		l.SubgroupArithmetic = v11.SubgroupSupportedOperations&vk.SubgroupFeatureArithmeticBit != 0
	}
	l.MaxGeometries, l.MaxTriangles, l.MaxInstances = structures.MaxGeometryCount, structures.MaxPrimitiveCount, structures.MaxInstanceCount
	l.ScratchAlignment = max(1, uint64(structures.MinAccelerationStructureScratchOffsetAlignment))
}

func kindOf(t vk.PhysicalDeviceType) Kind {
	switch t {
	case vk.PhysicalDeviceTypeDiscreteGpu:
		return Discrete
	case vk.PhysicalDeviceTypeIntegratedGpu:
		return Integrated
	case vk.PhysicalDeviceTypeVirtualGpu:
		return Virtual
	case vk.PhysicalDeviceTypeCpu:
		return Software
	default:
		return Other
	}
}
