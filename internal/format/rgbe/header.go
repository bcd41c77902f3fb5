package rgbe

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// The largest picture that is read. The format has no limits, and its runs put none on what a small file holds.
const (
	maxSide   = 1 << 20
	maxPixels = 32768 * 16384
)

type header struct {
	width, height int
	exposure      float64

	// Pixel j of scanline i belongs at first + i·lines.step + j·along.step.
	first        int
	lines, along axis
}

type axis struct{ count, step int }

// readHeader returns the header and the bytes that follow it.
func readHeader(data []byte) (*header, []byte, error) {
	if !bytes.HasPrefix(data, []byte("#?")) {
		return nil, nil, malformed(`it does not start with "#?RADIANCE"`)
	}
	h := &header{exposure: 1}
	for ended := false; ; {
		text, rest, ok := bytes.Cut(data, []byte("\n"))
		if !ok {
			return nil, nil, malformed("the header is truncated")
		}
		line := strings.TrimSuffix(string(text), "\r")
		if ended {
			return h, rest, h.setResolution(line)
		}
		if err := h.setVariable(line); err != nil {
			return nil, nil, err
		}
		data, ended = rest, line == ""
	}
}

// setVariable takes in a line of the header. Indented ones are the history of other files, and do not count.
func (h *header) setVariable(line string) error {
	name, value, _ := strings.Cut(line, "=")
	value = strings.TrimSpace(value)
	switch name {
	case "FORMAT":
		if value != "32-bit_rle_rgbe" {
			return UnsupportedError(fmt.Sprintf("FORMAT %.40q", value))
		}
	case "EXPOSURE": // each program that scales the picture adds a line
		factor, err := strconv.ParseFloat(value, 64)
		if factor != 0 { // which some writers put for unknown
			h.exposure *= factor
		}
		if err != nil || math.IsNaN(h.exposure) || h.exposure <= 0 || math.IsInf(h.exposure, 0) {
			return malformed("EXPOSURE %.40q is not a positive number", value)
		}
	}
	return nil
}

// setResolution takes in a line such as "-Y 512 +X 1024": the direction in which scanlines follow each
// other and their number, then the same for the pixels of one. X points right and Y up.
func (h *header) setResolution(line string) error {
	var across, along string
	_, err := fmt.Sscanf(line, "%s %d %s %d", &across, &h.lines.count, &along, &h.along.count)
	switch {
	case err == nil && isAxis(across, "Y") && isAxis(along, "X"):
		h.width, h.height = h.along.count, h.lines.count
	case err == nil && isAxis(across, "X") && isAxis(along, "Y"):
		h.width, h.height = h.lines.count, h.along.count
	}
	if h.width < 1 || h.height < 1 {
		return malformed("%.40q is not a resolution", line)
	}
	if max(h.width, h.height) > maxSide || h.width > maxPixels/h.height {
		return UnsupportedError(fmt.Sprintf("a size of %dx%d; the limit is %d pixels, and %d on a side", h.width, h.height, maxPixels, maxSide))
	}

	steps := map[string]int{"+X": 1, "-X": -1, "-Y": h.width, "+Y": -h.width}
	h.lines.step, h.along.step = steps[across], steps[along]
	for _, a := range []axis{h.lines, h.along} {
		h.first += (a.count - 1) * max(-a.step, 0)
	}
	return nil
}

func isAxis(word, name string) bool { return word == "+"+name || word == "-"+name }
