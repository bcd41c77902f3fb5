// Stops the pixels that adaptive sampling has finished with. An invocation reviews one tile, and here
// firstGroup is the tile of the first invocation.
#version 460
#extension GL_GOOGLE_include_directive : require

#include "kernel.glsl"
#include "dispatch.glsl"

void main() {
    uint tile = firstGroup + gl_GlobalInvocationID.x;
    if (tile < endTile) {
        path_ReviewTile(job, film, tile, samples);
    }
}
