package hal_test

import (
	"context"
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/gpu/internal/haltest"
	"github.com/metatron-render/metatron/internal/base/profile"
)

// traceKernel sends ray i down from (i + ¼, ¼, 10), and accepts no candidate that is not opaque.
const traceKernel = `#version 460
#extension GL_EXT_ray_query : require
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_scalar_block_layout : require
layout(constant_id = 7) const uint cullMask = 0;
layout(set = 0, binding = 0) uniform accelerationStructureEXT scene;
struct Hit { float t; int customIndex, geometry, candidates; };
layout(buffer_reference, scalar) buffer Hits { Hit at[]; };
layout(push_constant) uniform Push { Hits hits; };
void main() {
	uint i = gl_GlobalInvocationID.x;
	rayQueryEXT q;
	rayQueryInitializeEXT(q, scene, 0, cullMask, vec3(i + 0.25, 0.25, 10), 0, vec3(0, 0, -1), 100);
	Hit hit = Hit(0, 0, 0, 0);
	while (rayQueryProceedEXT(q)) hit.candidates++;
	if (rayQueryGetIntersectionTypeEXT(q, true) != gl_RayQueryCommittedIntersectionNoneEXT) {
		hit.t = round(rayQueryGetIntersectionTEXT(q, true) * 1024) / 1024;
		hit.customIndex = rayQueryGetIntersectionInstanceCustomIndexEXT(q, true);
		hit.geometry = rayQueryGetIntersectionGeometryIndexEXT(q, true);
	}
	hits.at[i] = hit;
}`

type hit struct {
	T                                 float32
	CustomIndex, Geometry, Candidates int32
}

// trace runs traceKernel with a cull mask of 1.
func trace(t *testing.T, d *hal.Device, placements []hal.Placement, rays int) []hit {
	t.Helper()
	tlas := keep(t, haltest.Must(d.Main.BuildTLAS(t.Context(), placements)))
	pipeline := keep(t, haltest.Must(d.NewPipeline(hal.Kernel{
		SPIRV: haltest.Compile(t, traceKernel), Constants: map[uint32]uint32{7: 1}, PushSize: 8, UsesTLAS: true,
	})))
	hits := slices.Repeat([]hit{{T: -1}}, rays)
	out := upload(t, d, hits)
	haltest.Must(d.Main.Submit(t.Context(), "", func(c *hal.Commands) {
		c.Compute().Dispatch(pipeline, tlas, encode(out.Address()), [3]uint32{uint32(rays), 1, 1})
	}))
	haltest.Must(binary.Decode(download(t, d, out), binary.LittleEndian, hits))
	return hits
}

// steps returns n opaque geometries: the i-th is a unit right triangle at height i/8.
func steps(t *testing.T, d *hal.Device, n int) []hal.Part {
	t.Helper()
	var positions []float32
	for i := range n {
		z := float32(i) / 8
		positions = append(positions, 0, 0, z, 1, 0, z, 0, 1, z)
	}
	vertices, indices := upload(t, d, positions), upload(t, d, []uint32{0, 1, 2})
	geometries := make([]hal.Part, n)
	for i := range geometries {
		geometries[i] = hal.Triangles{
			Positions: vertices.Address() + uint64(36*i), VertexCount: 3, Indices: indices.Address(), TriangleCount: 1, Opaque: true,
		}
	}
	return geometries
}

func at(x, z float32) [3][4]float32 { return [3][4]float32{{1, 0, 0, x}, {0, 1, 0, 0}, {0, 0, 1, z}} }

