// TableSide is the number of nodes along each axis of the albedo tables. They are even in roughness
// and in the square root of the cosine.
const uint bsdf_TableSide = 32u;
const float bsdf_minAlpha = 0.001; // minAlpha is the roughness below which a surface is a perfect mirror.
const uint camera_Orthographic = 1u;
const float f32_BelowOne = 0.99999994; // BelowOne is the largest float32 that is less than 1.
const float f32_Far = 1e+30; // Far stands in for infinity, which GPUs are free to mishandle.
const float f32_InvPi = 0.31830987;
const float f32_Pi = 3.1415927;
const uint feature_Alpha = 2u; // a material has alpha MASK or BLEND
const uint feature_EmissiveSurfaces = 64u; // a material emits
const uint feature_EnvironmentMap = 128u; // the environment is an image
const uint feature_MeasuredSpectra = 256u; // a spectrum is a blackbody or a table
const uint feature_NormalMap = 4u; // a material has a normal texture
const uint feature_PunctualLights = 16u; // there are point or spot lights
const uint feature_Specular = 8u; // a material has a microfacet layer
const uint feature_Suns = 32u; // there are directional lights
const uint feature_Textures = 1u; // a material has textures
const uint film_TileSide = 8u; // TileSide is the width and height of a tile, in pixels: one workgroup on a GPU.
const int film_TileSide_int = 8; // TileSide is the width and height of a tile, in pixels: one workgroup on a GPU.
const float film_filterSteps = 512.0;
const uint geometry_Culled = 1u; // camera rays pass through its back
const uint geometry_Filtered = 2u; // a hit on it may not count, so the kernel is asked
const float geometry_intersectionError = 3.5762787e-07; // of the ray–triangle test, relative to the triangle's extent
const uint light_AreaVariant = 2u;
const uint light_EnvironmentVariant = 3u;
const uint light_Leaf = 0x80000000u; // Leaf marks a [Node.Child] that is an index into [Tree.Emitters].
const uint light_PunctualVariant = 0u;
const uint light_SunVariant = 1u;
// evenShare of the samples is spread evenly over the sources that can give any light. Estimates know
// nothing of shadows, and a sun must not starve the lamps of a room that it cannot enter.
const float light_evenShare = 0.25;
const float light_maxSolidAngle = 6.2;
const uint material_BaseSlot = 0u;
const uint material_MetallicRoughnessSlot = 1u;
const uint material_NormalSlot = 2u;
const uint material_SpecularColorSlot = 4u;
const uint material_SpecularSlot = 3u;
const uint res_None = 0xffffffffu; // None is the empty tag of any type. The zero Tag is not empty: it names the first resource.
const uint res_indexBits = 20u;
const uint res_indexMask = 0xfffffu;
const uint res_vectorShift = 24u;
const uint sample_golden = 0x9e3779b9u; // 2³² over the golden ratio
const uint spectra_BlackbodyVariant = 2u;
const uint spectra_ConstantVariant = 0u;
const uint spectra_DenseVariant = 3u;
const uint spectra_RGBVariant = 1u;
const float spectra_Shortest = 380.0;
const uint spectra_SigmoidLayers = 12u;
const uint spectra_SigmoidSide = 32u;
const uint texture_Mirror = 2u;
const uint texture_Repeat = 0u;

