// The GLSL bodies of trace.Query's methods, on GL_EXT_ray_query.

layout(set = 0, binding = 0) uniform accelerationStructureEXT tlas;

// A rayQueryEXT cannot be copied, as an inout parameter would be, so the kernel passes a token.
#define RayQuery bool
rayQueryEXT activeQuery;
float activeLimit;

void rayQuery_begin(inout RayQuery token, geometry_Ray ray, float tMax, bool anyHit, bool backFaces) {
    uint flags = anyHit ? gl_RayFlagsTerminateOnFirstHitEXT : gl_RayFlagsNoneEXT;
    flags |= backFaces ? gl_RayFlagsCullBackFacingTrianglesEXT : gl_RayFlagsNoneEXT;
    uint mask = backFaces ? 1u : 2u; // see gpu/culling.go
    // What a device does with a ray that is not finite is undefined.
    bool sound = all(lessThan(floatBitsToUint(abs(ray.Origin) + abs(ray.Direction)), uvec3(0x7f800000u)));
    activeLimit = tMax;
    rayQueryInitializeEXT(activeQuery, tlas, flags, sound ? mask : 0u,
        sound ? ray.Origin : vec3(0), 0.0, sound ? ray.Direction : vec3(1), tMax);
}

// The second argument of each getter must be a constant. Seen from the ray's origin in object space,
// Vulkan's front face is wound as glTF's is.
#define READ_HIT(hit, committed, triangle) \
    hit.Instance = rayQueryGetIntersectionInstanceCustomIndexEXT(activeQuery, committed); \
    hit.Geometry = rayQueryGetIntersectionGeometryIndexEXT(activeQuery, committed); \
    hit.Triangle = rayQueryGetIntersectionPrimitiveIndexEXT(activeQuery, committed); \
    bool isTriangle = !feature_compiled(feature_Shapes) || rayQueryGetIntersectionTypeEXT(activeQuery, committed) == triangle; \
    if (isTriangle || committed) { \
        hit.T = rayQueryGetIntersectionTEXT(activeQuery, committed); \
    } \
    if (isTriangle) { \
        vec2 weights = rayQueryGetIntersectionBarycentricsEXT(activeQuery, committed); \
        hit.U = weights.x; \
        hit.V = weights.y; \
        hit.Back = !rayQueryGetIntersectionFrontFaceEXT(activeQuery, committed); \
    }

bool rayQuery_proceed(inout RayQuery token, inout geometry_Hit candidate) {
    if (!rayQueryProceedEXT(activeQuery)) {
        return false;
    }
    READ_HIT(candidate, false, gl_RayQueryCandidateIntersectionTriangleEXT)
    return true;
}

void rayQuery_confirm(inout RayQuery token) {
    rayQueryConfirmIntersectionEXT(activeQuery);
}

bool rayQuery_found(inout RayQuery token) {
    return rayQueryGetIntersectionTypeEXT(activeQuery, true) != gl_RayQueryCommittedIntersectionNoneEXT;
}

float rayQuery_tMax(inout RayQuery token) {
    return rayQuery_found(token) ? rayQueryGetIntersectionTEXT(activeQuery, true) : activeLimit;
}

void rayQuery_confirmAt(inout RayQuery token, float t) {
    rayQueryGenerateIntersectionEXT(activeQuery, t);
}

void rayQuery_committed(inout RayQuery token, inout geometry_Hit hit) {
    READ_HIT(hit, true, gl_RayQueryCommittedIntersectionTriangleEXT)
}
