// The GLSL bodies of feature.Compiled, OnGPU and Set.Has. As macros they are constant expressions at each use,
// so gpu/internal/prune can drop what a scene does not need before the driver inlines it.

// The scene's feature.Set, in two halves.
layout(constant_id = 0) const uint lowFeatures = 0xffffffffu;
layout(constant_id = 1) const uint highFeatures = 0xffffffffu;

#define feature_compiled(features) (((lowFeatures & uint(features)) | (highFeatures & uint((features) >> 32))) != 0u)
#define feature_onGPU() true
#define feature_has(set, features) (feature_compiled(features) && ((set) & (features)) != 0ul)
