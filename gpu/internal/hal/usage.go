package hal

import "sync"

// Usage is the most memory that a device has held at any time, in bytes.
type Usage struct {
	Scratch   uint64 // for building acceleration structures
	Staging   uint64 // all that the host can map
	Allocated uint64 // of every kind, with the unused parts of blocks
}

// Usage returns the peaks so far.
func (d *Device) Usage() Usage { return Usage{d.scratch.peak(), d.staging.peak(), d.allocated.peak()} }

// Allocations returns how many blocks of memory the device holds now.
func (d *Device) Allocations() int { return int(d.allocations.Load()) }

// gauge follows a number of bytes.
type gauge struct {
	mu        sync.Mutex
	now, most uint64
}

func (g *gauge) add(bytes uint64) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.now += bytes
	g.most = max(g.most, g.now)
}

func (g *gauge) remove(bytes uint64) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.now -= bytes
}

func (g *gauge) peak() uint64 {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.most
}
