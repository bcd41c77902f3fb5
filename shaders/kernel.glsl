// The translated kernel with its intrinsics, for every entry point. The compiler drops what one does not call.
// With WALK defined, rays are traced through our own BVH, and nothing needs the ray-tracing extensions.
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_buffer_reference2 : require
#extension GL_EXT_scalar_block_layout : require
#extension GL_EXT_shader_explicit_arithmetic_types_int64 : require
#ifndef WALK
#extension GL_EXT_ray_query : require
#endif

#include "generated/types.glsl"
#include "features.glsl"
#define reverse24(x) (bitfieldReverse(x) >> 8)
#ifdef WALK
#include "bvh.glsl"
#else
#include "rayquery.glsl"
#endif
#include "generated/kernel.glsl"
