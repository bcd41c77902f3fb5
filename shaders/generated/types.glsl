#extension GL_EXT_control_flow_attributes : require

const uint bsdf_AzimuthSteps = 8u; // even in the cosine of the angle from the tangent
// ClearRoughness is the roughness below which the lobe of glass is so narrow that scattered rays would almost
// never find the light of a point source through it.
const float bsdf_ClearRoughness = 0.25;
const uint bsdf_CoarseSide = 12u; // of each axis that describes the surface, in the others
const uint bsdf_Diffused = 2u; // Diffused is Transmitted without the lobe that [Straight] stands in for.
const float bsdf_MaxContrast = 0.6; // MaxContrast is the (n - 1)/(n + 1) of the last node of glass; nodes are even in its square root.
const uint bsdf_Reflected = 0u;
const uint bsdf_TableSide = 32u; // of the cosine, and of roughness in the tables that have no other axis
const uint bsdf_Transmitted = 1u;
const float bsdf_coatF0 = 0.04; // coatF0 is the varnish's reflectance at normal incidence.
const uint bsdf_filmFacets = 8u; // No table knows a film, so its effect on an albedo is averaged over a small lattice of facets.
const float bsdf_filmFacets_float = 8.0; // No table knows a film, so its effect on an albedo is averaged over a small lattice of facets.
const float bsdf_leastCosine = 1e-05; // leastCosine keeps wo above the surface.
const float bsdf_minAlpha = 0.001; // minAlpha is the roughness below which a surface is a perfect mirror.
// specularRoughness is the roughness up to which a surface shows a recognisable image of what it reflects
// or transmits.
const float bsdf_specularRoughness = 0.15;
const uint camera_Orthographic = 1u;
const uint cloth_Begin = 0u; // over the particles, once in a tick
const float cloth_Fall = 1.703125e-06; // Fall is what gravity takes from [Particle.D] in a step. Cloth that starts with half of it follows the exact parabola.
const float cloth_MostBuckling = 0.1; // MostBuckling is a share of an edge's length.
const uint cloth_Solve = 1u; // over the patches of one colour
const float cloth_Step = 0.00041666668; // in seconds
const float cloth_StepsInTick = 40.0;
const float cloth_faceThickness = 0.5; // faceThickness is the share of the thickness that faces keep. It leaves smooth obstacles to the particles alone.
const uint cloth_layers = 2u;
const float cloth_longestStep = 0.05; // longestStep bounds a particle's speed to 120 m/s, so that no parameters can make its position overflow.
const uint cloth_movingSteps = 20u; // movingSteps is how often moving obstacles are sought in any case, since they can come closer by themselves.
const float cloth_movingSteps_float = 20.0; // movingSteps is how often moving obstacles are sought in any case, since they can come closer by themselves.
const float cloth_skinFriction = 0.04; // skinFriction is the drag along the cloth, relative to that across it.
const float f32_BelowOne = 0.99999994; // BelowOne is the largest float32 that is less than 1.
const float f32_Far = 1e+30; // Far stands in for infinity, which GPUs are free to mishandle.
const float f32_InvPi = 0.31830987;
const float f32_Pi = 3.1415927;
const uint64_t feature_Alpha = 0x2ul; // a material has alpha MASK or BLEND
const uint64_t feature_AlphaMaps = 0x200000000ul; // A vertex reads all its textures at one call site. Each of these adds one that reads them at another time.
const uint64_t feature_Anisotropy = 0x20ul;
const uint64_t feature_Caustics = 0x8000000ul; // there are both clear glass and small lights, so light is sought through the glass
const uint64_t feature_Clearcoat = 0x80ul;
const uint64_t feature_ClearcoatNormalMap = 0x100ul;
const uint64_t feature_Conductor = 0x80000ul; // a metal has measured n and k
const uint64_t feature_DiffuseTransmission = 0x400ul;
const uint64_t feature_Dispersion = 0x2000ul;
const uint64_t feature_EmissionMaps = 0x800000000ul; // of an emitter that a ray or a light sample finds
const uint64_t feature_EmissiveShapes = 0x80000000ul; // spheres or capsules are sampled as lights
const uint64_t feature_EmissiveSurfaces = 0x800000ul; // a material emits
const uint64_t feature_EnvironmentMap = 0x1000000ul; // the environment is an image
const uint64_t feature_Glows = 0x100000000ul; // so is the grid of a medium
const uint64_t feature_Grids = 0x40000ul; // a medium has a density grid
const uint64_t feature_Ground = 0x4000000000ul; // there is a shadow catcher
const uint64_t feature_Guides = 0x2000000000ul; // These are a job's, not a scene's.
const uint64_t feature_IndirectClamp = 0x10000000000ul; // indirect light is clamped
const uint64_t feature_Invisible = 0x20000ul; // the latter
const uint64_t feature_Iridescence = 0x40ul;
const uint64_t feature_Layers = 0x690ul; // Layers are all that make a BSDF more than Lambertian.
const uint64_t feature_Learning = 0x20000000000ul; // there is a guide, or a pilot render to learn one from
const uint64_t feature_LightProfiles = 0x40000000ul; // a point light has a measured distribution
const uint64_t feature_MeasuredSpectra = 0x2000000ul; // a spectrum is a blackbody or a table
const uint64_t feature_Media = 0x10000ul; // a volume scatters, or has an invisible boundary
const uint64_t feature_MoreUVSets = 0x10000000ul; // a material reads more than two sets of texture coordinates
const uint64_t feature_NormalMap = 0x4ul;
const uint64_t feature_PunctualLights = 0x200000ul; // there are point or spot lights
const uint64_t feature_Shapes = 0x4000000ul; // there are spheres or capsules
const uint64_t feature_Sheen = 0x200ul;
const uint64_t feature_SheetMaps = 0x400000000ul; // of thin glass, along a shadow ray
const uint64_t feature_Sky = 0x100000ul; // the environment is the spectral sky
const uint64_t feature_SolidGlass = 0x1000ul; // specular transmission into a volume
const uint64_t feature_Specular = 0x10ul; // a material has microfacets, of a metal or over its base
const uint64_t feature_Suns = 0x400000ul; // there are directional lights
const uint64_t feature_Textures = 0x1ul; // a material has textures
const uint64_t feature_ThinGlass = 0x800ul; // specular transmission through a sheet
const uint64_t feature_TintMaps = 0x1000000000ul; // where a path enters a medium
const uint64_t feature_TouchingVolumes = 0x8000ul; // there are several, so their boundaries may coincide
const uint64_t feature_Transmission = 0x1c00ul; // Transmission is all that lets light through a surface.
const uint64_t feature_TransparentGlass = 0x8000000000ul; // the background and the shadow catcher show through clear glass
const uint64_t feature_Unlit = 0x8ul;
const uint64_t feature_UnlitEmission = 0x20000000ul; // an unlit material adds an emission to its base colour
const uint64_t feature_Volumes = 0x4000ul; // a material bounds a volume
const float film_NoDepth = 1e+10; // NoDepth is the depth of the background, as in Blender.
const uint film_TileSide = 8u; // TileSide is the width and height of a tile, in pixels: one workgroup on a GPU.
const int film_TileSide_int = 8; // TileSide is the width and height of a tile, in pixels: one workgroup on a GPU.
const uint film_TrailSteps = 4u; // TrailSteps is how many rough vertices of a path a [Trail] holds.
const float film_filterSteps = 512.0;
// tileWeight is how much the mean squared error of a whole tile counts against each of its pixels. It is
// below 1, so that one noisy corner does not keep all of the tile going.
const float film_tileWeight = 0.25;
const uint geometry_CapsuleVariant = 1u; // from its first corner to its second
const uint geometry_Culled = 1u; // camera rays pass through its back
const uint geometry_Filtered = 2u; // a hit on it may not count, so the kernel is asked
const uint geometry_InlineUVSets = 2u; // InlineUVSets is how many sets of texture coordinates a [Primitive] holds without a further buffer.
const uint geometry_SphereVariant = 0u; // around an element's first corner
const float geometry_cardAgreement = 0.8;
const float geometry_cardCosine = 0.5;
const float geometry_intersectionError = 3.5762787e-07; // of the ray–triangle test, relative to the triangle's extent
const uint grid_BlockSide = 128u;
const uint grid_BrickSide = 8u;
const uint guide_Side = 32u; // Side is the number of rows and of columns of a [Histogram].
const uint guide_Total = 16384u; // Total stands for a probability of 1 in a [CDF].
const float guide_Total_float = 16384.0; // Total stands for a probability of 1 in a [CDF].
const uint guide_WarpSide = 8u; // WarpSide is the number of bins along each axis of a [LightWarp].
const float guide_WarpSide_float = 8.0; // WarpSide is the number of bins along each axis of a [LightWarp].
const uint light_AreaVariant = 2u;
const uint light_DiscVariant = 4u;
const uint light_EnvironmentVariant = 3u;
const uint light_GlowVariant = 6u;
const uint light_Leaf = 0x80000000u; // Leaf marks a [Node.Child] that is an index into [Tree.Emitters].
const uint light_PunctualVariant = 0u;
const uint light_ShapeVariant = 5u;
const uint light_SkyBands = 11u; // SkyBands is how many of [Environment.Bands] a texel has.
const uint light_SunVariant = 1u;
// bentCosine is the least that a light's cosines count as when a target is chosen. Glass can bend light
// around a spot's cone, and over a receiver's horizon.
const float light_bentCosine = 0.05;
const float light_maxSolidAngle = 6.2;
// uniformShare of the samples is spread evenly over the sources that can give any light (defensive
// sampling). The estimates ignore occlusion, and a sun must not starve the lamps of a room that it cannot enter.
const float light_uniformShare = 0.25;
const float manifold_angularTolerance = 0.0002;
const float manifold_stepTolerance = 0.001;
const uint material_AddedEmissionSlot = 18u;
const uint material_AnisotropySlot = 6u;
const uint material_BaseSlot = 0u;
const uint material_CoatNormalSlot = 14u;
const uint material_CoatRoughnessSlot = 13u;
const uint material_CoatSlot = 12u;
const uint material_EmissionSlot = 17u; // These are only among a material's EmissionBindings, which may hold CoatSlot too.
const uint material_FilmThicknessSlot = 8u;
const uint material_IridescenceSlot = 7u;
const uint material_MetallicRoughnessSlot = 1u;
const uint material_NormalSlot = 2u;
const uint material_OnlyClearGlass = 2u; // it is that everywhere, and nothing else
const uint material_OnlyDelta = 4u; // all its lobes are perfectly smooth
const uint material_Refractor = 1u; // it may be clear glass that bends rays
const uint material_SheenRoughnessSlot = 16u;
const uint material_SheenSlot = 15u;
const uint material_SpecularColorSlot = 4u;
const uint material_SpecularGlossinessSlot = 5u;
const uint material_SpecularSlot = 3u;
const uint material_TranslucencySlot = 10u;
const uint material_TranslucentColorSlot = 11u;
const uint material_TransmissionSlot = 9u;
const uint medium_maxCollisions = 16384u; // maxCollisions bounds the work in a grid that is absurdly dense. A beam that reaches it is absorbed.
const uint path_Combined = 0u;
const uint path_DepartStage = 4u;
const uint path_LightsOnly = 1u;
const uint path_RegenerateStage = 0u; // deposits paths that have ended and starts the next ones; it runs over every slot
const uint path_ScatterOnly = 2u;
const uint path_ScatterStage = 3u;
const uint path_SearchStage = 2u; // only with feature.Caustics
const int path_SlotBytes = 1024; // SlotBytes is the room that a [Slot] is given on a GPU.
const uint path_VertexStage = 1u;
const uint path_alive = 2u;
const uint path_atVertex = 3u; // within a turn of the loop: it has a vertex at which to scatter
const uint path_boundaryLink = 2u; // it passes a boundary that is no interface
// The decisions that matter most are drawn in one run, by [sample.Sampler.Joint4D]. The camera's comes first: the place in
// the pixel, the wavelengths and the hero. Then each vertex has one for its light sample and one for its scattered ray.
const uint path_cameraDecision = 0u;
const uint path_ended = 0u;
const uint path_facetLink = 3u; // it is refracted or reflected
const uint path_forAlpha = 1u;
const uint path_forFacet = 11u;
const uint path_forFreeFlight = 2u;
const uint path_forLens = 0u;
const uint path_forLight = 3u;
const uint path_forScattering = 6u; // the direction, the lobe and the roulette
const uint path_forSearch = 8u;
const uint path_forSeed = 9u;
const uint path_forShadowAlpha = 4u;
const uint path_forShadowTracking = 5u;
const uint path_forTarget = 7u; // These are for the search through glass.
const uint path_forTrials = 10u;
// grazingCosine is the height above a triangle below which a light's shadow ray starts to be lifted. It is
// lifted fully from half of that down.
const float path_grazingCosine = 0.2;
const float path_leastLightSurvival = 0.0625;
const float path_leastRoughShare = 0.25; // leastRoughShare is the [bsdf.BSDF.RoughShare] from which a vertex is learned from, and guided.
const float path_leastScatterWorth = 0.5;
const float path_lightWorth = 4.0;
const uint path_maxCrossings = 1024u; // maxCrossings bounds [path.crossings].
const uint path_maxLinks = 8u;
const uint path_maxReflections = 2u;
const uint path_maxTrials = 512u; // maxTrials bounds the count of trials. A chain that fewer than one seed in this many leads to is too dark.
const uint path_maxVertices = 32u; // maxVertices bounds [solution.vertices].
const float path_mirroredPDF = 1.0; // mirroredPDF is the density, per steradian, that a mirrored ray counts as having.
const uint path_noLink = 0u; // it ends
const float path_pointLike = 30000.0; // pointLike is the concentration from which scattered rays are of no help.
const uint path_purposes = 12u;
const uint path_reachedBackground = 1u; // reachedBackground is the end of a path that shows the job's background, which is yet to be added.
const float path_reflectedEfficiency = 0.05; // reflectedEfficiency is about how often a search finds a given chain that has reflections.
const uint path_reflectedSearch = 2u; // for a chain with reflections
const uint path_refractedSearch = 1u; // for any other chain of transmissions
const float path_scatterWorth = 2.0;
const uint path_searchKinds = 3u;
const uint path_sheetLink = 1u; // it goes straight through a sheet, as a shadow ray would
const float path_smallLight = 100.0; // smallLight is the concentration, per steradian, from which a light is worth a search for chains.
const uint path_straightSearch = 0u;
const float path_straightSeeds = 0.5; // straightSeeds is the share of the seeds for reflections that are the straight line, if that meets glass.
const uint path_stratifiedDepth = 3u; // stratifiedDepth is the depth from which paths have parted so far that strata no longer lower their noise.
const float path_touchingOffsets = 4.0; // touchingOffsets is how many ray offsets apart two boundaries may be and still count as one.
// turnsInRound is the most turns of the path loop for which a lane whose path has ended waits for the others. Ending a path and
// starting the next stalls all the lanes that go on, so it is done for several at a time.
const uint path_turnsInRound = 3u;
const uint path_unborn = 4u; // in a [Slot]: it has yet to start
const uint res_None = 0xffffffffu; // None is the empty tag of any type. The zero Tag is not empty: it names the first resource.
const uint res_indexBits = 20u;
const uint res_indexMask = 0xfffffu;
const uint res_vectorShift = 24u;
const uint sample_entriesPerQuadruple = 512u;
const uint sample_golden = 0x9e3779b9u; // 2³² over the golden ratio
const uint sample_quadruples = 6u;
const uint spectra_BlackbodyVariant = 2u;
const uint spectra_ConstantVariant = 0u;
const uint spectra_DenseVariant = 3u;
const uint spectra_RGBVariant = 1u;
const float spectra_Shortest = 380.0;
const uint spectra_SigmoidLayers = 12u;
const uint spectra_SigmoidSide = 32u;
const uint texture_Mirror = 2u;
const uint texture_Repeat = 0u;
// A blended surface dims a shadow ray by its alpha, which adds no noise. Once the ray is this dim, further ones stop it
// at random instead, so that it need not pass through every layer of hair or smoke.
const float trace_dim = 0.05;
const uint volume_Depth = 4u; // Depth is how many volumes can nest. Entering one more forgets the outermost.
const uint volume_maxCrossings = 256u; // maxCrossings bounds the invisible boundaries along one ray.
const uint volume_tintSteps = 1023u;
const float volume_tintSteps_float = 1023.0;
const uint walk_Filtered = 0x80000000u; // every hit is a candidate
const uint walk_SingleSided = 0x40000000u; // a hit on the back is one, if the query asks
const float walk_Steps = 255.0; // Steps is the greatest coordinate on a node's grid.
const uint walk_Width = 8u; // Width is the number of children in a node.
const uint walk_countBits = 2u;
const uint walk_everySlot = 255u;
const uint walk_geometryMask = 0x1fffffffu;
const uint walk_leafBit = 0x80000000u;
// minSlope is the least that a direction's component counts as in box tests, as a fraction of the
// greatest. It keeps reciprocals finite, and bends the ray by one rounding.
const float walk_minSlope = 5.9604645e-08;
const uint walk_neverSet = 0x20000000u; // see [barrier]
// slack bounds how far the box test and the triangle test can disagree about where a ray is, as a
// fraction of the distance from its origin. It is 64 roundings. They need about 30, given that
// Vulkan lets a division be off by 5.
const float walk_slack = 3.8146973e-06;
const uint walk_trailLength = 3u; // trailLength is how many ancestors fit in a cursor's trail.
// transformSlack is the ray's share of the error in taking it to object space, as a fraction of
// |origin|. The instance's share is in its box.
const float walk_transformSlack = 1.9073486e-06;

