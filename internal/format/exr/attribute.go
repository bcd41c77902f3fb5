package exr

import (
	"encoding/binary"
	"fmt"
	"image"
	"math"

	"github.com/metatron-render/metatron/internal/format/exr/codec"
)

type attribute struct {
	kind  string
	value []byte
}

// setAttribute takes in one attribute. Line order is among those that it ignores, because the offset
// table finds the chunks wherever they are.
func (h *header) setAttribute(name string, a attribute) (err error) {
	const cube = "\x01"
	switch {
	case a.kind == "string":
		h.strings[name] = string(a.value)
	case name == "channels" && a.kind == "chlist":
		h.channels, err = parseChannels(a.value)
	case name == "compression" && a.kind == "compression":
		h.compression, err = parseCompression(a.value)
	case name == "dataWindow" && a.kind == "box2i":
		h.dataWindow, err = parseWindow(name, a.value)
	case name == "displayWindow" && a.kind == "box2i":
		h.displayWindow, err = parseWindow(name, a.value)
	case name == "tiles" && a.kind == "tiledesc":
		h.tileSize = (&cursor{rest: a.value}).point() // the levels that follow do not affect the first
	case name == "chromaticities" && a.kind == "chromaticities":
		h.chromaticities, err = parseChromaticities(a.value)
	case name == "envmap" && a.kind == "envmap":
		h.cubeMap = string(a.value) == cube
	}
	return err
}

func parseChannels(value []byte) ([]codec.Channel, error) {
	var channels []codec.Channel
	seen := map[string]bool{}
	c := cursor{rest: value}
	for name := c.name(); name != ""; name = c.name() {
		kind, flags, sampling := codec.Type(c.int32()), c.int32(), c.point()
		switch {
		case c.short: // reported below
		case len(channels) == maxChannels:
			return nil, pastLimit("more than %d channels", maxChannels)
		case len(name) > longestName:
			return nil, malformed("the name of channel %.64q has more than %d bytes", name, longestName)
		case seen[name]:
			return nil, malformed("channel %.64q appears twice", name)
		case kind < codec.Uint || kind > codec.Float:
			return nil, malformed("channel %.64q has pixel type %d", name, kind)
		case sampling.X < 1 || sampling.Y < 1:
			return nil, malformed("channel %.64q has sampling %dx%d", name, sampling.X, sampling.Y)
		}
		seen[name] = true
		channels = append(channels, codec.Channel{Name: name, Type: kind, Perceptual: byte(flags) != 0, Sampling: sampling})
	}
	if c.short {
		return nil, malformed("the channel list is truncated")
	}
	return channels, nil
}

func parseCompression(value []byte) (codec.Method, error) {
	const htj2k256, htj2k32 = 10, 11
	if len(value) != 1 {
		return 0, malformed("compression has %d bytes", len(value))
	}
	switch method := codec.Method(value[0]); {
	case method.Supported():
		return method, nil
	case method == htj2k256 || method == htj2k32:
		return 0, UnsupportedError("HTJ2K compression")
	}
	return 0, UnsupportedError(fmt.Sprintf("compression method %d", value[0]))
}

// parseWindow reads a box, whose corners are both inclusive.
func parseWindow(name string, value []byte) (image.Rectangle, error) {
	c := cursor{rest: value}
	first, last := c.point(), c.point()
	if c.short {
		return image.Rectangle{}, malformed("%s is truncated", name)
	}
	if size := last.Sub(first); min(size.X, size.Y) < 0 || max(size.X, size.Y) >= math.MaxInt32 {
		return image.Rectangle{}, malformed("%s runs from %v to %v", name, first, last)
	}
	return image.Rectangle{Min: first, Max: last.Add(image.Pt(1, 1))}, nil
}

// parseChromaticities returns nil for Rec. 709.
func parseChromaticities(value []byte) (*Chromaticities, error) {
	var c Chromaticities
	if _, err := binary.Decode(value, le, &c); err != nil {
		return nil, malformed("chromaticities is truncated")
	}
	if near(c[:], rec709[:]) {
		return nil, nil
	}
	return &c, nil
}
