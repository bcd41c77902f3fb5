package gpu_test

import (
	"math/rand/v2"
	"testing"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/albedo"
	"github.com/metatron-render/metatron/internal/tools/translate/specimen"
)

// The kernel's most intricate arithmetic, on random inputs, in Go and on the device.
func TestLayeredBSDFIsTheSameOnTheDevice(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	pool := res.NewPool()
	trials := make([]specimen.Trial, specimenCalls)
	for i := range trials {
		trials[i].Randomize(random)
	}
	arguments := struct {
		tables *bsdf.Tables
		trials res.Buf[specimen.Trial]
	}{albedo.NewTables(pool), res.NewBuf(pool, trials)}
	run := runSpecimen(t, "specimen.Scatter", `
		layout(push_constant, scalar) uniform Arguments { bsdf_Tables_ptr tables; res_Buf_specimen_Trial trials; };
		void main() { specimen_Scatter(tables, trials, gl_GlobalInvocationID.x); }`, pool, &arguments)

	onDevice := make([]specimen.Trial, len(trials))
	copy(res.Bytes(onDevice), run.buffers[len(run.buffers)-1])
	differing, found := 0, 0
	for i := range trials {
		specimen.Scatter(arguments.tables, arguments.trials, uint32(i))
		for k, want := range trials[i].Results {
			got := onDevice[i].Results[k]
			switch gap := got.Sub(want); {
			case !f32.IsFinite(gap.Mean()): // rounding is no excuse for this
				t.Fatalf("result %d of trial %d is %v on the device and %v in Go", k, i, got, want)
			case gap.Dot(gap) > 1e-5*want.Dot(want)+1e-10:
				differing++
				t.Logf("result %d of trial %d is %v on the device and %v in Go", k, i, got, want)
			}
		}
		if trials[i].Results[1].Greatest() > 0 {
			found++
		}
	}
	// Rounding can tip a choice of lobe, or total reflection, the other way.
	if differing > len(trials)/1000 || found < len(trials)/2 {
		t.Errorf("%d results differ, and %d of %d trials scattered", differing, found, len(trials))
	}
}