layout(buffer_reference) buffer res_Table_ptr;
layout(buffer_reference) buffer uint_ptr;
layout(buffer_reference) buffer geometry_Instance_ptr;
layout(buffer_reference) buffer light_Node_ptr;
layout(buffer_reference) buffer light_Emitter_ptr;
layout(buffer_reference) buffer light_Distant_ptr;
layout(buffer_reference) buffer spectra_Quartet_ptr;
layout(buffer_reference) buffer vec3_ptr;
layout(buffer_reference) buffer spectra_Tables_ptr;
layout(buffer_reference) buffer bsdf_Albedo_ptr;
layout(buffer_reference) buffer bsdf_Tables_ptr;
layout(buffer_reference) buffer sample_SobolEntry_ptr;
layout(buffer_reference) buffer path_Scene_ptr;
layout(buffer_reference) buffer path_Job_ptr;
layout(buffer_reference) buffer film_Pixel_ptr;
layout(buffer_reference) buffer uint_x3_ptr;
layout(buffer_reference) buffer vec4_ptr;
layout(buffer_reference) buffer vec2_ptr;
layout(buffer_reference) buffer geometry_Primitive_ptr;
layout(buffer_reference) buffer film_Filter_ptr;
layout(buffer_reference) buffer camera_Camera_ptr;
layout(buffer_reference) buffer vec_Frame_ptr;
layout(buffer_reference) buffer geometry_World_ptr;
layout(buffer_reference) buffer geometry_Mesh_ptr;
layout(buffer_reference) buffer material_Binding_ptr;
layout(buffer_reference) buffer material_Material_ptr;
layout(buffer_reference) buffer material_Map_ptr;
layout(buffer_reference) buffer float_ptr;
layout(buffer_reference) buffer texture_Texture_ptr;
layout(buffer_reference) buffer light_Environment_ptr;
layout(buffer_reference) buffer spectra_Constant_ptr;
layout(buffer_reference) buffer spectra_RGB_ptr;
layout(buffer_reference) buffer spectra_Blackbody_ptr;
layout(buffer_reference) buffer spectra_Dense_ptr;
layout(buffer_reference) buffer spectra_Piecewise_ptr;
layout(buffer_reference) buffer light_Set_ptr;
layout(buffer_reference) buffer vec_Affine_ptr;
layout(buffer_reference) buffer geometry_Rounding_ptr;
layout(buffer_reference) buffer light_Tree_ptr;
layout(buffer_reference) buffer light_Area_ptr;
layout(buffer_reference) buffer light_Punctual_ptr;
layout(buffer_reference) buffer light_Sun_ptr;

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
};

// Filter is a separable reconstruction filter, applied by drawing each sample's offset in proportion
// to it (Ernst et al., "Filter Importance Sampling", 2006). Every sample has weight 1 in one pixel.
struct film_Filter {
    float[513] offsets; // the inverse of the cumulative distribution, in pixels
};

// Tiles divides an image into the units of work. Their order hops all over the image, so any run of
// them costs about as much as the next, and both dispatch sizes and the time left can be foretold.
struct film_Tiles {
    uint Count;
    uint across;
    uint stride; // has no factor in common with Count
};

// Job is one image of a scene.
struct path_Job {
    path_Scene_ptr Scene;
    camera_Camera Camera;
    film_Filter Filter;
    film_Tiles Tiles;
    uint Width;
    uint Height;
    uint Seed;
    uint MaxDepth; // in scattering events
    uint Transparent; // 1 if the camera does not see the environment
};