layout(buffer_reference) buffer res_Table_ptr;
layout(buffer_reference) buffer uint_ptr;
layout(buffer_reference) buffer geometry_Instance_ptr;
layout(buffer_reference) buffer light_Node_ptr;
layout(buffer_reference) buffer light_Emitter_ptr;
layout(buffer_reference) buffer light_Distant_ptr;
layout(buffer_reference) buffer manifold_Box_ptr;
layout(buffer_reference) buffer spectra_Quartet_ptr;
layout(buffer_reference) buffer vec3_ptr;
layout(buffer_reference) buffer spectra_Tables_ptr;
layout(buffer_reference) buffer vec2_ptr;
layout(buffer_reference) buffer bsdf_Tables_ptr;
layout(buffer_reference) buffer sample_SobolEntry_ptr;
layout(buffer_reference) buffer deform_Target_ptr;
layout(buffer_reference) buffer vec_Affine_ptr;
layout(buffer_reference) buffer deform_Influence_ptr;
layout(buffer_reference) buffer deform_Deformation_ptr;
layout(buffer_reference) buffer path_Scene_ptr;
layout(buffer_reference) buffer material_Binding_ptr;
layout(buffer_reference) buffer grid_Node_ptr;
layout(buffer_reference) buffer float_ptr;
layout(buffer_reference) buffer grid_Grid_ptr;
layout(buffer_reference) buffer material_Material_ptr;
layout(buffer_reference) buffer guide_Node_ptr;
layout(buffer_reference) buffer guide_Cell_ptr;
layout(buffer_reference) buffer guide_Block_ptr;
layout(buffer_reference) buffer geometry_UVSet_ptr;
layout(buffer_reference) buffer geometry_Color_ptr;
layout(buffer_reference) buffer vec3_x2_ptr;
layout(buffer_reference) buffer path_Job_ptr;
layout(buffer_reference) buffer film_Pixel_ptr;
layout(buffer_reference) buffer film_Guide_ptr;
layout(buffer_reference) buffer film_Trail_ptr;
layout(buffer_reference) buffer guide_Field_ptr;
layout(buffer_reference) buffer camera_Camera_ptr;
layout(buffer_reference) buffer film_Filter_ptr;
layout(buffer_reference) buffer vec_Frame_ptr;
layout(buffer_reference) buffer geometry_World_ptr;
layout(buffer_reference) buffer geometry_Primitive_ptr;
layout(buffer_reference) buffer geometry_Mesh_ptr;
layout(buffer_reference) buffer geometry_Indices_ptr;
layout(buffer_reference) buffer geometry_Round_ptr;
layout(buffer_reference) buffer geometry_Rounding_ptr;
layout(buffer_reference) buffer material_Map_ptr;
layout(buffer_reference) buffer texture_Texture_ptr;
layout(buffer_reference) buffer medium_Medium_ptr;
layout(buffer_reference) buffer path_Ground_ptr;
layout(buffer_reference) buffer spectra_Constant_ptr;
layout(buffer_reference) buffer spectra_RGB_ptr;
layout(buffer_reference) buffer spectra_Blackbody_ptr;
layout(buffer_reference) buffer spectra_Dense_ptr;
layout(buffer_reference) buffer spectra_Piecewise_ptr;
layout(buffer_reference) buffer grid_Majorants_ptr;
layout(buffer_reference) buffer light_Set_ptr;
layout(buffer_reference) buffer vec4_ptr;
layout(buffer_reference) buffer light_Environment_ptr;
layout(buffer_reference) buffer light_Disc_ptr;
layout(buffer_reference) buffer light_Punctual_ptr;
layout(buffer_reference) buffer light_Profile_ptr;
layout(buffer_reference) buffer light_Tree_ptr;
layout(buffer_reference) buffer material_Interior_ptr;
layout(buffer_reference) buffer light_Area_ptr;
layout(buffer_reference) buffer light_Sun_ptr;
layout(buffer_reference) buffer manifold_Refractors_ptr;
layout(buffer_reference) buffer guide_LightWarp_ptr;
layout(buffer_reference) buffer guide_Steps_ptr;
layout(buffer_reference) buffer light_Shape_ptr;
layout(buffer_reference) buffer light_Glow_ptr;
layout(buffer_reference) buffer guide_Histogram_ptr;
layout(buffer_reference) buffer guide_CDF_ptr;
layout(buffer_reference) buffer film_Step_ptr;
layout(buffer_reference) buffer volume_Stack_ptr;
layout(buffer_reference) buffer film_Late_ptr;
layout(buffer_reference) buffer cloth_Fabric_ptr;
layout(buffer_reference) buffer cloth_Tether_ptr;
layout(buffer_reference) buffer cloth_Patch_ptr;
layout(buffer_reference) buffer cloth_Edge_ptr;
layout(buffer_reference) buffer cloth_Hinge_ptr;
layout(buffer_reference) buffer cloth_Face_ptr;
layout(buffer_reference) buffer cloth_Particle_ptr;
layout(buffer_reference) buffer cloth_Pin_ptr;
layout(buffer_reference) buffer cloth_Node_ptr;
layout(buffer_reference) buffer cloth_Obstacle_ptr;
layout(buffer_reference) buffer cloth_Contact_ptr;
layout(buffer_reference) buffer cloth_Tick_ptr;
layout(buffer_reference) buffer cloth_Obstacles_ptr;
layout(buffer_reference) buffer path_Slot_ptr;
layout(buffer_reference) buffer walk_Node_ptr;
layout(buffer_reference) buffer walk_Triangle_ptr;
layout(buffer_reference) buffer walk_Element_ptr;
layout(buffer_reference) buffer walk_Placement_ptr;
layout(buffer_reference) buffer walk_Scene_ptr;

// Frame is a right-handed orthonormal basis. Shading happens in frames whose Z is the normal.
struct vec_Frame {
    vec3 X;
    vec3 Y;
    vec3 Z;
};

// Camera looks down the -Z of its frame, with +Y up.
struct camera_Camera {
    vec3 Position;
    vec_Frame Frame;
    uint Projection;
    vec2 Half; // half the image's width and height: at distance 1, or in world units
    float Near; // the distances of the clipping planes
    float Far; // the distances of the clipping planes
    float LensRadius; // of a thin lens; 0 for a pinhole
    float Focus; // the distance of the plane that it shows sharp
};

// Filter is a separable reconstruction filter, applied by drawing each sample's offset in proportion
// to it (Ernst et al., "Filter Importance Sampling", 2006). Every sample has weight 1 in one pixel.
struct film_Filter {
    float[513] offsets; // the inverse of the cumulative distribution, in pixels
};

// Tiles divides an image into the units of work. Consecutive tiles are scattered over the image, so any
// run of them costs about as much as the next, which makes dispatch times and the time left predictable.
struct film_Tiles {
    uint Count;
    uint across;
    uint stride; // has no factor in common with Count
};

// Entry is a volume.
struct volume_Entry {
    uint Material;
    uint Instance; // its index in the world
    uint Tint; // of its albedo, from a texture where the path came in
};

// Stack is the volumes around a point. The zero Stack is empty space.
//
// A path holds several, so they are small. Their entries are indexed by constants only, because a variable
// index makes a GPU's compiler keep an array in memory and copy it at every call.
struct volume_Stack {
    volume_Entry[4] entries; // the innermost comes first
    uint count;
    float excessIOR; // These follow from the entries, and are asked for far more often than those change.
    material_Material_ptr solid;
};

// Adaptive is the settings of adaptive sampling.
struct film_Adaptive {
    float Threshold; // Threshold is the standard error at which a pixel may stop, relative to its brightness. 0 turns it off.
    float Floor; // Floor is the brightness that darker pixels count as, so that they stop too.
};

// Affine is a 3×4 transform, stored by rows with the translation in W, as Vulkan takes it.
struct vec_Affine {
    vec4 X;
    vec4 Y;
    vec4 Z;
};

