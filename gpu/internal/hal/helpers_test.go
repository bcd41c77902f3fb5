package hal_test

import (
	"encoding/binary"
	"strings"
	"testing"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/gpu/internal/haltest"
)

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

// keep closes a resource when the test ends.
func keep[T interface{ Close() }](t *testing.T, resource T) T {
	t.Cleanup(resource.Close)
	return resource
}

func encode(value any) []byte { return haltest.Must(binary.Append(nil, binary.LittleEndian, value)) }

// upload puts data in device-local memory until the test ends.
func upload(t *testing.T, d *hal.Device, data any) hal.Span {
	t.Helper()
	bytes := encode(data)
	at := keep(t, haltest.Must(d.Alloc(uint64(len(bytes)), hal.Granule))).Span
	haltest.Check(t, d.Main.Upload(t.Context(), []hal.Span{at}, func(int) ([]byte, error) { return bytes, nil }))
	return at
}

func download(t *testing.T, d *hal.Device, src hal.Span) []byte {
	t.Helper()
	data := make([]byte, src.Size)
	haltest.Check(t, d.Main.Download(t.Context(), [][]byte{data}, []hal.Span{src}))
	return data
}

// buildBLASes builds meshes that do not deform, and closes them when the test ends.
func buildBLASes(t *testing.T, d *hal.Device, budget uint64, meshes ...[]hal.Part) ([]*hal.Structure, error) {
	inputs := make([]hal.Mesh, len(meshes))
	for i, parts := range meshes {
		inputs[i].Parts = parts
	}
	built, err := d.Main.BuildBLASes(t.Context(), inputs, budget)
	for _, s := range built {
		keep(t, s)
	}
	return built, err
}
