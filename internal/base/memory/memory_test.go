package memory

import (
	"context"
	"errors"
	"runtime"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/metatron-render/metatron/internal/base/parallel"
)

const mebibyte = 1 << 20

// leave caps the process at so much beyond what it holds now.
func leave(t *testing.T, room int) {
	debug.FreeOSMemory()
	t.Cleanup(Cap(inUse() + room))
}

func TestWhatIsAliveCountsAndGarbageDoesNot(t *testing.T) {
	leave(t, 100*mebibyte)
	held, err := Make[uint32]("the first", 15*mebibyte)
	if err != nil {
		t.Fatal(err)
	}
	refusal, refused := errors.AsType[*Error](Check("the second", 60*mebibyte))
	if !refused || !errors.Is(refusal, ErrExceeded) || refusal.Need < refusal.Limit.Bytes+15*mebibyte || refusal.Limit.Source != "--max-memory" {
		t.Errorf("beside the first, got %v", refusal)
	}
	runtime.KeepAlive(held)
	if err := Check("the second", 60*mebibyte); err != nil {
		t.Errorf("once the first is garbage: %v", err)
	}
}

func TestSmallRequestsAddUp(t *testing.T) {
	leave(t, 20*mebibyte)
	var all [][]byte
	for len(all) < 400 {
		next, err := Make[byte]("a piece", 100<<10)
		if err != nil {
			return
		}
		all = append(all, next)
	}
	t.Errorf("%d pieces of 100 KiB fitted in 20 MiB", len(all))
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestReadAllEndsAnInputThatNeverDoes(t *testing.T) {
	leave(t, 20*mebibyte)
	if data, err := ReadAll("it", endless{}); !errors.Is(err, ErrExceeded) || len(data) > 20*mebibyte {
		t.Errorf("got %d bytes and %v", len(data), err)
	}
	if data, err := ReadAll("it", strings.NewReader("short")); err != nil || string(data) != "short" {
		t.Errorf("got %q and %v", data, err)
	}
}

func TestWorkThatFitsOnlyAloneTakesTurns(t *testing.T) {
	leave(t, 100*mebibyte)
	var running atomic.Int32
	err := parallel.For(context.Background(), 8, 32, func(int) error {
		return Do("the work", 60*mebibyte, func() error {
			defer running.Add(-1)
			if running.Add(1) > 1 {
				return errors.New("two ran at once")
			}
			runtime.GC() // which lets the others try
			return nil
		})
	})
	if err != nil {
		t.Error(err)
	}
	if err := Do("the work", 120*mebibyte, func() error { return nil }); !errors.Is(err, ErrExceeded) {
		t.Errorf("work that cannot fit gave %v", err)
	}
}

func TestTheLowestCapHoldsAndTheCollectorFollowsIt(t *testing.T) {
	before, soft := Current(), debug.SetMemoryLimit(-1)
	releaseLow, releaseHigh := Cap(200*mebibyte), Cap(300*mebibyte)
	if got := debug.SetMemoryLimit(-1); Current().Bytes != 200*mebibyte || got > 200*mebibyte {
		t.Errorf("under both caps, the limit is %v and the collector's %d", Current(), got)
	}
	if releaseLow(); Current().Bytes != 300*mebibyte {
		t.Errorf("under the higher cap, the limit is %v", Current())
	}
	if releaseHigh(); Current().Source != before.Source || debug.SetMemoryLimit(-1) != soft {
		t.Errorf("afterwards, the limit is %v and the collector's %d", Current(), debug.SetMemoryLimit(-1))
	}
}

func TestACapCannotLiftTheLimitOfACgroup(t *testing.T) {
	defer func(machine, group func() Limit) { physical, cgroup = machine, group }(physical, cgroup)
	physical = provided("machine", func() (uint64, error) { return 100 * mebibyte, nil })
	cgroup = provided("cgroup", func() (uint64, error) { return 300 * mebibyte, nil })
	for bytes, want := range map[int]string{0: "machine", 200 * mebibyte: "--max-memory", 400 * mebibyte: "cgroup"} {
		release := Cap(bytes)
		if got := Current(); got.Source != want {
			t.Errorf("with a cap of %d, got %v, want that of %s", bytes, got, want)
		}
		release()
	}
}

func TestSizes(t *testing.T) {
	for text, want := range map[string]int{
		"512M": 512 << 20, "8g": 8 << 30, "1.5 GiB": 3 << 29, "2GB": 2 << 30, "1T": 1 << 40, "64k": 64 << 10,
		"": 0, "4000": 0, "0G": 0, "-1G": 0, "1,5G": 0, "G": 0, "8Gigs": 0, "99999999T": 0,
	} {
		if got, err := Parse(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: got %d, %v; want %d", text, got, err, want)
		}
	}
}
