package hal

import (
	"cmp"
	"fmt"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// Commands is a command buffer while [Device.Submit] records it. Its encoders check their
// arguments, and the first that they refuse becomes the error of Submit.
type Commands struct {
	device *Device
	api    *vk.DeviceCommands
	handle vk.CommandBuffer
	err    error
}

// Transfer returns the encoder for [StageTransfer].
func (c *Commands) Transfer() TransferEncoder { return TransferEncoder{c} }

// Structures returns the encoder for [StageBuild].
func (c *Commands) Structures() StructureEncoder { return StructureEncoder{c} }

// Compute returns the encoder for [StageCompute].
func (c *Commands) Compute() ComputeEncoder { return ComputeEncoder{c} }

func (c *Commands) refuse(format string, args ...any) {
	c.err = cmp.Or(c.err, fmt.Errorf(format, args...))
}

// commandBuffer has a pool to itself, so that goroutines record without a lock.
type commandBuffer struct {
	pool   vk.CommandPool
	handle vk.CommandBuffer
}

func (d *Device) acquireCommandBuffer() (c commandBuffer, err error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.closed {
		return c, errClosed
	}
	d.collect()
	if n := len(d.spare); n > 0 {
		c, d.spare = d.spare[n-1], d.spare[:n-1]
		return c, nil
	}
	c.pool, err = create("vkCreateCommandPool", d.api.CreateCommandPool, d.handle, vk.CommandPoolCreateInfo{
		Flags:            vk.CommandPoolCreateTransientBit,
		QueueFamilyIndex: d.adapter.queueFamily,
	}.Ptr())
	if err != nil {
		return c, err
	}
	info := vk.CommandBufferAllocateInfo{CommandPool: c.pool, Level: vk.CommandBufferLevelPrimary, CommandBufferCount: 1}
	if err = d.api.AllocateCommandBuffers(d.handle, info.Ptr(), &c.handle).Err("vkAllocateCommandBuffers"); err != nil {
		d.api.DestroyCommandPool(d.handle, c.pool, nil)
	}
	return c, err
}

func (d *Device) record(buffer commandBuffer, record func(*Commands)) error {
	if err := d.api.ResetCommandPool(d.handle, buffer.pool, 0).Err("vkResetCommandPool"); err != nil {
		return err
	}
	begin := vk.CommandBufferBeginInfo{Flags: vk.CommandBufferUsageOneTimeSubmitBit}
	if err := d.api.BeginCommandBuffer(buffer.handle, begin.Ptr()).Err("vkBeginCommandBuffer"); err != nil {
		return err
	}
	c := &Commands{device: d, api: d.api, handle: buffer.handle}
	record(c)
	return cmp.Or(c.err, d.api.EndCommandBuffer(buffer.handle).Err("vkEndCommandBuffer"))
}
