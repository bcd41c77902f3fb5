// Package jpegplanes decodes a Huffman-coded JPEG of 8 bits (ITU-T T.81) into the samples of its components.
//
// It exists for the valid files that image/jpeg cannot read: those with any sampling factors but the usual ones, and
// those with restart markers in a scan of one component that is not the most subsampled. It is plain rather than fast.
package jpegplanes

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// Image is a frame with its components.
type Image struct {
	Width, Height int
	Planes        []Plane
	// MaxH and MaxV are the greatest sampling factors, which a plane has if it has a sample for every pixel.
	MaxH, MaxV int
	Model      Model
}

// Plane is the samples of one component.
type Plane struct {
	H, V          int // its sampling factors
	Width, Height int
	Stride        int
	Samples       []byte // nil after [DecodeHeader]
}

// Model is the meaning of the planes.
type Model int

// The colour models. In those with K, 255 stands for no ink, as Adobe writes them.
const (
	Grey Model = iota
	YCbCr
	RGB
	CMYK
	YCCK
)

// The markers, from table B.1.
const (
	baselineFrame    = 0xc0
	extendedFrame    = 0xc1
	progressiveFrame = 0xc2
	huffmanTables    = 0xc4
	firstRestart     = 0xd0
	startOfImage     = 0xd8
	endOfImage       = 0xd9
	startOfScan      = 0xda
	quantizers       = 0xdb
	restartInterval  = 0xdd
	jfifHeader       = 0xe0
	adobeHeader      = 0xee
)

// block is the quantized coefficients of 8×8 samples, in zigzag order.
type block [64]int16

// component is a plane while it is being decoded.
type component struct {
	*Plane
	id, table byte
	quantizer *[64]uint16 // the table as it was at the component's first scan
	across    int         // blocks in a row, with those that only fill an MCU
	blocks    []block
}

type decoder struct {
	Image
	rest        []byte
	progressive bool
	components  []component

	quantizers [4]*[64]uint16
	codes      [2][4]*huffmanTable // for DC and for AC
	interval   int                 // MCUs between restart markers, or 0

	isJFIF, isAdobe bool
	adobeTransform  byte
}

// DecodeHeader returns the image without its samples or its model.
func DecodeHeader(data []byte) (*Image, error) {
	d := &decoder{rest: data}
	return &d.Image, d.readSegments(func() bool { return d.Planes != nil })
}

// Decode returns the image. It takes three bytes for each sample, so the caller should judge [DecodeHeader] first.
func Decode(data []byte) (*Image, error) {
	d := &decoder{rest: data}
	if err := d.readSegments(func() bool { return false }); err != nil {
		return nil, err
	}
	for i := range d.components {
		c := &d.components[i]
		if c.blocks == nil {
			return nil, fmt.Errorf("no scan holds component %d", c.id)
		}
		c.reconstruct()
	}
	d.Model = d.model()
	return new(d.Image), nil
}

// model follows JFIF, then Adobe's Technical Note 5116, and then the components' names.
func (d *decoder) model() Model {
	switch c := d.components; {
	case len(c) == 1:
		return Grey
	case len(c) == 4 && d.adobeTransform != 0:
		return YCCK
	case len(c) == 4:
		return CMYK
	case d.isJFIF:
		return YCbCr
	case d.isAdobe && d.adobeTransform == 0, !d.isAdobe && c[0].id == 'R' && c[1].id == 'G' && c[2].id == 'B':
		return RGB
	}
	return YCbCr
}

// readSegments reads up to the end of the image, or until it is done.
func (d *decoder) readSegments(done func() bool) error {
	for !done() {
		marker, err := d.nextMarker()
		switch {
		case err != nil:
			return err
		case marker == endOfImage && d.Planes == nil:
			return errors.New("there is no frame")
		case marker == endOfImage:
			return nil
		case firstRestart <= marker && marker <= startOfImage: // these have no segment
			continue
		case len(d.rest) < 2:
			return io.ErrUnexpectedEOF
		}
		length := int(binary.BigEndian.Uint16(d.rest))
		if length < 2 || length > len(d.rest) {
			return fmt.Errorf("a segment of %d bytes, where %d are left", length, len(d.rest))
		}
		segment := d.rest[2:length]
		d.rest = d.rest[length:]
		if err := d.readSegment(marker, segment); err != nil {
			return err
		}
	}
	return nil
}

