package gltf

import (
	"errors"
	"fmt"
	"io"
	"slices"
)

// Buffer is a block of binary data.
type Buffer struct {
	URI        string `key:"uri"` // empty for the binary chunk of a GLB file
	ByteLength int    `required:"true"`

	data []byte // ByteLength bytes, or none if it is only the fallback for compressed views
}

// BufferView is a span of a buffer.
type BufferView struct {
	Buffer     int `required:"true" ref:"buffers"`
	ByteOffset int
	ByteLength int `required:"true"`
	ByteStride int `nonzero:"true"` // 0 if the elements are tightly packed

	Extensions struct {
		KHR *Meshopt `key:"KHR_meshopt_compression"`
		EXT *Meshopt `key:"EXT_meshopt_compression"`
	}
}

// loadBuffers gives every buffer its data, but for fallbacks. bin is the binary chunk of a GLB file, or nil.
func (d *Document) loadBuffers(bin *io.SectionReader) error {
	loader := bufferLoader{document: d, files: map[string][]byte{}}
	for i, isFallback := range d.fallbackBuffers() {
		if place := fmt.Sprintf("buffers[%d]", i); !isFallback {
			if err := loader.load(place, &d.Buffers[i], bin); err != nil {
				return fmt.Errorf("%s: %w", place, err)
			}
		}
		bin = nil // only the first buffer can be the chunk
	}
	d.shared.bufferSize = loader.size
	return nil
}

// bufferLoader holds a file once, however many buffers name it.
type bufferLoader struct {
	document *Document
	files    map[string][]byte
	size     int64 // of all that has been read
}

func (l *bufferLoader) load(place string, b *Buffer, bin *io.SectionReader) error {
	switch {
	case b.URI != "":
		return l.document.withURI(place, b.URI, func(content *io.SectionReader, path string) error {
			return l.read(b, content, path)
		})
	case bin != nil:
		return l.read(b, bin, "")
	case b.ByteLength > 0:
		return errors.New("has no uri and is not the binary chunk of a GLB file")
	}
	return nil
}

// read fills a buffer from content, which is that of the file at path unless path is empty.
func (l *bufferLoader) read(b *Buffer, content *io.SectionReader, path string) (err error) {
	size := int64(b.ByteLength)
	if content.Size() < size {
		return fmt.Errorf("the data is truncated: it has %d of %d bytes", content.Size(), size)
	}
	data, seen := l.files[path]
	if len(data) < b.ByteLength {
		if seen {
			size = content.Size() // so that there is no third time
		}
		l.size += size
		if err := checkSize("the buffers", l.size, maxBufferSize); err != nil {
			return err
		}
		if data, err = readStart(content, size); err != nil {
			return err
		}
		if path != "" {
			l.files[path] = data
		}
	}
	b.data = data[:b.ByteLength]
	return nil
}

func (d *Document) checkView(v *BufferView) error {
	if m := v.meshopt(); m != nil {
		return d.checkMeshopt(m, v)
	}
	return d.checkSpan(v.Buffer, v.ByteOffset, v.ByteLength)
}

func (d *Document) checkSpan(buffer, offset, length int) error {
	if size := d.Buffers[buffer].ByteLength; length > size-offset {
		return fmt.Errorf("%d bytes at offset %d do not fit the %d bytes of buffers[%d]", length, offset, size, buffer)
	}
	return nil
}

// viewData returns the bytes of a view, decompressing them if this is their first use.
func (d *Document) viewData(view int) ([]byte, error) {
	v := &d.BufferViews[view]
	m := v.meshopt()
	if m == nil {
		return slices.Clip(d.Buffers[v.Buffer].data[v.ByteOffset:][:v.ByteLength]), nil
	}
	data, err := m.decoded()
	if err != nil {
		return nil, fmt.Errorf("bufferViews[%d]: meshopt: %w", view, err)
	}
	return slices.Clip(data[:v.ByteLength]), nil
}
