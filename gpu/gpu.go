// Package gpu runs the kernel on a Vulkan device, with ray queries or with our own BVH. Vulkan is loaded
// at run time, and only if it is asked for.
//
// It serves the renderer's other packages. Programs use the root package, metatron.
package gpu

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/metatron-render/metatron/gpu/internal/hal"
)

// Adapter describes a GPU, or a driver that stands in for one.
type Adapter struct {
	Index  int
	Name   string
	Kind   string // "discrete", "integrated", "virtual", "software" or "other"
	Driver string
	Memory uint64   // in bytes
	Lacks  []string // what it would need to run the kernel, by Vulkan's names

	LacksForRayQuery []string // what ray queries would need besides
}

// Adapters lists the system's adapters. It fails if there is no Vulkan loader or driver.
func Adapters() (adapters []Adapter, err error) {
	d := &Device{}
	found, err := d.connect()
	for i, adapter := range found {
		adapters = append(adapters, describe(i, adapter))
	}
	return adapters, errors.Join(err, d.Close())
}

func describe(index int, a *hal.Adapter) Adapter {
	return Adapter{index, a.Name, string(a.Kind), strings.TrimSpace(a.Driver + " " + a.DriverVersion), a.Memory, a.Lacks, a.LacksForRayQuery}
}

// Device is an open adapter.
//
// With METATRON_VALIDATE=1 in the environment it runs under Vulkan's validation layer, whose first
// complaint becomes the error of [Device.Close]. METATRON_CACHE names a folder for compiled
// pipelines in place of the user's cache, or is "off".
type Device struct {
	adapter  Adapter
	instance *hal.Instance
	device   *hal.Device

	config Config

	mu        sync.Mutex
	complaint error
}

// Config says how a device is opened.
type Config struct {
	// HideRayQuery opens it as if no adapter had the ray-tracing extensions.
	HideRayQuery bool
	// Statistics asks the driver for its compiler's figures, such as the registers that the kernel takes.
	Statistics bool
}

// Open opens the adapter that choose picks from all there are, with ray queries if it has them.
func Open(choose func([]Adapter) (index int, err error)) (*Device, error) {
	return Config{}.Open(choose)
}

// OpenWithoutRayQuery is [Open] with [Config.HideRayQuery].
func OpenWithoutRayQuery(choose func([]Adapter) (index int, err error)) (*Device, error) {
	return Config{HideRayQuery: true}.Open(choose)
}

// Open is like the function [Open].
func (c Config) Open(choose func([]Adapter) (index int, err error)) (*Device, error) {
	d := &Device{config: c}
	if err := d.open(choose); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

func (d *Device) open(choose func([]Adapter) (int, error)) error {
	found, err := d.connect()
	if err != nil {
		return err
	}
	adapters := make([]Adapter, len(found))
	for i, adapter := range found {
		adapters[i] = describe(i, adapter)
	}
	index, err := choose(adapters)
	if err != nil {
		return err
	}
	if index < 0 || index >= len(found) {
		return fmt.Errorf("there is no adapter %d: Vulkan has %d, counted from 0", index, len(found))
	}
	d.adapter = adapters[index]
	d.device, err = found[index].Open()
	return hal.Explain(err)
}

func (d *Device) connect() (adapters []*hal.Adapter, err error) {
	options := hal.Options{CacheFolder: cacheFolder(), HideRayQuery: d.config.HideRayQuery, Statistics: d.config.Statistics}
	if os.Getenv("METATRON_VALIDATE") == "1" {
		options.Validate = func(message string) {
			d.mu.Lock()
			defer d.mu.Unlock()
			if d.complaint == nil {
				d.complaint = fmt.Errorf("validation: %s", message)
			}
		}
	}
	if d.instance, err = hal.NewInstance(options); err != nil {
		return nil, err
	}
	return d.instance.Adapters()
}

// cacheFolder returns where compiled pipelines are kept, or "".
func cacheFolder() string {
	switch folder := os.Getenv("METATRON_CACHE"); {
	case folder == "off":
		return ""
	case folder != "":
		return folder
	}
	base, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	return filepath.Join(base, "metatron")
}

// Adapter returns the adapter that the device runs on.
func (d *Device) Adapter() Adapter { return d.adapter }

// Close releases the device. Its back ends must be closed first. If the driver is still compiling for a
// cancelled render, Close returns at once, and the device is released when the driver is done.
func (d *Device) Close() error {
	if d.device != nil && d.device.Compiling() {
		go func() { _ = d.release() }() // no result depends on the device any more
		return nil
	}
	return d.release()
}

func (d *Device) release() error {
	var err error
	if d.device != nil {
		err = hal.Explain(d.device.Close())
	}
	if d.instance != nil {
		err = cmp.Or(err, d.instance.Close()) // it refuses if the device could not be destroyed
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	return errors.Join(err, d.complaint)
}
