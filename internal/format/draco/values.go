package draco

// scalarType is the type of an attribute's components.
type scalarType uint8

const (
	int8Type scalarType = iota + 1
	uint8Type
	int16Type
	uint16Type
	int32Type
	uint32Type
	float32Type scalarType = 9
)

func (t scalarType) isInteger() bool { return t >= int8Type && t <= uint32Type }

// size returns the size in bytes.
func (t scalarType) size() int {
	switch t {
	case int8Type, uint8Type:
		return 1
	case int16Type, uint16Type:
		return 2
	}
	return 4
}

// integer returns the value that the low bits of v have as an integer of type t.
func (t scalarType) integer(v int32) int64 {
	spare := 32 - 8*t.size()
	if t == int8Type || t == int16Type || t == int32Type {
		return int64(v << spare >> spare)
	}
	return int64(uint32(v) << spare >> spare)
}

// valueCoding is the form in which an attribute's values are stored.
type valueCoding uint8

const (
	rawCoding       valueCoding = iota // as they are in memory
	integerCoding                      // as predicted integers
	quantizedCoding                    // as predicted integers, on a grid over the bounds
	normalCoding                       // as predicted points of an [octahedron]
)

func (a *attribute) checkCoding() error {
	switch {
	case !a.scalar.isInteger() && a.scalar != float32Type:
		return unsupported("data type %d of attribute %d", a.scalar, a.ID)
	case a.coding > normalCoding:
		return unsupported("coding %d of attribute %d", a.coding, a.ID)
	case a.coding != rawCoding && a.scalar.isInteger() != (a.coding == integerCoding),
		a.coding == normalCoding && a.Components != 3:
		return malformed("coding %d does not suit the type of attribute %d", a.coding, a.ID)
	}
	return nil
}

// readRaw reads n values that are stored as they are.
func (a *attribute) readRaw(r *reader, n int) {
	n *= a.Components
	if !r.has(n * a.scalar.size()) {
		return
	}
	if a.scalar == float32Type {
		a.Floats = readFloats(r, n)
		return
	}
	a.Ints = make([]int64, n)
	for i := range a.Ints {
		a.Ints[i] = a.scalar.integer(int32(r.uint(a.scalar.size())))
	}
}

// restore turns a.integers into the attribute's own type, reading the parameters that takes.
func (a *attribute) restore(r *reader) {
	switch a.coding {
	case integerCoding:
		a.Ints = make([]int64, len(a.integers))
		for i, v := range a.integers {
			a.Ints[i] = a.scalar.integer(v)
		}
	case quantizedCoding:
		a.Floats = dequantize(r, a.integers, a.Components)
	case normalCoding:
		o := newOctahedron(r, int(r.uint8()))
		a.Floats = make([]float32, 0, len(a.integers)/2*3)
		for i := 0; i < len(a.integers); i += 2 {
			n := o.unitVector(a.integers[i], a.integers[i+1])
			a.Floats = append(a.Floats, n[:]...)
		}
	}
}

// dequantize reads the bounding cube of a grid, and returns the coordinates of points on it.
func dequantize(r *reader, grid []int32, components int) []float32 {
	origin, side, bits := readFloats(r, components), r.float32(), r.uint8()
	if bits < 1 || bits > 30 {
		r.fail(malformed("values are quantized to %d bits", bits))
		return nil
	}
	step := side / float32(int32(1)<<bits-1)
	values := make([]float32, len(grid))
	for i, q := range grid {
		// Converting the product forbids a fused multiply-add, so that all machines agree.
		values[i] = float32(float32(q)*step) + origin[i%components]
	}
	return values
}

func readFloats(r *reader, n int) []float32 {
	values := make([]float32, n)
	for i := range values {
		values[i] = r.float32()
	}
	return values
}
