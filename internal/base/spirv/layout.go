package spirv

// Struct is a struct or block whose members have offsets.
type Struct struct {
	Name    string // empty if the module has been stripped
	Members []Member
}

// Member is one member of a [Struct].
type Member struct {
	Name   string
	Offset int
	// ArrayStride is that of the outermost dimension, or 0 if the member is not an array.
	ArrayStride int
}

type memberID struct{ structure, index uint32 }

// reader collects names and decorations, which a module puts before its types.
type reader struct {
	names       map[uint32]string
	strides     map[uint32]int
	memberNames map[memberID]string
	offsets     map[memberID]int
	structs     []Struct
}

// Structs lists the structs of a little-endian module that have an explicit layout, in the module's
// order, so that tests can compare what a shader expects with what Go stores. A name appears more than
// once if the struct is used under several layouts.
func Structs(data []byte) ([]Struct, error) {
	module, err := Decode(data)
	if err != nil {
		return nil, err
	}
	r := reader{
		names: map[uint32]string{}, strides: map[uint32]int{},
		memberNames: map[memberID]string{}, offsets: map[memberID]int{},
	}
	for _, in := range module.Code {
		r.read(in)
	}
	return r.structs, nil
}

func (r *reader) read(in Instruction) {
	switch o, n := in.Operands, len(in.Operands); {
	case in.Op == OpName && n >= 2:
		r.names[o[0]] = in.Text(1)
	case in.Op == OpMemberName && n >= 3:
		r.memberNames[memberID{o[0], o[1]}] = in.Text(2)
	case in.Op == OpDecorate && n == 3 && o[1] == DecorationArrayStride:
		r.strides[o[0]] = int(o[2])
	case in.Op == OpMemberDecorate && n == 4 && o[2] == DecorationOffset:
		r.offsets[memberID{o[0], o[1]}] = int(o[3])
	case in.Op == OpTypeStruct && n >= 2:
		s := Struct{Name: r.names[o[0]]}
		for i := range n - 1 {
			id := memberID{o[0], uint32(i)}
			offset, ok := r.offsets[id]
			if !ok {
				return
			}
			s.Members = append(s.Members, Member{r.memberNames[id], offset, r.strides[o[i+1]]})
		}
		r.structs = append(r.structs, s)
	}
}
