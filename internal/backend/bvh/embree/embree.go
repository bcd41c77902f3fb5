//go:build embree

// Package embree traces rays with Intel's Embree 3, for a benchmark to compare with. It needs cgo and
// libembree-dev, and is no part of the renderer.
package embree

/*
#cgo CFLAGS: -O2
#cgo LDFLAGS: -lembree3
#include <string.h>
#include <embree3/rtcore.h>

typedef struct { float origin[3], direction[3], tMax; } Ray;

static void attach(RTCDevice device, RTCScene scene, const void *positions, size_t vertices, const void *indices, size_t triangles) {
	RTCGeometry mesh = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
	memcpy(rtcSetNewGeometryBuffer(mesh, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, 12, vertices), positions, 12 * vertices);
	memcpy(rtcSetNewGeometryBuffer(mesh, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, 12, triangles), indices, 12 * triangles);
	rtcCommitGeometry(mesh);
	rtcAttachGeometry(scene, mesh);
	rtcReleaseGeometry(mesh);
}

// The loop is in C, so that the cost of a call from Go is not counted against Embree.
static size_t trace(RTCScene scene, const Ray *rays, size_t count, int shadow) {
	struct RTCIntersectContext context;
	rtcInitIntersectContext(&context);
	size_t hits = 0;
	for (const Ray *r = rays; r < rays + count; r++) {
		struct RTCRayHit query;
		query.ray = (struct RTCRay){r->origin[0], r->origin[1], r->origin[2], 0, r->direction[0], r->direction[1], r->direction[2], 0, r->tMax, ~0u};
		query.hit.geomID = RTC_INVALID_GEOMETRY_ID;
		if (shadow) {
			rtcOccluded1(scene, &context, &query.ray);
		} else {
			rtcIntersect1(scene, &context, &query);
		}
		hits += query.ray.tfar != r->tMax;
	}
	return hits;
}
*/
import "C"

import (
	"unsafe"

	"github.com/metatron-render/metatron/internal/base/vec"
)

// Scene is a set of meshes on a device of one thread, with Embree's default settings.
type Scene struct {
	device C.RTCDevice
	scene  C.RTCScene
}

// Ray has the layout of the C type.
type Ray struct {
	Origin, Direction vec.Vec3
	TMax              float32
}

// New returns an empty scene.
func New() *Scene {
	device := C.rtcNewDevice((*C.char)(unsafe.Pointer(&[]byte("threads=1\x00")[0])))
	return &Scene{device, C.rtcNewScene(device)}
}

// Add copies a mesh into the scene.
func (s *Scene) Add(positions []vec.Vec3, triangles [][3]uint32) {
	C.attach(s.device, s.scene, unsafe.Pointer(&positions[0]), C.size_t(len(positions)), unsafe.Pointer(&triangles[0]), C.size_t(len(triangles)))
}

// Build makes the acceleration structure.
func (s *Scene) Build() { C.rtcCommitScene(s.scene) }

// Trace returns how many of the rays hit anything.
func (s *Scene) Trace(rays []Ray, shadow bool) int {
	var kind C.int
	if shadow {
		kind = 1
	}
	return int(C.trace(s.scene, (*C.Ray)(unsafe.Pointer(&rays[0])), C.size_t(len(rays)), kind))
}

// Close frees the scene.
func (s *Scene) Close() {
	C.rtcReleaseScene(s.scene)
	C.rtcReleaseDevice(s.device)
}