struct res_Buf_guide_Node {
    guide_Node_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_guide_Cell {
    guide_Cell_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_guide_Block {
    guide_Block_ptr first;
    uint count;
    uint _pad12;
};

// Field is all that has been learned. The zero Field is empty.
struct guide_Field {
    res_Buf_guide_Node Nodes; // a k-d tree over positions and normals; the root is 0
    res_Buf_guide_Cell Cells; // its leaves
    res_Buf_guide_Block Blocks;
    uint Depth; // of the tree's deepest leaf
    uint BlockSide; // of the image's squares that Blocks describes
    uint BlocksAcross; // of the image's squares that Blocks describes
    uint _pad60;
};

struct res_Buf_material_Binding {
    material_Binding_ptr first;
    uint count;
    uint _pad12;
};

// Factors are the numbers that shape a BSDF, as glTF defines them. Textures multiply them.
struct material_Factors {
    vec3 Base;
    float Metallic;
    float Roughness;
    vec3 Normal; // in tangent space; before its texture, (scale, scale, 1)
    float Specular;
    vec3 SpecularColor;
    float Anisotropy;
    vec2 AnisotropyDirection; // in tangent space
    float Iridescence;
    float FilmIOR;
    float FilmThinnest; // in nanometres; a texture scales the extra
    float FilmExtra; // in nanometres; a texture scales the extra
    float Transmission;
    float Translucency; // diffuse transmission
    vec3 TranslucentColor;
    float Coat;
    float CoatRoughness;
    vec3 CoatNormal;
    vec3 Sheen;
    float SheenRoughness;
};

struct res_Buf_float {
    float_ptr first;
    uint count;
    uint _pad12;
};

// Medium is the matter in a volume. Its coefficients are per world unit, and any tag may be empty.
struct medium_Medium {
    uint Absorption; // METATRON_materials_medium gives the coefficients themselves.
    uint Scattering; // METATRON_materials_medium gives the coefficients themselves.
    // KHR_materials_volume gives the Color that is left after a Distance, and KHR_materials_volume_scatter
    // the Albedo that all the scattering within adds up to.
    uint Color;
    float Distance;
    vec3 Albedo;
    float Anisotropy; // Henyey and Greenstein's g
    // Density, if not nil, scales the coefficients. With a Temperature too, what absorbs glows as a
    // blackbody of Kelvin times that grid's value, scaled by Glow.
    grid_Grid_ptr Density;
    // Density, if not nil, scales the coefficients. With a Temperature too, what absorbs glows as a
    // blackbody of Kelvin times that grid's value, scaled by Glow.
    grid_Grid_ptr Temperature;
    float Kelvin;
    float Glow;
    res_Buf_float GlowCells; // GlowCells is the cumulative distribution of light samples over the cells of the density's majorants.
};

// Map is a texture with the coordinates at which it is read.
struct material_Map {
    uint Texture;
    uint UVSet;
    vec3 U; // the rows of KHR_texture_transform's matrix
    vec3 V; // the rows of KHR_texture_transform's matrix
};

// Interior is the substance behind a surface.
struct material_Interior {
    float IOR; // at 587.6 nm; 0 stands for infinity, as in KHR_materials_ior
    float Dispersion; // 20 over the Abbe number
    vec3 B; // Sellmeier's coefficients, with C in µm², which replace it unless B is zero
    vec3 C; // Sellmeier's coefficients, with C in µm², which replace it unless B is zero
    medium_Medium Medium;
    material_Map TintMap; // of the medium's albedo
};

// Material is a glTF material.
struct material_Material {
    uint64_t Features;
    uint Base; // Factors.Base as a spectrum; empty if a texture varies it
    uint _pad12;
    res_Buf_material_Binding Bindings; // the textures that shape the BSDF
    material_Factors Factors;
    uint _pad164;
    material_Interior Interior;
    uint Reflectance; // measured; if not empty, it multiplies the base
    uint N; // with feature.Conductor
    uint K; // with feature.Conductor
    uint Lamp; // measured, at luminance 1; if not empty, it replaces the emission's hue
    float Alpha;
    float Cutoff; // of MASK; negative for BLEND
    material_Map AlphaMap;
    uint Emission; // EmissionRGB as a spectrum; empty if a texture or vertex colours may vary it
    vec3 EmissionRGB; // in cd/m²
    res_Buf_material_Binding EmissionBindings; // the textures that shape the emission
    vec3 AddedRGB; // with feature.UnlitEmission, EmissionRGB is the base colour, and this is added to it
    uint DoubleSided; // 1 if the back emits too
    uint Traits;
    uint _pad412;
};

struct res_Buf_uint {
    uint_ptr first;
    uint count;
    uint _pad12;
};

// Indices are the corners of triangles, in 16 bits each if they fit. Both forms are Vulkan's.
struct geometry_Indices {
    res_Buf_uint Words;
    uint Count; // of triangles
    uint Narrow; // 1 for 16 bits
};

struct res_Buf_vec3 {
    vec3_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_vec2 {
    vec2_ptr first;
    uint count;
    uint _pad12;
};

// UVSet is texture coordinates: 16 bits each across their own range, or else floats. It may be empty.
struct geometry_UVSet {
    res_Buf_uint Packed;
    res_Buf_vec2 Exact;
    vec2 Origin;
    vec2 Step;
};

struct res_Buf_geometry_UVSet {
    geometry_UVSet_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_geometry_Color {
    geometry_Color_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_vec3_x2 {
    vec3_x2_ptr first;
    uint count;
    uint _pad12;
};

// Primitive is a list of triangles with one material. Their front is the counter-clockwise side in
// object space, so a mirrored instance needs no special case. Attributes that it lacks are empty.
struct geometry_Primitive {
    geometry_Indices Triangles;
    res_Buf_vec3 Positions;
    res_Buf_uint Normals;
    res_Buf_uint Tangents;
    geometry_UVSet[2] UVs;
    res_Buf_geometry_UVSet MoreUVs; // the sets after those
    res_Buf_geometry_Color Colors;
    res_Buf_vec3_x2 Boxes; // With a Shape, each "triangle" is an element of that shape, within its box. A mesh is all shapes or none.
    uint Shape;
    uint Material;
    uint Traits;
    uint FirstEmitter; // how many emitting triangles come before it in its mesh
};

// Rounding bounds how far float32 can displace a point of an instance on its way to world space and
// back, as a ray's origin, to object space: by Gain·|p| + Slack along each object axis.
//
// The terms are those of van Antwerpen, "Solving Self-Intersection Artifacts in DirectX Raytracing"
// (2023). What depends only on the transform is worked out once per instance, at the price of
// bounding each coordinate of p by its length.
struct geometry_Rounding {
    vec3 Gain;
    vec3 Slack;
};

// Instance places a mesh in the world.
struct geometry_Instance {
    vec_Affine ToWorld;
    vec_Affine ToObject;
    geometry_Rounding Rounding;
    uint Mesh;
    uint FirstEmitter; // the number of the instance's first emitting triangle, or res.None
    uint Node; // the index of the glTF node that it comes from
};

// Ground is that plane.
struct path_Ground {
    float Height;
    // Distant is the radiance that the environment and directional lights give it without the scene, in
    // linear Rec. 709.
    vec3 Distant;
    material_Material Material; // These let a point on it be shaded as any other.
    geometry_Primitive Primitive;
    geometry_Instance Instance;
    uint _pad796;
};

// Job is one image of a scene: its camera, its size and the settings that the kernel reads.
struct path_Job {
    path_Scene_ptr Scene;
    uint64_t Features; // the scene's, and the job's own
    camera_Camera Camera;
    film_Filter Filter;
    film_Tiles Tiles;
    uint Width;
    uint Height;
    uint Seed;
    uint MaxDepth; // in scattering events
    uint Strategy;
    volume_Stack Inside; // the volumes around the camera
    film_Adaptive Adaptive;
    // IsPose is 1 for one of the poses of a blurred image. Few pixels may then take samples, and their depth and ID are
    // not the pose's to set.
    uint IsPose;
    vec_Affine ToOutput; // from Rec. 709 to the film's colour space and white
    float Clamp; // the greatest R, G or B that one sample may have
    float IndirectClamp; // with that feature, the most radiance that one indirect contribution may have
    vec4 Background; // the colour and alpha of camera rays that leave the scene,
    uint HasBackground; // if this is 1; otherwise they see the environment
    guide_Field Guide; // with feature.Learning, once the pilot is done
    path_Ground Ground; // with that feature
};

struct res_Buf_geometry_Instance {
    geometry_Instance_ptr first;
    uint count;
    uint _pad12;
};

// World is everything that rays can hit, with the table that resolves its tags.
struct geometry_World {
    res_Table_ptr Table;
    uint64_t Features; // the scene's
    res_Buf_uint Meshes; // each mesh that an instance uses, once
    res_Buf_geometry_Instance Instances;
};

struct res_Buf_light_Node {
    light_Node_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_light_Emitter {
    light_Emitter_ptr first;
    uint count;
    uint _pad12;
};

// Tree is a bounding hierarchy over punctual lights and emitting triangles, after Conty Estevez and
// Kulla, "Importance Sampling of Many Lights with Adaptive Tree Splitting" (2018).
struct light_Tree {
    res_Buf_light_Node Nodes; // the root is 0, and siblings are 2k - 1 and 2k
    res_Buf_light_Emitter Emitters;
    res_Buf_uint Leaves; // the node of each emitting triangle by its number, or res.None
};

struct res_Buf_light_Distant {
    light_Distant_ptr first;
    uint count;
    uint _pad12;
};

// Set is all the lights of a scene.
struct light_Set {
    light_Tree Tree;
    res_Buf_light_Distant Distant; // the environment comes first, if it is sampled
    res_Buf_uint Punctuals; // the point and spot lights, which are in the tree too
    uint Environment;
    uint Disc; // the sky's sun,
    uint DiscSource; // and its place in Distant
    uint _pad92;
};

struct res_Buf_manifold_Box {
    manifold_Box_ptr first;
    uint count;
    uint _pad12;
};

// Refractors says where a scene's clear glass is. It has a box around each primitive of each instance, and
// a light tree over the boxes, in which a cross-section takes the place of intensity. A node's importance
// is then about its projected solid angle.
struct manifold_Refractors {
    light_Tree Tree; // an emitter's Triangle is the index of its box
    res_Buf_manifold_Box Boxes;
};

struct res_Buf_sample_SobolEntry {
    sample_SobolEntry_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_deform_Deformation {
    deform_Deformation_ptr first;
    uint count;
    uint _pad12;
};

// Scene is the root of a resource pool: everything that the kernel reads, except the settings of one render.
struct path_Scene {
    geometry_World World;
    light_Set Lights;
    manifold_Refractors Refractors; // with feature.Caustics
    spectra_Tables_ptr Colors;
    bsdf_Tables_ptr Albedos;
    res_Buf_sample_SobolEntry Sobol;
    uint64_t Features;
    res_Buf_deform_Deformation Deformations; // Deformations fill the vertices of the meshes that move. They must run before those are read.
};

// Table holds the address of each of a scene's vectors.
struct res_Table {
    uint64_t[256] vectors;
};

// Node bounds where a group of emitters is, which way it shines and how strongly.
struct light_Node {
    vec3 Center;
    float Radius;
    vec3 Axis;
    float CosSpread; // every emitter's own axis is within this angle of Axis,
    float SinSpread; // every emitter's own axis is within this angle of Axis,
    float CosEdge; // and each emits only within this angle of its own axis (the paper's θo and θe)
    float Intensity; // the sum of their greatest intensities, in candela
    uint Child; // Child is the first of two
    uint Parent; // Child is the first of two
};

// Emitter is one thing that can be chosen. Triangles come in millions, so they share the tag of their
// primitive and are told apart by the other fields.
struct light_Emitter {
    uint Light;
    uint Instance;
    uint Triangle;
};

// Distant is a light at infinity, with an estimate of the irradiance that it gives a surface with
// normal n: Ambient + max(0, Toward·n).
struct light_Distant {
    uint Light;
    float Ambient;
    vec3 Toward;
};

// Box is the cube from 0 to 1, placed in the world.
struct manifold_Box {
    vec_Affine ToWorld;
    vec_Affine ToCube;
};

struct res_Buf_spectra_Quartet {
    spectra_Quartet_ptr first;
    uint count;
    uint _pad12;
};

// Tables is the colour data that package spectrum generates.
struct spectra_Tables {
    res_Buf_spectra_Quartet Quartets;
    res_Buf_vec3 Sigmoids; // coefficients for [FromRGB], at [SigmoidIndex]
};

// Quartet is four narrow intervals of wavelength, one from each of four bands, that a path samples together.
//
// The quartets cover the visible range exactly once and are equally likely. The widths of their intervals,
// and so the densities, are chosen so that D65 gives exactly white in any one quartet: grey surfaces under white light have
// no colour noise, and smooth spectra have little. See docs/colour.md.
struct spectra_Quartet {
    vec4 Start;
    vec4 Width;
    vec4 D65; // the illuminant in each interval, at luminance 1
    vec4 R; // the Rec. 709 response, over the probability density
    vec4 G; // the Rec. 709 response, over the probability density
    vec4 B; // the Rec. 709 response, over the probability density
};

// Tables holds the albedos that package albedo generates. Each mean is over the hemisphere.
struct bsdf_Tables {
    res_Buf_vec2 GGX; // These hold [Albedo] values.
    res_Buf_vec2 GGXMean; // These hold [Albedo] values.
    res_Buf_vec2 Anisotropic; // by roughness, the tangent's extra roughness and azimuth
    res_Buf_vec2 AnisotropicMean; // by roughness, the tangent's extra roughness and azimuth
    // Glass holds the share of light that goes on to another facet: in X with Fresnel's reflection, and
    // in Y with only total reflection. It is by side, from the thinner first, contrast and roughness.
    res_Buf_vec2 Glass;
    // Glass holds the share of light that goes on to another facet: in X with Fresnel's reflection, and
    // in Y with only total reflection. It is by side, from the thinner first, contrast and roughness.
    res_Buf_vec2 GlassMean;
    res_Buf_vec2 Sheen; // the albedo in X, by roughness
};

// SobolEntry is the part of a Sobol point that one byte of its index contributes: four reversed
// 16-bit fractions, two to a word.
struct sample_SobolEntry {
    uint XY;
    uint ZW;
};

// Vertices are the attributes that deformation changes. Normals and tangents may be empty.
struct deform_Vertices {
    res_Buf_vec3 Positions;
    res_Buf_uint Normals;
    res_Buf_uint Tangents;
};

struct res_Buf_deform_Target {
    deform_Target_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_vec_Affine {
    vec_Affine_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_deform_Influence {
    deform_Influence_ptr first;
    uint count;
    uint _pad12;
};

// Deformation is the deformation of one primitive.
struct deform_Deformation {
    deform_Vertices Rest;
    deform_Vertices Posed;
    res_Buf_deform_Target Targets;
    res_Buf_vec_Affine Joints; // empty if there is no skin
    res_Buf_deform_Influence Influences; // PerVertex for each vertex, whose weights add up to 1
    uint PerVertex;
    uint _pad148;
};

// Target is a morph target's displacements, any of which may be empty, with its weight.
struct deform_Target {
    res_Buf_vec3 Positions;
    res_Buf_vec3 Normals;
    res_Buf_vec3 Tangents;
    float Weight;
    uint _pad52;
};

// Influence ties a vertex to a joint.
struct deform_Influence {
    uint Joint;
    float Weight;
};

// Binding puts a texture in a slot.
struct material_Binding {
    uint Slot;
    material_Map Map;
};

struct res_Buf_grid_Node {
    grid_Node_ptr first;
    uint count;
    uint _pad12;
};

// Majorants is a coarse grid of the field's greatest values, outside which the field is zero.
struct grid_Majorants {
    vec_Affine ToCell; // from object space
    vec3 Size; // in cells
    uint _pad60;
    res_Buf_float Values;
};

// Grid is a scalar field with a value at each point of an integer lattice, and zero beyond its blocks.
struct grid_Grid {
    vec_Affine ToIndex; // from object space
    uint[3] Size; // in blocks
    uint _pad60;
    res_Buf_grid_Node Blocks;
    res_Buf_grid_Node Bricks;
    res_Buf_float Voxels;
    grid_Majorants Majorants;
};

// Node is a block or a brick.
struct grid_Node {
    uint First; // where its parts start in the next level, or res.None if it is a constant
    float Value; // that constant
};

// Node parts the space of positions and normals along one axis. Points below its threshold go to its second child.
//
// A leaf is its own first child, with a threshold of 0. Every search can then take the same number of steps, so a CPU
// predicts its end and overlaps it with the next one.
struct guide_Node {
    uint Axis; // an index into [Key]
    uint Threshold;
    uint Child; // the first of two
    uint Cell; // of a leaf
};

// CDF is a cumulative distribution over [Side] bins, in one cache line. It holds where each bin starts, out of
// [Total], in 16 bits.
struct guide_CDF {
    uint[16] Starts;
};

// Histogram is a distribution of directions. They are projected onto an octahedron, which is unfolded into a
// square. Its pole is the mean normal of its cell, so that the directions that matter have no seam between them.
struct guide_Histogram {
    guide_CDF[32] Columns; // of the bins within each row
    guide_CDF Rows;
    vec_Frame Frame;
};

// Steps is a piecewise constant density over [0, 1].
struct guide_Steps {
    float[9] CDF;
};

// LightWarp bends the random numbers of a light sample towards those that have found light in a cell, and away
// from lights that are hidden there or below its horizon. It works in primary sample space (Guo et al. 2018), so
// it serves every kind of light.
//
// Multiple importance sampling keeps the density of the plain light sample. Its weights still add up to 1, and a scattered
// ray then needs no inverse of the light sampler.
struct guide_LightWarp {
    uint WarpsChoice; // 0 where that does not pay
    uint WarpsPoint; // 0 where that does not pay
    guide_Steps Choice; // of the number that chooses the emitter
    guide_Steps Rows; // of the second of the two that place a point on it,
    guide_Steps[8] Columns; // and of the first
};

// Cell describes the light on a patch of surface. It fills whole cache lines.
struct guide_Cell {
    guide_Histogram Directions;
    float Probability; // Probability is that of scattering by Directions, and not by the BSDF. It is 0 where that does not pay.
    // Scattered and Direct are the root mean square of what a scattered ray and a light sample bring, for a
    // throughput of 1.
    float Scattered;
    // Scattered and Direct are the root mean square of what a scattered ray and a light sample bring, for a
    // throughput of 1.
    float Direct;
    guide_LightWarp Light;
    uint _pad2528;
    uint _pad2532;
    uint _pad2536;
    uint _pad2540;
    uint _pad2544;
    uint _pad2548;
    uint _pad2552;
    uint _pad2556;
};

// Block describes a square of the image.
struct guide_Block {
    uint Splits; // how often each sample of its pixels splits in two
    float Noise; // the standard deviation of one path
};

// Color is linear RGBA in 16 bits each, which holds glTF's integer colours exactly.
struct geometry_Color {
    uint RG;
    uint BA;
};

struct res_Buf_film_Pixel {
    film_Pixel_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_film_Guide {
    film_Guide_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_film_Trail {
    film_Trail_ptr first;
    uint count;
    uint _pad12;
};

// Film is the state of an image, by rows from the top left.
struct film_Film {
    res_Buf_film_Pixel Pixels;
    res_Buf_film_Guide Guides; // empty unless they were asked for
    res_Buf_film_Trail Trails; // of a pilot render: one for each sample of each pixel
};

// Pixel is the state of one pixel. Only one goroutine or invocation touches it at a time, and it
// takes its samples in order, so its bytes do not depend on how the work was divided.
struct film_Pixel {
    vec4 Mean; // linear Rec. 709 and alpha, premultiplied
    vec4 Spread; // Welford's M2: the sum of the samples' squared deviations from the mean
    uint Samples;
    uint Rays;
    uint Dropped; // samples that were not finite, and were counted as black
    uint Stopped; // 1 once adaptive sampling has finished with it
};

// Late is the mean of a pixel's latest samples: those since their number was last a power of two. They are
// stratified among themselves, and so are the earlier ones. How far the two groups disagree therefore shows the
// pixel's error far better than the variance of its samples does, or the difference of the even and the odd ones.
struct film_Late {
    uint Samples;
    vec4 Color; // with alpha
    vec3 Albedo;
    vec3 Normal;
    vec3 Transmittance;
};

// Guide is what a pixel holds besides its colour, for denoisers and compositors. All but the depth and the
// ID are means over the pixel's samples.
struct film_Guide {
    // Albedo and Normal are those of the first rough surface, which may be seen in a mirror or through
    // clear glass. They are zero on the background.
    vec3 Albedo;
    float Depth; // of the first surface at the pixel's centre, along the camera's axis
    vec3 Normal;
    uint ID; // of that surface: its glTF node's index plus 1
    // Transmittance is the share of the background that shows, in each of Rec. 709's channels. It is
    // 1 - alpha on a transparent background, but keeps the colour of glass and of shadows.
    vec3 Transmittance;
    film_Late Late;
};

// Step is a vertex of a trail.
struct film_Step {
    vec3 P;
    vec3 N;
    vec3 Wi;
    vec3 ULight; // the random numbers of the light sample
    float Distance; // along Wi, to the next vertex or [f32.Far]
    float PDF; // of Wi; 0 if no ray of a rough lobe went on
    float Share; // of the BSDF that may be guided
    float Arriving; // the path's throughput, before and after scattering
    float Leaving; // the path's throughput, before and after scattering
    float Before; // the path's radiance, before and after the light sample
    float After; // the path's radiance, before and after the light sample
};

// Trail is what a path of a pilot render leaves behind, for the host to learn from. Spectra are kept as their means.
struct film_Trail {
    film_Step[4] Steps;
    uint Count; // of its steps
    uint Open; // 1 while the last one awaits its Distance
    float Radiance; // of the whole path
    uint _pad316;
};

// Sampler gives the random numbers of one sample of one pixel. They are a pure function of the seed, the
// pixel, the sample's number and a [Dimension], which makes an image independent of threads and dispatches.
//
// It follows Burley, "Practical Hash-based Owen Scrambling" (2020): each Dimension takes a point of the
// same four-dimensional Sobol sequence, in its own shuffled order and with its own Owen scramble.
// The sequence has 2¹⁶ points; further samples start an independent one.
//
// Owen scrambling is done by a hash in which each bit affects only those above it, so it needs fractions
// with their bits reversed. Indices and coordinates stay in that form until the last step.
struct sample_Sampler {
    res_Buf_sample_SobolEntry matrices;
    uint index; // the sample's number, reversed
    uint seed;
};

// Wavelengths are those of one path.
struct spectra_Wavelengths {
    vec4 Lambda;
    spectra_Quartet_ptr Quartet;
    spectra_Tables_ptr Tables;
};

// Ray is the half-line Origin + t·Direction for t > 0.
struct geometry_Ray {
    vec3 Origin;
    vec3 Direction;
};

// Receiver is the point that is being lit.
struct light_Receiver {
    vec3 P; // N is the interpolated normal on the side that is seen
    vec3 N; // N is the interpolated normal on the side that is seen
    bool TwoSided; // whether light from behind counts too
    bool InMedium; // it is in a medium, and has no normal
    float LeastCosine; // LeastCosine is added to the cosines by which lights are chosen. Unless it is 0, any light may be.
};

// differential is the derivative of a ray by an angle.
struct manifold_differential {
    vec3 origin;
    vec3 direction;
};

// Beam is how a ray changes as its first direction turns about two perpendicular axes.
struct manifold_Beam {
    manifold_differential a;
    manifold_differential b;
};

// chain is the one that the path's last events would be, if its ray ended at a light.
struct path_chain {
    vec3 receiver;
    float pdf; // with which the receiver scattered; 0 if it has not searched for chains that way
    uint links;
    uint reflections;
    bool rough; // whether any link is rough
    manifold_Beam beam; // of the path's ray, while none is
    float share; // of the throughput that went through single facets; see [bsdf.BSDF.FacetShare]
};

// appearance is the albedo and the normal that guide a denoiser. As Open Image Denoise advises, they are
// those of the first rough surface on the path, tinted by the mirrors and the clear glass before it.
struct path_appearance {
    vec3 albedo;
    vec3 normal;
    bool pending; // whether that surface is yet to be found
};

// shadowCatch is what a path remembers of the point where the camera has seen the ground. From there on, the
// path's radiance is that of the ground with the scene.
struct path_shadowCatch {
    bool caught;
    vec4 foreground; // the path's radiance up to the ground,
    vec4 throughput; // and its throughput
    vec3 background; // the colour behind the ground
    vec4 unoccluded; // the path's estimate of the ground's radiance without the scene
    vec3 exactUnoccluded; // its true value
};

// path is the state that crosses a bounce. Everything else is local to [path.extend], which keeps it
// out of a GPU's registers between bounces.
//
// It accumulates basic radiance L/n², which is invariant under refraction.
struct path_path {
    sample_Sampler sampler_;
    spectra_Wavelengths wavelengths;
    vec4 radiance;
    vec4 throughput;
    geometry_Ray ray;
    float tMax;
    uint depth; // scattering events so far
    uint crossings; // boundaries passed that were no interface, and so no event
    uint rays; // for the statistics; shadow rays count too
    // For multiple importance sampling: the last vertex that could have found the end of the ray by
    // sampling a light, and the density with which it scattered the ray. That is 0 if there is none.
    light_Receiver previous;
    float previousPDF;
    bool previousLearned; // see [learnedWeight]
    uint _pad172;
    volume_Stack inside; // the volumes around the ray's origin
    float uHero; // picks the hero wavelength, which steers the path in media and prisms
    vec4 pdfRatios; // see [medium.Beam]
    bool monochromatic; // whether dispersion has left only the hero wavelength
    bool onlyClearGlass; // whether every event so far was at clear glass, on the way through it
    uint roughDepth; // the events since the first one at a rough surface, that one included
    path_chain chain; // with feature.Caustics
    float pixelNoise; // with a guide; see [guide.Block]
    uint _pad356;
    film_Trail_ptr trail; // in a pilot render
    path_appearance appearance; // with feature.Guides
    path_shadowCatch catch; // with feature.Ground
};

// Hit is where a ray meets a triangle.
struct geometry_Hit {
    float T; // U and V weigh the second and third corners
    float U; // U and V weigh the second and third corners
    float V; // U and V weigh the second and third corners
    uint Instance; // Geometry is the primitive's place in its mesh
    uint Geometry; // Geometry is the primitive's place in its mesh
    uint Triangle; // Geometry is the primitive's place in its mesh
    bool Back;
};

// Keyed gives a random number for each of any number of keys. Decisions that devices take in different
// orders, such as the alpha tests along a ray, use it.
struct sample_Keyed {
    uint index;
    uint seed;
    uint pathSeed;
};

// Surface is a point on a triangle. It is filled in steps, so that an alpha test pays only for the
// first: [Surface.Locate], then [Surface.Place], then [Surface.Interpolate].
struct geometry_Surface {
    geometry_Instance_ptr Instance;
    geometry_Primitive_ptr Primitive;
    uint InstanceIndex;
    uint Triangle;
    uint A; // the triangle's vertices
    uint B; // the triangle's vertices
    uint C; // the triangle's vertices
    float U;
    float V;
    vec3 P; // in world space
    vec3 N; // the unit normal of the triangle's front, in world space
    float Offset; // how far along N a ray must start to be sure of missing the triangle
    vec3 Smooth; // the unit interpolated normal of the front, in world space
    bool Card; // whether that lies nearly in the triangle's plane, as on a blade of grass
    vec3 objectNormal; // as the file has it, and not normalised
    bool reversed; // whether Smooth is opposite to that
};

struct res_Buf_geometry_Primitive {
    geometry_Primitive_ptr first;
    uint count;
    uint _pad12;
};

// Mesh is the unit of instancing: one bottom-level acceleration structure.
struct geometry_Mesh {
    res_Buf_geometry_Primitive Primitives;
    uint Lineage; // Lineage is 0 unless it is deformed. Then it is the same in every pose, as its indices are, and no other mesh of the scene has it.
    uint _pad20;
};

// Round is everything within a distance of a point or a segment.
struct geometry_Round {
    float Radius;
};

// Texture is an image with its sampler and colour encoding.
struct texture_Texture {
    res_Buf_uint Texels; // RGBA with R lowest, top row first: one word for 8 bits, two for 16
    res_Buf_float Decode; // the linear value of each code in R, G or B; its length tells the depth
    uint Width;
    uint Height;
    uint WrapU;
    uint WrapV;
    uint Nearest; // 1 to take the nearest texel, 0 to blend four
    uint SRGB; // 1 if Decode is the sRGB curve, 0 if it is linear
};

// vertex is a point where a path scatters: on a surface, or in a medium. It lives for one bounce.
struct path_vertex {
    geometry_Surface surface; // in a medium, only P is used
    vec3 wo; // back along the ray that arrived
    uint _pad116;
    material_Material_ptr material; // On a surface.
    float t; // the distance along that ray
    bool back; // whether the ray met the back of the surface
    vec3 ng; // the geometric normal, on the side of wo
    uint _pad148;
    volume_Stack beyond; // on the boundary of a volume: the volumes on the far side
    bool ground; // whether the surface is the job's ground,
    bool catcher; // and whether the camera sees it there
    bool dispersive; // Shading sets these.
    bool clear; // it can be a link of a chain
    bool specular; // it is a mirror or clear glass
    vec3 albedo; // for the guides
    vec3 normal; // for the guides
    uint _pad260;
    guide_Cell_ptr cell; // With feature.Learning.
    float roughShare; // see [bsdf.BSDF.RoughShare]
    float guidedShare; // the probability of scattering by the cell
    float guidedGain; // the density of the scattered ray, over the BSDF's
    uint _pad284;
    medium_Medium_ptr medium; // In a medium; nil on a surface.
};

// Stream is a sequence of random numbers, for random walks of unknown length. Only its first number is
// stratified over a pixel's samples.
struct sample_Stream {
    float next;
    uint state;
};

// Beam is the state of a path or a shadow ray while it crosses media.
//
// Distances are drawn for one wavelength, the hero, and weighted over all four by the balance heuristic,
// so that a strongly coloured medium does not cause fireflies (Miller et al., "A Null-Scattering Path Integral
// Formulation of Light Transport", 2019).
struct medium_Beam {
    vec4 Throughput;
    vec4 PDFRatios; // the path's density for each wavelength as the hero, over the mean of the four
    vec4 Hero; // 1 at the hero wavelength and 0 at the others; all 0 for a shadow ray, which never scatters
    vec4 Emitted; // gathered so far, times the throughput there
    sample_Stream Random;
    float T; // how far along its ray it is
    float ScatterPDF; // For multiple importance sampling against light samples of a glow.
    float Behind; // how far that vertex is behind the ray's origin
    float ToObject; // the determinant of the transform to the medium's space
};

// Crossing is where a ray passes the invisible boundary of a medium, which other queries ignore. Crossings
// are all found along the same ray, without offsetting it, so that none is skipped and none hides a surface
// that lies against it.
struct trace_Crossing {
    geometry_Hit Hit;
    bool More; // whether there is any further one
};

// Coefficients are a medium's at a path's wavelengths and at density 1.
struct medium_Coefficients {
    vec4 Absorption;
    vec4 Scattering;
};

// Constant is the same at every wavelength.
struct spectra_Constant {
    float Value;
};

// Sigmoid is the smooth spectrum of an RGB colour, after Jakob and Hanika, "A Low-Dimensional
// Function Space for Efficient Spectral Upsampling" (2019): Scale·(1 + x/√(1+x²)), where x is a
// quadratic in the wavelength.
//
// The paper fits every brightness. Here a colour whose greatest component is below ½ is a scaled
// copy of the one at ½. That shrinks the table, and most look-ups read one layer of it.
struct spectra_Sigmoid {
    vec3 Coefficients; // of t², t and 1, where t is [Reduced] wavelength
    float Scale;
};

// RGB is the smooth spectrum of an RGB colour.
struct spectra_RGB {
    spectra_Sigmoid Sigmoid;
    uint Emitted; // 1 for the colour of a light, which multiplies D65; 0 for a reflectance
};

// Blackbody follows Planck's law, relative to its value at 560 nm as the CIE's illuminants are.
struct spectra_Blackbody {
    float Kelvin; // at least 200, or the red end overflows
    float Scale; // the value at 560 nm
};

// Dense interpolates two or more values that are evenly spaced from [Shortest] to [Longest].
struct spectra_Dense {
    res_Buf_float Values;
};

// Piecewise interpolates two or more (wavelength, value) points in rising order of wavelength.
// It is zero outside them.
struct spectra_Piecewise {
    res_Buf_vec2 Points;
};

// Walk follows a ray through the cells (Amanatides and Woo 1987).
struct grid_Walk {
    float T; // how far it has come
    vec3 Cell; // the cell there,
    float Majorant; // and its majorant
    float end;
    vec3 step_;
    vec3 next; // along each axis: where the ray enters the next cell, and how long it is in each
    vec3 span; // along each axis: where the ray enters the next cell, and how long it is in each
};

struct res_Buf_vec4 {
    vec4_ptr first;
    uint count;
    uint _pad12;
};

// Environment is the light from beyond the scene: one spectrum, or an equirectangular map with +Y at
// its top and u = ½ + atan2(z, x)/2π. A uniform one is not sampled, as no strategy beats the BSDF's.
//
// A sample is a texel plus an offset with the density of a tent. Its density is then the bilinear
// blend of the texels' own, so it follows the filtered radiance even across the edge of a sun.
struct light_Environment {
    res_Buf_vec4 Texels; // radiance, and in W the density over the unit square
    res_Buf_float Rows; // the cumulative distribution of the rows,
    res_Buf_float Spans; // and of the spans within each row, whose texels have one density
    res_Buf_uint Ends; // the column after each span
    res_Buf_uint FirstSpans; // of each row, and of one past the last
    res_Buf_float Bands; // of a sky: spectra in place of the texels' colours, evenly over the visible range
    uint Width;
    uint Height;
    float Turn; // how far the map is turned about +Y, anticlockwise from above, in [0, 1)
    uint Uniform; // the radiance, if there are no texels
};

// mapPoint is a point of a map, among four texels.
struct light_mapPoint {
    light_Environment_ptr of;
    uint left; // the columns
    uint right; // the columns
    uint top; // the first texels of the rows
    uint bottom; // the first texels of the rows
    float across;
    float down;
    float sinTheta;
    uint _pad36;
};

// mixture is what the probabilities of the sources have in common at one receiver.
struct light_mixture {
    float factor; // a source's probability is factor·estimate + constant
    float constant; // a source's probability is factor·estimate + constant
    float last; // the last source's estimate, which is the dear one if there is a tree
};

// Disc is the sun of a sky: far away, with a size, and darker towards its limb.
//
// Its angles are measured by chords between unit vectors, since their cosines are too near 1 for float32.
struct light_Disc {
    vec3 Toward;
    float Chord; // from its centre to its limb
    uint Irradiance; // in lux, facing it
};

// Sample is light that arrives at a receiver, unless it is occluded.
struct light_Sample {
    vec3 Wi;
    vec4 Radiance; // for a delta light, irradiance
    float PDF; // per solid angle; for a delta light, the probability of choosing it
    bool Delta; // the light is a point or a single direction, so no scattered ray can find it
    bool Distant;
    vec3 End; // unless it is distant, where a shadow ray must stop
    uint Glow; // For a point of a glowing medium: its material and its instance. It counts only if that medium fills the point.
    uint Instance;
    float density; // for [Set.Concentration]: of a distant light's direction, or a surface's brightness
    light_mapPoint unread; // between [Set.Begin] and [Sample.Finish]
};

// Punctual is a point or spot light, with the falloff that KHR_lights_punctual recommends.
struct light_Punctual {
    vec3 Position;
    uint Intensity; // in candela
    float InverseRange; // 0 if the range is infinite
    vec3 Axis; // The cone's ramp is ConeScale·cos + ConeOffset, by the angle from Axis. A point light has 0 and 1.
    float ConeScale;
    float ConeOffset;
    uint Profile; // unless it is empty, it scales the intensity by direction
};

// Profile is a measured distribution of intensity. It keeps the angles of the measurement, however they are
// spaced, so that no peak is lost to resampling.
struct light_Profile {
    vec_Frame Frame; // polar angles start at its Z, and azimuths go from its X towards its Y
    uint _pad36;
    res_Buf_float Polar; // The angles rise from 0 to 1, which stands for 180° in Polar and 360° in Azimuth. A repeated one makes a step.
    res_Buf_float Azimuth; // The angles rise from 0 to 1, which stands for 180° in Polar and 360° in Azimuth. A repeated one makes a step.
    res_Buf_float Values; // relative to the peak: for each azimuth, one for each polar angle
};

// Emission is what a material's textures and vertex colours make of its light at one point.
struct material_Emission {
    vec3 RGB; // before any coat
    float Coverage; // see [Material.Coverage]
    float coat; // the strength of the clearcoat, which dims the emission under it
};

// shapeSampler draws directions evenly from a rectangle of spherical coordinates that bounds a sphere or a
// capsule. The pole is along the capsule, which makes the rectangle tight for a line of any length.
struct light_shapeSampler {
    vec3 pole; // toward is perpendicular to the pole, and has the azimuth 0
    vec3 toward; // toward is perpendicular to the pole, and has the azimuth 0
    float halfWidth; // in azimuth; 0 if the receiver is inside
    float first; // polar angles
    float last; // polar angles
};

// triangleSampler samples a triangle as seen from a point. If it looks large it is sampled by solid angle;
// otherwise by area, which is cheaper, nearly as even there, and safe in float32.
struct light_triangleSampler {
    vec3 a; // its first corner, relative to the point, and its edges
    vec3 ab; // its first corner, relative to the point, and its edges
    vec3 ac; // its first corner, relative to the point, and its edges
    float solidAngle; // 0 if it is sampled by area
};

// arrival is the light that a vertex has found through glass. The search comes before shading, so that no
// BSDF is live during it.
struct path_arrival {
    vec3 wi;
    vec4 radiance; // over the probability of having found it
    float density; // see [Strategy.searchDensity]
    bool caustic; // whether it came from a random seed
};

// Target is a point of a light that is to be reached through glass, so from a direction that is not yet known.
struct light_Target {
    vec3 P; // for a distant light, the direction towards it
    bool Delta;
    bool Distant;
    float Concentration; // see [Set.Concentration]
    light_Emitter emitter;
    vec2 u;
    float pmf;
};

// search is what stays fixed while a chain is solved for.
struct path_search {
    light_Target target;
    light_Receiver receiver;
    vec3 lift; // of the first ray; see [geometry.Surface.Lift]
    vec3 straight; // the direction of the target
    bool crosses; // whether there may be glass on that line
    uint reflections; // a bit for each link that reflects
};

// Area is an area light: a primitive whose triangles emit.
struct light_Area {
    uint Geometry; // its place in its mesh
};

// Sun is a directional light.
struct light_Sun {
    vec3 Toward;
    uint Irradiance; // in lux
};

// Aim is how well a chain meets its target.
struct manifold_Aim {
    float Miss; // the distance from the target; for a distant one, the chord between the directions
    bool Hit; // whether that is within rounding
    vec3 Step; // Newton's correction of the first direction
    // Spread is the beam's cross-section at the target, or its solid angle at a distant one, for each
    // steradian at its start.
    float Spread;
    float Uncertainty; // Uncertainty is the angle within which the corrected first direction is known, after a hit.
};

// solution is a chain that has been walked.
struct path_solution {
    vec3 wi; // its first direction
    uint links; // the latter counts smooth sheets too
    uint vertices; // the latter counts smooth sheets too
    bool rough; // whether any link is
    uint reflections; // see [search]
    float fresnel; // a rough estimate of its throughput
    bool blocked; // whether its last ray ends well short of the target
    manifold_Aim aim;
};

// Interface is the step in the index of refraction at a surface.
struct bsdf_Interface {
    float IOR; // the index of refraction on the side of Wo
    float Eta; // the index on the far side, divided by IOR; 0 stands for infinity
    vec4 Etas; // With dispersion, Eta differs by wavelength, and only the hero wavelength can follow a refracted ray.
    vec4 Hero; // 1 at the hero wavelength, and 0 at the others
    vec4 HeroWeight; // the factor on transmitted light, which drops the other wavelengths
};

// GGX is the Trowbridge–Reitz distribution of microfacet normals, with Smith's height-correlated
// masking (Heitz, "Understanding the Masking-Shadowing Function", 2014). Directions are unit vectors
// in the shading frame, and wo is above its plane.
struct bsdf_GGX {
    float X;
    float Y;
};

// Facet is one microfacet of glass, and what a ray does there. Fixing these random choices makes scattering
// a smooth function of the ray, which a manifold walk needs (Hanika et al. 2015, section 3.3).
struct bsdf_Facet {
    bsdf_GGX ggx;
    vec3 h; // its normal, in the shading frame
    float eta; // the relative index by which it refracts; 0 in a sheet
    bool reflects;
};

// Patch is the shape of a surface around a point, as shading sees it.
struct material_Patch {
    vec3 Normal; // the shading normal
    vec3 DNdU; // its derivatives by the barycentric coordinates
    vec3 DNdV; // its derivatives by the barycentric coordinates
    float Roughness;
};

// Interface is a point where a chain meets glass.
struct manifold_Interface {
    bsdf_Facet Facet;
    material_Patch Patch;
    vec3 Ng; // the geometric normal, on the side that the ray comes from
};

// microsurface is a rough surface as seen from one direction.
struct bsdf_microsurface {
    vec_Frame frame;
    vec3 wo; // in the frame
    bsdf_GGX ggx;
};

// ThinFilm is a transparent layer, about a wavelength thick, whose two reflections interfere
// (KHR_materials_iridescence). An RGB renderer must approximate its colours; here Airy's sum is taken
// at each wavelength, for each polarisation.
struct bsdf_ThinFilm {
    float Strength;
    float Eta; // its index, over that on the side of Wo
    vec4 Phase; // the phase difference of the two reflections at normal incidence, in turns
};

// Parameters describe a surface at one point. Factors are in [0, 1], and normals are unit vectors on
// the side of Wo. The fields of a feature that the surface lacks are not read.
struct bsdf_Parameters {
    uint64_t Features;
    vec3 Wo;
    vec3 Ng; // the geometric normal
    vec3 Normal; // the shading normal
    vec4 Base;
    float Metallic; // Specular
    float Roughness; // Specular
    float Specular; // the strength of the dielectric's reflection
    vec4 F0; // its colour at normal incidence, at full strength
    float F0Peak; // the greatest F0 at any wavelength
    vec4 N; // Conductor: the metal's complex index, relative to the near side. Base then only tints it.
    vec4 K; // Conductor: the metal's complex index, relative to the near side. Base then only tints it.
    float Anisotropy; // Anisotropy
    vec3 Tangent; // the direction in which highlights stretch
    bsdf_ThinFilm Film; // Iridescence
    float Transmission; // ThinGlass or SolidGlass
    bsdf_Interface Interface;
    float Translucency; // DiffuseTransmission
    vec4 TranslucentColor;
    float Coat; // Clearcoat
    float CoatRoughness; // Clearcoat
    vec3 CoatNormal;
    vec4 Sheen; // Sheen
    float SheenPeak;
    float SheenRoughness;
};

// coat is KHR_materials_clearcoat: a clear varnish of index 1.5, with its own roughness and normal.
struct bsdf_coat {
    vec3 normal;
    bsdf_GGX ggx;
    float weight; // raised a little for the light that leaves after several facets
};

// sheen is KHR_materials_sheen: fibres that stand off cloth and catch light at its rim. Light that
// they do not reflect goes on to the layers below, so none is lost among them.
struct bsdf_sheen {
    vec3 normal;
    float roughness;
    vec4 weight;
};

// Schlick is glTF's Fresnel term: the reflectance moves from F0, at normal incidence, to F90 at the horizon.
struct bsdf_Schlick {
    vec4 F0;
    float F90;
};

// optics is what the Fresnel terms of [specular] and [glass] need of the [Parameters].
struct bsdf_optics {
    vec4 base;
    vec4 f0;
    float specular;
    bsdf_ThinFilm film;
};

// knot is a position on an axis of a table: the node below it, and the weight of the node above.
struct bsdf_knot {
    uint below;
    float weight;
};

// specular is glTF's microfacet layer: a blend of a metal and of a dielectric's reflection. What the
// dielectric does not reflect goes to the base, or through a thin sheet, whose lobe is the reflection's
// mirror image (KHR_materials_transmission).
struct bsdf_specular {
    bsdf_microsurface microfacets;
    bool plain; // A plain layer has one Fresnel term for its dielectric and its metal together, and needs no other.
    bsdf_Schlick blend;
    bsdf_optics optics;
    float dielectricWeight;
    float metalWeight;
    float sheetWeight;
    vec4 n; // of a measured metal
    vec4 k; // of a measured metal
    bool measured;
    float roughness;
    bsdf_knot row; // its place in the isotropic tables
    float extra; // see [Tables.Stretched]; 0 if it is isotropic
    vec3 tangent; // in the plane of the unbent normal
    vec4 multipleUp; // Multiple scattering is a diffuse lobe: these weights times [Albedo.Lost] for wi.
    vec4 multipleDown; // Multiple scattering is a diffuse lobe: these weights times [Albedo.Lost] for wi.
    vec3 attenuation; // The dielectric's F0, F90 and multiple-scattering share, which give its albedo and so attenuate the base.
};

// glass is the boundary of a volume: facets that reflect and refract by Fresnel's equations (Walter et
// al., "Microfacet Models for Refraction through Rough Surfaces", 2007). They are isotropic.
//
// Values are shares of energy. The factor η² on radiance is left to the path, which applies it once.
struct bsdf_glass {
    bsdf_GGX ggx;
    float roughness;
    float weight;
    bsdf_optics optics;
    bsdf_Interface boundary;
    float heroEta; // the relative index by which rays refract
    bool dispersive;
    float multipleUp; // Multiple scattering is a diffuse lobe: these weights times the single-scattering loss for wi.
    float multipleDown; // Multiple scattering is a diffuse lobe: these weights times the single-scattering loss for wi.
};

// lobeProbabilities are the probabilities of sampling each lobe, in proportion to its albedo.
struct bsdf_lobeProbabilities {
    float coat;
    float sheen;
    float specular;
    float sheet;
    float glass;
    float up;
    float down;
};

// BSDF is a surface's scattering for one wo. Only the layers that it has are ever touched.
struct bsdf_BSDF {
    bsdf_Tables_ptr tables;
    uint64_t features;
    vec3 wo;
    vec3 normal;
    bsdf_coat coat;
    bsdf_sheen sheen;
    bsdf_specular specular;
    bsdf_glass glass;
    vec4 up; // the diffuse base's reflectance and transmittance, before the microfacets attenuate wi
    vec4 down; // the diffuse base's reflectance and transmittance, before the microfacets attenuate wi
    bsdf_lobeProbabilities prob;
    uint _pad564;
};

// Albedo is the directional albedo of single scattering by GGX microfacets, split in two as in the
// split-sum approximation, so that it gives the reflected energy for any [Schlick] term.
struct bsdf_Albedo {
    float Lost; // the share that goes on to another facet
    float Grazing; // the share that leaves, times [Grazing]
};

// energySplit says where a layer sends the light that comes from wo.
struct bsdf_energySplit {
    float reflected; // after one facet; means over the wavelengths
    float transmitted; // after one facet; means over the wavelengths
    float up; // after several
    float down; // after several
    vec4 base; // what reaches the base,
    float normalization; // and the factor that keeps its energy when it is attenuated for wi as well
};

// lightSample is a point on a light, and how it was drawn.
struct path_lightSample {
    light_Sample incident;
    vec4 u; // its random numbers,
    float density; // and their density, times the probability of taking a light sample at all
    bool found;
};

// Shape is a primitive whose spheres or capsules emit. The round ends of a capsule are left to scattered rays:
// those of neighbouring segments coincide, and light samples would count each of them.
struct light_Shape {
    uint Geometry; // its place in its mesh
};

// Glow is a medium whose grid emits. A sample is a point of its volume, in a cell of the density's majorants
// that is chosen by its power (Villemin and Hery, "Practical Illumination from Flames", 2013).
struct light_Glow {
    uint Material;
    vec_Affine ToObject; // from the coordinates of cells
};

// Shadow is a ray from a surface to a light.
struct trace_Shadow {
    geometry_Ray Ray;
    float TMax; // 1 at the light, or [f32.Far] for a distant one
    vec3 Lift; // Lift moves the ray's origin, unless a surface is in the way. See [geometry.Surface.Lift].
    float IOR; // IOR is the index of refraction around the ray, and so on both sides of any sheet that it passes.
    // MaxSheets is how many smooth sheets of thin glass it may pass. Each is a scattering event for the
    // scattered ray that it is weighted against.
    uint MaxSheets;
    // Delta says that the light is a delta light, so that there is no such ray. It then passes any number
    // of sheets, and nearly smooth ones too.
    bool Delta;
};

// connection is a light sample whose visibility has yet to be tested.
struct path_connection {
    trace_Shadow shadow;
    vec4 radiance; // f·cos θ·L·w/pdf: what the vertex scatters if nothing is in the way
    bool transmitted; // whether the light is on the far side of the surface
    float lift; // see [vertex.liftShare]
    bool inWedge; // whether the light is below the triangle, so that only a lifted ray can reach it
    bool fromScene; // whether it is one of the scene's surfaces or media
    uint glow; // see [light.Sample.Glow]
    uint instance;
};

// Sample is a direction drawn from a BSDF.
struct bsdf_Sample {
    vec3 Wi;
    vec4 Weight; // f·cos θi/pdf
    float PDF; // per solid angle; 0 for a delta lobe, which no light sample can find
    bool Transmitted; // the ray leaves on the far side
    bool Straight; // it does so unbent, as a shadow ray would
    bool Clear; // the lobe is that of a nearly smooth sheet or solid of glass
    bool Glass; // it is that of a solid of glass, however rough
    bool Mirrored; // the path has turned the direction, which led into the triangle
};

// scattering is all that a vertex needs its BSDF for. It is worked out before the shadow ray, so that the BSDF is
// dead by then.
struct path_scattering {
    path_connection direct;
    bsdf_Sample next;
    float uRoulette;
    bool connected; // whether direct and next are valid
    bool scattered; // whether direct and next are valid
};

// Sample is what one path adds to its pixel.
struct film_Sample {
    vec3 RGB; // premultiplied
    float Alpha;
    vec3 Albedo; // see [Guide]
    vec3 Normal; // see [Guide]
    vec3 Transmittance; // see [Guide]
    uint Number; // of the path, among its pixel's
    uint Splits; // how often a sample of that pixel splits in two, so that it has 1 << Splits paths
    uint Rays; // that the path has traced
};

struct res_Buf_cloth_Fabric {
    cloth_Fabric_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_cloth_Tether {
    cloth_Tether_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_cloth_Patch {
    cloth_Patch_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_cloth_Edge {
    cloth_Edge_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_cloth_Hinge {
    cloth_Hinge_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_cloth_Face {
    cloth_Face_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_cloth_Particle {
    cloth_Particle_ptr first;
    uint count;
    uint _pad12;
};

// Model is the cloth's constraints, which never change, and its state.
struct cloth_Model {
    res_Buf_cloth_Fabric Fabrics;
    res_Buf_cloth_Tether Tethers; // one for each particle
    res_Buf_cloth_Patch Patches; // by colour, and one more to end the last
    res_Buf_cloth_Edge Edges;
    res_Buf_cloth_Hinge Hinges;
    res_Buf_cloth_Face Faces;
    res_Buf_cloth_Particle Particles;
};

struct res_Buf_cloth_Pin {
    cloth_Pin_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_cloth_Node {
    cloth_Node_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_cloth_Obstacle {
    cloth_Obstacle_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_cloth_Contact {
    cloth_Contact_ptr first;
    uint count;
    uint _pad12;
};

// Obstacles are the triangles near the cloth that stand still during a tick, or those that move. The two layers have
// contacts of their own, so that the floor that cloth lies on cannot hide a ball that rolls into it.
struct cloth_Obstacles {
    res_Buf_cloth_Node Nodes; // a BVH, depth first
    res_Buf_cloth_Obstacle Triangles;
    float Fastest; // the longest motion of a corner in one step
    uint Changed; // 1 if they are not those of the last tick
    res_Buf_cloth_Contact ParticleContacts; // state
    res_Buf_cloth_Contact FaceContacts; // state
};

// Tick is all that one tick reads.
struct cloth_Tick {
    cloth_Model Model;
    float Time; // at its start
    uint _pad116;
    res_Buf_cloth_Pin Pins;
    res_Buf_vec3 Drifts; // the mean [Particle.D] of each fabric, by mass
    cloth_Obstacles Still;
    cloth_Obstacles Moving;
    float Ground; // the height of a level plane, or -[f32.Far]
    uint _pad300;
};

// Fabric is what the particles of one cloth have in common.
struct cloth_Fabric {
    float Thickness; // the distance that it keeps from obstacles
    float Friction;
    float Damping; // the share of its inner motion that a tick takes away
    float Drag; // half the density of the air over its own, per metre; 0 in a vacuum
    vec3 Wind;
};

// Tether keeps a particle within a distance of the pin that is nearest along the cloth, so that a long drop does not
// stretch (Kim et al., "Long Range Attachments", 2012). A pinned particle is tethered to its own pin.
struct cloth_Tether {
    uint Pin; // or [res.None]
    float Length;
};

// Patch is a few adjacent triangles, whose constraints one invocation solves in order. Each field is where its run
// starts, and the next patch's is where it ends. Patches of one colour share no particle.
struct cloth_Patch {
    uint Edges;
    uint Hinges;
    uint Faces;
};

// Edge keeps two particles at a distance.
struct cloth_Edge {
    uint A;
    uint B;
    float Length;
    float Compliance;
    // Buckling is the compliance while it is shortened by up to [MostBuckling]. Real cloth folds within an edge, and
    // triangles that could not shorten would lock into a stiff shell.
    float Buckling;
};

// Hinge resists bending at the edge AB, between the triangles that C and D complete. Its measure is the length of
// Σ Kᵢxᵢ, which is the edge's length times the angle for cloth that does not stretch (Bergou et al., "A Quadratic
// Bending Model for Inextensible Surfaces", 2006).
struct cloth_Hinge {
    uint A;
    uint B;
    uint C;
    uint D;
    vec4 K; // they add up to 0
    float Rest;
    float Softness; // 1 / (Σ wᵢKᵢ² + α̃)
};

// Face is a triangle of the cloth, which meets the air and obstacles.
struct cloth_Face {
    uint A;
    uint B;
    uint C;
    float Mass; // that it gives each corner, on the scale of [Particle.InverseMass]
};

// Particle is a vertex of the cloth.
//
// A step's displacement is kept apart from the position. Gravity adds under 2 µm to it, which float32 would mostly
// round away in their sum.
struct cloth_Particle {
    vec3 X;
    float InverseMass; // relative to the mean of its fabric; 0 if it is pinned
    vec3 D; // the displacement in this step: the velocity times [Step]
    uint Fabric;
};

// Pin is the path of a pinned particle through a tick.
struct cloth_Pin {
    vec3 From;
    vec3 To;
};

// Node bounds some obstacles throughout a tick. Its children follow it.
struct cloth_Node {
    vec3 Min;
    vec3 Max;
    uint Skip; // the node after those
    uint First; // the triangles of a leaf
    uint Count; // the triangles of a leaf
};

// Triangle is three corners, anticlockwise from the front.
struct cloth_Triangle {
    vec3 A;
    vec3 B;
    vec3 C;
};

// Obstacle is a triangle at the start of a tick, and the motion of its corners in a step.
struct cloth_Obstacle {
    cloth_Triangle Start;
    cloth_Triangle Motion;
};

// Contact is such a plane.
struct cloth_Contact {
    vec3 Normal; // towards the cloth; zero if nothing is near
    vec3 Point; // on the obstacle, at the start of the tick
    vec3 Motion; // of that point in a step
    vec3 Weights; // of a face's corners, at the point where it touches
    float Leeway; // how much farther the cloth may move before the next search
    uint Obstacle; // its index
};

// pair is the closest points so far of a face of the cloth and of an obstacle.
struct cloth_pair {
    vec3 onFace;
    vec3 onObstacle;
    float squared; // their distance; or a bound on it, unless they are exact
    bool exact;
    float enough; // the squared distance beyond which a face is content with a bound
};

// Slot is the state of one pixel's work. A pixel still takes its paths one after another, so the order of the queues
// cannot change the image.
struct path_Slot {
    uint pixel; // the pixel's index or [res.None], and the number of its path
    uint number; // the pixel's index or [res.None], and the number of its path
    uint state;
    uint _pad12;
    path_path path;
    path_vertex vertex;
    path_arrival throughGlass;
    path_scattering scattering;
};

struct res_Buf_walk_Node {
    walk_Node_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_walk_Placement {
    walk_Placement_ptr first;
    uint count;
    uint _pad12;
};

// Scene is a tree over placements. The root of every tree is its first node.
struct walk_Scene {
    res_Buf_walk_Node Nodes;
    res_Buf_walk_Placement Placements;
};

// Slab is the extent of four boxes along one axis.
struct walk_Slab {
    uint Lower;
    uint Upper;
};

// Node is an inner node, of 128 bytes. Its children have slots, and for each ray ranks from near to far.
struct walk_Node {
    vec3 Origin; // Origin and Step lay a grid over the children's boxes.
    vec3 Step; // Origin and Step lay a grid over the children's boxes.
    uint Parent; // Parent is the index of the node above, and Slot is this node's place there.
    uint Slot; // Parent is the index of the node above, and Slot is this node's place there.
    walk_Slab[2][3] Planes; // Planes holds grid coordinates, a byte for each slot, by half of the slots and by axis.
    // Ranks holds four bits for each slot, by the octant of a ray that runs up the z axis. Other rays
    // take the opposite octant's order backwards.
    uint[4] Ranks;
    uint[8] Children;
};

struct res_Buf_walk_Triangle {
    walk_Triangle_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_walk_Element {
    walk_Element_ptr first;
    uint count;
    uint _pad12;
};

// Placement is an instance of a mesh, which is a tree over either triangles or boxes.
struct walk_Placement {
    vec_Affine ToObject;
    res_Buf_walk_Node Nodes;
    res_Buf_walk_Triangle Triangles;
    res_Buf_walk_Element Boxes;
    uint Instance;
    uint _pad100;
    uint _pad104;
    uint _pad108;
};

// Element says which triangle or box of a mesh something is.
struct walk_Element {
    uint Index; // within its geometry
    uint Geometry; // with the flags below
};

// Triangle holds its corners by axis, so that a ray permutes the axes by its choice of rows.
struct walk_Triangle {
    vec3[3] Rows;
    walk_Element Element;
};

// ray is a ray in the space of one tree, prepared for its tests.
struct walk_ray {
    vec3 origin;
    vec3 inverse_;
    float thickness;
    uint octant; // a bit for each axis that the ray runs down
    uint zAxis; // The triangle test rotates the axes until the direction's greatest component is z.
    vec3 shear; // dx/dz, dy/dz and 1/dz
};

// cursor is a place in the walk of one tree.
//
// It remembers which children remain at the last few levels. On returning to a node above those, it
// tests the farther children again, by then against a tMax that has often shrunk.
struct walk_cursor {
    uint node;
    uint untested; // a bit for the rank of each child whose box is yet to be tested
    uint trail; // a byte for each level, this node's lowest, with a bit for each child to visit
    uint remembered; // the number of ancestors in trail
};

// Query finds the hits of one ray at a time, as a Vulkan ray query or a bvh.Query does. It stops at
// each hit that needs the caller's verdict, and resumes where it stopped.
struct walk_Query {
    walk_Scene_ptr scene;
    geometry_Ray world;
    float tMax;
    bool anyHit;
    bool backFaces;
    bool searching;
    bool found;
    uint _pad52;
    walk_Placement_ptr placement; // The tree that the ray is in.
    res_Buf_walk_Node nodes;
    res_Buf_walk_Triangle triangles; // the placement's, kept here to save two loads in each test
    walk_ray ray;
    walk_cursor at;
    uint leaf; // what remains to be tested of one
    walk_cursor outside; // where the scene's walk goes on after the mesh
    geometry_Hit candidate;
    geometry_Hit committed;
    uint _pad236;
};

struct vec4_stored {
    float x;
    float y;
    float z;
    float w;
};

struct vec_Affine_stored {
    vec4_stored X;
    vec4_stored Y;
    vec4_stored Z;
};

struct vec3_stored {
    float x;
    float y;
    float z;
};

struct geometry_Rounding_stored {
    vec3_stored Gain;
    vec3_stored Slack;
};

struct geometry_Instance_stored {
    vec_Affine_stored ToWorld;
    vec_Affine_stored ToObject;
    geometry_Rounding_stored Rounding;
    uint Mesh;
    uint FirstEmitter;
    uint Node;
};

struct light_Node_stored {
    vec3_stored Center;
    float Radius;
    vec3_stored Axis;
    float CosSpread;
    float SinSpread;
    float CosEdge;
    float Intensity;
    uint Child;
    uint Parent;
};

struct light_Distant_stored {
    uint Light;
    float Ambient;
    vec3_stored Toward;
};

struct manifold_Box_stored {
    vec_Affine_stored ToWorld;
    vec_Affine_stored ToCube;
};

struct spectra_Quartet_stored {
    vec4_stored Start;
    vec4_stored Width;
    vec4_stored D65;
    vec4_stored R;
    vec4_stored G;
    vec4_stored B;
};

struct vec2_stored {
    float x;
    float y;
};

struct material_Map_stored {
    uint Texture;
    uint UVSet;
    vec3_stored U;
    vec3_stored V;
};

struct material_Binding_stored {
    uint Slot;
    material_Map_stored Map;
};

struct grid_Majorants_stored {
    vec_Affine_stored ToCell;
    vec3_stored Size;
    uint _pad60;
    res_Buf_float Values;
};

struct grid_Grid_stored {
    vec_Affine_stored ToIndex;
    uint[3] Size;
    uint _pad60;
    res_Buf_grid_Node Blocks;
    res_Buf_grid_Node Bricks;
    res_Buf_float Voxels;
    grid_Majorants_stored Majorants;
};

struct material_Factors_stored {
    vec3_stored Base;
    float Metallic;
    float Roughness;
    vec3_stored Normal;
    float Specular;
    vec3_stored SpecularColor;
    float Anisotropy;
    vec2_stored AnisotropyDirection;
    float Iridescence;
    float FilmIOR;
    float FilmThinnest;
    float FilmExtra;
    float Transmission;
    float Translucency;
    vec3_stored TranslucentColor;
    float Coat;
    float CoatRoughness;
    vec3_stored CoatNormal;
    vec3_stored Sheen;
    float SheenRoughness;
};

struct medium_Medium_stored {
    uint Absorption;
    uint Scattering;
    uint Color;
    float Distance;
    vec3_stored Albedo;
    float Anisotropy;
    grid_Grid_ptr Density;
    grid_Grid_ptr Temperature;
    float Kelvin;
    float Glow;
    res_Buf_float GlowCells;
};

struct material_Interior_stored {
    float IOR;
    float Dispersion;
    vec3_stored B;
    vec3_stored C;
    medium_Medium_stored Medium;
    material_Map_stored TintMap;
};

struct material_Material_stored {
    uint64_t Features;
    uint Base;
    uint _pad12;
    res_Buf_material_Binding Bindings;
    material_Factors_stored Factors;
    uint _pad164;
    material_Interior_stored Interior;
    uint Reflectance;
    uint N;
    uint K;
    uint Lamp;
    float Alpha;
    float Cutoff;
    material_Map_stored AlphaMap;
    uint Emission;
    vec3_stored EmissionRGB;
    res_Buf_material_Binding EmissionBindings;
    vec3_stored AddedRGB;
    uint DoubleSided;
    uint Traits;
    uint _pad412;
};

struct vec_Frame_stored {
    vec3_stored X;
    vec3_stored Y;
    vec3_stored Z;
};

struct guide_Histogram_stored {
    guide_CDF[32] Columns;
    guide_CDF Rows;
    vec_Frame_stored Frame;
};

struct guide_Cell_stored {
    guide_Histogram_stored Directions;
    float Probability;
    float Scattered;
    float Direct;
    guide_LightWarp Light;
    uint _pad2528;
    uint _pad2532;
    uint _pad2536;
    uint _pad2540;
    uint _pad2544;
    uint _pad2548;
    uint _pad2552;
    uint _pad2556;
};

struct geometry_UVSet_stored {
    res_Buf_uint Packed;
    res_Buf_vec2 Exact;
    vec2_stored Origin;
    vec2_stored Step;
};

struct camera_Camera_stored {
    vec3_stored Position;
    vec_Frame_stored Frame;
    uint Projection;
    vec2_stored Half;
    float Near;
    float Far;
    float LensRadius;
    float Focus;
};

struct geometry_Primitive_stored {
    geometry_Indices Triangles;
    res_Buf_vec3 Positions;
    res_Buf_uint Normals;
    res_Buf_uint Tangents;
    geometry_UVSet_stored[2] UVs;
    res_Buf_geometry_UVSet MoreUVs;
    res_Buf_geometry_Color Colors;
    res_Buf_vec3_x2 Boxes;
    uint Shape;
    uint Material;
    uint Traits;
    uint FirstEmitter;
};

struct path_Ground_stored {
    float Height;
    vec3_stored Distant;
    material_Material_stored Material;
    geometry_Primitive_stored Primitive;
    geometry_Instance_stored Instance;
    uint _pad796;
};

struct path_Job_stored {
    path_Scene_ptr Scene;
    uint64_t Features;
    camera_Camera_stored Camera;
    film_Filter Filter;
    film_Tiles Tiles;
    uint Width;
    uint Height;
    uint Seed;
    uint MaxDepth;
    uint Strategy;
    volume_Stack Inside;
    film_Adaptive Adaptive;
    uint IsPose;
    vec_Affine_stored ToOutput;
    float Clamp;
    float IndirectClamp;
    vec4_stored Background;
    uint HasBackground;
    guide_Field Guide;
    path_Ground_stored Ground;
};

struct film_Pixel_stored {
    vec4_stored Mean;
    vec4_stored Spread;
    uint Samples;
    uint Rays;
    uint Dropped;
    uint Stopped;
};

struct film_Late_stored {
    uint Samples;
    vec4_stored Color;
    vec3_stored Albedo;
    vec3_stored Normal;
    vec3_stored Transmittance;
};

struct film_Guide_stored {
    vec3_stored Albedo;
    float Depth;
    vec3_stored Normal;
    uint ID;
    vec3_stored Transmittance;
    film_Late_stored Late;
};

struct film_Step_stored {
    vec3_stored P;
    vec3_stored N;
    vec3_stored Wi;
    vec3_stored ULight;
    float Distance;
    float PDF;
    float Share;
    float Arriving;
    float Leaving;
    float Before;
    float After;
};

struct film_Trail_stored {
    film_Step_stored[4] Steps;
    uint Count;
    uint Open;
    float Radiance;
    uint _pad316;
};

struct spectra_Sigmoid_stored {
    vec3_stored Coefficients;
    float Scale;
};

struct spectra_RGB_stored {
    spectra_Sigmoid_stored Sigmoid;
    uint Emitted;
};

struct light_Disc_stored {
    vec3_stored Toward;
    float Chord;
    uint Irradiance;
};

struct light_Punctual_stored {
    vec3_stored Position;
    uint Intensity;
    float InverseRange;
    vec3_stored Axis;
    float ConeScale;
    float ConeOffset;
    uint Profile;
};

struct light_Profile_stored {
    vec_Frame_stored Frame;
    uint _pad36;
    res_Buf_float Polar;
    res_Buf_float Azimuth;
    res_Buf_float Values;
};

struct light_Sun_stored {
    vec3_stored Toward;
    uint Irradiance;
};

struct light_Glow_stored {
    uint Material;
    vec_Affine_stored ToObject;
};

struct cloth_Fabric_stored {
    float Thickness;
    float Friction;
    float Damping;
    float Drag;
    vec3_stored Wind;
};

struct cloth_Hinge_stored {
    uint A;
    uint B;
    uint C;
    uint D;
    vec4_stored K;
    float Rest;
    float Softness;
};

struct cloth_Particle_stored {
    vec3_stored X;
    float InverseMass;
    vec3_stored D;
    uint Fabric;
};

struct cloth_Pin_stored {
    vec3_stored From;
    vec3_stored To;
};

struct cloth_Node_stored {
    vec3_stored Min;
    vec3_stored Max;
    uint Skip;
    uint First;
    uint Count;
};

struct cloth_Triangle_stored {
    vec3_stored A;
    vec3_stored B;
    vec3_stored C;
};

struct cloth_Obstacle_stored {
    cloth_Triangle_stored Start;
    cloth_Triangle_stored Motion;
};

struct cloth_Contact_stored {
    vec3_stored Normal;
    vec3_stored Point;
    vec3_stored Motion;
    vec3_stored Weights;
    float Leeway;
    uint Obstacle;
};

struct spectra_Wavelengths_stored {
    vec4_stored Lambda;
    spectra_Quartet_ptr Quartet;
    spectra_Tables_ptr Tables;
};

struct geometry_Ray_stored {
    vec3_stored Origin;
    vec3_stored Direction;
};

struct light_Receiver_stored {
    vec3_stored P;
    vec3_stored N;
    uint TwoSided;
    uint InMedium;
    float LeastCosine;
};

struct manifold_differential_stored {
    vec3_stored origin;
    vec3_stored direction;
};

struct manifold_Beam_stored {
    manifold_differential_stored a;
    manifold_differential_stored b;
};

struct path_chain_stored {
    vec3_stored receiver;
    float pdf;
    uint links;
    uint reflections;
    uint rough;
    manifold_Beam_stored beam;
    float share;
};

struct path_appearance_stored {
    vec3_stored albedo;
    vec3_stored normal;
    uint pending;
};

struct path_shadowCatch_stored {
    uint caught;
    vec4_stored foreground;
    vec4_stored throughput;
    vec3_stored background;
    vec4_stored unoccluded;
    vec3_stored exactUnoccluded;
};

struct path_path_stored {
    sample_Sampler sampler_;
    spectra_Wavelengths_stored wavelengths;
    vec4_stored radiance;
    vec4_stored throughput;
    geometry_Ray_stored ray;
    float tMax;
    uint depth;
    uint crossings;
    uint rays;
    light_Receiver_stored previous;
    float previousPDF;
    uint previousLearned;
    uint _pad172;
    volume_Stack inside;
    float uHero;
    vec4_stored pdfRatios;
    uint monochromatic;
    uint onlyClearGlass;
    uint roughDepth;
    path_chain_stored chain;
    float pixelNoise;
    uint _pad356;
    film_Trail_ptr trail;
    path_appearance_stored appearance;
    path_shadowCatch_stored catch;
};

struct geometry_Surface_stored {
    geometry_Instance_ptr Instance;
    geometry_Primitive_ptr Primitive;
    uint InstanceIndex;
    uint Triangle;
    uint A;
    uint B;
    uint C;
    float U;
    float V;
    vec3_stored P;
    vec3_stored N;
    float Offset;
    vec3_stored Smooth;
    uint Card;
    vec3_stored objectNormal;
    uint reversed;
};

struct path_vertex_stored {
    geometry_Surface_stored surface;
    vec3_stored wo;
    uint _pad116;
    material_Material_ptr material;
    float t;
    uint back;
    vec3_stored ng;
    uint _pad148;
    volume_Stack beyond;
    uint ground;
    uint catcher;
    uint dispersive;
    uint clear;
    uint specular;
    vec3_stored albedo;
    vec3_stored normal;
    uint _pad260;
    guide_Cell_ptr cell;
    float roughShare;
    float guidedShare;
    float guidedGain;
    uint _pad284;
    medium_Medium_ptr medium;
};

struct path_arrival_stored {
    vec3_stored wi;
    vec4_stored radiance;
    float density;
    uint caustic;
};

struct trace_Shadow_stored {
    geometry_Ray_stored Ray;
    float TMax;
    vec3_stored Lift;
    float IOR;
    uint MaxSheets;
    uint Delta;
};

struct path_connection_stored {
    trace_Shadow_stored shadow;
    vec4_stored radiance;
    uint transmitted;
    float lift;
    uint inWedge;
    uint fromScene;
    uint glow;
    uint instance;
};

struct bsdf_Sample_stored {
    vec3_stored Wi;
    vec4_stored Weight;
    float PDF;
    uint Transmitted;
    uint Straight;
    uint Clear;
    uint Glass;
    uint Mirrored;
};

struct path_scattering_stored {
    path_connection_stored direct;
    bsdf_Sample_stored next;
    float uRoulette;
    uint connected;
    uint scattered;
};

struct path_Slot_stored {
    uint pixel;
    uint number;
    uint state;
    uint _pad12;
    path_path_stored path;
    path_vertex_stored vertex;
    path_arrival_stored throughGlass;
    path_scattering_stored scattering;
};

struct walk_Node_stored {
    vec3_stored Origin;
    vec3_stored Step;
    uint Parent;
    uint Slot;
    walk_Slab[2][3] Planes;
    uint[4] Ranks;
    uint[8] Children;
};

struct walk_Triangle_stored {
    vec3_stored[3] Rows;
    walk_Element Element;
};

struct walk_Placement_stored {
    vec_Affine_stored ToObject;
    res_Buf_walk_Node Nodes;
    res_Buf_walk_Triangle Triangles;
    res_Buf_walk_Element Boxes;
    uint Instance;
    uint _pad100;
    uint _pad104;
    uint _pad108;
};

layout(buffer_reference, scalar, buffer_reference_align = 8) buffer res_Table_ptr { res_Table v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer uint_ptr { uint v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer geometry_Instance_ptr { geometry_Instance_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer light_Node_ptr { light_Node_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer light_Emitter_ptr { light_Emitter v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer light_Distant_ptr { light_Distant_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer manifold_Box_ptr { manifold_Box_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer spectra_Quartet_ptr { spectra_Quartet_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer vec3_ptr { vec3_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer spectra_Tables_ptr { spectra_Tables v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer vec2_ptr { vec2_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer bsdf_Tables_ptr { bsdf_Tables v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer sample_SobolEntry_ptr { sample_SobolEntry v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer deform_Target_ptr { deform_Target v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer vec_Affine_ptr { vec_Affine_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer deform_Influence_ptr { deform_Influence v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer deform_Deformation_ptr { deform_Deformation v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer path_Scene_ptr { path_Scene v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer material_Binding_ptr { material_Binding_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer grid_Node_ptr { grid_Node v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer float_ptr { float v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer grid_Grid_ptr { grid_Grid_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer material_Material_ptr { material_Material_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer guide_Node_ptr { guide_Node v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer guide_Cell_ptr { guide_Cell_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer guide_Block_ptr { guide_Block v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer geometry_UVSet_ptr { geometry_UVSet_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer geometry_Color_ptr { geometry_Color v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer vec3_x2_ptr { vec3_stored[2] v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer path_Job_ptr { path_Job_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer film_Pixel_ptr { film_Pixel_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer film_Guide_ptr { film_Guide_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer film_Trail_ptr { film_Trail_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer guide_Field_ptr { guide_Field v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer camera_Camera_ptr { camera_Camera_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer film_Filter_ptr { film_Filter v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer vec_Frame_ptr { vec_Frame_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer geometry_World_ptr { geometry_World v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer geometry_Primitive_ptr { geometry_Primitive_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer geometry_Mesh_ptr { geometry_Mesh v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer geometry_Indices_ptr { geometry_Indices v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer geometry_Round_ptr { geometry_Round v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer geometry_Rounding_ptr { geometry_Rounding_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer material_Map_ptr { material_Map_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer texture_Texture_ptr { texture_Texture v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer medium_Medium_ptr { medium_Medium_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer path_Ground_ptr { path_Ground_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer spectra_Constant_ptr { spectra_Constant v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer spectra_RGB_ptr { spectra_RGB_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer spectra_Blackbody_ptr { spectra_Blackbody v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer spectra_Dense_ptr { spectra_Dense v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer spectra_Piecewise_ptr { spectra_Piecewise v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer grid_Majorants_ptr { grid_Majorants_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer light_Set_ptr { light_Set v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer vec4_ptr { vec4_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer light_Environment_ptr { light_Environment v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer light_Disc_ptr { light_Disc_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer light_Punctual_ptr { light_Punctual_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer light_Profile_ptr { light_Profile_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer light_Tree_ptr { light_Tree v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer material_Interior_ptr { material_Interior_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer light_Area_ptr { light_Area v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer light_Sun_ptr { light_Sun_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer manifold_Refractors_ptr { manifold_Refractors v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer guide_LightWarp_ptr { guide_LightWarp v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer guide_Steps_ptr { guide_Steps v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer light_Shape_ptr { light_Shape v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer light_Glow_ptr { light_Glow_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer guide_Histogram_ptr { guide_Histogram_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer guide_CDF_ptr { guide_CDF v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer film_Step_ptr { film_Step_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer volume_Stack_ptr { volume_Stack v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer film_Late_ptr { film_Late_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer cloth_Fabric_ptr { cloth_Fabric_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer cloth_Tether_ptr { cloth_Tether v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer cloth_Patch_ptr { cloth_Patch v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer cloth_Edge_ptr { cloth_Edge v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer cloth_Hinge_ptr { cloth_Hinge_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer cloth_Face_ptr { cloth_Face v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer cloth_Particle_ptr { cloth_Particle_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer cloth_Pin_ptr { cloth_Pin_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer cloth_Node_ptr { cloth_Node_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer cloth_Obstacle_ptr { cloth_Obstacle_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer cloth_Contact_ptr { cloth_Contact_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer cloth_Tick_ptr { cloth_Tick v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer cloth_Obstacles_ptr { cloth_Obstacles v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer path_Slot_ptr { path_Slot_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer walk_Node_ptr { walk_Node_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer walk_Triangle_ptr { walk_Triangle_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer walk_Element_ptr { walk_Element v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer walk_Placement_ptr { walk_Placement_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer walk_Scene_ptr { walk_Scene v; };
