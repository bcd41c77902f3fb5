package gltf

import (
	"errors"
	"fmt"
	"slices"
)

// Buffer is a block of binary data.
type Buffer struct {
	URI        string `key:"uri"` // empty for the binary chunk of a GLB file
	ByteLength int    `required:"true"`

	data []byte // ByteLength bytes, or none if a compression extension is to supply them
}

// BufferView is a span of a buffer.
type BufferView struct {
	Buffer     int `required:"true" ref:"buffers"`
	ByteOffset int
	ByteLength int `required:"true"`
	ByteStride int // 0 if the elements are tightly packed
}

// compression returns the extension for compressed geometry that the document requires, if any. Such
// a document has buffers or accessors without data. It opens, so that the caller can explain the refusal.
func (d *Document) compression() (extension string, ok bool) {
	for _, name := range []string{"KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_meshopt_compression"} {
		if slices.Contains(d.ExtensionsRequired, name) {
			return name, true
		}
	}
	return "", false
}

// errCompressed is the error for reading data that only a compression extension holds.
func (d *Document) errCompressed() error {
	extension, _ := d.compression()
	return fmt.Errorf("the data is compressed with %s, which is unsupported", extension)
}

// loadBuffers gives every buffer its data. bin is the binary chunk of a GLB file, or nil.
func (d *Document) loadBuffers(bin []byte) error {
	for i := range d.Buffers {
		if err := d.loadBuffer(&d.Buffers[i], bin); err != nil {
			return fmt.Errorf("buffers[%d]: %w", i, err)
		}
		bin = nil // only the first buffer can be the chunk
	}
	return nil
}

func (d *Document) loadBuffer(b *Buffer, bin []byte) (err error) {
	data := bin
	if b.URI != "" {
		if data, err = d.readURI(b.URI, b.ByteLength); err != nil {
			return err
		}
	} else if bin == nil {
		if _, ok := d.compression(); ok {
			return nil
		}
		return errors.New("has no uri and is not the binary chunk of a GLB file")
	}
	if len(data) < b.ByteLength {
		return fmt.Errorf("the data is truncated: it has %d of %d bytes", len(data), b.ByteLength)
	}
	b.data = data[:b.ByteLength]
	return nil
}

func (d *Document) checkView(v *BufferView) error {
	if size := d.Buffers[v.Buffer].ByteLength; v.ByteLength > size-v.ByteOffset {
		return fmt.Errorf("%d bytes at offset %d do not fit the %d bytes of buffers[%d]", v.ByteLength, v.ByteOffset, size, v.Buffer)
	}
	return nil
}

func (d *Document) viewData(view int) ([]byte, error) {
	v := &d.BufferViews[view]
	b := &d.Buffers[v.Buffer]
	if len(b.data) < b.ByteLength {
		return nil, d.errCompressed()
	}
	return slices.Clip(b.data[v.ByteOffset:][:v.ByteLength]), nil
}
