package jpegplanes

import (
	"errors"
	"fmt"
	"slices"
)

// member is a component within a scan.
type member struct {
	*component
	dc, ac    *huffmanTable
	predictor int // the last DC coefficient
}

// scan is one pass over some components. A sequential scan is read as a progressive one that has every coefficient.
type scan struct {
	bitReader
	members     []member
	first, last int // the band of coefficients
	shift       int // the lowest bit that it gives
	refines     bool
	emptyBands  int // blocks that are left of an end-of-band run
}

// readScan reads a scan's header (B.2.3) and the data that follows it.
func (d *decoder) readScan(header []byte) error {
	if len(header) < 6 || len(header) != 4+2*int(header[0]) || int(header[0]) > len(d.components) {
		return errors.New("a scan's header has the wrong length, or comes before the frame's")
	}
	s := scan{last: 63}
	if band := header[len(header)-3:]; d.progressive {
		s.first, s.last, s.refines, s.shift = int(band[0]), int(band[1]), band[2]>>4 != 0, int(band[2]&15)
		if s.first > s.last || s.last > 63 || s.shift > 13 || s.first == 0 && s.last > 0 || s.first > 0 && header[0] > 1 {
			return fmt.Errorf("a progressive scan of coefficients %d to %d from bit %d, in %d components", s.first, s.last, s.shift, header[0])
		}
	}
	for fields := range slices.Chunk(header[1:len(header)-3], 2) {
		m, err := d.join(fields[0], fields[1])
		if err != nil {
			return err
		}
		if m.dc == nil && s.first == 0 && !s.refines || m.ac == nil && s.last > 0 {
			return fmt.Errorf("component %d lacks a Huffman table", m.id)
		}
		s.members = append(s.members, m)
	}
	return d.readMCUs(&s)
}

// join readies a component for a scan.
func (d *decoder) join(id, tables byte) (member, error) {
	i := slices.IndexFunc(d.components, func(c component) bool { return c.id == id })
	if i < 0 || tables>>4 > 3 || tables&15 > 3 {
		return member{}, fmt.Errorf("a scan names component %d with the tables %#x", id, tables)
	}
	c := &d.components[i]
	if c.blocks == nil {
		if c.quantizer = d.quantizers[c.table]; c.quantizer == nil {
			return member{}, fmt.Errorf("component %d lacks a quantization table", id)
		}
		across, down := d.mcus()
		c.across, c.blocks = across*c.H, make([]block, across*c.H*down*c.V)
	}
	return member{component: c, dc: d.codes[0][tables>>4], ac: d.codes[1][tables&15]}, nil
}

// readMCUs reads a scan's data. The MCU of a lone component is one block, whatever its sampling factors, and it has
// only as many as cover its samples (A.2).
func (d *decoder) readMCUs(s *scan) error {
	across, down := d.mcus()
	alone := len(s.members) == 1
	if alone {
		across, down = ceilDiv(s.members[0].Width, 8), ceilDiv(s.members[0].Height, 8)
	}
	s.rest = d.rest
	for mcu := 0; mcu < across*down && s.err == nil; mcu++ {
		if d.interval > 0 && mcu > 0 && mcu%d.interval == 0 {
			d.restart(s, mcu/d.interval-1)
		}
		for i := range s.members {
			m := &s.members[i]
			h, v := m.H, m.V
			if alone {
				h, v = 1, 1
			}
			for k := range h * v {
				x, y := mcu%across*h+k%h, mcu/across*v+k/h
				s.readBlock(m, &m.blocks[y*m.across+x])
			}
		}
	}
	d.rest = s.rest
	return s.err
}

// restart reads a scan's nth restart marker, after which decoding starts afresh (E.2.4).
func (d *decoder) restart(s *scan, n int) {
	d.rest = s.rest
	marker, err := d.nextMarker()
	if err == nil && int(marker) != firstRestart+n%8 {
		err = fmt.Errorf("marker %#x in place of restart marker %d", marker, n%8)
	}
	s.bitReader, s.emptyBands = bitReader{rest: d.rest, err: err}, 0
	for i := range s.members {
		s.members[i].predictor = 0
	}
}

func (s *scan) readBlock(m *member, b *block) {
	switch {
	case s.first > 0:
	case s.refines:
		b[0] |= int16(s.bit() << s.shift)
	default:
		m.predictor += s.signed(s.symbol(m.dc) & 15)
		b[0] = int16(m.predictor << s.shift)
	}
	switch {
	case s.last == 0:
	case s.refines:
		s.refineBand(m.ac, b)
	default:
		s.readBand(m.ac, b)
	}
}

// nextRun reads how many zeros come before the next coefficient, and that one's magnitude category. Sixteen zeros are
// fifteen and a coefficient of category 0. At the end of the band it starts a run of those instead (G.1.2.2).
func (s *scan) nextRun(table *huffmanTable) (zeros, category int) {
	symbol := s.symbol(table)
	if zeros, category = symbol>>4, symbol&15; category == 0 && zeros < 15 {
		s.emptyBands = 1<<zeros + s.bits(zeros)
	}
	return zeros, category
}

var errPastBand = errors.New("a coefficient lies past the end of its block")

// readBand reads the first bits of a block's AC coefficients (F.2.2.2, G.1.2.2).
func (s *scan) readBand(table *huffmanTable, b *block) {
	for k := max(s.first, 1); k <= s.last && s.emptyBands == 0; k++ {
		zeros, category := s.nextRun(table)
		if k += zeros; category == 0 {
			continue
		}
		if k > s.last {
			s.fail(errPastBand)
			return
		}
		b[k] = int16(s.signed(category) << s.shift)
	}
	s.emptyBands = max(s.emptyBands-1, 0)
}

// refineBand reads one more bit of them (G.1.2.3). Runs count only the coefficients that are still zero.
func (s *scan) refineBand(table *huffmanTable, b *block) {
	k := s.first
	for k <= s.last && s.emptyBands == 0 {
		zeros, category := s.nextRun(table)
		if s.emptyBands > 0 {
			break
		}
		value := s.signed(min(category, 1))
		switch k = s.correct(b, k, zeros); {
		case k <= s.last:
			b[k] = int16(value << s.shift)
		case value != 0:
			s.fail(errPastBand)
		}
		k++
	}
	if s.emptyBands > 0 {
		s.correct(b, k, len(b))
		s.emptyBands--
	}
}

// correct passes over so many zeros from k on, and reads a correction bit for each other coefficient on the way. It
// returns the place of the zero after them, or one past the band.
func (s *scan) correct(b *block, k, zeros int) int {
	for ; k <= s.last; k++ {
		switch {
		case b[k] > 0:
			b[k] += int16(s.bit() << s.shift)
		case b[k] < 0:
			b[k] -= int16(s.bit() << s.shift)
		case zeros == 0:
			return k
		default:
			zeros--
		}
	}
	return k
}
