package hal_test

import (
	"bytes"
	"cmp"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/gpu/internal/haltest"
	"github.com/metatron-render/metatron/gpu/internal/vk"
)

func noise(size int) []byte {
	data := make([]byte, size)
	haltest.Must(rand.NewChaCha8([32]byte{}).Read(data))
	return data
}

func TestSpansOfAnySizeGoThroughTheRingsAndBack(t *testing.T) {
	for name, open := range map[string]func(testing.TB) *hal.Device{
		"one queue": haltest.Device,
		"a copy engine": func(t testing.TB) *hal.Device {
			options := haltest.Options(t)
			options.Intercept = haltest.Around(haltest.NewQueues(t).Hook)
			return haltest.DeviceWith(t, options)
		},
	} {
		t.Run(name, func(t *testing.T) {
			d, data := open(t), noise(41<<20)
			var spans []hal.Span
			var want, got [][]byte
			for i, size := range append(slices.Repeat([]int{7, 0, 48}, 300), 40<<20+3, 1) {
				spans = append(spans, keep(t, haltest.Must(d.Alloc(uint64(size), hal.Granule))).Span)
				want, got = append(want, data[i:][:size]), append(got, make([]byte, size))
			}
			haltest.Check(t, d.Async.Upload(t.Context(), spans, func(i int) ([]byte, error) { return want[i], nil }))
			haltest.Check(t, d.Async.Download(t.Context(), got, spans))
			if !slices.EqualFunc(got, want, bytes.Equal) {
				t.Error("the bytes came back changed")
			}
			if staging := d.Usage().Staging; staging != 48<<20 {
				t.Errorf("%d bytes of staging", staging)
			}
			wantError(t, d.Main.Upload(t.Context(), spans[:1], func(int) ([]byte, error) { return data[:8], nil }), "8 bytes for a span of 7")
		})
	}
}

func TestAllocationsAreAlignedDisjointAndInFewBlocks(t *testing.T) {
	d, random := haltest.Device(t), rand.New(rand.NewPCG(3, 4))
	var live []*hal.Allocation
	for i := range 10_000 {
		size, alignment := 1+random.Uint64N(4000), uint64(1)<<random.IntN(13)
		if i%4000 == 0 {
			size = 5 << 20
		}
		a := haltest.Must(d.Alloc(size, alignment))
		if a.Size != size || a.Address()%alignment != 0 || a.Offset+size > a.Buffer.Size() {
			t.Fatalf("%d bytes aligned to %d became %+v at %#x", size, alignment, a.Span, a.Address())
		}
		if live = append(live, a); i%3 == 2 {
			k := random.IntN(len(live))
			live[k].Close()
			live = slices.Delete(live, k, k+1)
		}
	}
	if n := d.Allocations(); n > 8 {
		t.Errorf("%d allocations took %d blocks", len(live), n)
	}
	slices.SortFunc(live, func(a, b *hal.Allocation) int { return cmp.Compare(a.Address(), b.Address()) })
	var end uint64
	for _, a := range live {
		if a.Address() < end {
			t.Fatalf("%+v overlaps the one before", a.Span)
		}
		end = a.Address() + a.Size
		a.Close()
	}
	if n := d.Allocations(); n != 0 {
		t.Errorf("%d blocks are left", n)
	}
}

func TestTheLastOfTheMemoryIsUsedAndThenRefused(t *testing.T) {
	options, left := haltest.Options(t), uint64(1<<20)
	options.Intercept = haltest.Around(func(name string, args []any, call func() any) any {
		if name == "vkAllocateMemory" {
			size := args[1].(*vk.MemoryAllocateInfo).AllocationSize
			if size > left {
				return vk.ErrorOutOfDeviceMemory
			}
			left -= size
		}
		return call()
	})
	d := haltest.DeviceWith(t, options)
	keep(t, haltest.Must(d.Alloc(600<<10, hal.Granule)))
	if _, err := d.Alloc(600<<10, hal.Granule); !errors.Is(hal.Explain(err), hal.ErrOutOfMemory) {
		t.Errorf("got %v", err)
	}
}
