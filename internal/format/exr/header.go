package exr

import (
	"fmt"
	"image"
	"iter"

	"github.com/metatron-render/metatron/internal/format/exr/codec"
)

// header is what a file says about the pixels of its first part.
type header struct {
	channels                  []codec.Channel // in the order in which a row stores them
	compression               codec.Method
	dataWindow, displayWindow image.Rectangle
	multiPart, tiled          bool
	tileSize                  image.Point
	chromaticities            *Chromaticities
	cubeMap                   bool
	strings                   map[string]string
}

const errDeep = UnsupportedError("deep data, which has any number of samples in a pixel; flatten the image first")

// readHeader reads everything that precedes the offset table.
func readHeader(c *cursor) (*header, error) {
	flags, err := readVersion(c)
	if err != nil {
		return nil, err
	}
	h := &header{multiPart: flags&flagMultiPart != 0, tiled: flags&flagTiled != 0, strings: map[string]string{}}
	if flags&flagDeep != 0 && !h.multiPart {
		return nil, errDeep
	}

	kinds := map[string]string{}
	for name, a := range attributes(c) {
		if kinds[name] = a.kind; len(kinds) > maxAttributes {
			return nil, pastLimit("more than %d attributes", maxAttributes)
		}
		if err := h.setAttribute(name, a); err != nil {
			return nil, err
		}
	}
	if h.multiPart {
		skipHeaders(c)
	}
	switch {
	case c.short:
		return nil, malformed("the header is truncated")
	case kinds["compression"] != "compression":
		return nil, malformed("the header has no compression")
	}
	if err := h.takePartType(); err != nil {
		return nil, err
	}
	return h, h.validate()
}

func readVersion(c *cursor) (flags int, err error) {
	if string(c.bytes(len(magic))) != magic {
		return 0, malformed("it does not start with the magic number")
	}
	field := c.int32()
	switch flags = field &^ versionMask; {
	case c.short:
		return 0, malformed("the header is truncated")
	case field&versionMask != version:
		return 0, UnsupportedError(fmt.Sprintf("file version %d", field&versionMask))
	case flags&^(flagTiled|flagLongNames|flagDeep|flagMultiPart) != 0:
		return 0, UnsupportedError(fmt.Sprintf("version flags %#x", uint32(flags)))
	}
	return flags, nil
}

// attributes reads the attributes of one part, up to the empty name that ends them.
func attributes(c *cursor) iter.Seq2[string, attribute] {
	return func(yield func(string, attribute) bool) {
		for name := c.name(); name != ""; name = c.name() {
			if a := (attribute{c.name(), c.bytes(c.int32())}); c.short || !yield(name, a) {
				return
			}
		}
	}
}

// skipHeaders reads the headers of further parts, up to the empty one that ends them.
func skipHeaders(c *cursor) {
	for empty := false; !empty; {
		empty = true
		for range attributes(c) {
			empty = false
		}
	}
}

// takePartType interprets the attribute that, in a multi-part file, stands in for the version's flags.
func (h *header) takePartType() error {
	switch kind := h.strings["type"]; {
	case kind == "scanlineimage" || kind == "tiledimage":
		h.tiled = h.tiled || h.multiPart && kind == "tiledimage"
		delete(h.strings, "type") // it describes the file, not the image
	case !h.multiPart:
	case kind == "deepscanline" || kind == "deeptile":
		return errDeep
	case kind == "":
		return malformed("the first part has no type")
	default:
		return UnsupportedError(fmt.Sprintf("parts of type %.64q", kind))
	}
	return nil
}

// validate checks that the attributes are complete, and agree with each other.
func (h *header) validate() error {
	switch {
	case len(h.channels) == 0:
		return malformed("the header has no channels")
	case h.dataWindow.Empty():
		return malformed("the header has no dataWindow")
	case h.displayWindow.Empty():
		return malformed("the header has no displayWindow")
	case h.tiled && min(h.tileSize.X, h.tileSize.Y) < 1:
		return malformed("the tiles are %dx%d", h.tileSize.X, h.tileSize.Y)
	}
	for _, c := range h.channels {
		onSample := func(p image.Point) bool { return p.X%c.Sampling.X == 0 && p.Y%c.Sampling.Y == 0 }
		switch {
		case h.tiled && c.Sampling != everyPixel:
			return malformed("channel %.64q is subsampled, which tiles cannot be", c.Name)
		case !onSample(h.dataWindow.Min) || !onSample(h.dataWindow.Max):
			return malformed("the sampling of channel %.64q does not divide the dataWindow", c.Name)
		}
	}
	return nil
}
