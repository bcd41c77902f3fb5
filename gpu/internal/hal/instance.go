package hal

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

const (
	validationLayer = "VK_LAYER_KHRONOS_validation"
	defaultTimeout  = 5 * time.Minute
)

var errNoDriver = fmt.Errorf("%w: no driver was found; install your GPU's Vulkan driver (Debian: mesa-vulkan-drivers)", ErrUnavailable)

// Options configure an [Instance] and its devices.
type Options struct {
	// Validate, if set, turns on the validation layer with its synchronization checks, and receives
	// its warnings and errors. It is called from any thread and must not call this package.
	Validate func(message string)
	// Timeout bounds each wait for a device. Zero means five minutes.
	Timeout time.Duration
	// HideRayQuery makes adapters appear, and open, without the ray-tracing extensions.
	HideRayQuery bool
	// Statistics makes a driver keep what [Pipeline.Statistics] returns, which can slow its compiler.
	Statistics bool
	// CacheFolder, if set, keeps compiled pipelines from one process to the next.
	CacheFolder string
	// Intercept, if set, stands between this package and Vulkan.
	Intercept vk.Interceptor
}

// Instance is a connection to the system's Vulkan drivers.
type Instance struct {
	loader    *vk.Loader
	api       *vk.InstanceCommands
	handle    vk.Instance
	listener  *vk.Listener
	messenger vk.DebugUtilsMessengerEXT
	options   Options
	devices   atomic.Int32 // that are open
}

// NewInstance loads Vulkan. Without a loader or a driver the error is an [ErrUnavailable].
func NewInstance(options Options) (*Instance, error) {
	loader, err := vk.Load(options.Intercept)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrUnavailable, err)
	}
	var version uint32
	if err := loader.EnumerateInstanceVersion(&version).Err("vkEnumerateInstanceVersion"); err != nil {
		return nil, err
	}
	if vk.Version(version) < vk.Version12 {
		return nil, fmt.Errorf("%w: the loader has version %v, not 1.2; update the graphics driver", ErrUnavailable, vk.Version(version))
	}
	options.Timeout = cmp.Or(options.Timeout, defaultTimeout)
	in := &Instance{loader: loader, options: options}
	if options.Validate != nil {
		if err := findValidation(loader); err != nil {
			return nil, err
		}
		in.listener = vk.NewListener(options.Validate)
	}
	if err := in.create(); err != nil {
		return nil, errors.Join(err, in.Close())
	}
	return in, nil
}

func findValidation(loader *vk.Loader) error {
	layers, err := vk.Enumerate("vkEnumerateInstanceLayerProperties", loader.EnumerateInstanceLayerProperties)
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(layers, func(l vk.LayerProperties) bool { return vk.GoString(l.LayerName[:]) == validationLayer }) {
		return fmt.Errorf("%w; install the Vulkan SDK (Debian: vulkan-validationlayers)", ErrNoValidation)
	}
	return nil
}

func (in *Instance) create() error {
	offered, err := extensionNames("vkEnumerateInstanceExtensionProperties", func(n *uint32, e *vk.ExtensionProperties) vk.Result {
		return in.loader.EnumerateInstanceExtensionProperties(nil, n, e)
	})
	if err != nil {
		return err
	}
	info := vk.InstanceCreateInfo{
		PApplicationInfo: vk.ApplicationInfo{PApplicationName: vk.CString("metatron"), ApiVersion: uint32(vk.Version12)}.Ptr(),
	}
	var extensions []string
	if slices.Contains(offered, vk.KHRPortabilityEnumerationExtensionName) {
		extensions = append(extensions, vk.KHRPortabilityEnumerationExtensionName)
		info.Flags = vk.InstanceCreateEnumeratePortabilityBitKHR
	}
	if in.listener != nil {
		extensions = append(extensions, vk.EXTDebugUtilsExtensionName, vk.EXTValidationFeaturesExtensionName)
		info.EnabledLayerCount, info.PpEnabledLayerNames = 1, vk.CStrings([]string{validationLayer})
		info.PNext = unsafe.Pointer(vk.ValidationFeaturesEXT{
			PNext:                         unsafe.Pointer(in.listener.CreateInfo()), // hears creation and destruction
			EnabledValidationFeatureCount: 1,
			PEnabledValidationFeatures:    new(vk.ValidationFeatureEnableSynchronizationValidationEXT),
		}.Ptr())
	}
	info.EnabledExtensionCount, info.PpEnabledExtensionNames = uint32(len(extensions)), vk.CStrings(extensions)

	var handle vk.Instance
	if result := in.loader.CreateInstance(info.Ptr(), nil, &handle); result == vk.ErrorIncompatibleDriver {
		return errNoDriver
	} else if result != vk.Success {
		return result.Err("vkCreateInstance")
	}
	in.handle = handle
	if in.api, err = in.loader.InstanceCommands(handle); err != nil || in.listener == nil {
		return err
	}
	in.messenger, err = create("vkCreateDebugUtilsMessengerEXT", in.api.CreateDebugUtilsMessengerEXT, handle, in.listener.CreateInfo())
	return err
}

// Close destroys the instance. It refuses while a device is open, or could not be closed.
func (in *Instance) Close() error {
	if n := in.devices.Load(); n > 0 {
		return fmt.Errorf("the Vulkan instance still has open devices: %d", n)
	}
	if in.messenger != 0 {
		in.api.DestroyDebugUtilsMessengerEXT(in.handle, in.messenger, nil)
	}
	if in.handle != 0 {
		in.api.DestroyInstance(in.handle, nil)
	}
	if in.listener != nil {
		in.listener.Close()
	}
	in.messenger, in.handle, in.listener = 0, 0, nil
	return nil
}

func extensionNames(call string, list func(*uint32, *vk.ExtensionProperties) vk.Result) ([]string, error) {
	extensions, err := vk.Enumerate(call, list)
	names := make([]string, len(extensions))
	for i := range extensions {
		names[i] = vk.GoString(extensions[i].ExtensionName[:])
	}
	return names, err
}

// create calls a command shaped like vkCreateBuffer. After a failure Vulkan leaves the handle
// undefined; here it is null, which every vkDestroy command accepts.
func create[Parent, Info, Handle any](
	call string, command func(Parent, *Info, *vk.AllocationCallbacks, *Handle) vk.Result, parent Parent, info *Info,
) (Handle, error) {
	var handle, null Handle
	if err := command(parent, info, nil, &handle).Err(call); err != nil {
		return null, err
	}
	return handle, nil
}
