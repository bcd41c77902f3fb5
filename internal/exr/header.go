package exr

import (
	"encoding/binary"
	"fmt"
	"image"
	"math"
)

// header is what a file says about its pixels.
type header struct {
	channels       []channel // in the order in which a row stores them
	compression    *compression
	window         image.Rectangle // the data window
	chromaticities *Chromaticities
	strings        map[string]string
}

type channel struct {
	name string
	kind pixelType
}

// pixelSize returns the bytes that one pixel takes over all channels.
func (h *header) pixelSize() int {
	size := 0
	for _, c := range h.channels {
		size += c.kind.size()
	}
	return size
}

// readHeader reads everything that precedes the offset table.
func readHeader(c *cursor) (*header, error) {
	if err := readVersion(c); err != nil {
		return nil, err
	}
	h := &header{strings: map[string]string{}}
	for name := c.name(); name != ""; name = c.name() {
		kind := c.name()
		value := c.bytes(c.int32())
		if c.short {
			break
		}
		if err := h.setAttribute(name, kind, value); err != nil {
			return nil, err
		}
	}
	switch {
	case c.short:
		return nil, malformed("the header is truncated")
	case len(h.channels) == 0:
		return nil, malformed("the header has no channels")
	case h.compression == nil:
		return nil, malformed("the header has no compression")
	case h.window.Empty():
		return nil, malformed("the header has no dataWindow")
	}
	return h, nil
}

func readVersion(c *cursor) error {
	if string(c.bytes(len(magic))) != magic {
		return malformed("it does not start with the magic number")
	}
	switch field := c.int32(); {
	case c.short:
		return malformed("the header is truncated")
	case field&versionMask != version:
		return UnsupportedError(fmt.Sprintf("file version %d", field&versionMask))
	case field&flagMultiPart != 0:
		return UnsupportedError("multi-part files")
	case field&flagDeep != 0:
		return UnsupportedError("deep data")
	case field&flagTiled != 0:
		return UnsupportedError("tiles")
	case field&^(versionMask|flagLongNames) != 0:
		return UnsupportedError(fmt.Sprintf("version flags %#x", uint32(field)&^versionMask))
	}
	return nil
}

// setAttribute takes in one attribute. Line order is among those that it ignores, because the offset
// table finds the chunks wherever they are.
func (h *header) setAttribute(name, kind string, value []byte) (err error) {
	switch {
	case kind == "string":
		h.strings[name] = string(value)
	case name == "channels" && kind == "chlist":
		h.channels, err = parseChannels(value)
	case name == "compression" && kind == "compression":
		h.compression, err = parseCompression(value)
	case name == "dataWindow" && kind == "box2i":
		h.window, err = parseWindow(value)
	case name == "chromaticities" && kind == "chromaticities":
		h.chromaticities, err = parseChromaticities(value)
	}
	return err
}

func parseChannels(value []byte) ([]channel, error) {
	var channels []channel
	seen := map[string]bool{}
	c := cursor{rest: value}
	for name := c.name(); name != "" && !c.short; name = c.name() {
		kind := pixelType(c.int32())
		c.bytes(4) // a hint for lossy compression, and padding
		xSampling, ySampling := c.int32(), c.int32()
		switch {
		case c.short: // reported below
		case seen[name]:
			return nil, malformed("channel %.64q appears twice", name)
		case kind < uintType || kind > floatType:
			return nil, malformed("channel %.64q has pixel type %d", name, kind)
		case xSampling < 1 || ySampling < 1:
			return nil, malformed("channel %.64q has sampling %dx%d", name, xSampling, ySampling)
		case xSampling > 1 || ySampling > 1:
			return nil, UnsupportedError(fmt.Sprintf("subsampled channel %.64q", name))
		}
		seen[name] = true
		channels = append(channels, channel{name, kind})
	}
	if c.short {
		return nil, malformed("the channel list is truncated")
	}
	return channels, nil
}

// parseWindow reads a box, whose corners are both inclusive.
func parseWindow(value []byte) (image.Rectangle, error) {
	c := cursor{rest: value}
	x0, y0, x1, y1 := c.int32(), c.int32(), c.int32(), c.int32()
	if c.short {
		return image.Rectangle{}, malformed("dataWindow is truncated")
	}
	if x1 < x0 || y1 < y0 || max(int64(x1)-int64(x0), int64(y1)-int64(y0)) >= math.MaxInt32 {
		return image.Rectangle{}, malformed("dataWindow runs from (%d, %d) to (%d, %d)", x0, y0, x1, y1)
	}
	return image.Rect(x0, y0, x1+1, y1+1), nil
}

// parseChromaticities returns nil for Rec. 709, which writers round in various ways.
func parseChromaticities(value []byte) (*Chromaticities, error) {
	var c Chromaticities
	if _, err := binary.Decode(value, le, &c); err != nil {
		return nil, malformed("chromaticities is truncated")
	}
	for i, xy := range c {
		if math.Hypot(float64(xy[0]-rec709[i][0]), float64(xy[1]-rec709[i][1])) > 1e-3 {
			return &c, nil
		}
	}
	return nil, nil
}
