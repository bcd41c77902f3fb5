package exr

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"iter"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/metatron-render/metatron/internal/base/parallel"
	"github.com/metatron-render/metatron/internal/format/exr/codec"
	"github.com/metatron-render/metatron/internal/format/exr/half"
)

// Encode writes img as a scanline file of floats or halves with ZIP compression. The bytes depend on
// nothing but the image: not on the order of its channels, the time or the number of threads.
// A thread count of 0 means every core.
func Encode(w io.Writer, img *Image, threads int) error {
	channels := slices.SortedFunc(slices.Values(img.Channels), func(a, b Channel) int { return cmp.Compare(a.Name, b.Name) })
	h := &header{
		compression:    codec.ZIP,
		dataWindow:     image.Rect(0, 0, img.Width, img.Height),
		chromaticities: cmp.Or(img.Chromaticities, &rec709),
		strings:        img.Attributes,
	}
	for _, c := range channels {
		kind := codec.Float
		if c.Half {
			kind = codec.Half
		}
		h.channels = append(h.channels, codec.Channel{Name: c.Name, Type: kind})
	}
	if err := checkPixels(img.Width, img.Height, channels); err != nil {
		return err
	}
	head, err := h.encode()
	if err != nil {
		return err
	}
	chunks, err := h.encodeChunks(channels, threads)
	if err != nil {
		return err
	}

	offset := len(head) + offsetSize*len(chunks)
	for _, c := range chunks {
		head = le.AppendUint64(head, uint64(offset))
		offset += len(c)
	}
	for _, part := range append([][]byte{head}, chunks...) {
		if _, err := w.Write(part); err != nil {
			return err
		}
	}
	return nil
}

// checkPixels checks that sorted channels make an image that a file can hold.
func checkPixels(width, height int, channels []Channel) error {
	if len(channels) == 0 {
		return errors.New("an OpenEXR image needs a channel")
	}
	columnSize := codec.ZIP.Lines() * len(channels) * codec.Float.Size()
	if width < 1 || height < 1 || width > math.MaxInt32/columnSize || height > math.MaxInt32 {
		return fmt.Errorf("an OpenEXR image cannot be %dx%d", width, height)
	}
	for i, c := range channels {
		if i > 0 && c.Name == channels[i-1].Name {
			return fmt.Errorf("channel %q appears twice", c.Name)
		}
		if len(c.Pixels) != width*height {
			return fmt.Errorf("channel %q has %d values for %dx%d pixels", c.Name, len(c.Pixels), width, height)
		}
	}
	return nil
}

// encodeChunks returns each chunk as the file stores it.
func (h *header) encodeChunks(channels []Channel, threads int) ([][]byte, error) {
	chunks := make([][]byte, h.blockCount())
	return chunks, parallel.Workers(context.Background(), threads, len(chunks), func(_ int, indices iter.Seq[int]) error {
		var z codec.Zipper
		var raw []byte
		for i := range indices {
			block := h.block(i)
			raw = raw[:0]
			for y := block.Min.Y; y < block.Max.Y; y++ {
				for _, c := range channels {
					if row := c.Pixels[y*block.Dx():][:block.Dx()]; c.Half {
						raw = appendHalves(raw, row)
					} else {
						raw = appendFloats(raw, row...)
					}
				}
			}
			data, err := z.Compress(raw)
			if err != nil {
				return err
			}
			if len(data) >= len(raw) {
				data = raw
			}
			chunks[i] = slices.Concat(appendInts(nil, block.Min.Y, len(data)), data)
		}
		return nil
	})
}

// encode returns everything that precedes the offset table.
func (h *header) encode() ([]byte, error) {
	attributes := h.standardAttributes()
	for _, name := range slices.Sorted(maps.Keys(h.strings)) {
		if _, taken := attributes[name]; taken {
			return nil, fmt.Errorf("the attribute name %q is reserved", name)
		}
		attributes[name] = attribute{"string", []byte(h.strings[name])}
	}
	names := slices.Sorted(maps.Keys(attributes))
	flags, err := nameFlags(names, h.channels)
	if err != nil {
		return nil, err
	}

	b := appendInts([]byte(magic), version|flags)
	for _, name := range names {
		a := attributes[name]
		b = append(b, name+"\x00"+a.kind+"\x00"...)
		b = append(appendInts(b, len(a.value)), a.value...)
	}
	return append(b, 0), nil
}

func (h *header) standardAttributes() map[string]attribute {
	const increasingY = 0
	var channels, primaries []byte
	for _, c := range h.channels {
		channels = appendInts(append(channels, c.Name+"\x00"...), int(c.Type), 0, 1, 1) // a sample in every pixel
	}
	for _, xy := range h.chromaticities {
		primaries = appendFloats(primaries, xy[:]...)
	}
	window := appendInts(nil, 0, 0, h.dataWindow.Dx()-1, h.dataWindow.Dy()-1)
	return map[string]attribute{
		"channels":           {"chlist", append(channels, 0)},
		"chromaticities":     {"chromaticities", primaries},
		"compression":        {"compression", []byte{byte(h.compression)}},
		"dataWindow":         {"box2i", window},
		"displayWindow":      {"box2i", window},
		"lineOrder":          {"lineOrder", []byte{increasingY}},
		"pixelAspectRatio":   {"float", appendFloats(nil, 1)},
		"screenWindowCenter": {"v2f", appendFloats(nil, 0, 0)},
		"screenWindowWidth":  {"float", appendFloats(nil, 1)},
	}
}

// nameFlags checks the names of attributes and channels, and returns the version flags that they need.
func nameFlags(attributes []string, channels []codec.Channel) (flags int, err error) {
	const longestShort = 31
	names := slices.Clone(attributes)
	for _, c := range channels {
		names = append(names, c.Name)
	}
	for _, name := range names {
		if name == "" || len(name) > longestName || strings.ContainsRune(name, 0) {
			return 0, fmt.Errorf("the name %.64q must have 1 to %d bytes, none of them zero", name, longestName)
		}
		if len(name) > longestShort {
			flags = flagLongNames
		}
	}
	return flags, nil
}

func appendInts(b []byte, values ...int) []byte {
	for _, v := range values {
		b = le.AppendUint32(b, uint32(v))
	}
	return b
}

func appendFloats(b []byte, values ...float32) []byte {
	for _, v := range values {
		b = le.AppendUint32(b, math.Float32bits(v))
	}
	return b
}

// appendHalves keeps finite what is finite: anything beyond the range of a half becomes the end of it.
func appendHalves(b []byte, values []float32) []byte {
	for _, v := range values {
		if size := math.Abs(float64(v)); size > half.Max && size <= math.MaxFloat32 {
			v = min(max(v, -half.Max), half.Max)
		}
		b = le.AppendUint16(b, half.FromFloat(v))
	}
	return b
}
