// Appends a tile's unfinished pixels to the worklist, with one atomic a subgroup of any size.
#version 460
#extension GL_GOOGLE_include_directive : require
#extension GL_KHR_shader_subgroup_ballot : require

#include "kernel.glsl"
#include "dispatch.glsl"

void main() {
    uint index;
    bool wanted = pixelOfTile(index) && path_Wants(film, index, samples);

    uvec4 votes = subgroupBallot(wanted);
    uint count = subgroupBallotBitCount(votes);
    uint first = 0u;
    if (subgroupElect() && count > 0u) {
        first = atomicAdd(worklist.count, count);
    }
    uint place = subgroupBroadcastFirst(first) + subgroupBallotExclusiveBitCount(votes);
    if (wanted) {
        worklist.pixels[place] = index;
    }
}
