// Runs one pass of the cloth's tick, a particle or a patch to an invocation; see internal/kernel/cloth.
#version 460
#extension GL_GOOGLE_include_directive : require

#include "kernel.glsl"

layout(local_size_x = 64) in;

// Mirrors clothConstants in gpu/cloth.go.
layout(push_constant, scalar) uniform Dispatch {
    cloth_Tick_ptr tick;
    uint pass;
    uint first, end;
    uint stepNumber;
};

void main() {
    uint i = first + gl_GlobalInvocationID.x;
    cloth_Run(tick, pass, i, min(i + 1u, end), stepNumber);
}