struct res_Buf_uint {
    uint_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_geometry_Instance {
    geometry_Instance_ptr first;
    uint count;
    uint _pad12;
};

// World is everything that rays can hit, with the table that resolves its tags.
struct geometry_World {
    res_Table_ptr Table;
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
    uint Environment;
    uint _pad68;
};

struct res_Buf_sample_SobolEntry {
    sample_SobolEntry_ptr first;
    uint count;
    uint _pad12;
};

// Scene is the root of a pool: all that the kernel reads, but for the settings of one render.
struct path_Scene {
    geometry_World World;
    light_Set Lights;
    spectra_Tables_ptr Colors;
    bsdf_Tables_ptr Albedos;
    res_Buf_sample_SobolEntry Sobol;
    uint Features;
    uint _pad148;
};

// Table holds the address of each of a scene's vectors.
struct res_Table {
    uint64_t[256] vectors;
};

// Affine is a 3×4 transform, stored by rows with the translation in W, as Vulkan takes it.
struct vec_Affine {
    vec4 X;
    vec4 Y;
    vec4 Z;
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
};

// Node bounds where a group of emitters is, which way it shines and how strongly.
struct light_Node {
    vec3 Center;
    float Radius;
    vec3 Axis;
    float CosSpread; // every emitter's own axis is within this angle of Axis,
    float SinSpread; // every emitter's own axis is within this angle of Axis,
    float CosEdge; // and it shines no further than this from its own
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

struct res_Buf_spectra_Quartet {
    spectra_Quartet_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_vec3 {
    vec3_ptr first;
    uint count;
    uint _pad12;
};

// Tables is the colour data that package spectrum generates.
struct spectra_Tables {
    res_Buf_spectra_Quartet Quartets;
    res_Buf_vec3 Sigmoids; // coefficients for [FromRGB], at [SigmoidIndex]
};

// Quartet is four narrow intervals of wavelength that are sampled together.
//
// The quartets cover the visible range exactly once and are equally likely. Their intervals are
// sized so that D65 through any one quartet is exactly white: grey surfaces under white light have
// no colour noise, and smooth spectra have little. See docs/colour.md.
struct spectra_Quartet {
    vec4 Start;
    vec4 Width;
    vec4 D65; // the illuminant in each interval, at luminance 1
    vec4 R; // the Rec. 709 response, over the probability density
    vec4 G; // the Rec. 709 response, over the probability density
    vec4 B; // the Rec. 709 response, over the probability density
};

struct res_Buf_bsdf_Albedo {
    bsdf_Albedo_ptr first;
    uint count;
    uint _pad12;
};

// Tables holds the albedos that package albedo generates.
struct bsdf_Tables {
    res_Buf_bsdf_Albedo GGX; // by roughness, then cosine
    res_Buf_bsdf_Albedo GGXMean; // by roughness, averaged over the hemisphere
};

// Albedo says what becomes of light from one direction at its first GGX reflection. With it, the
// energy that any [Schlick] term reflects is known without a further table.
struct bsdf_Albedo {
    float Lost; // the share that goes on to another facet
    float Grazing; // the share that leaves, times [Grazing]
};

// SobolEntry is the part of a Sobol point that one byte of its index contributes: four reversed
// 16-bit fractions, two to a word.
struct sample_SobolEntry {
    uint XY;
    uint ZW;
};

// Pixel is the state of one pixel. Only one goroutine or invocation touches it at a time, and it
// takes its samples in order, so its bytes do not depend on how the work was divided.
struct film_Pixel {
    vec4 Mean; // linear Rec. 709 and alpha, premultiplied
    uint Samples;
    uint Rays;
    uint Dropped; // samples that were not finite, and were counted as black
};

struct res_Buf_film_Pixel {
    film_Pixel_ptr first;
    uint count;
    uint _pad12;
};

// Sampler gives the numbers of one sample of one pixel. They depend on nothing else, which is what
// makes an image independent of threads and dispatch sizes.
//
// It follows Burley, "Practical Hash-based Owen Scrambling" (2020): each call takes a point of the
// same four-dimensional Sobol sequence, in its own shuffled order and with its own Owen scramble.
// The sequence has 2¹⁶ points; further samples start an independent one.
//
// Owen scrambling is a hash in which each bit affects only those above it, so it wants fractions
// with their bits reversed. Indices and coordinates stay in that form until the last step.
struct sample_Sampler {
    res_Buf_sample_SobolEntry matrices;
    uint index; // reversed
    uint seed; // moves on with each call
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

// Surface is a point on a triangle. It is filled in steps, so that an alpha test pays only for the
// first: [Surface.Locate], then [Surface.Place].
struct geometry_Surface {
    geometry_Instance_ptr Instance;
    geometry_Primitive_ptr Primitive;
    uint Triangle;
    uint A; // the triangle's vertices
    uint B; // the triangle's vertices
    uint C; // the triangle's vertices
    float U;
    float V;
    vec3 P; // in world space
    vec3 N; // the unit normal of the triangle's front, in world space
    float Offset; // how far along N a ray must start to be sure of missing the triangle
    uint _pad68;
};

// Parameters describe a surface at one point. All factors are in [0, 1].
struct bsdf_Parameters {
    uint Features; // the layers that it has; the fields of the others are not read
    vec3 Wo;
    vec3 Side; // the triangle's normal, on the side of Wo
    vec3 Normal; // the shading normal, on that side too
    vec4 Base;
    float Metallic;
    float Roughness;
    float Specular; // the strength of the dielectric's reflection
    vec4 F0; // its colour straight on, at full strength
    float F0Peak; // the greatest F0 at any wavelength
};

// GGX is the Trowbridge–Reitz distribution of microfacet normals, with Smith's height-correlated
// masking (Heitz, "Understanding the Masking-Shadowing Function", 2014). Directions are unit vectors
// in the shading frame, and wo is above its plane.
struct bsdf_GGX {
    float X;
    float Y;
};

// microsurface is a rough surface as seen from one direction.
struct bsdf_microsurface {
    vec_Frame frame;
    vec3 wo; // in the frame
    bsdf_GGX ggx;
};

// Schlick is glTF's Fresnel term: the reflectance moves from F0, straight on, to F90 at the horizon.
struct bsdf_Schlick {
    vec4 F0;
    float F90;
};

// specular is the first reflection off the microfacets of a metal or a dielectric.
struct bsdf_specular {
    bsdf_Schlick fresnel;
};

// BSDF is a surface's scattering for one wo.
struct bsdf_BSDF {
    bsdf_Tables_ptr tables;
    uint features;
    vec3 normal;
    vec4 diffuse; // the base's weight, but for the part that depends on wi
    bsdf_microsurface facets;
    float roughness;
    bsdf_specular specular;
    vec4 scattered; // the weight of light that met several facets, likewise
    vec3 shade; // the dielectric's F0, F90 and escaping share, which shade the base
    float specularChance;
};

// Receiver is the point that is being lit.
struct light_Receiver {
    vec3 P; // N is the triangle's normal on the side that is seen
    vec3 N; // N is the triangle's normal on the side that is seen
    bool TwoSided; // whether light from behind counts too
};

// Scatter is a direction drawn from a BSDF.
struct bsdf_Scatter {
    vec3 Wi;
    vec4 Weight; // the value over the density
    float PDF; // per solid angle; 0 for a perfect mirror, which no light sample can find
};

// path is the state of one path. It is reused, so that nothing is cleared between samples.
struct path_path {
    sample_Sampler sampler_;
    spectra_Wavelengths wavelengths;
    vec4 radiance; // gathered so far
    vec4 throughput;
    uint rays;
    geometry_Ray ray;
    float reach;
    geometry_Surface surface; // The last vertex. Its receiver and scatter last until the next one has weighed its emission.
    bsdf_Parameters parameters;
    bsdf_BSDF bsdf;
    light_Receiver receiver;
    bsdf_Scatter scatter;
};

struct res_Buf_uint_x3 {
    uint_x3_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_vec4 {
    vec4_ptr first;
    uint count;
    uint _pad12;
};

struct res_Buf_vec2 {
    vec2_ptr first;
    uint count;
    uint _pad12;
};

// Primitive is a list of triangles with one material. Their front is the counter-clockwise side in
// object space, so a mirrored instance needs no special case. Attributes that it lacks are empty.
struct geometry_Primitive {
    res_Buf_uint_x3 Triangles;
    res_Buf_vec3 Positions;
    res_Buf_vec3 Normals;
    res_Buf_vec4 Tangents;
    res_Buf_vec2[2] UVs;
    res_Buf_vec4 Colors;
    uint Material;
    uint Traits;
    uint FirstEmitter; // how many emitting triangles come before it in its mesh
    uint _pad124;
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

// Keyed is a dimension for each of any number of keys. Decisions that are made in an order that
// differs between devices, such as alpha tests, take their number from it.
struct sample_Keyed {
    uint index;
    uint seed;
};

struct res_Buf_geometry_Primitive {
    geometry_Primitive_ptr first;
    uint count;
    uint _pad12;
};

// Mesh is the unit of instancing: one bottom-level acceleration structure.
struct geometry_Mesh {
    res_Buf_geometry_Primitive Primitives;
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
    float IOR;
};

// Map is a texture with the coordinates at which it is read.
struct material_Map {
    uint Texture;
    uint UVSet;
};

// Material is a glTF material.
struct material_Material {
    uint Features;
    uint Base; // Factors.Base as a spectrum; empty if a texture varies it
    res_Buf_material_Binding Bindings; // the textures that shape the BSDF
    material_Factors Factors;
    float Alpha;
    float Cutoff; // of MASK; negative for BLEND
    material_Map AlphaMap;
    uint Emission; // EmissionRGB as a spectrum
    vec3 EmissionRGB; // in cd/m²
    material_Map EmissionMap;
    uint DoubleSided; // 1 if the back emits too
};

// Binding puts a texture in a slot.
struct material_Binding {
    uint Slot;
    material_Map Map;
};

struct res_Buf_float {
    float_ptr first;
    uint count;
    uint _pad12;
};

// Texture is an image with its sampler and colour encoding.
struct texture_Texture {
    res_Buf_uint Texels; // RGBA bytes with R lowest, top row first
    res_Buf_float Decode; // the linear value of each byte in R, G or B
    uint Width;
    uint Height;
    uint WrapU;
    uint WrapV;
    uint Nearest; // 1 to take the nearest texel, 0 to blend four
    uint _pad52;
};

// Environment is the light from beyond the scene: one spectrum, or an equirectangular map with +Y at
// its top and u = ½ + atan2(z, x)/2π. A uniform one is not sampled, as no strategy beats the BSDF's.
//
// A sample is a texel plus an offset with the density of a tent. Its density is then the bilinear
// blend of the texels' own, so it follows the filtered radiance even across the edge of a sun.
struct light_Environment {
    res_Buf_vec4 Texels; // radiance, and in W the density over the unit square
    res_Buf_float Rows; // the cumulative chance of each row,
    res_Buf_float Columns; // and of each texel within its row
    uint Width;
    uint Height;
    uint Uniform; // the radiance, if there are no texels
    uint _pad60;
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

// RGB is a colour made smooth.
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

// triangleView is a triangle as seen from a point. If it looks large it is sampled by solid angle;
// otherwise by area, which is cheaper, nearly as even there, and safe in float32.
struct light_triangleView {
    vec3 a; // its first corner, relative to the point, and its edges
    vec3 ab; // its first corner, relative to the point, and its edges
    vec3 ac; // its first corner, relative to the point, and its edges
    float solidAngle; // 0 if it is sampled by area
};

// Incident is light that arrives at a receiver, unless something is in the way.
struct light_Incident {
    vec3 Wi;
    vec4 Radiance; // for a light of no size, irradiance
    float PDF; // per solid angle; for a light of no size, the chance of choosing it
    bool Singular; // the light has no size, so no scattered ray can find it
    bool Distant;
    vec3 End; // unless it is distant, where a shadow ray must stop
};

// Area is a primitive whose triangles emit.
struct light_Area {
    uint Geometry; // its place in its mesh
};

// Punctual is a point or spot light, with the falloff that KHR_lights_punctual recommends.
struct light_Punctual {
    vec3 Position;
    uint Intensity; // in candela
    float InverseRange; // 0 if the range is infinite
    vec3 Axis; // The cone's ramp is ConeScale·cos + ConeOffset, by the angle from Axis. A point light has 0 and 1.
    float ConeScale;
    float ConeOffset;
};

// Sun is a directional light.
struct light_Sun {
    vec3 Toward;
    uint Irradiance; // in lux
};

layout(buffer_reference, scalar, buffer_reference_align = 8) buffer res_Table_ptr { res_Table v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer uint_ptr { uint v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer geometry_Instance_ptr { geometry_Instance v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer light_Node_ptr { light_Node v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer light_Emitter_ptr { light_Emitter v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer light_Distant_ptr { light_Distant v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer spectra_Quartet_ptr { spectra_Quartet v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer vec3_ptr { vec3 v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer spectra_Tables_ptr { spectra_Tables v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer bsdf_Albedo_ptr { bsdf_Albedo v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer bsdf_Tables_ptr { bsdf_Tables v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer sample_SobolEntry_ptr { sample_SobolEntry v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer path_Scene_ptr { path_Scene v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer path_Job_ptr { path_Job v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer film_Pixel_ptr { film_Pixel v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer uint_x3_ptr { uint[3] v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer vec4_ptr { vec4 v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer vec2_ptr { vec2 v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer geometry_Primitive_ptr { geometry_Primitive v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer film_Filter_ptr { film_Filter v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer camera_Camera_ptr { camera_Camera v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer vec_Frame_ptr { vec_Frame v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer geometry_World_ptr { geometry_World v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer geometry_Mesh_ptr { geometry_Mesh v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer material_Binding_ptr { material_Binding v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer material_Material_ptr { material_Material v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer material_Map_ptr { material_Map v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer float_ptr { float v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer texture_Texture_ptr { texture_Texture v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer light_Environment_ptr { light_Environment v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer spectra_Constant_ptr { spectra_Constant v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer spectra_RGB_ptr { spectra_RGB v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer spectra_Blackbody_ptr { spectra_Blackbody v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer spectra_Dense_ptr { spectra_Dense v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer spectra_Piecewise_ptr { spectra_Piecewise v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer light_Set_ptr { light_Set v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer vec_Affine_ptr { vec_Affine v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer geometry_Rounding_ptr { geometry_Rounding v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer light_Tree_ptr { light_Tree v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer light_Area_ptr { light_Area v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer light_Punctual_ptr { light_Punctual v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer light_Sun_ptr { light_Sun v; };