func TestRayQuerySeesTransformsMasksAndOpacity(t *testing.T) {
	d := haltest.Device(t)
	solid := steps(t, d, 2)
	veiled := slices.Clone(solid)
	top := solid[1].(hal.Triangles)
	top.Opaque, top.NoDuplicateAnyHit = false, true
	veiled[1] = top
	blas := haltest.Must(buildBLASes(t, d, 1<<20, solid, veiled, []hal.Part{hal.Triangles{}}, nil))
	got := trace(t, d, []hal.Placement{
		{BLAS: blas[0], Transform: at(0, 2), CustomIndex: 1<<24 - 1, Mask: 1},
		{BLAS: blas[0], Transform: at(1, 0), Mask: 2},
		{BLAS: blas[1], Transform: at(2, 0), CustomIndex: 5, Mask: 3},
		{BLAS: blas[1], Transform: at(3, 0), CustomIndex: 6, Mask: 1, Flags: hal.ForceOpaque},
		{BLAS: blas[2], Transform: at(4, 0), Mask: 1},
		{BLAS: blas[3], Transform: at(5, 0), Mask: 1},
	}, 6)
	if want := []hit{{7.875, 1<<24 - 1, 1, 0}, {}, {10, 5, 0, 1}, {9.875, 6, 1, 0}, {}, {}}; !slices.Equal(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func TestNarrowIndicesAndBoxesAreTraced(t *testing.T) {
	d := haltest.Device(t)
	narrow := steps(t, d, 1)[0].(hal.Triangles)
	narrow.Indices, narrow.Narrow = upload(t, d, []uint16{0, 1, 2, 0}).Address(), true
	boxes := hal.Boxes{Count: 3, NoDuplicateAnyHit: true, Bounds: upload(t, d, [][6]float32{
		{0, 0, 0, 1, 1, 1}, {0, 0, 2, 1, 1, 3}, {0, 5, 0, 1, 6, 1},
	}).Address()}
	blas := haltest.Must(buildBLASes(t, d, 1<<20, []hal.Part{narrow}, []hal.Part{boxes}))
	got := trace(t, d, []hal.Placement{{BLAS: blas[0], Transform: at(0, 0), Mask: 1}, {BLAS: blas[1], Transform: at(1, 0), Mask: 1}}, 2)
	if want := []hit{{T: 10}, {Candidates: 2}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	_, err := buildBLASes(t, d, 0, []hal.Part{narrow, boxes})
	wantError(t, err, "both triangles and boxes")
}

func TestEveryRayMissesAnEmptyTLAS(t *testing.T) {
	d := haltest.Device(t)
	haltest.Must(buildBLASes(t, d, 0))
	if got := trace(t, d, nil, 2); !slices.Equal(got, []hit{{}, {}}) {
		t.Errorf("got %v", got)
	}
}

func TestRefitMovesTheCopyAndLeavesTheSource(t *testing.T) {
	d := haltest.Device(t)
	poses := steps(t, d, 2)
	first := keep(t, haltest.Must(d.Main.BuildBLASes(t.Context(), []hal.Mesh{{Parts: poses[:1], Deforms: true}}, 0))[0])
	second := keep(t, haltest.Must(d.Main.BuildBLASes(t.Context(), []hal.Mesh{{Parts: poses[1:], Deforms: true, From: first}}, 0))[0])
	got := trace(t, d, []hal.Placement{{BLAS: first, Transform: at(0, 0), Mask: 1}, {BLAS: second, Transform: at(1, 0), Mask: 1}}, 2)
	if want := []hit{{T: 10}, {T: 9.875}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestManyMeshesAreBuiltInBatchesWithinTheBudget(t *testing.T) {
	d, recorder := haltest.Device(t), &profile.Recorder{}
	var meshes []hal.Mesh
	for parts := range slices.Chunk(steps(t, d, 64), 1) {
		meshes = append(meshes, hal.Mesh{Parts: parts})
	}
	sizes := d.BuildSizes(haltest.Must(d.MeshGeometry(meshes[0])))
	allocations, budget := d.Allocations(), 16*(sizes.Structure+sizes.Scratch)
	blases := haltest.Must(d.Main.BuildBLASes(profile.With(t.Context(), recorder), meshes, budget))
	haltest.Check(t, d.Main.Last().Wait(t.Context()))
	if n, scratch := d.Allocations()-allocations, d.Usage().Scratch; n != 0 || scratch > budget+d.Adapter().Limits.ScratchAlignment {
		t.Errorf("the structures took %d more allocations, and %d bytes of scratch for a budget of %d", n, scratch, budget)
	}
	var passes []string
	for _, span := range recorder.Spans() {
		passes = append(passes, span.Name)
	}
	if want := slices.Repeat([]string{"build", "compact"}, 4); !slices.Equal(slices.Sorted(slices.Values(passes)), slices.Sorted(slices.Values(want))) {
		t.Errorf("the passes are %v, want %v", passes, want)
	}
	var placements []hal.Placement
	for i, blas := range blases {
		placements = append(placements, hal.Placement{BLAS: keep(t, blas), Transform: at(float32(i), 0), CustomIndex: uint32(i), Mask: 1})
	}
	for i, got := range trace(t, d, placements, len(meshes)) {
		if want := (hit{T: 10 - float32(i)/8, CustomIndex: int32(i)}); got != want {
			t.Errorf("ray %d: got %v, want %v", i, got, want)
		}
	}
}

// Validation would report what they left behind.
func TestFailedBuildsSayWhyAndLeakNothing(t *testing.T) {
	d := haltest.Device(t)
	mesh := steps(t, d, 1)
	blas := haltest.Must(buildBLASes(t, d, 0, mesh))[0]

	_, err := buildBLASes(t, d, 0, mesh, []hal.Part{hal.Triangles{TriangleCount: 1}})
	wantError(t, err, "mesh 1: geometry 0")
	for want, placement := range map[string]hal.Placement{
		"instance 0: no open BLAS": {},
		"custom index 16777216":    {BLAS: blas, CustomIndex: 1 << 24},
		"transform holds NaN":      {BLAS: blas, Transform: at(float32(math.NaN()), 0)},
	} {
		_, err = d.Main.BuildTLAS(t.Context(), []hal.Placement{placement})
		wantError(t, err, want)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err = d.Main.BuildBLASes(cancelled, []hal.Mesh{{Parts: mesh}}, 0); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled BLAS build gave %v", err)
	}
	if _, err = d.Main.BuildTLAS(cancelled, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled TLAS build gave %v", err)
	}
}
