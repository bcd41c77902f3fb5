package draco

import (
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"hash/fnv"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var fixtureDir = flag.String("fixtures", "testdata", "a folder of .drc files and their digests.txt, from testdata/generate.cc")

type fixture struct {
	name   string
	data   []byte
	size   Limit
	digest uint64 // of what Google's decoder reads
}

func fixtures(tb testing.TB) []fixture {
	tb.Helper()
	read := func(name string) []byte {
		data, err := os.ReadFile(filepath.Join(*fixtureDir, name))
		if err != nil {
			tb.Fatal(err)
		}
		return data
	}
	var all []fixture
	for line := range strings.Lines(string(read("digests.txt"))) {
		var f fixture
		if _, err := fmt.Sscan(line, &f.name, &f.size.Points, &f.size.Faces, &f.digest); err != nil {
			tb.Fatalf("digests.txt: %q: %v", line, err)
		}
		f.data = read(f.name)
		all = append(all, f)
	}
	if len(all) == 0 {
		tb.Fatal("digests.txt is empty")
	}
	return all
}

// digest hashes a mesh as testdata/generate.cc does.
func digest(m *Mesh) uint64 {
	h := fnv.New64a()
	put := func(word uint64) { h.Write(binary.LittleEndian.AppendUint64(nil, word)) }
	for _, index := range m.Indices {
		put(uint64(index))
	}
	for _, a := range m.Attributes {
		put(uint64(a.ID))
		put(uint64(a.Components))
		for _, v := range a.Floats {
			put(uint64(math.Float32bits(v)))
		}
		for _, v := range a.Ints {
			put(uint64(v))
		}
	}
	return h.Sum64()
}

// To compare on more files than are committed, run "generate sweep > digests.txt" in an empty
// folder and give that folder to this test with -fixtures.
func TestMatchesGooglesDecoder(t *testing.T) {
	for _, f := range fixtures(t) {
		t.Run(f.name, func(t *testing.T) {
			m, err := Decode(f.data, f.size)
			if err != nil {
				t.Fatal(err)
			}
			checkContract(t, m, f.size)
			if got := (Limit{m.Points, len(m.Indices) / 3}); got != f.size {
				t.Errorf("size is %+v, want %+v", got, f.size)
			}
			if got := digest(m); got != f.digest {
				t.Errorf("digest is %d, want %d", got, f.digest)
			}
		})
	}
}

func TestOnePastTheLimitIsRefused(t *testing.T) {
	for _, f := range fixtures(t) {
		for _, limit := range []Limit{{f.size.Points - 1, f.size.Faces}, {f.size.Points, f.size.Faces - 1}} {
			if _, err := Decode(f.data, limit); !errors.Is(err, errLimit) {
				t.Errorf("%s within %+v: error is %v", f.name, limit, err)
			}
		}
	}
}

func TestEveryTruncationIsMalformed(t *testing.T) {
	for _, f := range fixtures(t) {
		for n := range f.data {
			if _, err := Decode(f.data[:n], f.size); !errors.Is(err, errMalformed) {
				t.Fatalf("%s cut to %d bytes: error is %v", f.name, n, err)
			}
		}
	}
}

// Pieces of streams that are simple enough to spell out.
const (
	cloudHeader       = "DRACO\x02\x03\x00\x00\x00\x00"
	sequentialHeader  = "DRACO\x02\x02\x01\x00\x00\x00"
	edgebreakerHeader = "DRACO\x02\x02\x01\x01\x00\x00"
	onePoint          = cloudHeader + "\x01\x00\x00\x00"
	oneAttribute      = "\x01\x01\x04" // a group of one generic attribute, up to its data type
)

func TestErrorsNameTheirKindAndCause(t *testing.T) {
	for _, tc := range []struct {
		data string
		kind error
		text string
	}{
		{"glTF\x02\x00\x00\x00", errMalformed, "does not start with DRACO"},
		{"DRACO\x02\x01\x01\x01\x00\x00", errors.ErrUnsupported, "version 2.1"},
		{"DRACO\x02\x03\x00\x01\x00\x00", errors.ErrUnsupported, "k-d tree"},
		{cloudHeader + "\xff\xff\xff\xff", errLimit, "4294967295 points"},
		{sequentialHeader + "\xff\xff\xff\x7f\x03\x00", errLimit, "268435455 faces"},
		{sequentialHeader + "\xff\xff\xff\xff\x7f", errMalformed, "overflows"},
		{sequentialHeader + "\x01\x03\x01\x00\x01\x03", errMalformed, "index 3 is past 3 points"},
		{edgebreakerHeader + "\x01\x03\x01\x00\x01\x00\x00", errors.ErrUnsupported, "edgebreaker coding 1"},
		{edgebreakerHeader + "\x00\x03\x01\xff\x01\x00\x00", errors.ErrUnsupported, "255 sets of seams"},
		{edgebreakerHeader + "\x00\x03\x01\x00\x01\x00\x00\x01\x00\xff\x01\x00", errMalformed, "face 0 does not fit"},
		{onePoint + oneAttribute + "\x0a\x01\x00\x07\x00", errors.ErrUnsupported, "data type 10 of attribute 7"},
		{onePoint + oneAttribute + "\x09\x01\x00\x07\x03", errMalformed, "does not suit"},
		{onePoint + oneAttribute + "\x09\x01\x00\x07\x00", errMalformed, "attribute 7: malformed Draco data: it ends early"},
		{onePoint + oneAttribute + "\x09\x01\x00\x07\x02\x00\x00", errors.ErrUnsupported, "transform 0"},
		{onePoint + "\x01\x02\x04\x09\xff\x00\x00\x04\x09\xff\x00\x01", errors.ErrUnsupported, "256 components"},
	} {
		t.Run(tc.text, func(t *testing.T) {
			_, err := Decode([]byte(tc.data), Limit{100, 100})
			if !errors.Is(err, tc.kind) || !strings.Contains(err.Error(), tc.text) {
				t.Errorf("error is %v, want %v", err, tc.kind)
			}
		})
	}
}

func TestIntegersKeepTheirTypesSign(t *testing.T) {
	for scalar, want := range map[scalarType]int64{
		int8Type: -1, uint8Type: math.MaxUint8,
		int16Type: -1, uint16Type: math.MaxUint16,
		int32Type: -1, uint32Type: math.MaxUint32,
	} {
		data := append([]byte(onePoint+oneAttribute), byte(scalar), 1, 1, 0, byte(rawCoding), 255, 255, 255, 255)
		m, err := Decode(data, Limit{Points: 1})
		if err != nil {
			t.Fatal(err)
		}
		if got := m.Attributes[0].Ints[0]; got != want {
			t.Errorf("type %d: all ones is %d, want %d", scalar, got, want)
		}
	}
}

func TestIndicesWidenWithThePointCount(t *testing.T) {
	for points, face := range map[uint64]string{
		1<<8 - 1:  "\x00\x01\xc8",
		1<<16 - 1: "\x00\x00\x01\x00\xc8\x00",
		1<<21 - 1: "\x00\x01\xc8\x01",
		1 << 21:   "\x00\x00\x00\x00\x01\x00\x00\x00\xc8\x00\x00\x00",
	} {
		data := append(binary.AppendUvarint([]byte(sequentialHeader+"\x01"), points), "\x01"+face+"\x00"...)
		m, err := Decode(data, Limit{1 << 21, 1})
		if err != nil {
			t.Fatal(err)
		}
		if [3]uint32(m.Indices) != [3]uint32{0, 1, 200} {
			t.Errorf("with %d points, the face is %v", points, m.Indices)
		}
	}
}

func TestFloorSqrtIsExactAroundSquares(t *testing.T) {
	for root := uint64(1); root <= math.MaxUint32; root += root/64 + 1 {
		for n, want := range map[uint64]uint64{root*root - 1: root - 1, root * root: root, root*root + 2*root: root} {
			if got := floorSqrt(n); uint64(got) != want {
				t.Fatalf("floorSqrt(%d) = %d, want %d", n, got, want)
			}
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, seed := range fixtures(f) {
		f.Add(seed.data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		limit := Limit{Points: 1000, Faces: 1000}
		m, err := Decode(data, limit)
		if err == nil {
			checkContract(t, m, limit)
		} else if !errors.Is(err, errMalformed) && !errors.Is(err, errors.ErrUnsupported) && !errors.Is(err, errLimit) {
			t.Errorf("error of no known kind: %v", err)
		}
	})
}

// checkContract checks what the documentation of Mesh and Attribute promises.
func checkContract(t *testing.T, m *Mesh, limit Limit) {
	t.Helper()
	if m.Points > limit.Points || len(m.Indices) > 3*limit.Faces || len(m.Indices)%3 != 0 {
		t.Fatalf("%d points and %d indices within %+v", m.Points, len(m.Indices), limit)
	}
	for _, index := range m.Indices {
		if int(index) >= m.Points {
			t.Fatalf("index %d is past %d points", index, m.Points)
		}
	}
	for _, a := range m.Attributes {
		if (a.Floats == nil) == (a.Ints == nil) || len(a.Floats)+len(a.Ints) != m.Points*a.Components {
			t.Fatalf("attribute %d has %d floats and %d ints for %d points of %d components",
				a.ID, len(a.Floats), len(a.Ints), m.Points, a.Components)
		}
	}
}
