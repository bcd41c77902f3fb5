package gpu

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"
	"unsafe"

	"github.com/metatron-render/metatron/gpu/internal/haltest"
	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/base/profile"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// These share a back end, since the driver takes long over the kernel. It runs as on a discrete GPU.
func TestBackend(t *testing.T) {
	var census haltest.Census
	t.Cleanup(func() {
		if live := census.Live(); len(live) > 0 {
			t.Errorf("after closing, %v are left", live)
		}
	})
	d := hooked(t, census.Hook, haltest.NewQueues(t).Hook)
	b := newBackend(d, &rayQuery{queue: d.Async})
	defer b.Close()
	for _, test := range []struct {
		name string
		run  func(*testing.T, *deviceBackend)
	}{
		{"each frame is prepared while the last renders", testAnimation},
		{"listing unfinished pixels changes none", testWorklist},
		{"snapshots are whole", testSnapshots},
		{"a gibibyte goes through 64 MiB of staging", testLargeScene},
		{"fifty renders hold no more than two", func(t *testing.T, b *deviceBackend) { testFiftyRenders(t, b, &census) }},
		{"stages give the CPU's image, however the work is cut", inStages(testStages)},
		{"listing unfinished pixels changes none in stages", inStages(testWorklist)},
		{"snapshots are whole in stages", inStages(testSnapshots)},
	} {
		t.Run(test.name, func(t *testing.T) { test.run(t, b) })
	}
}

func inStages(test func(*testing.T, *deviceBackend)) func(*testing.T, *deviceBackend) {
	return func(t *testing.T, b *deviceBackend) {
		b.inStages = func(feature.Set) bool { return true }
		defer func() { b.inStages = needsStages }()
		test(t, b)
	}
}

func testStages(t *testing.T, b *deviceBackend) {
	s := newGallery(t, 8).at(t, 0.5, 37)
	f := haltest.Must(b.prepare(t.Context(), s.pool, s.job))
	defer f.Close()
	whole, pieces := s.task(12), s.task(12)
	haltest.Check(t, f.Render(t.Context(), whole))
	s.wantAsOnCPU(t, whole)

	for _, samples := range []uint32{5, 12} {
		for first := uint32(0); first < whole.Tiles; first += 10 {
			pieces.FirstTile, pieces.Tiles, pieces.Samples = first, min(10, whole.Tiles-first), samples
			haltest.Check(t, f.Render(t.Context(), pieces))
		}
	}
	if len(f.render) < 2 || !slices.Equal(whole.Film.Pixels.Slice(), pieces.Film.Pixels.Slice()) {
		t.Errorf("with %d stages, a film that is rendered in pieces differs", len(f.render))
	}
}

func testAnimation(t *testing.T, b *deviceBackend) {
	recorder, source, begun := &profile.Recorder{}, newGallery(t, 8), time.Now()
	ctx := profile.With(t.Context(), recorder)
	shots := []shot{source.at(t, 0.25, 24), source.at(t, 0.5, 24), source.at(t, 1, 24)}
	next := haltest.Must(b.Prepare(ctx, shots[0].pool, shots[0].job))
	var results []*backend.Task
	for i, s := range shots {
		current, work := next, s.task(4)
		var ahead sync.WaitGroup
		if i+1 < len(shots) {
			ahead.Go(func() { next = haltest.Must(b.Prepare(ctx, shots[i+1].pool, shots[i+1].job)) })
		}
		if i == 1 { // a frame must also outlast the whole preparation of the next
			ahead.Wait()
		}
		err := current.Render(ctx, work)
		ahead.Wait()
		current.Close()
		haltest.Check(t, err)
		results = append(results, work)
	}
	for i, s := range shots {
		s.wantAsOnCPU(t, results[i])
	}

	passes := map[string]int{}
	for _, span := range recorder.Spans() {
		if passes[span.Track+": "+span.Name]++; span.Start.Before(begun) || span.End.Before(span.Start) || span.End.After(time.Now()) {
			t.Errorf("%+v lies outside the test", span)
		}
	}
	// The builds are one of fixed meshes, one of the first pose, and a TLAS for each frame.
	for pass, want := range map[string]int{
		"GPU async: deform": 3, "GPU async: build": 5, "GPU async: compact": 1, "GPU async: refit": 2,
		"GPU transfer: upload": 9, "GPU transfer: read-back": 3,
	} {
		if passes[pass] != want || passes["GPU: trace"] < 3 {
			t.Errorf("want %d of %q in %v", want, pass, passes)
		}
	}
}

func testWorklist(t *testing.T, b *deviceBackend) {
	s := newGallery(t, 8).at(t, 0.5, 21) // tiles reach past the image
	s.job.Adaptive = film.Adaptive{Threshold: 0.03, Floor: film.DefaultFloor}
	f := haltest.Must(b.prepare(t.Context(), s.pool, s.job))
	defer f.Close()
	if f.selection == nil {
		t.Skip("the device has no subgroup ballot")
	}
	listed, tiled := s.task(80), s.task(80)
	for _, work := range []*backend.Task{listed, tiled} {
		work.FirstTile, work.Tiles = 1, work.Tiles-1
		haltest.Check(t, f.Render(t.Context(), work))
		f.selection = nil
	}
	counts := map[uint32]int{}
	for _, p := range listed.Film.Pixels.Slice() {
		counts[p.Samples]++
	}
	if !slices.Equal(listed.Film.Pixels.Slice(), tiled.Film.Pixels.Slice()) || counts[0] != 64 || counts[32] == 0 || counts[80] == 0 {
		t.Errorf("with subgroups of %d the films differ, or did not adapt: pixels by samples are %v", b.device.Adapter().Limits.SubgroupSize, counts)
	}
}

