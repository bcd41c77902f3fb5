package capped

import (
	"bytes"
	"image"
	"image/png"
	"os"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/memory"
)

// limit leaves room for the smallest pilot render, and not for the largest.
const limit = 128 << 20

// failer is what testing.T and rapid.T have in common.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func tiny() metatron.Options {
	o := metatron.DefaultOptions()
	o.Width, o.Height, o.Samples, o.MaxDepth, o.Device, o.Environment, o.MaxMemory = 4, 4, 1, 1, "cpu", "1,1,1", limit
	return o
}

// blankPNG is a small file of many texels.
var blankPNG = sync.OnceValue(func() []byte {
	var file bytes.Buffer
	if err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&file, image.NewGray(image.Rect(0, 0, 2048, 2048))); err != nil {
		panic(err)
	}
	return file.Bytes()
})

var peakResident = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)

// wantWithinLimit judges the peak of the process so far, and the error that the last piece of work ended with.
func wantWithinLimit(t failer, err error) {
	t.Helper()
	if err != nil && strings.Contains(err.Error(), "\n") {
		t.Fatalf("the error is not one line: %q", err)
	}
	// The heap never unmaps, so this sees an array that was allocated and never touched. It includes holes.
	var stats runtime.MemStats
	if runtime.ReadMemStats(&stats); stats.HeapSys > 2*limit {
		t.Fatalf("the heap grew to %s under a limit of %s, and the result was: %v", memory.Format(int(stats.HeapSys)), memory.Format(limit), err)
	}
	status, _ := os.ReadFile("/proc/self/status") // on Linux
	if match := peakResident.FindSubmatch(status); match != nil && !underRaceDetector() {
		if peak := must(strconv.Atoi(string(match[1]))) << 10; peak > limit {
			t.Fatalf("%s were resident under a limit of %s, and the result was: %v", memory.Format(peak), memory.Format(limit), err)
		}
	}
}

// underRaceDetector reports whether the process has shadow memory, which is no part of the heap.
func underRaceDetector() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}
