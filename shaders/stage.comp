// The path tracer as passes over queues; see internal/kernel/path/wavefront.go. An invocation takes one slot through
// one stage, and appends it to the next stage's queue.
//
// Like render.comp, it is compiled twice.
#version 460
#extension GL_GOOGLE_include_directive : require

#include "kernel.glsl"
#include "dispatch.glsl"

layout(constant_id = 2) const uint stage = 0u;

void main() {
#ifdef WALK
    activeScene = trees;
#endif
    uint number = gl_GlobalInvocationID.x;
    if (stage != path_RegenerateStage) {
        if (number >= lengths.waiting) {
            return;
        }
        number = waiting.slots[number];
    }
    path_Slot_ptr slot = path_Slot_ptr(slots + uint64_t(number) * path_SlotBytes);

    RayQuery query;
    bool goesOn = false;
    if (stage == path_RegenerateStage) {
        if (assigns != 0u) {
            uint index;
            bool inImage = uint64_t(worklist) != 0 ? pixelOfList(index) : pixelOfTile(index);
            path_Slot_Assign(slot, job, film, index, inImage);
        }
        goesOn = path_Slot_Regenerate(slot, job, query, film, samples);
    } else if (stage == path_VertexStage) {
        goesOn = path_Slot_FindVertex(slot, job, query);
    } else if (stage == path_SearchStage) {
        goesOn = path_Slot_Search(slot, job, query);
    } else if (stage == path_ScatterStage) {
        goesOn = path_Slot_Scatter(slot, job);
    } else {
        path_Slot_Depart(slot, job, query);
    }
    if (goesOn) { // drivers make one atomic operation of those of a subgroup
        passedOn.slots[atomicAdd(lengths.passedOn, 1u)] = number;
    }
}
