// The GLSL bodies of trace.Query's methods, on our own BVH. The traversal is internal/kernel/walk.

#define RayQuery walk_Query

// main sets this before the first query.
walk_Scene_ptr activeScene;

// These are defined in generated/kernel.glsl, among the functions that call them.
void walk_Query_Begin(inout walk_Query q, walk_Scene_ptr scene, geometry_Ray world, float tMax, bool anyHit, bool backFaces);
bool walk_Query_Proceed(inout walk_Query q, inout geometry_Hit candidate);
void walk_Query_Confirm(inout walk_Query q);
void walk_Query_ConfirmAt(inout walk_Query q, float t);
float walk_Query_TMax(inout walk_Query q);
bool walk_Query_Found(inout walk_Query q);
geometry_Hit walk_Query_Committed(inout walk_Query q);

#define rayQuery_begin(q, ray, tMax, anyHit, backFaces) walk_Query_Begin(q, activeScene, ray, tMax, anyHit, backFaces)
#define rayQuery_proceed walk_Query_Proceed
#define rayQuery_confirm walk_Query_Confirm
#define rayQuery_confirmAt walk_Query_ConfirmAt
#define rayQuery_tMax walk_Query_TMax
#define rayQuery_found walk_Query_Found
#define rayQuery_committed(q, hit) hit = walk_Query_Committed(q)
