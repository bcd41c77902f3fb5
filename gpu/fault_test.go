package gpu

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/gpu/internal/haltest"
	"github.com/metatron-render/metatron/gpu/internal/vk"
	"github.com/metatron-render/metatron/internal/base/profile"
	"github.com/metatron-render/metatron/internal/kernel/film"
)

// fault is what goes wrong at one Vulkan call.
type fault struct {
	command string
	nth     int
	result  vk.Result
}

// saboteur commits a fault, and counts the calls that could have one.
type saboteur struct {
	mu     sync.Mutex
	fault  fault
	calls  map[string]int
	struck bool
}

func (s *saboteur) arm(f fault) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.fault, s.calls, s.struck = f, map[string]int{}, false
}

// strikes reports whether a call fails. A lost device stays lost, and a slow one stays slow.
func (s *saboteur) strikes(name string) (vk.Result, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.calls[name]++
	now := name == s.fault.command && s.calls[name] == s.fault.nth
	s.struck = s.struck || now
	switch s.fault.result {
	case vk.ErrorDeviceLost:
		now = s.struck && slices.Contains([]string{"vkQueueSubmit", "vkWaitSemaphores", "vkGetSemaphoreCounterValue", "vkGetQueryPoolResults"}, name)
	case vk.Timeout:
		now = s.struck && name == "vkWaitSemaphores"
	}
	return s.fault.result, now
}

// intercept hooks the commands that return a VkResult.
func (s *saboteur) intercept(name string, function any) {
	if t := reflect.TypeOf(function).Elem(); t.NumOut() == 0 || t.Out(0) != reflect.TypeFor[vk.Result]() {
		return
	}
	haltest.Around(func(name string, args []any, call func() any) any {
		switch name { // the real device is well, and must be done before anything is destroyed
		case "vkWaitSemaphores":
			args[2] = uint64(time.Minute)
			call()
		case "vkDeviceWaitIdle":
			call()
		}
		if result, fails := s.strikes(name); fails {
			return result
		}
		return call()
	})(name, function)
}

// session goes through all that the package does: it opens a device, renders two poses with a profile, a
// watcher and a worklist, and closes the device.
func session(ctx context.Context, adapter *hal.Adapter, shots []shot, spirv []byte, recovered func()) (err error) {
	d, err := adapter.Open()
	if err != nil {
		return hal.Explain(err)
	}
	b := idleBackend(d, spirv)
	for _, s := range shots {
		work := s.task(64)
		work.Watcher = watcher(func() error { return nil })
		_, err = s.render(profile.With(ctx, &profile.Recorder{}), b, work)
		if errors.Is(err, errNotRun) { // the idle shader adds no samples, and every Vulkan call has succeeded
			err = nil
		}
		if err != nil {
			break
		}
	}
	b.Close()
	recovered()
	return cmp.Or(err, hal.Explain(d.Close()))
}

