package nanovdb

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/metatron-render/metatron/internal/base/xform"
)

func fixture(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile("testdata/" + name)
	if err == nil && strings.HasSuffix(name, ".gz") {
		var reader io.Reader
		if reader, err = gzip.NewReader(bytes.NewReader(data)); err == nil {
			data, err = io.ReadAll(reader)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func decoded(t testing.TB, data []byte, name string) *Grid {
	t.Helper()
	grid, err := Decode(data, name)
	if err != nil {
		t.Fatal(err)
	}
	return grid
}

// rawGrid returns the grid "mixed" as it is in memory.
func rawGrid(t testing.TB) []byte {
	entries, err := list(fixture(t, "raw.nvdb.gz"))
	if err != nil {
		t.Fatal(err)
	}
	return entries[1].stored
}

func valueAt(g *Grid, p [3]int32) float32 {
	corner := func(size int32) [3]int32 { return [3]int32{p[0] & -size, p[1] & -size, p[2] & -size} }
	for i := range g.Leaves {
		if g.Leaves[i].Origin == corner(8) {
			return g.Leaves[i].Values[p[0]&7<<6|p[1]&7<<3|p[2]&7]
		}
	}
	for _, tile := range g.Tiles {
		if tile.Origin == corner(tile.Size) {
			return tile.Value
		}
	}
	return g.Background
}

func TestVoxelsAreWhatTheLibraryReads(t *testing.T) {
	plain, raw := fixture(t, "plain.nvdb.gz"), fixture(t, "raw.nvdb.gz")
	segment := string(plain[:12]) // the magic number and the version
	newer := strings.NewReplacer(segment, magicFile+segment[8:], magicEither, magicGrid)
	for name, data := range map[string][]byte{
		"ZIP": fixture(t, "zip.nvdb"), "plain segments": plain, "raw": raw,
		"a newer file": []byte(newer.Replace(string(plain))), "newer raw": []byte(newer.Replace(string(raw))),
	} {
		t.Run(name, func(t *testing.T) {
			grid := decoded(t, data, "")
			for line := range strings.Lines(string(fixture(t, "mixed.txt"))) {
				var p [3]int32
				var value float32
				var world xform.Vector
				if _, err := fmt.Sscan(line, &p[0], &p[1], &p[2], &value, &world[0], &world[1], &world[2]); err != nil {
					t.Fatal(err)
				}
				at := grid.IndexToWorld.Point(xform.Vector{float64(p[0]), float64(p[1]), float64(p[2])})
				if got := valueAt(grid, p); got != value || at != world {
					t.Fatalf("%v: got %v at %v, want %v at %v", p, got, at, value, world)
				}
			}
			sizes := map[int32]int{}
			for _, tile := range grid.Tiles {
				sizes[tile.Size]++
			}
			if got := fmt.Sprint(grid.Name, " ", len(grid.Leaves), sizes); got != "mixed 7 map[8:256 128:1 4096:1]" {
				t.Errorf("the name, leaves and tiles are %s", got)
			}
			if empty := decoded(t, data, "empty"); empty.Background != 0.5 || len(empty.Leaves)+len(empty.Tiles) != 0 {
				t.Errorf("the empty grid is %v", empty)
			}
		})
	}
}

func TestConstantVolume(t *testing.T) {
	for name, want := range map[string]float32{"density": 1, "temperature": 2000} {
		grid := decoded(t, fixture(t, "../../../../testdata/constant.nvdb"), name)
		for _, corner := range []float64{-1.3, 0, 1.3} {
			i := int32(grid.IndexToWorld.Inverse().Point(xform.Vector{corner})[0])
			if got := valueAt(grid, [3]int32{i, i, i}); got != want {
				t.Errorf("%s at %g is %g", name, corner, got)
			}
		}
	}
}

func TestCloudIsInsideItsBox(t *testing.T) {
	grid := decoded(t, fixture(t, "../../../../testdata/cloud.nvdb"), "density")
	var densest float32
	for _, leaf := range grid.Leaves {
		for i, v := range leaf.Values {
			c := place(leaf.Origin, i, 3, 1)
			p := grid.IndexToWorld.Point(xform.Vector{float64(c[0]), float64(c[1]), float64(c[2])})
			if v < 0 || v > 0 && max(math.Abs(p[0]), math.Abs(p[1])/0.6, math.Abs(p[2])/0.8) > 0.98 {
				t.Fatalf("the density at %v is %g", p, v)
			}
			densest = max(densest, v)
		}
	}
	if densest != 1 {
		t.Errorf("the greatest density is %g", densest)
	}
}

func patched(data []byte, offset int, value any) []byte {
	data = slices.Clone(data)
	if _, err := binary.Encode(data[offset:], binary.LittleEndian, value); err != nil {
		panic(err)
	}
	return data
}

func TestDecodeRefuses(t *testing.T) {
	const root, nan = treeStart + 64, uint32(0x7fc00000)
	const keys = root + 64
	zipped, raw := fixture(t, "zip.nvdb"), rawGrid(t)
	lastLeaf, meta := len(raw)-leafBytes, 16+176+len("precise\x00")
	shared := raw
	for i := range 3 { // gives the root's tile a child too, and every child is the same
		shared = patched(shared, keys+32*(i+1)+8, raw[keys+8:][:8])
	}
	for _, test := range []struct {
		data        []byte
		name, want  string
		unsupported bool
	}{
		{nil, "", "no grids", false},
		{[]byte("hello, world"), "", "magic number at byte 0", false},
		{[]byte(" BDV\x00\x00\x00\x00"), "", "nanovdb_convert", true},
		{zipped, "smoke", `no grid "smoke"; the file has "precise" (double), "mixed" (float), "empty" (float)`, false},
		{zipped, "precise", "type double", true},
		{fixture(t, "blosc.nvdb"), "", "Blosc", true},
		{patched(zipped, 8, uint32(29<<21)), "", "version 29.0", true},
		{zipped[:100], "", "metadata of grid 0 is cut short", false},
		{zipped[:len(zipped)-1], "", "fileSize", false},
		{patched(zipped, 16+136, uint32(1<<31)), "", "nameSize", false},
		{patched(zipped, meta, uint64(1<<60)), "", "above the limit", false},
		{patched(zipped, meta, uint64(1<<30)), "", "more than a ZIP stream", false},
		{patched(zipped, meta, uint64(1000)), "", "longer than gridSize", false},
		{patched(zipped, len(zipped)-4, nan), "empty", "checksum", false},
		{raw[:len(raw)-1], "", "gridSize", false},
		{patched(raw, 384, [3]float64{}), "", "singular", false},
		{patched(raw, 528, math.Inf(1)), "", "not finite", false},
		{patched(raw, treeStart+24, int64(-700)), "", "the root: its 64 bytes", false},
		{patched(raw, root+24, uint32(1<<31)), "", "tableSize", false},
		{patched(raw, root+28, nan), "", "background is NaN", false},
		{patched(raw, keys, uint64(1<<20)), "", "not a coordinate", false},
		{patched(raw, keys+32, raw[keys:][:8]), "", "two keys", false},
		{patched(raw, keys+8, int64(math.MaxInt64)), "", "the upper node", false},
		{patched(raw, keys+3*32+20, nan), "", "the tile at [4096 -8192 0] is NaN", false},
		{shared, "", "has its bounding box at", false},
		{patched(raw, lastLeaf+leafValues, nan), "", "the voxel at [8 0 8] is NaN", false},
	} {
		_, err := Decode(test.data, test.name)
		if err == nil || !strings.Contains(err.Error(), test.want) || errors.Is(err, errors.ErrUnsupported) != test.unsupported {
			t.Errorf("got %v, want %q (unsupported: %v)", err, test.want, test.unsupported)
		}
	}
}

func FuzzDecode(f *testing.F) {
	raw := fixture(f, "raw.nvdb.gz")
	f.Add(fixture(f, "blosc.nvdb"), "")
	f.Add(fixture(f, "zip.nvdb"), "empty")
	f.Add(fixture(f, "plain.nvdb.gz")[:2000], "precise")
	f.Add(raw[len(raw)-800:], "empty")
	f.Add(patched(rawGrid(f)[:1024], 32, uint64(1024)), "mixed")
	f.Fuzz(func(t *testing.T, data []byte, name string) {
		if grid, err := Decode(data, name); err == nil {
			checkPromises(t, grid)
		}
	})
}

// FuzzTree changes four bytes of a grid with nodes, which is too large for the fuzzer to work on whole.
func FuzzTree(f *testing.F) {
	raw := rawGrid(f)
	for _, offset := range []uint32{400, treeStart + 24, treeStart + 136, 5100, 9300} {
		f.Add(offset, uint32(32))
	}
	f.Fuzz(func(t *testing.T, offset, value uint32) {
		word := raw[offset%uint32(len(raw))&^3:]
		defer binary.LittleEndian.PutUint32(word, binary.LittleEndian.Uint32(word))
		binary.LittleEndian.PutUint32(word, value)
		if grid, err := Decode(raw, ""); err == nil {
			checkPromises(t, grid)
		}
	})
}

func checkPromises(t *testing.T, g *Grid) {
	cubes := slices.Clone(g.Tiles)
	for _, leaf := range g.Leaves {
		cubes = append(cubes, Tile{leaf.Origin, 8, max(slices.Max(leaf.Values[:]), -slices.Min(leaf.Values[:]))})
	}
	seen := map[[3]int32]bool{}
	for _, c := range cubes {
		if seen[c.Origin] || (c.Origin[0]|c.Origin[1]|c.Origin[2])%c.Size != 0 || !finite(c.Value) {
			t.Fatalf("the cube %v is repeated, not aligned or not finite", c)
		}
		seen[c.Origin] = true
	}
	if !g.IndexToWorld.Inverse().Within(math.MaxFloat32) {
		t.Fatalf("%v has no inverse", g.IndexToWorld)
	}
}
