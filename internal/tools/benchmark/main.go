// Command benchmark measures a metatron binary on scenes of its own: against Cycles, on each device,
// with one and two threads, and at a large size. scripts/bench.sh and scripts/bench-gpu.sh run it.
package main

import (
	"cmp"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/metatron-render/metatron"
)

func main() {
	log.SetFlags(0)
	parts := map[string]func(*bench) error{"cycles": (*bench).cycles, "devices": (*bench).devices, "threads": (*bench).threads, "large": (*bench).large}
	if len(os.Args) < 3 || slices.ContainsFunc(os.Args[2:], func(name string) bool { return parts[name] == nil }) {
		log.Fatal("usage: benchmark BINARY cycles|devices|threads|large...")
	}
	folder, err := os.MkdirTemp("", "metatron-benchmark")
	if err != nil {
		log.Fatal(err)
	}
	b := &bench{binary: os.Args[1], folder: folder}
	for _, name := range os.Args[2:] {
		if err == nil {
			fmt.Println()
			err = parts[name](b)
		}
	}
	if err := errors.Join(err, os.RemoveAll(folder)); err != nil {
		log.Fatal(err)
	}
}

type bench struct{ binary, folder string }

// job is a render that either program can do.
type job struct {
	Scene, Environment, Output string
	Width, Height              int
	Samples, Seed, Depth       int
}

// run is what a job took.
type run struct {
	seconds float64
	peak    int64 // resident bytes; 0 where the system does not say
}

func measure(cmd *exec.Cmd) (run, error) {
	start := time.Now()
	if output, err := cmd.CombinedOutput(); err != nil {
		return run{}, fmt.Errorf("%s: %w\n%s", cmd.Path, err, output)
	}
	return run{time.Since(start).Seconds(), peakMemory(cmd.ProcessState)}, nil
}

func (b *bench) metatron(j job, flags ...string) (r run, stats metatron.Stats, err error) {
	file := filepath.Join(b.folder, "stats.json")
	r, err = measure(exec.Command(b.binary, append([]string{
		"render", j.Scene, "-o", j.Output, "--env", cmp.Or(j.Environment, "none"), "--size", fmt.Sprintf("%dx%d", j.Width, j.Height),
		"--spp", strconv.Itoa(j.Samples), "--seed", strconv.Itoa(j.Seed), "--max-depth", strconv.Itoa(j.Depth),
		"--filter", "box", "--device", "cpu", "--stats", file,
	}, flags...)...))
	if err != nil {
		return r, stats, err
	}
	data, err := os.ReadFile(file)
	return r, stats, cmp.Or(err, json.Unmarshal(data, &stats))
}

//go:embed cycles.py
var cyclesScript string

// blenderCommand runs Blender 4.3. Its path is relative to the project's root, where the scripts run the benchmark.
const blenderCommand = "scripts/blender.sh"

func blender(j job) (run, error) {
	settings, err := json.Marshal(j)
	if err != nil {
		return run{}, err
	}
	return measure(exec.Command(blenderCommand, "--background", "--factory-startup", "--python-exit-code", "1", "--python-expr", cyclesScript, "--", string(settings)))
}
