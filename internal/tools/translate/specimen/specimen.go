// Package specimen is a program in the kernel's subset of Go that dwells on everything GLSL does
// differently. Run in Go and on a device, it must give the same bits.
//
// Its floats hold small integers and powers of two, so no rounding can tell the machines apart.
package specimen

import "github.com/metatron-render/metatron/internal/kernel/res"

// The number of words that one call of [Run] reads and writes.
const (
	Inputs  = 4
	Outputs = 16
)

// Run reads the words from in[i*Inputs] on, which may hold anything, and writes those from
// out[i*Outputs] on. Each output is a digest of one topic; [Topics] names them.
func Run(in, out res.Buf[uint32], i uint32) {
	a, b, c, d := *in.At(i * Inputs), *in.At(i*Inputs + 1), *in.At(i*Inputs + 2), *in.At(i*Inputs + 3)
	digests := [Outputs]uint32{
		precedence(a, b, c),
		shifts(a, b%70),
		signed(int32(a), int32(b)),
		constants(a),
		floats(a, b),
		shadowing(a, b),
		parallel(a, b, c),
		results(a, b),
		callOrder(a),
		shortCircuits(a, b),
		loops(a, b),
		ranges(a, b, c),
		switches(a, b),
		literals(a, b),
		localPointers(a, d),
		devicePointers(out, i*Outputs, c, d),
	}
	for k, digest := range digests {
		*out.At(i*Outputs + uint32(k)) = digest
	}
}

// Topics names the outputs of [Run].
var Topics = [Outputs]string{
	"precedence", "shifts", "signed", "constants", "floats", "shadowing", "parallel", "results",
	"callOrder", "shortCircuits", "loops", "ranges", "switches", "literals", "localPointers", "devicePointers",
}

// mix folds x into a digest. The order of folding matters.
func mix(digest, x uint32) uint32 { return (digest<<5|digest>>27)*0x9e3779b1 + x + 1 }

func bit(b bool) uint32 {
	if b {
		return 1
	}
	return 0
}

// counter is state that shows how often, and in what order, it was asked for a number.
type counter struct{ state uint32 }

func (c *counter) next() uint32 {
	c.state = c.state*747796405 + 2891336453
	return c.state >> 8
}

func (c *counter) pair() (uint32, uint32) { return c.next(), c.next() }

func (c *counter) peek() uint32 { return c.state }

func (c *counter) add(x uint32) { c.state += x }
