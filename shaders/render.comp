// The entry point of the kernel. A workgroup renders one tile of the image.
//
// It is compiled twice: to trace with ray queries and, with WALK defined, to walk our own BVH.
#version 460
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_buffer_reference2 : require
#extension GL_EXT_scalar_block_layout : require
#extension GL_EXT_shader_explicit_arithmetic_types_int64 : require
#ifndef WALK
#extension GL_EXT_ray_query : require
#endif

#include "generated/types.glsl"
#include "features.glsl"
#ifdef WALK
#include "bvh.glsl"
#else
#include "rayquery.glsl"
#endif
#include "generated/kernel.glsl"

layout(local_size_x = film_TileSide * film_TileSide) in;

// Mirrors pushConstants in gpu/dispatch.go.
layout(push_constant, scalar) uniform Dispatch {
    path_Job_ptr job;
    film_Film film;
    uint firstTile;
    uint samples;
#ifdef WALK
    walk_Scene_ptr trees;
#endif
};

void main() {
#ifdef WALK
    activeScene = trees;
#endif
    RayQuery query;
    path_RenderPixel(job, query, film, firstTile + gl_WorkGroupID.x, gl_LocalInvocationIndex, samples);
}
