package gltf

import (
	"cmp"
	"fmt"
	"sync"

	"github.com/metatron-render/metatron/internal/format/meshopt"
)

// Meshopt is the stream that a view is decompressed from, in KHR_ or EXT_meshopt_compression.
type Meshopt struct {
	Buffer     int `required:"true" ref:"buffers"`
	ByteOffset int
	ByteLength int            `required:"true"`
	ByteStride int            `required:"true"`
	Count      int            `required:"true"`
	Mode       meshopt.Mode   `required:"true"`
	Filter     meshopt.Filter `default:"\"NONE\""`

	decoded func() ([]byte, error) // does its work once
}

func (v *BufferView) meshopt() *Meshopt { return cmp.Or(v.Extensions.KHR, v.Extensions.EXT) }

func (m *Meshopt) format() meshopt.Format {
	return meshopt.Format{Mode: m.Mode, Filter: m.Filter, Count: m.Count, Stride: m.ByteStride}
}

// size returns the bytes that the stream stands for.
func (m *Meshopt) size() int64 { return int64(m.Count) * int64(m.ByteStride) }

// fallbackBuffers reports for each buffer whether it serves only readers that cannot decompress its
// views. Usually it has no data at all.
func (d *Document) fallbackBuffers() []bool {
	isFallback := make([]bool, len(d.Buffers))
	for i := range d.BufferViews {
		isFallback[d.BufferViews[i].Buffer] = true
	}
	for i := range d.BufferViews {
		if v := &d.BufferViews[i]; v.meshopt() != nil {
			isFallback[v.meshopt().Buffer] = false
		} else {
			isFallback[v.Buffer] = false
		}
	}
	return isFallback
}

func (d *Document) checkMeshopt(m *Meshopt, v *BufferView) error {
	if err := d.checkSpan(m.Buffer, m.ByteOffset, m.ByteLength); err != nil {
		return fmt.Errorf("meshopt: %w", err)
	}
	if err := m.format().Check(m.ByteLength); err != nil {
		return fmt.Errorf("meshopt: %w", err)
	}
	if m.size() < int64(v.ByteLength) {
		return fmt.Errorf("meshopt: %d elements of %d bytes do not fill the view's %d", m.Count, m.ByteStride, v.ByteLength)
	}
	return nil
}

// bindMeshopt readies the compressed views for their first use, and returns their size once decompressed.
func (d *Document) bindMeshopt() (size int64, err error) {
	for i := range d.BufferViews {
		m := d.BufferViews[i].meshopt()
		if m == nil {
			continue
		}
		size += m.size()
		const what = "the decompressed views up to here"
		err := cmp.Or(checkSize(what, size, maxDecompressed), checkGrowth(what, size, d.shared.bufferSize, maxCompression))
		if err != nil {
			return 0, fmt.Errorf("bufferViews[%d]: %w", i, err)
		}
		stream := d.Buffers[m.Buffer].data[m.ByteOffset:][:m.ByteLength]
		m.decoded = sync.OnceValues(func() ([]byte, error) { return meshopt.Decode(stream, m.format()) })
	}
	return size, nil
}
