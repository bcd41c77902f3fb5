// The entry point of the path tracer. An invocation brings one pixel up to a number of samples.
//
// It is compiled twice: to trace with ray queries and, with WALK defined, to walk our own BVH.
#version 460
#extension GL_GOOGLE_include_directive : require

#include "kernel.glsl"
#include "dispatch.glsl"

void main() {
#ifdef WALK
    activeScene = trees;
#endif
    uint index;
    if (uint64_t(worklist) != 0 ? pixelOfList(index) : pixelOfTile(index)) {
        RayQuery query;
        path_RenderAt(job, query, film, index, samples);
    }
}
