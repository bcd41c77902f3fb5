package draco

// Draco's entropy coders are range asymmetric numeral systems (rANS), from Duda, "Asymmetric numeral
// systems", 2013.

// ansState is the state of a coder, which consumes its bytes from last to first.
type ansState struct {
	data  []byte
	x     uint32
	floor uint32 // bytes are shifted in while x is below this
}

func readANSState(r *reader, floor uint32) ansState {
	data := r.block()
	if len(data) > 0 {
		// The first state takes one to four bytes. Its top two bits say how many.
		size := int(data[len(data)-1]>>6) + 1
		if rest := len(data) - size; rest >= 0 {
			tail := reader{data: data[rest:]}
			if x := floor + tail.uint(size)&(1<<(8*size-2)-1); x < floor<<8 {
				return ansState{data: data[:rest], x: x, floor: floor}
			}
		}
	}
	r.fail(malformed("an entropy coder has no valid first state"))
	return ansState{}
}

func (s *ansState) refill() {
	for s.x < s.floor && len(s.data) > 0 {
		s.x = s.x<<8 | uint32(pop(&s.data))
	}
}

// flagDecoder decodes booleans that share one probability.
type flagDecoder struct {
	ansState
	pTrue uint32 // out of 256
}

func readFlagDecoder(r *reader) *flagDecoder {
	pFalse := r.uint(1)
	return &flagDecoder{ansState: readANSState(r, 4096), pTrue: 256 - pFalse}
}

func (d *flagDecoder) next() bool {
	d.refill()
	whole, slot := d.x/256*d.pTrue, d.x%256
	if slot < d.pTrue {
		d.x = whole + slot
		return true
	}
	d.x -= whole + d.pTrue
	return false
}

// symbolDecoder decodes integers. Each owns a run of the 1<<precision slots, as long as it is probable.
type symbolDecoder struct {
	ansState
	precision int
	runs      []symbolRun
	runOfSlot []uint32
}

type symbolRun struct{ symbol, start, length uint32 }

// readSymbolDecoder reads a table of probabilities and the data coded with it. It returns nil if r fails.
func readSymbolDecoder(r *reader, precision int) *symbolDecoder {
	d := &symbolDecoder{precision: precision}
	slots := uint32(1) << precision
	var total uint32
	for symbol, symbols := 0, r.count(); symbol < symbols && total <= slots && r.err == nil; symbol++ {
		first := r.uint(1)
		extraBytes := int(first & 3)
		if extraBytes == 3 { // a run of symbols that never occur
			symbol += int(first >> 2)
		} else if length := first>>2 | r.uint(extraBytes)<<6; length > 0 {
			d.runs = append(d.runs, symbolRun{uint32(symbol), total, length})
			total += length
		}
	}
	if total != slots {
		r.fail(malformed("symbol probabilities do not sum to one"))
	}
	if d.ansState = readANSState(r, 4*slots); r.err != nil {
		return nil
	}
	d.runOfSlot = make([]uint32, slots)
	for i, run := range d.runs {
		fill(d.runOfSlot[run.start:][:run.length], uint32(i))
	}
	return d
}

func (d *symbolDecoder) next() uint32 {
	d.refill()
	slot := d.x & (1<<d.precision - 1)
	run := d.runs[d.runOfSlot[slot]]
	d.x = d.x>>d.precision*run.length + slot - run.start
	return run.symbol
}

// readSymbols reads n tuples of unsigned integers. The result is valid only if r has not failed.
func readSymbols(r *reader, n, components int) []uint32 {
	const tagged, direct = 0, 1
	if n == 0 {
		return nil
	}
	switch scheme := r.uint8(); scheme {
	case tagged:
		return readTaggedSymbols(r, n, components)
	case direct:
		return readDirectSymbols(r, n*components)
	default:
		r.fail(unsupported("symbol coding %d", scheme))
		return nil
	}
}

// readTaggedSymbols reads tuples as plain bit fields, of which only the widths are entropy coded.
func readTaggedSymbols(r *reader, n, components int) []uint32 {
	widths := readSymbolDecoder(r, 12)
	if widths == nil {
		return nil
	}
	fields := bitReader{data: r.data}
	symbols := make([]uint32, 0, n*components)
	for range n {
		width := widths.next()
		if width > 32 {
			r.fail(malformed("a symbol is %d bits wide", width))
			return nil
		}
		for range components {
			symbols = append(symbols, fields.read(int(width)))
		}
	}
	r.bytes(fields.used()) // The specification aligns to a byte after each tuple; files do so only here.
	return symbols
}

func readDirectSymbols(r *reader, n int) []uint32 {
	width := int(r.uint8())
	if width < 1 || width > 18 {
		r.fail(malformed("an alphabet is %d bits wide", width))
	}
	d := readSymbolDecoder(r, min(max(3*width/2, 12), 20))
	if d == nil {
		return nil
	}
	symbols := make([]uint32, n)
	for i := range symbols {
		symbols[i] = d.next()
	}
	return symbols
}
