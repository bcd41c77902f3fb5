package hal

import (
	"cmp"
	"fmt"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// Commands is a command buffer while [Queue.Submit] records it. Its encoders check their
// arguments, and the first that they refuse becomes the error of Submit.
type Commands struct {
	device *Device
	stages Stage // that its queue has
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
	pool       vk.CommandPool
	handle     vk.CommandBuffer
	timestamps vk.QueryPool // of its start and end, if the queue has a clock
}

func (q *Queue) acquireCommandBuffer() (c commandBuffer, err error) {
	d := q.device
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.closed {
		return c, errClosed
	}
	d.poll()
	if n := len(q.spare); n > 0 {
		c, q.spare = q.spare[n-1], q.spare[:n-1]
		return c, nil
	}
	c.pool, err = create("vkCreateCommandPool", d.api.CreateCommandPool, d.handle, vk.CommandPoolCreateInfo{
		Flags:            vk.CommandPoolCreateTransientBit,
		QueueFamilyIndex: q.family,
	}.Ptr())
	if err != nil {
		return c, err
	}
	info := vk.CommandBufferAllocateInfo{CommandPool: c.pool, Level: vk.CommandBufferLevelPrimary, CommandBufferCount: 1}
	err = d.api.AllocateCommandBuffers(d.handle, info.Ptr(), &c.handle).Err("vkAllocateCommandBuffers")
	if err == nil && q.clock.bits > 0 {
		info := vk.QueryPoolCreateInfo{QueryType: vk.QueryTypeTimestamp, QueryCount: 2}
		c.timestamps, err = create("vkCreateQueryPool", d.api.CreateQueryPool, d.handle, info.Ptr())
	}
	if err != nil {
		c.destroy(d)
	}
	return c, err
}

func (c commandBuffer) destroy(d *Device) {
	d.api.DestroyCommandPool(d.handle, c.pool, nil)
	d.api.DestroyQueryPool(d.handle, c.timestamps, nil)
}

func (q *Queue) record(buffer commandBuffer, timed bool, record func(*Commands)) error {
	d := q.device
	if err := d.api.ResetCommandPool(d.handle, buffer.pool, 0).Err("vkResetCommandPool"); err != nil {
		return err
	}
	begin := vk.CommandBufferBeginInfo{Flags: vk.CommandBufferUsageOneTimeSubmitBit}
	if err := d.api.BeginCommandBuffer(buffer.handle, begin.Ptr()).Err("vkBeginCommandBuffer"); err != nil {
		return err
	}
	c := &Commands{device: d, stages: q.stages, api: d.api, handle: buffer.handle}
	if timed {
		d.api.ResetQueryPool(d.handle, buffer.timestamps, 0, 2) // a transfer queue cannot do this itself
		// At the top of the pipe, the start would not wait for the pass before.
		d.api.CmdWriteTimestamp(c.handle, vk.PipelineStageBottomOfPipeBit, buffer.timestamps, 0)
	}
	record(c)
	if timed {
		d.api.CmdWriteTimestamp(c.handle, vk.PipelineStageBottomOfPipeBit, buffer.timestamps, 1)
	}
	return cmp.Or(c.err, d.api.EndCommandBuffer(buffer.handle).Err("vkEndCommandBuffer"))
}
