package gpu_test

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/gpu/internal/haltest"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/tools/translate"
	"github.com/metatron-render/metatron/internal/tools/translate/specimen"
)

const (
	specimenGroupSize = 64
	specimenCalls     = 64 * specimenGroupSize

	specimenPreamble = `#version 460
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_buffer_reference2 : require
#extension GL_EXT_scalar_block_layout : require
#extension GL_EXT_shader_explicit_arithmetic_types_int64 : require
layout(local_size_x = 64) in;
bool feature_compiled(uint64_t features) { return true; }
bool feature_onGPU() { return true; }
bool feature_has(uint64_t set, uint64_t features) { return (set & features) != 0ul; }
`
)

// specimenRun is a pool after a translated function has run on a device's copy of it.
type specimenRun struct {
	linker  *res.Linker
	buffers [][]byte // in the order of the pool
}

// runSpecimen runs an entry point specimenCalls times. Its push constants are the given arguments.
func runSpecimen[T any](t *testing.T, root, entry string, pool *res.Pool, arguments *T) specimenRun {
	t.Helper()
	device := haltest.Device(t)
	program, err := translate.Load(".", "../internal/tools/translate/specimen")
	haltest.Check(t, err)
	glsl, err := program.Translate(root)
	haltest.Check(t, err)

	var spans []hal.Span
	var addresses []uint64
	for _, region := range pool.Regions() {
		buffer, err := device.Alloc(region.Size(), hal.Granule)
		haltest.Check(t, err)
		defer buffer.Close()
		spans, addresses = append(spans, buffer.Span), append(addresses, buffer.Address())
	}
	run := specimenRun{linker: pool.Link(addresses)}
	haltest.Check(t, device.Main.Upload(t.Context(), spans, run.linker.Bytes))

	push, err := res.Encode(run.linker, arguments)
	haltest.Check(t, err)
	pipeline, err := device.NewPipeline(hal.Kernel{
		SPIRV:    haltest.Compile(t, specimenPreamble+glsl.Types+glsl.Functions+entry),
		PushSize: uint32(len(push)),
	})
	haltest.Check(t, err)
	defer pipeline.Close()
	haltest.Check(t, device.Main.Run(t.Context(), "", func(c *hal.Commands) {
		c.Compute().Dispatch(pipeline, nil, push, [3]uint32{specimenCalls / specimenGroupSize, 1, 1})
	}))

	for _, span := range spans {
		run.buffers = append(run.buffers, make([]byte, span.Size))
	}
	haltest.Check(t, device.Main.Download(t.Context(), run.buffers, spans))
	return run
}

func TestTranslatedConstructsComputeWhatGoDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	edges := []uint32{0, 1, 31, 32, 33, 0x7fffffff, 0x80000000, 0xffffffff}
	inputs := make([]uint32, specimenCalls*specimen.Inputs)
	for i := range inputs {
		inputs[i] = random.Uint32()
		if random.IntN(4) == 0 {
			inputs[i] = edges[random.IntN(len(edges))]
		}
	}
	pool := res.NewPool()
	arguments := struct{ in, out res.Buf[uint32] }{
		res.NewBuf(pool, inputs), res.NewBuf(pool, make([]uint32, specimenCalls*specimen.Outputs)),
	}
	run := runSpecimen(t, "specimen.Run", `
		layout(push_constant, scalar) uniform Arguments { res_Buf_uint inputs; res_Buf_uint outputs; };
		void main() { specimen_Run(inputs, outputs, gl_GlobalInvocationID.x); }`, pool, &arguments)

	for i := range uint32(specimenCalls) {
		specimen.Run(arguments.in, arguments.out, i)
	}
	onDevice := run.buffers[len(run.buffers)-1]
	for k, topic := range specimen.Topics {
		for i := range specimenCalls {
			word := i*specimen.Outputs + k
			if got, want := binary.LittleEndian.Uint32(onDevice[4*word:]), arguments.out.Slice()[word]; got != want {
				t.Errorf("%s of %#x is %#x on the device and %#x in Go", topic, inputs[i*specimen.Inputs:][:specimen.Inputs], got, want)
				break
			}
		}
	}
}

func TestTranslatedPointersReachWhatGoDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	leaf := func() specimen.Leaf {
		return specimen.Leaf{Offset: vec.V2(-1, float32(random.IntN(100))), Value: random.Uint32()}
	}
	pool := res.NewPool()
	var vectors [2]*res.Vector[specimen.Leaf]
	for i := range vectors {
		var err error
		if vectors[i], err = res.NewVector[specimen.Leaf](pool, uint32(i)+5); err != nil {
			t.Fatal(err)
		}
	}
	var faces [4]res.Buf[[3]uint32]
	for n := range faces {
		list := make([][3]uint32, n)
		for i := range list {
			list[i] = [3]uint32{random.Uint32(), random.Uint32(), random.Uint32()}
		}
		faces[n] = res.NewBuf(pool, list)
	}
	nodes := make([]specimen.Node, specimenCalls)
	for i := range nodes {
		nodes[i] = specimen.Node{
			Key: random.Uint32(), Corner: vec.V3(-1, -1, float32(i)), Faces: faces[random.IntN(len(faces))],
			Leaf: res.None, Weights: [2]specimen.Leaf{leaf(), leaf()},
		}
		if i > 0 {
			nodes[i].Next = &nodes[random.IntN(i)]
		}
		if i%3 != 0 {
			var err error
			if nodes[i].Leaf, err = vectors[i%2].Append(leaf()); err != nil {
				t.Fatal(err)
			}
		}
	}
	graph := res.New(pool, specimen.Graph{Nodes: res.NewBuf(pool, nodes), Table: pool.Seal()})
	run := runSpecimen(t, "specimen.Walk", `
		layout(push_constant, scalar) uniform Arguments { specimen_Graph_ptr graph; };
		void main() { specimen_Walk(graph, gl_GlobalInvocationID.x); }`, pool, &graph)

	for i := range uint32(specimenCalls) {
		specimen.Walk(graph, i)
	}
	if !slices.ContainsFunc(nodes, func(n specimen.Node) bool { return n.Sum != 0 }) {
		t.Fatal("Walk stored nothing")
	}
	for i, got := range run.buffers {
		want, err := run.linker.Bytes(i)
		if err != nil {
			t.Fatal(err)
		}
		if !bytes.Equal(got, want) {
			t.Errorf("buffer %d, of %d bytes, differs between the device and Go", i, len(want))
		}
	}
}
