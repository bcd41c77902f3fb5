// The GLSL body of feature.Compiled. The driver folds it, and drops what the scene does not use.

layout(constant_id = 0) const uint sceneFeatures = 0xffffffffu;

bool feature_compiled(uint features) {
    return (sceneFeatures & features) != 0u;
}
