package hal_test

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/gpu/internal/haltest"
)

func noise(size int) []byte {
	data := make([]byte, size)
	must(rand.NewChaCha8([32]byte{}).Read(data))
	return data
}

func TestRoundTripLargerThanTheStagingBuffers(t *testing.T) {
	d := haltest.Device(t)
	want := noise(1<<20 + 3)
	if !bytes.Equal(download(t, d, upload(t, d, want)), want) {
		t.Error("the bytes came back changed")
	}
}

func TestSmallWritesShareASubmissionAndTheLatestWins(t *testing.T) {
	d := haltest.Device(t)
	want := make([]byte, 4096)
	dst := keep(t, must(d.NewBuffer(4096, hal.DeviceLocal))).All()
	uploader := keep(t, must(d.NewUploader(1<<20)))
	check(t, uploader.Write(t.Context(), dst, want))
	random, data := rand.New(rand.NewPCG(1, 2)), noise(500*50)
	for i := range 500 {
		offset, part := random.Uint64N(4096-50), data[50*i:][:50]
		copy(want[offset:], part)
		check(t, uploader.Write(t.Context(), dst.Slice(offset, 50), part))
	}
	check(t, uploader.Flush(t.Context()))
	if n := must(d.Submit(func(*hal.Commands) {})) - 1; n != 1 {
		t.Errorf("the writes took %d submissions", n)
	}
	if !bytes.Equal(download(t, d, dst), want) {
		t.Error("the buffer differs from the same writes on the host")
	}
	wantError(t, uploader.Write(t.Context(), dst, make([]byte, 4097)), "do not fit")
}

func TestArenaSpansAreAlignedDisjointAndInFewBuffers(t *testing.T) {
	d := haltest.Device(t)
	arena := keep(t, d.NewArena())
	random := rand.New(rand.NewPCG(3, 4))
	ends := map[*hal.Buffer]uint64{}
	for i := range 10_000 {
		size, alignment := random.Uint64N(2000), uint64(1)<<random.IntN(13)
		if i%4000 == 0 {
			size = 5 << 20
		}
		s := must(arena.Alloc(size, alignment))
		if s.Size != size || s.Address()%alignment != 0 || s.Offset < ends[s.Buffer] || s.Offset+size > s.Buffer.Size() {
			t.Fatalf("%d bytes aligned to %d became %+v at %#x", size, alignment, s, s.Address())
		}
		ends[s.Buffer] = s.Offset + size
	}
	if n := d.Allocations(); n > 10 {
		t.Errorf("the arena made %d allocations", n)
	}
}
