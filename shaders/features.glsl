// The GLSL bodies of feature.Compiled and Set.Has. As macros they are constant expressions at each use,
// so gpu/internal/prune can drop what a scene does not need before the driver inlines it.

layout(constant_id = 0) const uint sceneFeatures = 0xffffffffu;

#define feature_compiled(features) ((sceneFeatures & (features)) != 0u)
#define feature_has(set, features) (feature_compiled(features) && ((set) & (features)) != 0u)
