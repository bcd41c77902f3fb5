// Package shutter blurs motion by rendering many poses of a scene into one film.
//
// Each pose is a whole scene, so whatever can be animated is blurred along its true path, and the kernel knows nothing of
// time. Which pose a sample sees depends only on the seed, its pixel and its number. So shards and checkpoints give the
// same bytes, and a render can go on to more samples.
package shutter

import (
	"math/bits"

	"github.com/metatron-render/metatron/internal/kernel/sample"
)

// The number of poses is a power of two within these limits.
const (
	FewestPoses = 64
	MostPoses   = 1024
)

// Phase returns the time of a pose, from -½ to ½ of the shutter's.
func Phase(pose, poses uint32) float64 { return (float64(pose)+0.5)/float64(poses) - 0.5 }

// Samples come in blocks, each of which shows every pose once: first [FewestPoses], and then each time as many as there
// have been. A block with fewer samples than poses divides the shutter into equal parts. A sample then has one pose in
// each part, as the teeth of a comb, and each pixel takes one of those at random. No copy of a fast object shows, since
// all the poses do, and what is left is noise.

// comb is a run of samples that share their poses.
type comb struct {
	end            uint32 // the sample after them
	first, spacing uint32 // of its poses
	teeth          uint32 // their number
	turn           uint32 // shifts the pixels' choice of a tooth, so that their samples are stratified in time
}

// combAt returns the comb of a sample.
func combAt(n, poses uint32) comb {
	block := max(uint32(1)<<bits.Len32(n)/2, FewestPoses)
	spacing := min(block, poses)
	shared := block / spacing
	// The first two dimensions of Sobol's sequence: any first few combs of a block are spread evenly.
	point := sample.SobolPoint(n % block / shared)
	fraction := func(reversed, of uint32) uint32 { return uint32(uint64(bits.Reverse32(reversed)) * uint64(of) >> 32) }
	teeth := poses / spacing
	return comb{end: (n/shared + 1) * shared, first: fraction(point[0], spacing), spacing: spacing, teeth: teeth, turn: fraction(point[1], teeth)}
}

func (c comb) pose(tooth uint32) uint32 { return c.first + tooth*c.spacing }

// toothOf returns the tooth that a pixel takes.
func (c comb) toothOf(pixel, seed uint32) uint32 {
	return (sample.Hash(sample.Hash(pixel)^seed) ^ c.turn) & (c.teeth - 1)
}
