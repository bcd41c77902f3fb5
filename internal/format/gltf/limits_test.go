package gltf_test

import (
	"fmt"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/metatron-render/metatron/internal/format/gltf"
)

// array returns a JSON array of n copies of an item.
func array(n int, item string) string { return "[" + strings.Repeat(item+",", n-1) + item + "]" }

// chain returns n nodes, each the child of the one before.
func chain(n int) string {
	var nodes strings.Builder
	for i := 1; i < n; i++ {
		fmt.Fprintf(&nodes, `{"children": [%d]},`, i)
	}
	return `"nodes": [` + nodes.String() + `{}]`
}

// openMeasured opens a file beside a megabyte of data, and returns the bytes that were allocated for it.
func openMeasured(t *testing.T, members string) (d *gltf.Document, allocated uint64, err error) {
	t.Helper()
	folder := t.TempDir()
	write(t, filepath.Join(folder, "data"), make([]byte, 1e6))
	path := write(t, filepath.Join(folder, "scene"), text(members))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	d, err = gltf.Open(path, gltf.Options{})
	runtime.ReadMemStats(&after)
	return d, after.TotalAlloc - before.TotalAlloc, err
}

func TestFilesPastALimitAreRefusedInLittleMemory(t *testing.T) {
	const view = `"buffers": [{"uri": "data", "byteLength": 1e6}], "bufferViews": [{"buffer": 0, "byteLength": 1e6}],`
	const floats = `"type": "SCALAR", "componentType": 5126`
	tests := []struct{ name, members, want string }{
		{"empty nodes", `"nodes": ` + array(2e6, "{}"), "nodes: the objects up to here would take"},
		{"empty materials", `"materials": ` + array(49e4, "{}"), "materials: the objects up to here would take"},
		{"too many samplers", `"samplers": ` + array(500_001, "{}"), "samplers: the file has more of these than the limit of 500000"},
		{"scenes in two lists", `"scenes": ` + array(2e6, "{}") + `, "scenes": ` + array(2e6+1, "{}"), "limit of 4000000"},
		{"deep nodes", chain(10_001), "nodes[10000]: is nested past the limit of 10000 levels"},
		{"accessors over one view", view + `"accessors": ` + array(1000, `{"bufferView": 0, "count": 25e4, `+floats+`}`), "the accessors would take 953.7 MiB"},
		{"accessors of zeros", `"accessors": ` + array(1000, `{"count": 25e4, `+floats+`}`), "the accessors would take 953.7 MiB"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			_, allocated, err := openMeasured(t, test.members)
			wantError(t, err, test.want)
			if allocated > 20e6 {
				t.Errorf("allocated %d bytes", allocated)
			}
		})
	}
}

func TestLargeFilesOpenInProportion(t *testing.T) {
	const node = `{"name": "rock", "translation": [1.25, 2.5, 3.75], "rotation": [0.5, 0.5, 0.5, 0.5]}`
	tests := []struct {
		name, members string
		most          uint64
	}{
		{"nodes", `"nodes": ` + array(1e5, node), 25e6},
		{"the deepest nodes", chain(10_000), 3e6},
		{"buffers that share a file", `"buffers": ` + array(100, `{"uri": "data", "byteLength": 1e6}`), 3e6},
		{"morph targets of zeros", `"accessors": [{"type": "VEC3", "componentType": 5126, "count": 1e8}],
			"meshes": [{"primitives": [{"attributes": {}, "targets": [{"POSITION": 0}]}]}]`, 1e6},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			if _, allocated, err := openMeasured(t, test.members); err != nil || allocated > test.most {
				t.Errorf("allocated %d bytes, with error %v", allocated, err)
			}
		})
	}
}

func TestValuesLongerThanTheWindowAreRead(t *testing.T) {
	name := strings.Repeat("é\\", 1e5)
	d, _, err := openMeasured(t, fmt.Sprintf(`"nodes": [{"name": %q}, {"scale": [1.%0100000d, 2, 3]}]`, name, 0))
	if err != nil || d.Nodes[0].Name != name || d.Nodes[1].Scale != [3]float64{1, 2, 3} {
		t.Errorf("misread, with error %v", err)
	}
}