func TestAFailureAtAnyCallIsExplainedAndLeaksNothing(t *testing.T) {
	if testing.Short() {
		t.Skip("it opens hundreds of devices")
	}
	name, spirv, source := haltest.Device(t).Adapter().Name, idleShader(t), newGallery(t, 2)
	shots := []shot{source.at(t, 0.25, 8), source.at(t, 0.5, 8)}
	shots[1].job.Adaptive = film.Adaptive{Threshold: 0.1, Floor: film.DefaultFloor}

	var s saboteur
	var census haltest.Census
	s.arm(fault{})
	instance := haltest.Must(hal.NewInstance(hal.Options{Timeout: time.Nanosecond, CacheFolder: t.TempDir(), Intercept: func(name string, function any) {
		s.intercept(name, function)
		if strings.Contains(name, "Create") || strings.Contains(name, "Destroy") || strings.HasSuffix(name, "Memory") {
			haltest.Around(census.Hook)(name, function)
		}
	}}))
	defer func() { haltest.Check(t, instance.Close()) }()
	adapters := haltest.Must(instance.Adapters())
	adapter := adapters[slices.IndexFunc(adapters, func(a *hal.Adapter) bool { return a.Name == name })]

	s.arm(fault{})
	haltest.Check(t, session(t.Context(), adapter, shots, spirv, func() {}))
	var faults []fault
	for command, count := range s.calls {
		for nth := 1; nth <= count; nth++ {
			faults = append(faults, fault{command, nth, vk.ErrorOutOfHostMemory})
			if command == "vkQueueSubmit" || command == "vkWaitSemaphores" {
				faults = append(faults, fault{command, nth, vk.ErrorDeviceLost})
			}
			if command == "vkWaitSemaphores" {
				faults = append(faults, fault{command, nth, vk.Timeout})
			}
		}
	}

	explanations := map[vk.Result]error{vk.ErrorOutOfHostMemory: hal.ErrOutOfMemory, vk.ErrorDeviceLost: hal.ErrLost, vk.Timeout: hal.ErrTimeout}
	// The profile, the cache and early freeing can do without these.
	dispensable := []string{"vkGetQueryPoolResults", "vkCreatePipelineCache", "vkGetPipelineCacheData", "vkGetSemaphoreCounterValue"}
	failures := 0
	for _, f := range faults {
		s.arm(f)
		var struck bool
		err := session(t.Context(), adapter, shots, spirv, func() {
			if struck = s.struck; f.result == vk.Timeout { // a device that never comes back cannot be closed
				s.arm(fault{})
			}
		})
		if err != nil {
			failures++
		}
		if excused := !struck && !s.struck || slices.Contains(dispensable, f.command); !errors.Is(err, explanations[f.result]) && (err != nil || !excused) {
			t.Errorf("%+v gave the error %v", f, err)
		}
		if live := census.Live(); !maps.Equal(live, map[string]int{"Instance": 1}) {
			t.Fatalf("%+v left %v", f, live)
		}
	}
	if t.Logf("%d faults caused %d errors", len(faults), failures); failures < len(faults)/2 {
		t.Error("too few faults struck")
	}
}

func TestAFailureWhileConnectingLeaksNothing(t *testing.T) {
	haltest.Device(t)
	var s saboteur
	var census haltest.Census
	connect := func(f fault) error {
		s.arm(f)
		instance, err := hal.NewInstance(hal.Options{Intercept: func(name string, function any) {
			s.intercept(name, function)
			haltest.Around(census.Hook)(name, function)
		}})
		if err != nil {
			return err
		}
		_, err = instance.Adapters()
		return cmp.Or(err, instance.Close())
	}
	haltest.Check(t, connect(fault{}))
	for command, count := range s.calls {
		for nth := range count {
			if err := connect(fault{command, nth + 1, vk.ErrorOutOfHostMemory}); !errors.Is(err, vk.ErrorOutOfHostMemory) || len(census.Live()) > 0 {
				t.Errorf("call %d of %s gave %v and left %v", nth+1, command, err, census.Live())
			}
		}
	}
}

func TestAReadBackThatFailsHalfWayLeavesTheFilmWhole(t *testing.T) {
	var s saboteur
	s.arm(fault{})
	options := haltest.Options(t)
	options.Intercept = s.intercept
	d, large := haltest.DeviceWith(t, options), newGallery(t, 2).at(t, 0.5, 512) // more than a slot of staging
	work := large.task(1)
	onDevice := &deviceFilm{device: d, host: work.Film}
	defer onDevice.Close()
	haltest.Check(t, onDevice.send(t.Context(), large.pool.Link(make([]uint64, len(large.pool.Regions()))), work, false))
	haltest.Check(t, d.Main.Run(t.Context(), "", func(c *hal.Commands) { c.Transfer().Fill(onDevice.parts[0], 1) }))

	s.arm(fault{"vkWaitSemaphores", 2, vk.ErrorOutOfDeviceMemory})
	err := onDevice.snapshot(t.Context())
	if _, most := work.Begun(); err == nil || most != 0 || onDevice.arrivals[0][0] != 1 {
		t.Errorf("after %v, with the first byte read as %d, some pixel has %d samples", err, onDevice.arrivals[0][0], most)
	}
	haltest.Check(t, onDevice.snapshot(t.Context()))
	if fewest, _ := work.Begun(); fewest != 1 {
		t.Errorf("after a sound read some pixel has %d samples", fewest)
	}
}
