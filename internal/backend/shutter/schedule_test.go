package shutter

import (
	"slices"
	"testing"
)

func TestEveryBlockShowsEveryPoseEqually(t *testing.T) {
	const pixels = 4096
	for poses := uint32(FewestPoses); poses <= MostPoses; poses *= 2 {
		shown := make([]int, poses)
		for n := range uint32(2048) {
			c := combAt(n, poses)
			for pixel := range uint32(pixels) {
				shown[c.pose(c.toothOf(pixel, 7))]++
			}
			if count := int(n + 1); count >= FewestPoses && count&(count-1) == 0 {
				if mean := count * pixels / int(poses); 10*slices.Min(shown) < 8*mean || 10*slices.Max(shown) > 12*mean {
					t.Fatalf("after %d samples each of %d poses was shown from %d to %d times", count, poses, slices.Min(shown), slices.Max(shown))
				}
			}
		}
	}
}

func TestAPixelsSamplesAreStratifiedInTime(t *testing.T) {
	for poses := uint32(FewestPoses); poses <= MostPoses; poses *= 2 {
		for pixel := range uint32(20) {
			var strata [FewestPoses]bool
			for n := range uint32(FewestPoses) {
				c := combAt(n, poses)
				strata[c.pose(c.toothOf(pixel, 7))*FewestPoses/poses] = true
			}
			if slices.Contains(strata[:], false) {
				t.Fatalf("with %d poses, pixel %d misses a part of the shutter's time", poses, pixel)
			}
		}
	}
}
