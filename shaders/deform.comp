// Morphs and skins one primitive, a vertex to an invocation.
#version 460
#extension GL_GOOGLE_include_directive : require

#include "kernel.glsl"

layout(local_size_x = 64) in;

// Mirrors deformConstants in gpu/deform.go.
layout(push_constant, scalar) uniform Dispatch {
    deform_Deformation_ptr deformation;
    uint firstGroup;
};

void main() {
    uint vertex = firstGroup * gl_WorkGroupSize.x + gl_GlobalInvocationID.x;
    if (vertex < deformation.v.Rest.Positions.count) {
        deform_Vertex(deformation, vertex);
    }
}
