package main

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime/debug"
	"slices"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// speed traces a job for a while, and returns millions of paths a second. A first render warms the
// driver's caches, so that compiling the kernel is left out.
func (b *bench) speed(j job, flags ...string) (float64, error) {
	flags = append(flags, "--learning", "off") // so that a sample is one path
	j.Samples = 1
	_, warm, err := b.metatron(j, flags...)
	if err != nil {
		return 0, err
	}
	j.Samples = 1 << 20
	limit := warm.Seconds.Open + warm.Seconds.Load + 4
	_, stats, err := b.metatron(j, append(flags, "--time-limit", fmt.Sprint(limit))...)
	return float64(stats.Paths) / stats.Seconds.Trace / 1e6, err
}

// devices prints the speed of everything that can render.
func (b *bench) devices() error {
	devices, err := metatron.Devices()
	if err != nil {
		fmt.Println(err)
	}
	fmt.Printf("%-14s", "Mpaths/s")
	var jobs []job
	for _, s := range scenes() {
		j, err := b.prepare(s)
		if err != nil {
			return err
		}
		jobs = append(jobs, j)
		fmt.Printf("%9s", s.name)
	}
	fmt.Println()
	for _, d := range slices.DeleteFunc(devices, func(d metatron.Device) bool { return len(d.Lacks) > 0 }) {
		fmt.Printf("%-14s", d.ID)
		for _, j := range jobs {
			if d.Kind != "cpu" && d.Kind != "software" { // enough pixels to fill a GPU
				j.Width, j.Height = 1600, 1200
			}
			speed, err := b.speed(j, "--device", d.ID)
			if err != nil {
				return err
			}
			fmt.Printf("%9.3f", speed)
		}
		fmt.Println("  ", d.Name, d.Driver)
	}
	return nil
}

// threads prints the median gain from a second thread.
func (b *bench) threads() error {
	j, err := b.prepare(scenes()[0])
	j.Samples = 24
	var gains []float64
	for len(gains) < 5 && err == nil {
		_, one, err1 := b.metatron(j, "--threads", "1")
		_, two, err2 := b.metatron(j, "--threads", "2")
		gains, err = append(gains, one.Seconds.Trace/two.Seconds.Trace), cmp.Or(err1, err2)
	}
	if err == nil {
		slices.Sort(gains)
		fmt.Printf("two threads are %.2f times as fast as one\n", gains[2])
	}
	return err
}

// large prints the time and memory to the first sample of large scenes.
func (b *bench) large() error {
	const million = 1_000_000
	scatter := func(random *rand.Rand) vec.Vec3 {
		return vec.V3(random.Float32()-0.5, random.Float32()-0.5, -random.Float32()).Scale(1000)
	}
	for _, test := range []struct {
		scene
		items  int
		cycles bool
	}{
		{scene{"10 million triangles", func(b *g.Builder, _ *rand.Rand) bool {
			shape := boulder(1582)
			shape.Normals = g.Sphere(1582).Normals
			b.Place(shape, b.Material(matte(0.5, 0.5, 0.5)))
			b.Perspective(40, g.Translate(0, 0, 4))
			return true
		}}, 10 * million, true},
		{scene{"a million instances of one node", func(b *g.Builder, random *rand.Rand) bool {
			places := make([]vec.Vec3, million)
			for i := range places {
				places[i] = scatter(random)
			}
			b.Place(g.Cube(), g.NoMaterial, g.Extension("EXT_mesh_gpu_instancing", g.Object{"attributes": g.Object{"TRANSLATION": b.Accessor(places)}}))
			b.Perspective(40, g.Translate(0, 0, 9))
			return true
		}}, million, false},
		{scene{"a million nodes", func(b *g.Builder, random *rand.Rand) bool {
			mesh := g.Object{"mesh": b.Mesh(g.Cube(), g.NoMaterial)}
			for range million {
				p := scatter(random)
				b.Node(mesh, g.Translate(math.Round(float64(p.X)), math.Round(float64(p.Y)), math.Round(float64(p.Z))))
			}
			b.Perspective(40, g.Translate(0, 0, 9))
			return true
		}}, million, false},
	} {
		j, err := b.prepare(test.scene)
		if err != nil {
			return err
		}
		// Linux counts a child's peak from the memory of its parent at the fork.
		debug.FreeOSMemory()
		resetPeak()
		j.Samples, j.Width, j.Height = 1, 64, 48
		ours, _, err := b.metatron(j)
		if err != nil {
			return err
		}
		fmt.Printf("%s: %.1f s, %d MB, %d bytes each\n", test.name, ours.seconds, ours.peak/million, ours.peak/int64(test.items))
		if test.cycles {
			theirs, err := blender(j)
			if err != nil {
				return err
			}
			fmt.Printf("  in Cycles: %.1f s, %d MB\n", theirs.seconds, theirs.peak/million)
		}
	}
	return nil
}