// nextMarker skips stuffed bytes and fill bytes (B.1.1.2).
func (d *decoder) nextMarker() (byte, error) {
	for {
		if _, d.rest, _ = bytes.Cut(d.rest, []byte{0xff}); len(d.rest) == 0 {
			return 0, io.ErrUnexpectedEOF
		}
		if marker := d.rest[0]; marker != 0 && marker != 0xff {
			d.rest = d.rest[1:]
			return marker, nil
		}
	}
}

func (d *decoder) readSegment(marker byte, segment []byte) error {
	switch marker {
	case baselineFrame, extendedFrame, progressiveFrame:
		d.progressive = marker == progressiveFrame
		return d.readFrame(segment)
	case huffmanTables:
		return d.readHuffmanTables(segment)
	case quantizers:
		return d.readQuantizers(segment)
	case startOfScan:
		return d.readScan(segment)
	case restartInterval:
		if len(segment) != 2 {
			return errors.New("the restart interval is not 2 bytes")
		}
		d.interval = int(binary.BigEndian.Uint16(segment))
	case jfifHeader:
		d.isJFIF = d.isJFIF || bytes.HasPrefix(segment, []byte("JFIF\x00"))
	case adobeHeader:
		if len(segment) >= 12 && bytes.HasPrefix(segment, []byte("Adobe")) {
			d.isAdobe, d.adobeTransform = true, segment[11]
		}
	}
	return nil
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// readFrame reads a frame header (B.2.2).
func (d *decoder) readFrame(segment []byte) error {
	switch {
	case d.Planes != nil:
		return errors.New("a second frame")
	case len(segment) < 6 || len(segment) != 6+3*int(segment[5]):
		return errors.New("the frame header has the wrong length")
	case segment[0] != 8:
		return fmt.Errorf("samples of %d bits: %w", segment[0], errors.ErrUnsupported)
	case segment[5] != 1 && segment[5] != 3 && segment[5] != 4:
		return fmt.Errorf("%d components: %w", segment[5], errors.ErrUnsupported)
	}
	d.Height, d.Width = int(binary.BigEndian.Uint16(segment[1:])), int(binary.BigEndian.Uint16(segment[3:]))
	if d.Width == 0 || d.Height == 0 {
		return fmt.Errorf("a size of %dx%d", d.Width, d.Height)
	}
	d.Planes = make([]Plane, segment[5])
	for i := range d.Planes {
		p, fields := &d.Planes[i], segment[6+3*i:]
		p.H, p.V = int(fields[1]>>4), int(fields[1]&15)
		if min(p.H, p.V) < 1 || max(p.H, p.V) > 4 || fields[2] > 3 {
			return fmt.Errorf("component %d has sampling factors of %dx%d and quantization table %d", fields[0], p.H, p.V, fields[2])
		}
		d.MaxH, d.MaxV = max(d.MaxH, p.H), max(d.MaxV, p.V)
		d.components = append(d.components, component{Plane: p, id: fields[0], table: fields[2]})
	}
	for _, c := range d.components { // A.1.1
		c.Width, c.Height = ceilDiv(d.Width*c.H, d.MaxH), ceilDiv(d.Height*c.V, d.MaxV)
	}
	return nil
}

// mcus returns how many minimum coded units an interleaved scan has, across and down.
func (d *decoder) mcus() (across, down int) {
	return ceilDiv(d.Width, 8*d.MaxH), ceilDiv(d.Height, 8*d.MaxV)
}

// readQuantizers reads quantization tables (B.2.4.1).
func (d *decoder) readQuantizers(segment []byte) error {
	for len(segment) > 0 {
		width, index := 1+int(segment[0]>>4), segment[0]&15
		if width > 2 || index > 3 || len(segment) < 1+64*width {
			return errors.New("a bad quantization table")
		}
		table := new([64]uint16)
		for i, b := range segment[1:][:64*width] {
			table[i/width] = table[i/width]<<8 | uint16(b)
		}
		d.quantizers[index], segment = table, segment[1+64*width:]
	}
	return nil
}