func testSnapshots(t *testing.T, b *deviceBackend) {
	s, enough := newGallery(t, 8).at(t, 0.5, 24), errors.New("enough")
	stopped := s.task(1 << 30)
	stopped.Watcher = watcher(func() error { return enough })
	if _, err := s.render(t.Context(), b, stopped); !errors.Is(err, enough) {
		t.Fatalf("got %v, want the watcher's error", err)
	}
	_, most := stopped.Begun()
	if most == 0 {
		t.Fatal("the snapshot has no samples")
	}
	plain := s.task(most + 1)
	stopped.Samples, stopped.Watcher = plain.Samples, nil
	haltest.Must(s.render(t.Context(), b, stopped))
	haltest.Must(s.render(t.Context(), b, plain))
	if !slices.Equal(stopped.Film.Pixels.Slice(), plain.Film.Pixels.Slice()) {
		t.Error("going on from a snapshot gave other pixels")
	}
}

func testLargeScene(t *testing.T, b *deviceBackend) {
	if testing.Short() {
		t.Skip("it takes over 2 GiB of memory")
	}
	s := newGallery(t, 200).at(t, 0.5, 32)
	// Decoding such pictures from a file would take most of the test's time.
	const side = 4096
	world := &s.job.Scene.World
	for i, instance := range world.Instances.Slice() {
		paint := res.As[material.Material](instance.Mesh.In(world.Table).Primitives.At(0).Material, world.Table)
		for _, binding := range paint.Bindings.Slice() {
			texels := make([]uint32, side*side)
			for k := range texels {
				texels[k] = 0xff000000 | uint32(15*i)<<16 | uint32(k/side/16)<<8 | uint32(k%side/16)
			}
			picture := binding.Map.Texture.In(world.Table)
			picture.Texels, picture.Width, picture.Height = res.NewBuf(s.pool, texels), side, side
		}
	}
	work := s.task(2)
	memory := haltest.Must(s.render(t.Context(), b, work))
	t.Logf("%+v in %d allocations", memory, b.device.Allocations())
	if memory.Scene <= 1<<30 || memory.Staging > 64<<20 || memory.Scratch > buildBudget || memory.Allocated < memory.Scene || memory.Allocated > memory.Scene*5/4 {
		t.Errorf("the memory is %+v", memory)
	}
	s.wantAsOnCPU(t, work)
}

func testFiftyRenders(t *testing.T, b *deviceBackend, census *haltest.Census) {
	source, recorder := newGallery(t, 8), &profile.Recorder{}
	var early map[string]int
	for i := range 50 {
		s := source.at(t, float64(i+1)/50, 8)
		haltest.Must(s.render(profile.With(t.Context(), recorder), b, s.task(1)))
		live := census.Live()
		// Command buffers are kept for reuse, and their number is that of the most ever in flight.
		if live["CommandPool"] > 32 || live["QueryPool"] != live["CommandPool"] {
			t.Fatalf("after render %d there are %v", i, live)
		}
		delete(live, "CommandPool")
		delete(live, "QueryPool")
		if i == 1 {
			early = live
		} else if i > 1 && !maps.EqualFunc(live, early, func(now, then int) bool { return now <= then }) {
			t.Fatalf("after render %d there are %v, and after the second there were %v", i, live, early)
		}
	}
	refits := slices.DeleteFunc(recorder.Spans(), func(s profile.Span) bool { return s.Name != "refit" })
	if want := 50 - (50+maxRefits)/(maxRefits+1); len(refits) != want {
		t.Errorf("%d poses were refitted, want %d", len(refits), want)
	}
}

func TestAWatcherNeverStallsTheDevice(t *testing.T) {
	const samples = 100000
	var traced, tracedAtFirstWait atomic.Int32
	watching, finished := make(chan struct{}), make(chan struct{})
	await := func(event <-chan struct{}) error {
		select {
		case <-event:
			return nil
		case <-time.After(time.Minute):
			return errors.New("the watcher and the device wait for each other")
		}
	}
	d := hooked(t, func(name string, args []any, call func() any) any {
		switch {
		case name == "vkWaitSemaphores":
			tracedAtFirstWait.CompareAndSwap(0, traced.Load())
		case name == "vkCmdPushConstants" && args[4] == pushSize && (*pushConstants)(args[5].(unsafe.Pointer)).samples > 0:
			if traced.Add(1) == 4 {
				_ = await(watching) // or the work might end before the watcher looks
			}
			if (*pushConstants)(args[5].(unsafe.Pointer)).samples == samples {
				close(finished)
			}
		}
		return call()
	})
	b, s := idleBackend(d, idleShader(t)), newGallery(t, 2).at(t, 0.5, 8)
	defer b.Close()
	work := s.task(samples)
	work.Watcher = watcher(sync.OnceValue(func() error {
		close(watching)
		return await(finished)
	}))
	if _, err := s.render(t.Context(), b, work); !errors.Is(err, errNotRun) { // the idle shader adds no samples
		t.Fatalf("got the error %v", err)
	}
	if err := await(watching); err != nil || tracedAtFirstWait.Load() != 2 {
		t.Errorf("%d dispatches were in flight at the first wait: %v", tracedAtFirstWait.Load(), err)
	}
}

func TestCacheFolder(t *testing.T) {
	usual := ""
	if base, err := os.UserCacheDir(); err == nil {
		usual = filepath.Join(base, "metatron")
	}
	for setting, want := range map[string]string{"": usual, "off": "", "elsewhere": "elsewhere"} {
		if t.Setenv("METATRON_CACHE", setting); cacheFolder() != want {
			t.Errorf("with METATRON_CACHE=%q the folder is %q, want %q", setting, cacheFolder(), want)
		}
	}
}
