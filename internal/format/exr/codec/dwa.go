package codec

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// At best, deflate shrinks either runs, or the two words that code a flat square of 64 floats.
const maxDWARatio = maxDeflateRatio * 64

// dwa codes colour much as JPEG does, alpha in runs, and other channels with deflate alone. A block is
// a header, the rules that say which channel is which, and four sections.
type dwa struct {
	inflater inflater
	huffman  huffman
	ac       []uint16
	dc, runs []byte
}

type dwaHeader struct {
	Version uint64

	DeflatedRawSize                       uint64
	DeflatedSize, ACSize, DCSize, RunSize uint64 // of the sections
	RunInflatedSize, RunRawSize           uint64

	ACCount, DCCount uint64
	ACMethod         uint64
}

// The values of ACMethod.
const (
	acHuffman = iota
	acDeflate
)

var errDWASizes = errors.New("its sizes do not fit the channels")

func (d *dwa) decompress(b *block, packed []byte) error {
	var h dwaHeader
	n, err := binary.Decode(packed, le, &h)
	if err != nil {
		return errTruncated
	}
	rules, packed, err := readRules(h.Version, packed[n:])
	if err != nil {
		return err
	}
	var sections [4][]byte
	for i, size := range [...]uint64{h.DeflatedSize, h.ACSize, h.DCSize, h.RunSize} {
		if size > uint64(len(packed)) {
			return errTruncated
		}
		sections[i], packed = packed[:size], packed[size:]
	}

	deflated, runs, lossy := classify(b.planes, rules)
	if err := d.readDeflated(deflated, &h, sections[0]); err != nil {
		return fmt.Errorf("lossless channels: %w", err)
	}
	if err := d.readLossy(lossy, &h, sections[1], sections[2]); err != nil {
		return fmt.Errorf("lossy channels: %w", err)
	}
	if err := d.readRuns(runs, &h, sections[3]); err != nil {
		return fmt.Errorf("run-length channels: %w", err)
	}
	return nil
}

func totalSize(planes []*Plane) (size int) {
	for _, p := range planes {
		size += len(p.data)
	}
	return size
}

// readDeflated reads planes that lie one after another.
func (d *dwa) readDeflated(planes []*Plane, h *dwaHeader, packed []byte) error {
	size := totalSize(planes)
	if h.DeflatedRawSize != uint64(size) {
		return errDWASizes
	}
	if size == 0 {
		return nil
	}
	src, err := d.inflater.inflate(packed, size)
	if err != nil {
		return err
	}
	for _, p := range planes {
		src = src[copy(p.data, src):]
	}
	return nil
}

// readRuns reads planes whose bytes are grouped by significance, run-length coded and deflated.
func (d *dwa) readRuns(planes []*Plane, h *dwaHeader, packed []byte) error {
	size := totalSize(planes)
	if h.RunRawSize != uint64(size) || h.RunInflatedSize > 2*uint64(size) {
		return errDWASizes
	}
	if size == 0 {
		return nil
	}
	coded, err := d.inflater.inflate(packed, int(h.RunInflatedSize))
	if err != nil {
		return err
	}
	d.runs = resize(d.runs, size)
	if err := expandRuns(d.runs, coded); err != nil {
		return err
	}
	src := d.runs
	for _, p := range planes {
		step := p.Type.Size()
		for first := range step {
			for i := first; i < len(p.data); i += step {
				p.data[i], src = src[0], src[1:]
			}
		}
	}
	return nil
}

// readLossy reads the cosine coefficients of all groups, and transforms them back.
func (d *dwa) readLossy(groups []lossyGroup, h *dwaHeader, ac, dc []byte) error {
	squares := 0
	for _, g := range groups {
		squares += len(g) * g.squares()
	}
	if h.DCCount != uint64(squares) || h.ACCount > 63*uint64(squares) {
		return errDWASizes
	}
	if squares == 0 {
		return nil
	}
	predicted, err := d.inflater.inflate(dc, 2*squares)
	if err != nil {
		return err
	}
	d.dc = unpredict(d.dc, predicted)
	if err := d.readAC(h, ac); err != nil {
		return err
	}

	c := coefficients{dc: d.dc, ac: d.ac}
	for _, g := range groups {
		if err := g.decode(&c); err != nil {
			return err
		}
	}
	return nil
}

func (d *dwa) readAC(h *dwaHeader, packed []byte) error {
	d.ac = resize(d.ac, int(h.ACCount))
	switch h.ACMethod {
	case acHuffman:
		return d.huffman.decode(d.ac, packed)
	case acDeflate:
		raw, err := d.inflater.inflate(packed, 2*len(d.ac))
		if err == nil {
			_, err = binary.Decode(raw, le, d.ac)
		}
		return err
	}
	return fmt.Errorf("unknown coding %d", h.ACMethod)
}
