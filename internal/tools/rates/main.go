// Command rates measures how often compare raises a false alarm, and how often it finds a small
// change. It prints the table of docs/compare.md.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"slices"

	"github.com/metatron-render/metatron/internal/regress/compare"
)

func main() {
	folder := flag.String("cache", "", "keep the renders in `DIR`, and reuse them; empty it when the renderer changes")
	other := flag.String("other-device", "vulkan", "the `DEVICE` that is compared with the CPU")
	flag.Parse()
	if *folder == "" {
		log.Fatal("-cache is required")
	}
	if err := os.MkdirAll(*folder, 0o777); err != nil {
		log.Fatal(err)
	}

	s := &studio{folder: *folder}
	fmt.Printf("| Scene | Unchanged: passes | On %s: passes | Albedo ±5%%: fails |\n|---|---|---|---|\n", *other)
	for _, sc := range scenes {
		fmt.Printf("| %s |", sc.name)
		for _, t := range []trial{
			{sc.seeds, "cpu", []float64{1}},
			{3, *other, []float64{1}},
			{max(sc.seeds/10, 6), "cpu", []float64{0.95, 1.05}},
		} {
			outcome, err := t.run(s, sc)
			if err != nil {
				log.Fatal(err)
			}
			fmt.Printf(" %s |", outcome)
		}
		fmt.Println()
	}
	if err := s.renderer.Close(); err != nil {
		log.Fatal(err)
	}
}

// trial compares 64-sample renders with a 1024-sample reference from the CPU, which has another seed.
type trial struct {
	seeds   int
	device  string
	albedos []float64 // taken in turn
}

// run returns how many verdicts were right, and the range of the scores.
func (t trial) run(s *studio, sc scene) (string, error) {
	reference, err := s.image(sc, shot{1, 1024, 0, "cpu"})
	if err != nil {
		return "", err
	}
	var right int
	var scores []float64
	for i := range t.seeds {
		albedo := t.albedos[i%len(t.albedos)]
		test, err := s.image(sc, shot{albedo, 64, 1 + i, t.device})
		if err != nil {
			return "", err
		}
		result := compare.Compare(reference, test, compare.Limits{})
		if result.Noise == nil {
			return "", fmt.Errorf("%s, seed %d: %s", sc.name, 1+i, result.Message)
		}
		if result.Same == (albedo == 1) {
			right++
		}
		scores = append(scores, result.Noise.Score)
	}
	return fmt.Sprintf("%d of %d (%.2f–%.2f)", right, t.seeds, slices.Min(scores), slices.Max(scores)), nil
}
