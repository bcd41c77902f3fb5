film_Pixel_ptr res_At_film_Pixel(film_Pixel_ptr first, uint i) {
    return film_Pixel_ptr(uint64_t(first) + uint64_t(i) * 48ul);
}

// Wants reports whether a pixel has work left before it has the given number of samples.
bool path_Wants(film_Film image, uint index, uint samples) {
    film_Pixel_ptr pixel = res_At_film_Pixel(image.Pixels.first, index);
    return pixel.v.Samples < samples && pixel.v.Stopped == 0u;
}

sample_SobolEntry_ptr sample_SobolEntry_ptr_zero() {
    return sample_SobolEntry_ptr(0ul);
}

res_Buf_sample_SobolEntry res_Buf_sample_SobolEntry_zero() {
    return res_Buf_sample_SobolEntry(sample_SobolEntry_ptr_zero(), 0u, 0u);
}

sample_Sampler sample_Sampler_zero() {
    return sample_Sampler(res_Buf_sample_SobolEntry_zero(), 0u, 0u);
}

spectra_Quartet_ptr spectra_Quartet_ptr_zero() {
    return spectra_Quartet_ptr(0ul);
}

spectra_Tables_ptr spectra_Tables_ptr_zero() {
    return spectra_Tables_ptr(0ul);
}

spectra_Wavelengths spectra_Wavelengths_zero() {
    return spectra_Wavelengths(
        /* Lambda */ vec4(0.0),
        /* Quartet */ spectra_Quartet_ptr_zero(),
        /* Tables */ spectra_Tables_ptr_zero());
}

geometry_Ray geometry_Ray_zero() {
    return geometry_Ray(vec3(0.0), vec3(0.0));
}

light_Receiver light_Receiver_zero() {
    return light_Receiver(vec3(0.0), vec3(0.0), false, false, 0.0);
}

volume_Entry volume_Entry_zero() {
    return volume_Entry(0u, 0u, 0u);
}

material_Material_ptr material_Material_ptr_zero() {
    return material_Material_ptr(0ul);
}

volume_Stack volume_Stack_zero() {
    return volume_Stack(
        /* entries */ volume_Entry[4](
            /* 0 */ volume_Entry_zero(),
            /* 1 */ volume_Entry_zero(),
            /* 2 */ volume_Entry_zero(),
            /* 3 */ volume_Entry_zero()),
        /* count */ 0u,
        /* excessIOR */ 0.0,
        /* solid */ material_Material_ptr_zero());
}

manifold_differential manifold_differential_zero() {
    return manifold_differential(vec3(0.0), vec3(0.0));
}

manifold_Beam manifold_Beam_zero() {
    return manifold_Beam(manifold_differential_zero(), manifold_differential_zero());
}

path_chain path_chain_zero() {
    return path_chain(vec3(0.0), 0.0, 0u, 0u, false, manifold_Beam_zero(), 0.0);
}

film_Trail_ptr film_Trail_ptr_zero() {
    return film_Trail_ptr(0ul);
}

path_appearance path_appearance_zero() {
    return path_appearance(vec3(0.0), vec3(0.0), false);
}

path_shadowCatch path_shadowCatch_zero() {
    return path_shadowCatch(false, vec4(0.0), vec4(0.0), vec3(0.0), vec4(0.0), vec3(0.0));
}

path_path path_path_zero() {
    return path_path(
        /* sampler_ */ sample_Sampler_zero(),
        /* wavelengths */ spectra_Wavelengths_zero(),
        /* radiance */ vec4(0.0),
        /* throughput */ vec4(0.0),
        /* ray */ geometry_Ray_zero(),
        /* tMax */ 0.0,
        /* depth */ 0u,
        /* crossings */ 0u,
        /* rays */ 0u,
        /* previous */ light_Receiver_zero(),
        /* previousPDF */ 0.0,
        /* previousLearned */ false,
        /* _pad172 */ 0u,
        /* inside */ volume_Stack_zero(),
        /* uHero */ 0.0,
        /* pdfRatios */ vec4(0.0),
        /* monochromatic */ false,
        /* onlyClearGlass */ false,
        /* roughDepth */ 0u,
        /* chain */ path_chain_zero(),
        /* pixelNoise */ 0.0,
        /* _pad356 */ 0u,
        /* trail */ film_Trail_ptr_zero(),
        /* appearance */ path_appearance_zero(),
        /* catch */ path_shadowCatch_zero());
}

// Empty reports whether nothing has been learned.
bool guide_Field_Empty(guide_Field_ptr f) {
    return f.v.Cells.count == 0u;
}

guide_Block guide_Block_zero() {
    return guide_Block(0u, 0.0);
}

guide_Block_ptr res_At_guide_Block(guide_Block_ptr first, uint i) {
    return guide_Block_ptr(uint64_t(first) + uint64_t(i) * 8ul);
}

// BlockAt returns the block of a pixel.
guide_Block_ptr guide_Field_BlockAt(guide_Field_ptr f, uint x, uint y) {
    return res_At_guide_Block(f.v.Blocks.first, y / f.v.BlockSide * f.v.BlocksAcross + x / f.v.BlockSide);
}

// blockAt returns what has been learned of a pixel.
guide_Block path_Job_blockAt(path_Job_ptr job, uint index) {
    if (!feature_has(job.v.Features, feature_Learning) || guide_Field_Empty(guide_Field_ptr(uint64_t(job) + 2328ul))) {
        return guide_Block_zero();
    }
    return guide_Field_BlockAt(guide_Field_ptr(uint64_t(job) + 2328ul), index % job.v.Width, index / job.v.Width).v;
}

// Go's <<, which is defined for every count.
uint go_shl(uint x, uint n) { return n < 32u ? x << n : uint(0); }

// Go's >>, which is defined for every count.
uint go_shr(uint x, uint n) { return n < 32u ? x >> n : 0u; }

// Hash mixes the bits of x. It is a bijection, with the constants of Chris Wellons's lowbias32.
uint sample_Hash(uint x) {
    x = (x ^ x >> 16) * 0x7feb352du;
    x = (x ^ x >> 15) * 0x846ca68bu;
    return x ^ x >> 16;
}

// NewSampler returns the sampler for the given sample of a pixel.
sample_Sampler sample_NewSampler(res_Buf_sample_SobolEntry matrices, uint seed, uint pixel, uint sample_) {
    return sample_Sampler(
        /* matrices */ matrices,
        /* index */ bitfieldReverse(sample_ & 0xffffu),
        /* seed */ sample_Hash(sample_Hash(seed + sample_Hash(sample_ >> 16)) + sample_Hash(pixel)));
}

// scramble is a Laine–Karras permutation, with the constants of Nathan Vegdahl's "Building a
// Better LK Hash" (2021).
uint sample_scramble(uint x, uint seed) {
    x ^= x * 0x3d20adeau;
    x = (x + seed) * (seed >> 16 | 1u);
    x ^= x * 0x5526c56u;
    return x ^ x * 0x53a22864u;
}

sample_SobolEntry_ptr res_At_sample_SobolEntry(sample_SobolEntry_ptr first, uint i) {
    return sample_SobolEntry_ptr(uint64_t(first) + uint64_t(i) * 8ul);
}

float sample_fraction(uint reversed) {
    return float(int(reverse24(reversed))) * 5.9604645e-08;
}

// scrambled returns the four coordinates of a [SobolEntry], each with an Owen scramble of its own.
vec4 sample_scrambled(uint xy, uint zw, uint first, uint second) {
    return vec4(sample_fraction(sample_scramble(xy & 0xffffu, first)), sample_fraction(sample_scramble(xy >> 16, second)), sample_fraction(sample_scramble(zw & 0xffffu, first * sample_golden + second)), sample_fraction(sample_scramble(zw >> 16, second * sample_golden + first)));
}

// point returns a quadruple of the sample's point. One seed shuffles the order of the points, and one scrambles them.
vec4 sample_Sampler_point(inout sample_Sampler s, uint quadruple, uint order, uint seed) {
    uint index = sample_scramble(s.index, order);
    uint table = quadruple * sample_entriesPerQuadruple;
    sample_SobolEntry_ptr low = res_At_sample_SobolEntry(s.matrices.first, table + (index >> 24));
    sample_SobolEntry_ptr high = res_At_sample_SobolEntry(s.matrices.first, table + 256u + (index >> 16 & 0xffu));
    return sample_scrambled(low.v.XY ^ high.v.XY, low.v.ZW ^ high.v.ZW, sample_Hash(seed), sample_Hash(~seed));
}

// Joint4D is like [Sampler.Get4D], for the nth of a run of decisions that matter most. Each six of those in a row share
// a point of the sequence, so they are stratified against each other too.
vec4 sample_Sampler_Joint4D(inout sample_Sampler s, uint n) {
    uint order = sample_Hash(s.seed - sample_golden * (n / sample_quadruples + 1u));
    return sample_Sampler_point(s, n % sample_quadruples, order, order + sample_golden * (n % sample_quadruples));
}

spectra_Quartet_ptr res_At_spectra_Quartet(spectra_Quartet_ptr first, uint i) {
    return spectra_Quartet_ptr(uint64_t(first) + uint64_t(i) * 96ul);
}

vec4 vec4_load(vec4_stored x) {
    return vec4(x.x, x.y, x.z, x.w);
}

// Sample draws the wavelengths by visual importance, from u in [0, 1).
void spectra_Wavelengths_Sample(inout spectra_Wavelengths w, spectra_Tables_ptr tables, float u) {
    float place = u * float(tables.v.Quartets.count);
    uint index = uint(place);
    w.Tables = tables;
    w.Quartet = res_At_spectra_Quartet(tables.v.Quartets.first, index);
    w.Lambda = vec4_load(w.Quartet.v.Start) + vec4_load(w.Quartet.v.Width) * (place - float(index));
}

// dimension returns the sampler's dimension for a purpose at the path's depth.
uint path_path_dimension(inout path_path p, uint use) {
    return p.depth * path_purposes + use;
}

uint sample_Sampler_seedOf(inout sample_Sampler s, uint d) {
    return s.seed + sample_golden * (d + 1u);
}

// Get4D returns four numbers in [0, 1). X and Y are best stratified as a pair, and so are Z and W.
vec4 sample_Sampler_Get4D(inout sample_Sampler s, uint d) {
    uint seed = sample_Hash(sample_Sampler_seedOf(s, d));
    return sample_Sampler_point(s, 0u, seed, seed);
}

// SinCosTurn returns the sine and cosine of 2π·turns, for |turns| < 1024, to within 4e-7.
void f32_SinCosTurn(float turns, out float sin_, out float cos_) {
    uint quarter = uint(4.0 * turns + 4096.5);
    float x = (4.0 * turns - float(int(quarter) - 4096)) * 1.5707964 /* Pi / 2 */; // within ±π/4
    float x2 = x * x;
    float s = x * (1.0 + x2 * (-0.16666667 /* -1.0 / 6 */ + x2 * (0.008333334 /* 1.0 / 120 */ + x2 * (-0.0001984127 /* -1.0 / 5040 */ + x2 * 2.7557319e-06 /* 1.0 / 362880 */))));
    float c = 1.0 + x2 * (-0.5 /* -1.0 / 2 */ + x2 * (0.041666668 /* 1.0 / 24 */ + x2 * (-0.0013888889 /* -1.0 / 720 */ + x2 * 2.4801588e-05 /* 1.0 / 40320 */)));

    // Rotate by the quarter turns in integer arithmetic: a branch here could not be predicted.
    uint swap = (floatBitsToUint(s) ^ floatBitsToUint(c)) * (quarter & 1u);
    sin_ = uintBitsToFloat(floatBitsToUint(s) ^ swap ^ (quarter & 2u) << 30);
    cos_ = uintBitsToFloat(floatBitsToUint(c) ^ swap ^ (quarter + 1u & 2u) << 30);
}

// Disc maps the unit square to the unit disc, uniformly.
vec2 sample_Disc(vec2 u) {
    float sin_;
    float cos_;
    f32_SinCosTurn(u.y, sin_, cos_);
    return vec2(cos_, sin_) * sqrt(u.x);
}

// Lerp returns a at t = 0 and b at t = 1.
float f32_Lerp(float a, float b, float t) {
    return a + (b - a) * t;
}

float film_Filter_offset(film_Filter_ptr f, float u) {
    float place = u * film_filterSteps;
    uint i = uint(place);
    return f32_Lerp(f.v.offsets[i], f.v.offsets[i + 1u], place - float(i));
}

// Sample returns an offset from the pixel's centre.
vec2 film_Filter_Sample(film_Filter_ptr f, vec2 u) {
    return vec2(film_Filter_offset(f, u.x), film_Filter_offset(f, u.y));
}

// imagePoint returns the camera's coordinates for an offset from the centre of the pixel at (x, y).
vec2 path_Job_imagePoint(path_Job_ptr job, uint x, uint y, vec2 offset) {
    return vec2(2.0 * (float(x) + 0.5 + offset.x) / float(job.v.Width) - 1.0, 1.0 - 2.0 * (float(y) + 0.5 + offset.y) / float(job.v.Height));
}

vec3 vec3_load(vec3_stored x) {
    return vec3(x.x, x.y, x.z);
}

// ToWorld is the inverse of [Frame.ToLocal].
vec3 vec_Frame_ToWorld(vec_Frame_ptr f, vec3 v) {
    return vec3(
        /* x */ f.v.X.x * v.x + f.v.Y.x * v.y + f.v.Z.x * v.z,
        /* y */ f.v.X.y * v.x + f.v.Y.y * v.y + f.v.Z.y * v.z,
        /* z */ f.v.X.z * v.x + f.v.Y.z * v.y + f.v.Z.z * v.z);
}

// Ray returns the unit ray through a point of the image, whose coordinates run from -1 to 1 to the
// right and up. It starts on the near plane, and meets the far one at tMax. lens is a point of
// the unit disc.
void camera_Camera_Ray(camera_Camera_ptr c, vec2 point, vec2 lens, out geometry_Ray ray, out float tMax) {
    ray = geometry_Ray_zero();
    vec3 across = vec3(point.x * c.v.Half.x, point.y * c.v.Half.y, 0.0);
    vec3 origin = vec3(0.0);
    vec3 direction = vec3(0.0, 0.0, -1.0);
    if (c.v.Projection == camera_Orthographic) {
        origin = across;
    } else {
        direction = direction + across;
    }
    if (lens != vec2(0.0)) {
        vec3 shift = vec3(lens.x, lens.y, 0.0) * c.v.LensRadius;
        origin = origin + shift;
        direction = direction - shift * (1.0 / c.v.Focus);
    }
    float length_ = length(direction);
    ray.Origin = vec3_load(c.v.Position) + vec_Frame_ToWorld(vec_Frame_ptr(uint64_t(c) + 12ul), origin + direction * c.v.Near);
    ray.Direction = vec_Frame_ToWorld(vec_Frame_ptr(uint64_t(c) + 12ul), direction * (1.0 / length_));
    tMax = (c.v.Far - c.v.Near) * length_;
}

// start makes a zero path into path number n of the pixel at (x, y): it draws the wavelengths and the
// camera ray.
void path_path_start(inout path_path p, path_Job_ptr job, uint x, uint y, uint n) {
    p.sampler_ = sample_NewSampler(job.v.Scene.v.Sobol, job.v.Seed, y * job.v.Width + x, n);
    vec4 u = sample_Sampler_Joint4D(p.sampler_, path_cameraDecision);
    spectra_Wavelengths_Sample(p.wavelengths, job.v.Scene.v.Colors, u.z);
    vec2 lens = vec2(0.0);
    if (job.v.Camera.LensRadius > 0.0) {
        lens = sample_Disc(vec2(sample_Sampler_Get4D(p.sampler_, path_path_dimension(p, path_forLens))));
    }
    camera_Camera_Ray(camera_Camera_ptr(uint64_t(job) + 16ul), path_Job_imagePoint(job, x, y, film_Filter_Sample(film_Filter_ptr(uint64_t(job) + 92ul), vec2(u))), lens, p.ray, p.tMax);

    p.throughput = vec4(1.0);
    p.onlyClearGlass = true;
    p.appearance.pending = feature_has(job.v.Features, feature_Guides);
    if (feature_has(job.v.Scene.v.Features, feature_Volumes)) {
        p.inside = job.v.Inside;
        p.uHero = u.w;
        p.pdfRatios = vec4(1.0);
    }
}

film_Trail_ptr res_At_film_Trail(film_Trail_ptr first, uint i) {
    return film_Trail_ptr(uint64_t(first) + uint64_t(i) * 320ul);
}

film_Guide_ptr res_At_film_Guide(film_Guide_ptr first, uint i) {
    return film_Guide_ptr(uint64_t(first) + uint64_t(i) * 100ul);
}

geometry_Hit geometry_Hit_zero() {
    return geometry_Hit(0.0, 0.0, 0.0, 0u, 0u, 0u, false);
}

// Keyed returns the keyed numbers of a dimension.
sample_Keyed sample_Sampler_Keyed(inout sample_Sampler s, uint d) {
    return sample_Keyed(s.index, sample_Sampler_seedOf(s, d), s.seed);
}

geometry_Instance_ptr geometry_Instance_ptr_zero() {
    return geometry_Instance_ptr(0ul);
}

geometry_Primitive_ptr geometry_Primitive_ptr_zero() {
    return geometry_Primitive_ptr(0ul);
}

geometry_Surface geometry_Surface_zero() {
    return geometry_Surface(
        /* Instance */ geometry_Instance_ptr_zero(),
        /* Primitive */ geometry_Primitive_ptr_zero(),
        /* InstanceIndex */ 0u,
        /* Triangle */ 0u,
        /* A */ 0u,
        /* B */ 0u,
        /* C */ 0u,
        /* U */ 0.0,
        /* V */ 0.0,
        /* P */ vec3(0.0),
        /* N */ vec3(0.0),
        /* Offset */ 0.0,
        /* Smooth */ vec3(0.0),
        /* Card */ false,
        /* objectNormal */ vec3(0.0),
        /* reversed */ false);
}

geometry_Instance_ptr res_At_geometry_Instance(geometry_Instance_ptr first, uint i) {
    return geometry_Instance_ptr(uint64_t(first) + uint64_t(i) * 132ul);
}

// The address of the resource that a tag names, in a vector of elements of the given size.
uint64_t res_In(uint tag, res_Table_ptr table, uint64_t size) {
    return table.v.vectors[tag >> res_vectorShift] + uint64_t(tag & res_indexMask) * size;
}

geometry_Primitive_ptr res_At_geometry_Primitive(geometry_Primitive_ptr first, uint i) {
    return geometry_Primitive_ptr(uint64_t(first) + uint64_t(i) * 232ul);
}

// PrimitiveOf returns the primitive of a hit.
geometry_Primitive_ptr geometry_World_PrimitiveOf(geometry_World_ptr w, inout geometry_Hit hit) {
    return res_At_geometry_Primitive(geometry_Mesh_ptr(res_In(res_At_geometry_Instance(w.v.Instances.first, hit.Instance).v.Mesh, w.v.Table, 24ul)).v.Primitives.first, hit.Geometry);
}

uint_ptr res_At_uint(uint_ptr first, uint i) {
    return uint_ptr(uint64_t(first) + uint64_t(i) * 4ul);
}

// At returns the corners of a triangle.
void geometry_Indices_At(geometry_Indices_ptr x, uint triangle, out uint a, out uint b, out uint c) {
    uint i = 3u * triangle;
    if (x.v.Narrow == 0u) {
        a = res_At_uint(x.v.Words.first, i).v;
        b = res_At_uint(x.v.Words.first, i + 1u).v;
        c = res_At_uint(x.v.Words.first, i + 2u).v;
        return;
    }
    uint low = res_At_uint(x.v.Words.first, i / 2u).v;
    uint high = res_At_uint(x.v.Words.first, i / 2u + 1u).v;
    uint shift = (i & 1u) * 16u;
    a = go_shr(low, shift) & 0xffffu;
    b = go_shr(low >> 16 | high << 16, shift) & 0xffffu;
    c = go_shr(high, shift) & 0xffffu;
}

// Locate finds the triangle of a hit.
void geometry_Surface_Locate(inout geometry_Surface s, geometry_World_ptr world, inout geometry_Hit hit) {
    s.Instance = res_At_geometry_Instance(world.v.Instances.first, hit.Instance);
    s.Primitive = geometry_World_PrimitiveOf(world, hit);
    s.InstanceIndex = hit.Instance;
    s.Triangle = hit.Triangle;
    geometry_Indices_At(geometry_Indices_ptr(uint64_t(s.Primitive)), hit.Triangle, s.A, s.B, s.C);
    s.U = hit.U;
    s.V = hit.V;
}

// Empty reports whether t names nothing.
bool res_Tag_Empty(uint t) {
    return t == res_None;
}

// IsShape reports whether the surface is of a [Shape].
bool geometry_Surface_IsShape(inout geometry_Surface s) {
    return feature_compiled(feature_Shapes) && !res_Tag_Empty(s.Primitive.v.Shape);
}

vec3_ptr res_At_vec3(vec3_ptr first, uint i) {
    return vec3_ptr(uint64_t(first) + uint64_t(i) * 12ul);
}

// Vector transforms a direction.
vec3 vec_Affine_Vector(vec_Affine_ptr m, vec3 v) {
    return vec3(
        /* x */ m.v.X.x * v.x + m.v.X.y * v.y + m.v.X.z * v.z,
        /* y */ m.v.Y.x * v.x + m.v.Y.y * v.y + m.v.Y.z * v.z,
        /* z */ m.v.Z.x * v.x + m.v.Z.y * v.y + m.v.Z.z * v.z);
}

// Translation returns the image of the origin.
vec3 vec_Affine_Translation(vec_Affine_ptr m) {
    return vec3(m.v.X.w, m.v.Y.w, m.v.Z.w);
}

// Point transforms a position. The translation is added last, which ray offsets rely on.
vec3 vec_Affine_Point(vec_Affine_ptr m, vec3 p) {
    return vec_Affine_Vector(m, p) + vec_Affine_Translation(m);
}

// Variant tells which type of resource t names.
uint res_Tag_Variant(uint t) {
    return t >> res_indexBits & 15u /* variantCount - 1 */;
}

// ball intersects a sphere at the origin. Measuring from the ray's nearest point keeps a small sphere
// round from afar (Haines et al., "Precision Improvements for Ray/Sphere Intersection", 2019).
void geometry_ball(vec3 origin, vec3 direction, float radius, out float enter, out float leave) {
    float inverse_ = 1.0 / max(dot(direction, direction), 1e-30 /* 1 / f32.Far */);
    float middle = -dot(origin, direction) * inverse_;
    vec3 nearest = origin + direction * middle;
    float depth = radius * radius - dot(nearest, nearest);
    if (depth <= 0.0) {
        enter = f32_Far;
        leave = -1e+30;
        return;
    }
    enter = middle - sqrt(depth * inverse_);
    leave = middle + sqrt(depth * inverse_);
}

// capsule intersects the hull of two spheres, at the origin and at end. It is convex, so the ray's
// spans in the two and in the cylinder between them join into one.
void geometry_capsule(vec3 origin, vec3 direction, vec3 end, float radius, out float enter, out float leave) {
    enter = 0.0;
    leave = 0.0;
    float inverse_ = 1.0 / max(dot(end, end), 1e-30 /* 1 / f32.Far */);
    float along = dot(origin, end) * inverse_;
    float speed = dot(direction, end) * inverse_;
    float first;
    float last;
    geometry_ball(origin - end * along, direction - end * speed, radius, first, last);
    if (first >= last) {
        enter = first;
        leave = last;
        return;
    }
    geometry_ball(origin, direction, radius, enter, leave);
    float farEnter;
    float farLeave;
    geometry_ball(origin - end, direction, radius, farEnter, farLeave);
    enter = min(enter, farEnter);
    leave = max(leave, farLeave);
    if (abs(along + speed * first - 0.5) <= 0.5) {
        enter = min(enter, first);
    }
    if (abs(along + speed * last - 0.5) <= 0.5) {
        leave = max(leave, last);
    }
}

// Intersect returns where a world ray enters and leaves the shape that has been located. It misses if
// the first is not less than the second.
void geometry_Surface_Intersect(inout geometry_Surface s, res_Table_ptr table, geometry_Ray ray, out float enter, out float leave) {
    float radius = geometry_Round_ptr(res_In(s.Primitive.v.Shape, table, 4ul)).v.Radius;
    vec3 a = vec3_load(res_At_vec3(s.Primitive.v.Positions.first, s.A).v);
    vec3 origin = vec_Affine_Point(vec_Affine_ptr(uint64_t(s.Instance) + 48ul), ray.Origin) - a;
    vec3 direction = vec_Affine_Vector(vec_Affine_ptr(uint64_t(s.Instance) + 48ul), ray.Direction);
    switch (res_Tag_Variant(s.Primitive.v.Shape)) {
    case geometry_SphereVariant: {
        geometry_ball(origin, direction, radius, enter, leave);
        return;
    }
    default: {
        geometry_capsule(origin, direction, vec3_load(res_At_vec3(s.Primitive.v.Positions.first, s.B).v) - a, radius, enter, leave);
        return;
    }
    }
}

// At returns the point at t.
vec3 geometry_Ray_At(geometry_Ray r, float t) {
    return r.Origin + r.Direction * t;
}

// Saturate limits x to [0, 1].
float f32_Saturate(float x) {
    return min(max(x, 0.0), 1.0);
}

// Transposed multiplies v by the transpose of the linear part. With a world-to-object transform it
// takes normals from object to world space.
vec3 vec_Affine_Transposed(vec_Affine_ptr m, vec3 v) {
    return vec3(
        /* x */ m.v.X.x * v.x + m.v.Y.x * v.y + m.v.Z.x * v.z,
        /* y */ m.v.X.y * v.x + m.v.Y.y * v.y + m.v.Z.y * v.z,
        /* z */ m.v.X.z * v.x + m.v.Y.z * v.y + m.v.Z.z * v.z);
}

// along returns the bound in the direction of the object-space normal n, times the length of n.
float geometry_Rounding_along(geometry_Rounding_ptr r, vec3 n, vec3 p, float extent) {
    vec3 bound = vec3_load(r.v.Gain) * length(p) + vec3_load(r.v.Slack) + vec3(geometry_intersectionError * extent);
    return dot(bound, abs(n));
}

// toWorld takes a point and a normal of any length from object to world space.
void geometry_Surface_toWorld(inout geometry_Surface s, vec3 p, vec3 n, float extent) {
    s.P = vec_Affine_Point(vec_Affine_ptr(uint64_t(s.Instance)), p);
    s.N = vec_Affine_Transposed(vec_Affine_ptr(uint64_t(s.Instance) + 48ul), n);
    float inverseLength = 1.0 / length(s.N);
    s.N = s.N * inverseLength;
    s.Offset = geometry_Rounding_along(geometry_Rounding_ptr(uint64_t(s.Instance) + 96ul), n, p, extent) * inverseLength;
}

// PlaceAt is [Surface.Place] for a shape, at the world point that a ray has reached. It also sets U.
void geometry_Surface_PlaceAt(inout geometry_Surface s, res_Table_ptr table, vec3 point) {
    float radius = geometry_Round_ptr(res_In(s.Primitive.v.Shape, table, 4ul)).v.Radius;
    vec3 a = vec3_load(res_At_vec3(s.Primitive.v.Positions.first, s.A).v);
    vec3 end = vec3_load(res_At_vec3(s.Primitive.v.Positions.first, s.B).v) - a;
    vec3 local = vec_Affine_Point(vec_Affine_ptr(uint64_t(s.Instance) + 48ul), point) - a;
    s.U = f32_Saturate(dot(local, end) / max(dot(end, end), 1e-30 /* 1 / f32.Far */));
    s.V = 0.0;
    vec3 n = local - end * s.U;
    if (dot(n, n) < 1e-30 /* 1 / f32.Far */) {
        n = vec3(0.0, 0.0, 1.0);
    }
    n = normalize(n);
    geometry_Surface_toWorld(s, a + (end * s.U + n * radius), n, 2.0 * (length(end) + radius));
}

// intersectShape tests a candidate that is a shape's box against the shape itself, and completes its hit.
bool trace_intersectShape(inout RayQuery q, geometry_World_ptr world, inout geometry_Surface surface, geometry_Ray ray, inout geometry_Hit hit) {
    float enter;
    float leave;
    geometry_Surface_Intersect(surface, world.v.Table, ray, enter, leave);
    hit.T = enter;
    hit.Back = enter <= 0.0;
    if (hit.Back) {
        hit.T = leave;
    }
    bool found = enter < leave && hit.T > 0.0 && hit.T < rayQuery_tMax(q);
    if (!found) {
        return false;
    }
    if ((surface.Primitive.v.Traits & geometry_Filtered) != 0u) {
        geometry_Surface_PlaceAt(surface, world.v.Table, geometry_Ray_At(ray, hit.T));
    }
    return true;
}

// Of returns the material of a surface.
material_Material_ptr material_Of(geometry_World_ptr world, inout geometry_Surface s) {
    return material_Material_ptr(res_In(s.Primitive.v.Material, world.v.Table, 416ul));
}

geometry_UVSet_ptr res_At_geometry_UVSet(geometry_UVSet_ptr first, uint i) {
    return geometry_UVSet_ptr(uint64_t(first) + uint64_t(i) * 48ul);
}

// UVSet returns one of the sets of texture coordinates that the primitive's material reads.
geometry_UVSet_ptr geometry_Primitive_UVSet(geometry_Primitive_ptr p, uint set) {
    if (feature_compiled(feature_MoreUVSets) && set >= geometry_InlineUVSets) {
        return res_At_geometry_UVSet(p.v.MoreUVs.first, set - geometry_InlineUVSets);
    }
    return geometry_UVSet_ptr(uint64_t(p) + 72ul + uint64_t(set) * 48ul);
}

vec2_ptr res_At_vec2(vec2_ptr first, uint i) {
    return vec2_ptr(uint64_t(first) + uint64_t(i) * 8ul);
}

vec2 vec2_load(vec2_stored x) {
    return vec2(x.x, x.y);
}

// At returns the coordinates of a vertex, which are zero if the set is empty.
vec2 geometry_UVSet_At(geometry_UVSet_ptr s, uint vertex) {
    if (s.v.Packed.count > 0u) {
        uint word = res_At_uint(s.v.Packed.first, vertex).v;
        return vec2(s.v.Origin.x + s.v.Step.x * float(word & 0xffffu), s.v.Origin.y + s.v.Step.y * float(word >> 16));
    }
    if (s.v.Exact.count > 0u) {
        return vec2_load(res_At_vec2(s.v.Exact.first, vertex).v);
    }
    return vec2(0.0);
}

// UV interpolates one set of texture coordinates. A missing set is all zero.
vec2 geometry_Surface_UV(inout geometry_Surface s, uint set) {
    geometry_UVSet_ptr uvs = geometry_Primitive_UVSet(s.Primitive, set);
    vec2 a = geometry_UVSet_At(uvs, s.A);
    return a + (geometry_UVSet_At(uvs, s.B) - a) * s.U + (geometry_UVSet_At(uvs, s.C) - a) * s.V;
}

// Transform takes a primitive's coordinates to the texture's.
vec2 material_Map_Transform(material_Map_ptr m, vec2 uv) {
    return vec2(m.v.U.x * uv.x + m.v.U.y * uv.y + m.v.U.z, m.v.V.x * uv.x + m.v.V.y * uv.y + m.v.V.z);
}

// UV returns the point of the texture that lies at a surface.
vec2 material_Map_UV(material_Map_ptr m, inout geometry_Surface s) {
    return material_Map_Transform(m, geometry_Surface_UV(s, m.v.UVSet));
}

// IsFinite reports whether x is neither infinite nor NaN. It reads the bits, because a shader
// compiler may assume that comparisons never meet a NaN.
bool f32_IsFinite(float x) {
    return (floatBitsToUint(x) & 0x7f800000u) != 0x7f800000u;
}

// fold brings any coordinate, even one that is not finite, into [0, 1].
float texture_Wrap_fold(uint w, float u) {
    if (!f32_IsFinite(u)) {
        return 0.0;
    }
    switch (w) {
    case texture_Repeat: {
        return u - floor(u);
    }
    case texture_Mirror: {
        return 1.0 - abs(u - 2.0 * floor(0.5 * u) - 1.0);
    }
    default: {
        return f32_Saturate(u);
    }
    }
}

// bytesOf returns the four bytes of a word, the lowest first.
vec4 texture_bytesOf(uint word) {
    return vec4(float(word & 0xffu), float(word >> 8 & 0xffu), float(word >> 16 & 0xffu), float(word >> 24));
}

// decodeSRGB is the curve of IEC 61966-2-1, arranged so that white is exact.
float texture_decodeSRGB(float c) {
    float value = min(exp(2.4 * log(1.0 + (c - 1.0) * 0.9478673 /* 1 / 1.055 */)), 1.0);
    if (c <= 0.04045) {
        value = c * 0.07739938 /* 1 / 12.92 */;
    }
    return value;
}

// computedTexel is [Texture.texel] without the table. On a GPU, three more loads cost more than the curve.
vec4 texture_Texture_computedTexel(texture_Texture_ptr t, uint index) {
    vec4 c = vec4(0.0);
    if (t.v.Decode.count > 256u) {
        uint rg = res_At_uint(t.v.Texels.first, 2u * index).v;
        uint ba = res_At_uint(t.v.Texels.first, 2u * index + 1u).v;
        c = vec4(float(rg & 0xffffu), float(rg >> 16), float(ba & 0xffffu), float(ba >> 16)) * 1.5259022e-05 /* 1.0 / 65535 */;
    } else {
        c = texture_bytesOf(res_At_uint(t.v.Texels.first, index).v) * 0.003921569 /* 1.0 / 255 */;
    }
    if (t.v.SRGB == 0u) {
        return c;
    }
    return vec4(texture_decodeSRGB(c.x), texture_decodeSRGB(c.y), texture_decodeSRGB(c.z), c.w);
}

float_ptr res_At_float(float_ptr first, uint i) {
    return float_ptr(uint64_t(first) + uint64_t(i) * 4ul);
}

vec4 texture_Texture_texel(texture_Texture_ptr t, uint index) {
    if (feature_onGPU()) {
        return texture_Texture_computedTexel(t, index);
    }
    if (t.v.Decode.count > 256u) {
        uint rg = res_At_uint(t.v.Texels.first, 2u * index).v;
        uint ba = res_At_uint(t.v.Texels.first, 2u * index + 1u).v;
        return vec4(res_At_float(t.v.Decode.first, rg & 0xffffu).v, res_At_float(t.v.Decode.first, rg >> 16).v, res_At_float(t.v.Decode.first, ba & 0xffffu).v, float(ba >> 16) / 65535.0);
    }
    uint rgba = res_At_uint(t.v.Texels.first, index).v;
    vec4 linear = texture_bytesOf(rgba) / vec4(255.0);
    if (t.v.SRGB == 0u) {
        return linear;
    }
    return vec4(res_At_float(t.v.Decode.first, rgba & 0xffu).v, res_At_float(t.v.Decode.first, rgba >> 8 & 0xffu).v, res_At_float(t.v.Decode.first, rgba >> 16 & 0xffu).v, linear.w);
}

// neighbours returns the texels on either side of x, which is in [0, size], and the second's weight.
void texture_Wrap_neighbours(uint w, float x, uint size, out uint first, out uint second, out float weight) {
    first = 0u;
    second = 0u;
    weight = 0.0;
    second = uint(x + 0.5);
    first = second - 1u;
    weight = x + 0.5 - float(second);
    if (second > 0u && second < size) {
        return;
    }
    if (w == texture_Repeat) {
        first = size - 1u;
        second = 0u;
        return;
    }
    uint edge = min(second, size - 1u);
    first = edge;
    second = edge;
}

// Lerp returns a at t = 0 and b at t = 1.
vec4 vec_Vec4_Lerp(vec4 a, vec4 b, float t) {
    return vec4(
        /* x */ a.x + (b.x - a.x) * t,
        /* y */ a.y + (b.y - a.y) * t,
        /* z */ a.z + (b.z - a.z) * t,
        /* w */ a.w + (b.w - a.w) * t);
}

// At returns the linear colour and straight alpha at uv, whose origin is the top left corner.
vec4 texture_Texture_At(texture_Texture_ptr t, vec2 uv) {
    float x = texture_Wrap_fold(t.v.WrapU, uv.x) * float(t.v.Width);
    float y = texture_Wrap_fold(t.v.WrapV, uv.y) * float(t.v.Height);
    if (t.v.Nearest != 0u) {
        return texture_Texture_texel(t, min(uint(y), t.v.Height - 1u) * t.v.Width + min(uint(x), t.v.Width - 1u));
    }
    uint left;
    uint right;
    float across;
    texture_Wrap_neighbours(t.v.WrapU, x, t.v.Width, left, right, across);
    uint top;
    uint bottom;
    float down;
    texture_Wrap_neighbours(t.v.WrapV, y, t.v.Height, top, bottom, down);
    top = top * t.v.Width;
    bottom = bottom * t.v.Width;
    vec4 upper = vec_Vec4_Lerp(texture_Texture_texel(t, top + left), texture_Texture_texel(t, top + right), across);
    vec4 lower = vec_Vec4_Lerp(texture_Texture_texel(t, bottom + left), texture_Texture_texel(t, bottom + right), across);
    return vec_Vec4_Lerp(upper, lower, down);
}

vec4 material_Map_at(material_Map_ptr m, res_Table_ptr table, inout geometry_Surface s) {
    return texture_Texture_At(texture_Texture_ptr(res_In(m.v.Texture, table, 56ul)), material_Map_UV(m, s));
}

geometry_Color_ptr res_At_geometry_Color(geometry_Color_ptr first, uint i) {
    return geometry_Color_ptr(uint64_t(first) + uint64_t(i) * 8ul);
}

// Vector returns the components.
vec4 geometry_Color_Vector(geometry_Color c) {
    return vec4(float(c.RG & 0xffffu), float(c.RG >> 16), float(c.BA & 0xffffu), float(c.BA >> 16)) / vec4(65535.0);
}

// Color interpolates the vertex colours, which the primitive must have.
vec4 geometry_Surface_Color(inout geometry_Surface s) {
    res_Buf_geometry_Color colors = s.Primitive.v.Colors;
    return geometry_Color_Vector(res_At_geometry_Color(colors.first, s.A).v) * max(1.0 - s.U - s.V, 0.0) + geometry_Color_Vector(res_At_geometry_Color(colors.first, s.B).v) * s.U + geometry_Color_Vector(res_At_geometry_Color(colors.first, s.C).v) * s.V;
}

// coverageOf finishes [Material.Coverage], from the product of the factor and the texture.
float material_Material_coverageOf(material_Material_ptr m, float alpha, inout geometry_Surface s) {
    if (s.Primitive.v.Colors.count > 0u) {
        alpha *= geometry_Surface_Color(s).w;
    }
    if (m.v.Cutoff < 0.0) {
        return alpha;
    } else if (alpha >= m.v.Cutoff) {
        return 1.0;
    } else {
        return 0.0;
    }
}

// Coverage returns the share of rays that the surface stops.
float material_Material_Coverage(material_Material_ptr m, res_Table_ptr table, inout geometry_Surface s) {
    if (!feature_has(m.v.Features, feature_Alpha)) {
        return 1.0;
    }
    float alpha = m.v.Alpha;
    if (feature_compiled(feature_AlphaMaps) && !res_Tag_Empty(m.v.AlphaMap.Texture)) {
        alpha *= material_Map_at(material_Map_ptr(uint64_t(m) + 328ul), table, s).w;
    }
    return material_Material_coverageOf(m, alpha, s);
}

float trace_coverageAt(geometry_World_ptr world, material_Material_ptr m, inout geometry_Surface surface) {
    if (feature_has(m.v.Features, feature_Invisible) && !feature_has(m.v.Features, feature_Alpha)) {
        return 0.0;
    }
    return material_Material_Coverage(m, world.v.Table, surface);
}

// PerPath returns keyed numbers that are the same in every dimension, and so all along a path.
sample_Keyed sample_Keyed_PerPath(sample_Keyed k) {
    return sample_Keyed(k.index, k.pathSeed, k.pathSeed);
}

// At returns a number in [0, 1), stratified over a pixel's samples for each pair of keys.
float sample_Keyed_At(sample_Keyed k, uint a, uint b) {
    uint seed = sample_Hash(sample_Hash(k.seed ^ sample_Hash(a)) + b);
    return sample_fraction(sample_scramble(bitfieldReverse(sample_scramble(k.index, seed)), sample_Hash(seed)));
}

// covers decides at random whether a surface is there for one ray.
bool trace_covers(material_Material_ptr m, float coverage, inout geometry_Hit hit, sample_Keyed u) {
    if (!feature_compiled(feature_Alpha) || coverage <= 0.0 || coverage >= 1.0) {
        return coverage > 0.0;
    }
    if (feature_has(m.v.Features, feature_Volumes)) {
        // a path that entered it must find its way out too
        return sample_Keyed_At(sample_Keyed_PerPath(u), hit.Instance, 0u) < coverage;
    }
    return sample_Keyed_At(u, hit.Instance, sample_Hash(hit.Geometry) + hit.Triangle) < coverage;
}

// passesAlphaTest decides whether a candidate counts as a hit. A blended surface stops a share of the rays equal to its alpha.
bool trace_passesAlphaTest(geometry_World_ptr world, inout geometry_Surface surface, inout geometry_Hit hit, sample_Keyed u) {
    material_Material_ptr m = material_Of(world, surface);
    return trace_covers(m, trace_coverageAt(world, m, surface), hit, u);
}

// Closest finds the first surface before tMax, and reports whether there is one. With cullBacks, the
// ray passes through the back of single-sided surfaces.
bool trace_Closest(inout RayQuery q, geometry_World_ptr world, geometry_Ray ray, float tMax, bool cullBacks, sample_Keyed u, inout geometry_Hit hit) {
    rayQuery_begin(q, ray, tMax, false, cullBacks);
    while (rayQuery_proceed(q, hit)) {
        geometry_Surface surface = geometry_Surface_zero();
        geometry_Surface_Locate(surface, world, hit);
        if (geometry_Surface_IsShape(surface) && !trace_intersectShape(q, world, surface, ray, hit)) {
            continue;
        }
        bool culled = cullBacks && hit.Back && (surface.Primitive.v.Traits & geometry_Culled) != 0u;
        if (culled || !trace_passesAlphaTest(world, surface, hit, u)) {
            continue;
        }
        if (geometry_Surface_IsShape(surface)) {
            rayQuery_confirmAt(q, hit.T);
        } else {
            rayQuery_confirm(q);
        }
    }
    if (!rayQuery_found(q)) {
        return false;
    }
    rayQuery_committed(q, hit);
    return true;
}

// findDepthAndID fills in the parts of a guide that cannot be averaged, from a ray through the centre of
// the pixel at (x, y).
void path_path_findDepthAndID(inout path_path p, path_Job_ptr job, inout RayQuery query, uint x, uint y, film_Guide_ptr guide) {
    geometry_World_ptr world = geometry_World_ptr(uint64_t(job.v.Scene));
    geometry_Ray ray;
    float tMax;
    camera_Camera_Ray(camera_Camera_ptr(uint64_t(job) + 16ul), path_Job_imagePoint(job, x, y, vec2(0.0)), vec2(0.0), ray, tMax);
    guide.v.Depth = film_NoDepth;
    guide.v.ID = 0u;
    geometry_Hit hit = geometry_Hit_zero();
    if (trace_Closest(query, world, ray, tMax, true, sample_Sampler_Keyed(p.sampler_, path_path_dimension(p, path_forAlpha)), hit)) {
        guide.v.Depth = dot(vec3_load(job.v.Camera.Position) - geometry_Ray_At(ray, hit.T), vec3_load(job.v.Camera.Frame.Z));
        guide.v.ID = res_At_geometry_Instance(world.v.Instances.first, hit.Instance).v.Node + 1u;
    }
}

// begin makes p path number n of a pixel.
void path_path_begin(inout path_path p, path_Job_ptr job, inout RayQuery query, film_Film image, uint index, uint n, guide_Block block) {
    uint x = index % job.v.Width;
    uint y = index / job.v.Width;
    p = path_path(
        /* sampler_ */ sample_Sampler_zero(),
        /* wavelengths */ spectra_Wavelengths_zero(),
        /* radiance */ vec4(0.0),
        /* throughput */ vec4(0.0),
        /* ray */ geometry_Ray_zero(),
        /* tMax */ 0.0,
        /* depth */ 0u,
        /* crossings */ 0u,
        /* rays */ 0u,
        /* previous */ light_Receiver_zero(),
        /* previousPDF */ 0.0,
        /* previousLearned */ false,
        /* _pad172 */ 0u,
        /* inside */ volume_Stack_zero(),
        /* uHero */ 0.0,
        /* pdfRatios */ vec4(0.0),
        /* monochromatic */ false,
        /* onlyClearGlass */ false,
        /* roughDepth */ 0u,
        /* chain */ path_chain_zero(),
        /* pixelNoise */ block.Noise,
        /* _pad356 */ 0u,
        /* trail */ film_Trail_ptr_zero(),
        /* appearance */ path_appearance_zero(),
        /* catch */ path_shadowCatch_zero());
    path_path_start(p, job, x, y, n);
    if (feature_has(job.v.Features, feature_Learning) && image.Trails.count > 0u) {
        p.trail = res_At_film_Trail(image.Trails.first, index * (image.Trails.count / image.Pixels.count) + n);
    }
    if (feature_has(job.v.Features, feature_Guides) && n == 0u && job.v.IsPose == 0u) {
        path_path_findDepthAndID(p, job, query, x, y, res_At_film_Guide(image.Guides.first, index));
    }
}

guide_Cell_ptr guide_Cell_ptr_zero() {
    return guide_Cell_ptr(0ul);
}

medium_Medium_ptr medium_Medium_ptr_zero() {
    return medium_Medium_ptr(0ul);
}

path_vertex path_vertex_zero() {
    return path_vertex(
        /* surface */ geometry_Surface_zero(),
        /* wo */ vec3(0.0),
        /* _pad116 */ 0u,
        /* material */ material_Material_ptr_zero(),
        /* t */ 0.0,
        /* back */ false,
        /* ng */ vec3(0.0),
        /* _pad148 */ 0u,
        /* beyond */ volume_Stack_zero(),
        /* ground */ false,
        /* catcher */ false,
        /* dispersive */ false,
        /* clear */ false,
        /* specular */ false,
        /* albedo */ vec3(0.0),
        /* normal */ vec3(0.0),
        /* _pad260 */ 0u,
        /* cell */ guide_Cell_ptr_zero(),
        /* roughShare */ 0.0,
        /* guidedShare */ 0.0,
        /* guidedGain */ 0.0,
        /* _pad284 */ 0u,
        /* medium */ medium_Medium_ptr_zero());
}

// distance returns where a ray from above meets the ground, or [f32.Far].
float path_Ground_distance(path_Ground_ptr g, geometry_Ray ray) {
    const float farthest = 1e+15; // the kernel squares distances
    float above = ray.Origin.y - g.v.Height;
    if (above <= 0.0 || ray.Direction.y >= 0.0 || above > -ray.Direction.y * farthest) {
        return f32_Far;
    }
    return above / -ray.Direction.y;
}

// tMaxToGround returns how far the path's ray may go, up to the job's ground.
float path_path_tMaxToGround(inout path_path p, path_Job_ptr job) {
    if (feature_has(job.v.Features, feature_Ground)) {
        return min(p.tMax, path_Ground_distance(path_Ground_ptr(uint64_t(job) + 2392ul), p.ray));
    }
    return p.tMax;
}

// Place works out the position, normal and offset. The position comes from the barycentric
// coordinates, whose error stays in the triangle's plane; that of the ray's distance does not.
void geometry_Surface_Place(inout geometry_Surface s) {
    res_Buf_vec3 positions = s.Primitive.v.Positions;
    vec3 a = vec3_load(res_At_vec3(positions.first, s.A).v);
    vec3 ab = vec3_load(res_At_vec3(positions.first, s.B).v) - a;
    vec3 ac = vec3_load(res_At_vec3(positions.first, s.C).v) - a;

    // With the edges at about unit length, no square below can leave float32's range.
    float extent2 = max(dot(ab, ab) + dot(ac, ac), 1e-36);
    vec3 n = cross(ab * (1.0 / extent2), ac);
    if (n == vec3(0.0)) {
        // a pose has folded it flat, and rounding let a ray hit it
        n.z = 1.0;
    }
    geometry_Surface_toWorld(s, a + (ab * s.U + ac * s.V), n, sqrt(extent2));
}

// Select returns a if the condition holds, and otherwise b. The compiled kernel does that without a branch, which
// is faster where the condition cannot be predicted.
float f32_Select(bool condition, float a, float b) {
    if (condition) {
        return a;
    }
    return b;
}

// Sign returns -1 if the sign bit of x is set and 1 otherwise; unlike GLSL's sign, never 0.
float f32_Sign(float x) {
    return uintBitsToFloat(floatBitsToUint(x) & 0x80000000u | 0x3f800000u);
}

// Vector returns the unit vector.
vec3 geometry_Direction_Vector(uint d) {
    float x = float(int(d >> 16) - 32767) * 3.051851e-05 /* 1.0 / 32767 */;
    float y = float(int(d >> 1 & 0x7fffu) - 16383) * 6.103888e-05 /* 1.0 / 16383 */;
    float z = 1.0 - abs(x) - abs(y);
    float below = f32_Select(z < 0.0, z, 0.0);
    x = x + below * f32_Sign(x);
    y = y + below * f32_Sign(y);
    float k = 1.0 / sqrt(x * x + y * y + z * z);
    return vec3(x * k, y * k, z * k);
}

// blend interpolates the corners' vectors. Equal ones give exactly that vector everywhere.
vec3 geometry_Surface_blend(inout geometry_Surface s, vec3 a, vec3 b, vec3 c) {
    return a + (b - a) * s.U + (c - a) * s.V;
}

// unit normalises n, or falls back on the triangle's normal where interpolation has cancelled it.
vec3 geometry_Surface_unit(inout geometry_Surface s, vec3 n) {
    float squared = dot(n, n);
    if (squared > 1e-30 /* 1 / f32.Far */ && squared < f32_Far) {
        return n * (1.0 / sqrt(squared));
    }
    return s.N;
}

// Interpolate works out the smooth normal of a placed surface, and whether it is a card.
void geometry_Surface_Interpolate(inout geometry_Surface s) {
    s.Smooth = s.N;
    s.Card = false;
    res_Buf_uint normals = s.Primitive.v.Normals;
    if (normals.count == 0u) {
        return;
    }
    vec3 a = geometry_Direction_Vector(res_At_uint(normals.first, s.A).v);
    vec3 b = a;
    vec3 c = a;
    s.objectNormal = a;
    uint first = res_At_uint(normals.first, s.A).v;
    if (res_At_uint(normals.first, s.B).v != first || res_At_uint(normals.first, s.C).v != first) {
        // walls are flat
        b = geometry_Direction_Vector(res_At_uint(normals.first, s.B).v);
        c = geometry_Direction_Vector(res_At_uint(normals.first, s.C).v);
        s.objectNormal = geometry_Surface_blend(s, a, b, c);
    }
    s.Smooth = geometry_Surface_unit(s, vec_Affine_Transposed(vec_Affine_ptr(uint64_t(s.Instance) + 48ul), s.objectNormal));
    float cos_ = dot(s.Smooth, s.N);
    s.Card = abs(cos_) < geometry_cardCosine && min(min(dot(a, b), dot(b, c)), dot(c, a)) > geometry_cardAgreement;
    s.reversed = cos_ < 0.0 && !s.Card; // some files wind their triangles against their normals
    if (s.reversed) {
        s.Smooth = -s.Smooth;
    }
}

// Interpolate works out the smooth normal of a placed surface of this material.
void material_Material_Interpolate(material_Material_ptr m, inout geometry_Surface s) {
    geometry_Surface_Interpolate(s);
    if (feature_has(m.v.Features, 0x4800ul /* feature.ThinGlass | feature.Volumes */)) {
        // these need two distinct sides
        s.Card = false;
        s.Smooth = s.Smooth * f32_Sign(dot(s.Smooth, s.N));
    }
}

// onSurface makes v the point where a ray hit a surface.
void path_vertex_onSurface(inout path_vertex v, geometry_World_ptr world, geometry_Ray ray, inout geometry_Hit hit) {
    v.wo = -ray.Direction;
    v.t = hit.T;
    v.back = hit.Back;
    geometry_Surface_Locate(v.surface, world, hit);
    if (geometry_Surface_IsShape(v.surface)) {
        geometry_Surface_PlaceAt(v.surface, world.v.Table, geometry_Ray_At(ray, hit.T));
        v.back = dot(v.surface.N, v.wo) < 0.0;
    } else {
        geometry_Surface_Place(v.surface);
    }
    v.material = material_Of(world, v.surface);
    material_Material_Interpolate(v.material, v.surface);
    v.ng = v.surface.N;
    if (v.back) {
        v.ng = -v.ng;
    }
}

// onGround makes v the point where a ray meets the ground, at the distance t.
void path_vertex_onGround(inout path_vertex v, path_Ground_ptr g, geometry_Ray ray, float t) {
    vec3 up = vec3(0.0, 1.0, 0.0);
    v.wo = -ray.Direction;
    v.t = t;
    v.ng = up;
    v.material = material_Material_ptr(uint64_t(g) + 16ul);
    v.ground = true;
    v.surface.Instance = geometry_Instance_ptr(uint64_t(g) + 664ul);
    v.surface.Primitive = geometry_Primitive_ptr(uint64_t(g) + 432ul);
    v.surface.P = geometry_Ray_At(ray, t);
    v.surface.N = up;
    v.surface.Smooth = up;
    v.surface.P.y = g.v.Height;
}

// intersect traces the path's ray, and reports whether it meets a surface. If so, v is that point.
//
// The camera does not see the back of a single-sided surface, even through clear glass. Other rays are
// stopped there. But the front of another surface may be in the same place, and then that one wins.
bool path_path_intersect(inout path_path p, path_Job_ptr job, inout RayQuery query, inout path_vertex v) {
    geometry_World_ptr world = geometry_World_ptr(uint64_t(job.v.Scene));
    sample_Keyed u = sample_Sampler_Keyed(p.sampler_, path_path_dimension(p, path_forAlpha));
    geometry_Ray ray = p.ray;
    float tMax = path_path_tMaxToGround(p, job);
    bool cullBacks = p.onlyClearGlass;
    p.rays++;
    bool found = false;
    while (true) {
        // a second turn looks for such a front, from the same call site
        geometry_Hit hit = geometry_Hit_zero();
        if (!trace_Closest(query, world, ray, tMax, cullBacks, u, hit) || found && hit.Back) {
            break;
        }
        if (found) {
            hit.T = v.t;
        }
        path_vertex_onSurface(v, world, p.ray, hit);
        found = true;
        if (cullBacks || !v.back || (v.surface.Primitive.v.Traits & geometry_Culled) == 0u || geometry_Surface_IsShape(v.surface)) {
            break;
        }
        float gap = path_touchingOffsets * v.surface.Offset;
        ray = geometry_Ray(v.surface.P + v.ng * gap, -v.ng);
        tMax = 2.0 * gap;
        cullBacks = true;
    }
    if (feature_has(job.v.Features, feature_Ground) && !found && tMax < min(p.tMax, f32_Far)) {
        path_vertex_onGround(v, path_Ground_ptr(uint64_t(job) + 2392ul), p.ray, tMax);
        return true;
    }
    return found;
}

bool path_path_leavesTrail(inout path_path p) {
    return feature_compiled(feature_Learning) && uint64_t(p.trail) != 0ul;
}

// closeStep notes how far the ray of the trail's last step has gone.
void path_path_closeStep(inout path_path p, bool found, inout path_vertex v) {
    if (p.trail.v.Open != 0u && found) {
        p.trail.v.Steps[p.trail.v.Count - 1u].Distance = v.t;
    }
    p.trail.v.Open = 0u;
}

// Matters reports whether [Stack.Carry] could change a beam: there is a volume around it, or it may enter one.
bool volume_Stack_Matters(inout volume_Stack s, geometry_World_ptr world) {
    return feature_compiled(feature_Volumes) && s.count > 0u || feature_has(world.v.Features, feature_Invisible);
}

// margin returns how near to the vertex an invisible boundary may be and still count as lying against it.
float path_vertex_margin(inout path_vertex v) {
    return path_touchingOffsets * v.surface.Offset + 1e-05 * v.t;
}

// heroMask returns 1 at one of the four wavelengths, chosen by u in [0, 1), and 0 at the others.
vec4 path_heroMask(float u) {
    uint bit = go_shl(1u, uint(4.0 * u));
    return vec4(float(bit & 1u), float(bit >> 1 & 1u), float(bit >> 2 & 1u), float(bit >> 3));
}

sample_Stream sample_Stream_zero() {
    return sample_Stream(0.0, 0u);
}

// Stream returns stream number n of a dimension.
sample_Stream sample_Sampler_Stream(inout sample_Sampler s, uint d, uint n) {
    return sample_Stream(
        /* next */ sample_Keyed_At(sample_Sampler_Keyed(s, d), n, 0u),
        /* state */ sample_Hash(sample_Hash(sample_Sampler_seedOf(s, d) ^ sample_Hash(n)) + sample_Hash(s.index ^ s.seed)));
}

// before orders crossings by distance, and breaks ties between boundaries that coincide.
bool trace_before(geometry_Hit a, geometry_Hit b) {
    if (a.T != b.T) {
        return a.T < b.T;
    }
    return a.Instance < b.Instance || a.Instance == b.Instance && a.Geometry < b.Geometry;
}

// Next finds the crossing after this one, before tMax. Start with a zero Hit and More set.
bool trace_Crossing_Next(inout trace_Crossing c, inout RayQuery q, geometry_World_ptr world, geometry_Ray ray, float tMax) {
    geometry_Hit last = c.Hit;
    uint count = 0u;
    geometry_Hit hit = geometry_Hit_zero();
    rayQuery_begin(q, ray, tMax, false, false);
    while (rayQuery_proceed(q, hit)) {
        geometry_Surface surface = geometry_Surface_zero();
        geometry_Surface_Locate(surface, world, hit);
        if (geometry_Surface_IsShape(surface) || !feature_has(material_Of(world, surface).v.Features, feature_Invisible) || !trace_before(last, hit)) {
            continue;
        }
        count++;
        if (count == 1u || trace_before(hit, c.Hit)) {
            c.Hit = hit;
        }
    }
    c.More = count > 1u;
    return count > 0u;
}

material_Material_ptr volume_Entry_material(volume_Entry e, res_Table_ptr table) {
    return material_Material_ptr(res_In(e.Material, table, 416ul));
}

// Medium returns the medium that fills the space, which must not be empty.
medium_Medium_ptr volume_Stack_Medium(inout volume_Stack s, res_Table_ptr table) {
    return medium_Medium_ptr(uint64_t(volume_Entry_material(s.entries[0], table)) + 200ul);
}

// Determinant returns the factor on signed volumes.
float vec_Affine_Determinant(vec_Affine_ptr m) {
    return dot(vec3(vec4_load(m.v.X)), cross(vec3(vec4_load(m.v.Y)), vec3(vec4_load(m.v.Z))));
}

// RGB returns the linear colour.
vec3 volume_Tint_RGB(uint t) {
    vec3 codes = vec3(float(t & volume_tintSteps), float(t >> 10 & volume_tintSteps), float(t >> 20));
    vec3 root = vec3(1.0) - codes * 0.0009775171 /* 1.0 / tintSteps */;
    return root * root;
}

spectra_Sigmoid spectra_Sigmoid_load(spectra_Sigmoid_stored x) {
    return spectra_Sigmoid(vec3_load(x.Coefficients), x.Scale);
}

// Reduced maps the visible range to [-1, 1].
vec4 spectra_Reduced(vec4 lambda) {
    return (lambda + -580.0 /* -(Longest + Shortest) / 2 */) * 0.005 /* 2.0 / (Longest - Shortest) */;
}

float spectra_squash(float x) {
    return 1.0 + x / sqrt(1.0 + x * x);
}

// Eval returns the spectrum at the given wavelengths.
vec4 spectra_Sigmoid_Eval(spectra_Sigmoid s, vec4 lambda) {
    vec3 c = s.Coefficients;
    if (c == vec3(0.0)) {
        return vec4(s.Scale);
    }
    vec4 t = spectra_Reduced(lambda);
    vec4 x = (t * c.x + c.y) * t + c.z;
    return vec4(spectra_squash(x.x), spectra_squash(x.y), spectra_squash(x.z), spectra_squash(x.w)) * s.Scale;
}

vec4 spectra_RGB_eval(spectra_RGB_ptr s, inout spectra_Wavelengths w) {
    vec4 value = spectra_Sigmoid_Eval(spectra_Sigmoid_load(s.v.Sigmoid), w.Lambda);
    if (s.v.Emitted != 0u) {
        return value * vec4_load(w.Quartet.v.D65);
    }
    return value;
}

// Sqr returns x².
float f32_Sqr(float x) {
    return x * x;
}

// At returns the value at one wavelength.
float spectra_Blackbody_At(spectra_Blackbody_ptr s, float lambda) {
    const float c2 = 1.438777e+07; // the second radiation constant, in nm·K
    float x = c2 / (lambda * s.v.Kelvin);
    float x560 = c2 / (560.0 * s.v.Kelvin);
    float ratio = 560.0 / lambda;
    return s.v.Scale * f32_Sqr(ratio * ratio) * ratio * exp(x560 - x) * (1.0 - exp(-x560)) / (1.0 - exp(-x));
}

// At returns the value at one wavelength.
float spectra_Dense_At(spectra_Dense_ptr s, float lambda) {
    uint last = s.v.Values.count - 1u;
    float place = f32_Saturate((lambda - spectra_Shortest) / 400.0 /* Longest - Shortest */) * float(last);
    uint i = min(uint(place), last - 1u);
    return f32_Lerp(res_At_float(s.v.Values.first, i).v, res_At_float(s.v.Values.first, i + 1u).v, place - float(i));
}

// At returns the value at one wavelength.
float spectra_Piecewise_At(spectra_Piecewise_ptr s, float lambda) {
    uint lo = 0u;
    uint hi = s.v.Points.count - 1u;
    if (lambda < res_At_vec2(s.v.Points.first, lo).v.x || lambda > res_At_vec2(s.v.Points.first, hi).v.x) {
        return 0.0;
    }
    while (hi - lo > 1u) {
        uint middle = (lo + hi) / 2u;
        if (res_At_vec2(s.v.Points.first, middle).v.x <= lambda) {
            lo = middle;
        } else {
            hi = middle;
        }
    }
    vec2 a = vec2_load(res_At_vec2(s.v.Points.first, lo).v);
    vec2 b = vec2_load(res_At_vec2(s.v.Points.first, hi).v);
    return f32_Lerp(a.y, b.y, (lambda - a.x) / (b.x - a.x));
}

float spectra_measured(res_Table_ptr table, uint spectrum, float lambda) {
    switch (res_Tag_Variant(spectrum)) {
    case spectra_BlackbodyVariant: {
        return spectra_Blackbody_At(spectra_Blackbody_ptr(res_In(spectrum, table, 8ul)), lambda);
    }
    case spectra_DenseVariant: {
        return spectra_Dense_At(spectra_Dense_ptr(res_In(spectrum, table, 16ul)), lambda);
    }
    default: {
        return spectra_Piecewise_At(spectra_Piecewise_ptr(res_In(spectrum, table, 16ul)), lambda);
    }
    }
}

// Eval returns a spectrum at the path's wavelengths.
vec4 spectra_Eval(res_Table_ptr table, uint spectrum, inout spectra_Wavelengths w) {
    uint variant = res_Tag_Variant(spectrum);
    if (variant == spectra_ConstantVariant) {
        return vec4(spectra_Constant_ptr(res_In(spectrum, table, 4ul)).v.Value);
    } else if (variant == spectra_RGBVariant || !feature_compiled(feature_MeasuredSpectra)) {
        return spectra_RGB_eval(spectra_RGB_ptr(res_In(spectrum, table, 20ul)), w);
    } else {
        vec4 s = w.Lambda;
        [[dont_unroll]] for (uint counter = 0u; counter < 4u; counter++) {
            // each wavelength in turn gives way to its value, from one call site
            s = vec4(s.y, s.z, s.w, spectra_measured(table, spectrum, s.x));
        }
        return s;
    }
}

// Greatest returns the greatest component.
float vec_Vec3_Greatest(vec3 a) {
    return max(max(a.x, a.y), a.z);
}

// SafeSqrt is [Sqrt] for a value that rounding may have pushed below zero.
float f32_SafeSqrt(float x) {
    return sqrt(max(x, 0.0));
}

// ratioAxis returns the table coordinate of part/whole. Nodes are at t²/(t² + (1-t)²): closer
// together near pure colours and near grey.
float spectra_ratioAxis(float part, float whole) {
    float root = sqrt(part);
    return 31.0 /* SigmoidSide - 1 */ * root / (root + sqrt(whole - part));
}

// SigmoidIndex returns the place of a node in the table.
uint spectra_SigmoidIndex(uint greatest, uint layer, uint row, uint column) {
    return ((greatest * spectra_SigmoidLayers + layer) * spectra_SigmoidSide + row) * spectra_SigmoidSide + column;
}

vec3 spectra_bilinear(spectra_Tables_ptr tables, uint index, float x, float y) {
    res_Buf_vec3 nodes = tables.v.Sigmoids;
    return vec3_load(res_At_vec3(nodes.first, index).v) * ((1.0 - x) * (1.0 - y)) + vec3_load(res_At_vec3(nodes.first, index + 1u).v) * (x * (1.0 - y)) + vec3_load(res_At_vec3(nodes.first, index + spectra_SigmoidSide).v) * ((1.0 - x) * y) + vec3_load(res_At_vec3(nodes.first, index + spectra_SigmoidSide + 1u).v) * (x * y);
}

// Lerp returns a at t = 0 and b at t = 1.
vec3 vec_Vec3_Lerp(vec3 a, vec3 b, float t) {
    return a + (b - a) * t;
}

spectra_Sigmoid spectra_lookUp(spectra_Tables_ptr tables, vec3 rgb, float layer, float scale) {
    if (rgb.x == rgb.y && rgb.y == rgb.z) {
        return spectra_Sigmoid(vec3(0.0), rgb.x);
    }
    uint part = 0u;
    float top = rgb.x;
    float a = rgb.y;
    float b = rgb.z;
    if (rgb.y > top) {
        part = 1u;
        top = rgb.y;
        a = rgb.z;
        b = rgb.x;
    }
    if (rgb.z > top) {
        part = 2u;
        top = rgb.z;
        a = rgb.x;
        b = rgb.y;
    }
    float x = spectra_ratioAxis(a, top);
    float y = spectra_ratioAxis(b, top);
    uint column = min(uint(x), 30u /* SigmoidSide - 2 */);
    uint row = min(uint(y), 30u /* SigmoidSide - 2 */);
    uint below = min(uint(layer), 10u /* SigmoidLayers - 2 */);
    x = x - float(column);
    y = y - float(row);

    vec3 c = spectra_bilinear(tables, spectra_SigmoidIndex(part, below, row, column), x, y);
    if (layer > 0.0) {
        c = vec_Vec3_Lerp(c, spectra_bilinear(tables, spectra_SigmoidIndex(part, below + 1u, row, column), x, y), layer - float(below));
    }
    return spectra_Sigmoid(c, scale);
}

// FromRGB returns the spectrum that shows as rgb under D65. No component may be negative. If none
// is above 1, neither is the spectrum.
spectra_Sigmoid spectra_FromRGB(spectra_Tables_ptr tables, vec3 rgb) {
    float greatest = vec_Vec3_Greatest(rgb);
    // Layers are at 1 - (1-t)²/2: closer together near 1, where the coefficients grow quickly.
    float t = max(1.0 - f32_SafeSqrt(2.0 - 2.0 * greatest), 0.0);
    return spectra_lookUp(tables, rgb, t * 11.0 /* SigmoidLayers - 1 */, min(greatest, max(0.5, 0.5 * greatest)));
}

// Reflectance returns the smooth spectrum of an RGB colour. It is at most 1 if the colour is.
vec4 spectra_Wavelengths_Reflectance(inout spectra_Wavelengths w, vec3 rgb) {
    return spectra_Sigmoid_Eval(spectra_FromRGB(w.Tables, rgb), w.Lambda);
}

// singleScatteringAlbedo returns the σs/σt that gives a thick medium the overall albedo a, by the
// inversion of van de Hulst's formula in Kulla and Conty (2017).
float medium_singleScatteringAlbedo(float a) {
    return f32_Saturate(1.0 - f32_Sqr(4.09712 + 4.20863 * a - sqrt(9.59217 + 41.6808 * a + 17.7126 * a * a)));
}

medium_Coefficients medium_Coefficients_zero() {
    return medium_Coefficients(vec4(0.0), vec4(0.0));
}

// Coefficients returns σa and σs at the path's wavelengths. tint multiplies the albedo.
medium_Coefficients medium_Medium_Coefficients(medium_Medium_ptr m, res_Table_ptr table, inout spectra_Wavelengths w, vec3 tint) {
    medium_Coefficients c = medium_Coefficients_zero();
    if (!res_Tag_Empty(m.v.Color)) {
        vec4 color = max(spectra_Eval(table, m.v.Color, w), vec4(1e-30));
        c.Absorption = max(vec4(log(color.x), log(color.y), log(color.z), log(color.w)) * (-1.0 / m.v.Distance), vec4(0.0));
    }
    if (!feature_compiled(feature_Media)) {
        return c;
    }
    if (vec_Vec3_Greatest(vec3_load(m.v.Albedo)) > 0.0) {
        vec4 a = spectra_Wavelengths_Reflectance(w, vec3_load(m.v.Albedo) * tint);
        c.Scattering = c.Absorption * vec4(medium_singleScatteringAlbedo(a.x), medium_singleScatteringAlbedo(a.y), medium_singleScatteringAlbedo(a.z), medium_singleScatteringAlbedo(a.w));
        c.Absorption = c.Absorption - c.Scattering;
    }
    if (!res_Tag_Empty(m.v.Absorption)) {
        c.Absorption = c.Absorption + spectra_Eval(table, m.v.Absorption, w);
    }
    if (!res_Tag_Empty(m.v.Scattering)) {
        c.Scattering = c.Scattering + spectra_Eval(table, m.v.Scattering, w);
    }
    return c;
}

// Greatest returns the greatest of the four values.
float spectra_Sampled_Greatest(vec4 a) {
    return max(max(max(a.x, a.y), a.z), a.w);
}

// CollisionRate returns the rate of collisions, real or null, under a majorant of 1.
float medium_Coefficients_CollisionRate(medium_Coefficients c) {
    return spectra_Sampled_Greatest(c.Absorption + c.Scattering);
}

grid_Walk grid_Walk_zero() {
    return grid_Walk(0.0, vec3(0.0), 0.0, 0.0, vec3(0.0), vec3(0.0), vec3(0.0));
}

float grid_reciprocal(float x) {
    return 1.0 / max(abs(x), 1e-20);
}

// IsFinite reports whether no component is infinite or NaN.
bool vec_Vec3_IsFinite(vec3 a) {
    return f32_IsFinite(a.x) && f32_IsFinite(a.y) && f32_IsFinite(a.z);
}

// Start begins a walk along an object-space ray, between two distances.
void grid_Walk_Start(inout grid_Walk w, grid_Majorants_ptr m, vec3 origin, vec3 direction, float from, float to) {
    vec3 o = vec_Affine_Point(vec_Affine_ptr(uint64_t(m)), origin);
    vec3 d = vec_Affine_Vector(vec_Affine_ptr(uint64_t(m)), direction);
    w.step_ = vec3(f32_Sign(d.x), f32_Sign(d.y), f32_Sign(d.z));
    w.span = vec3(grid_reciprocal(d.x), grid_reciprocal(d.y), grid_reciprocal(d.z));
    vec3 inverse_ = w.span * w.step_;
    vec3 a = -o * inverse_;
    vec3 b = (vec3_load(m.v.Size) - o) * inverse_;
    w.T = max(from, vec_Vec3_Greatest(min(a, b)));
    w.end = min(to, -vec_Vec3_Greatest(-max(a, b)));

    vec3 p = o + d * min(w.T, to);
    w.Cell = max(min(vec3(floor(p.x), floor(p.y), floor(p.z)), vec3_load(m.v.Size) - vec3(1.0)), vec3(0.0));
    w.next = (w.Cell + max(w.step_, vec3(0.0)) - o) * inverse_;
    if (!vec_Vec3_IsFinite(w.Cell)) {
        w.T = 0.0;
        w.end = 0.0;
    }
}

float sample_highBits(uint x) {
    return float(int(x >> 8)) * 5.9604645e-08;
}

// Next returns a number in [0, 1).
float sample_Stream_Next(inout sample_Stream s) {
    float u = s.next;
    s.state += sample_golden;
    s.next = sample_highBits(sample_Hash(s.state));
    return u;
}

// Index returns the place in Values of the cell with the given whole coordinates.
uint grid_Majorants_Index(grid_Majorants_ptr m, vec3 cell) {
    return uint((cell.x * m.v.Size.y + cell.y) * m.v.Size.z + cell.z);
}

// Advance goes on until the integral of the majorant reaches depth. It reports false if the walk ends first.
bool grid_Walk_Advance(inout grid_Walk w, grid_Majorants_ptr m, float depth) {
    while (w.T < w.end) {
        w.Majorant = res_At_float(m.v.Values.first, grid_Majorants_Index(m, w.Cell)).v;
        float exit = max(min(min(min(w.next.x, w.next.y), w.next.z), w.end), w.T);
        if (depth < w.Majorant * (exit - w.T)) {
            w.T += depth / w.Majorant;
            return true;
        }
        depth = depth - w.Majorant * (exit - w.T);
        w.T = exit;

        vec3 axis = vec3(0.0, 0.0, 1.0);
        if (w.next.x <= min(w.next.y, w.next.z)) {
            axis = vec3(1.0, 0.0, 0.0);
        } else if (w.next.y <= w.next.z) {
            axis = vec3(0.0, 1.0, 0.0);
        }
        w.Cell = w.Cell + axis * w.step_;
        w.next = w.next + axis * w.span;
        if (vec_Vec3_Greatest(-w.Cell) > 0.0 || vec_Vec3_Greatest(w.Cell - vec3_load(m.v.Size)) >= 0.0) {
            break;
        }
    }
    return false;
}

// Block returns the index of a voxel's block.
uint grid_Grid_Block(grid_Grid_ptr g, uint x, uint y, uint z) {
    return (x / grid_BlockSide * g.v.Size[1] + y / grid_BlockSide) * g.v.Size[2] + z / grid_BlockSide;
}

grid_Node_ptr res_At_grid_Node(grid_Node_ptr first, uint i) {
    return grid_Node_ptr(uint64_t(first) + uint64_t(i) * 8ul);
}

// Brick returns the index of a voxel's brick within its block.
uint grid_Brick(uint x, uint y, uint z) {
    return x / grid_BrickSide % 16u << 8 | y / grid_BrickSide % 16u << 4 | z / grid_BrickSide % 16u;
}

// Voxel returns the value at a point of the lattice.
float grid_Grid_Voxel(grid_Grid_ptr g, uint x, uint y, uint z) {
    if (x / grid_BlockSide >= g.v.Size[0] || y / grid_BlockSide >= g.v.Size[1] || z / grid_BlockSide >= g.v.Size[2]) {
        return 0.0;
    }
    grid_Node node = res_At_grid_Node(g.v.Blocks.first, grid_Grid_Block(g, x, y, z)).v;
    if (node.First != res_None) {
        node = res_At_grid_Node(g.v.Bricks.first, node.First + grid_Brick(x, y, z)).v;
    }
    if (node.First != res_None) {
        return res_At_float(g.v.Voxels.first, node.First + (x % 8u << 6 | y % 8u << 3 | z % 8u)).v;
    }
    return node.Value;
}

// At interpolates the field at a point of object space.
float grid_Grid_At(grid_Grid_ptr g, vec3 point) {
    float value = 0.0;
    vec3 p = vec_Affine_Point(vec_Affine_ptr(uint64_t(g)), point);
    bool within = min(min(p.x, p.y), p.z) >= 0.0 && vec_Vec3_Greatest(p) < 1.6777216e+07 /* 1 << 24 */;
    if (!within) {
        return 0.0;
    }
    uint x = uint(p.x);
    uint y = uint(p.y);
    uint z = uint(p.z);
    vec3 t = p - vec3(float(x), float(y), float(z));
    [[dont_unroll]] for (uint corner = 0u; corner < 8u; corner++) {
        uint i = corner >> 2;
        uint j = corner >> 1 & 1u;
        uint k = corner & 1u;
        float weight = abs((float(1u - i) - t.x) * (float(1u - j) - t.y) * (float(1u - k) - t.z));
        value += weight * grid_Grid_Voxel(g, x + i, y + j, z + k);
    }
    return value;
}

// Planck returns a blackbody's spectral radiance, in the units in which a constant 1 is 1 cd/m².
vec4 medium_Planck(vec4 lambda, float kelvin) {
    vec4 x = max(vec4(-1.438777e+07 / max(kelvin, 1.0)) / lambda, vec4(-80.0));
    vec4 e = exp(x);
    vec4 square = lambda * lambda;
    return vec4(8.6926287e+24 /* c1 * lumen */) / (square * square * lambda) * e / max(vec4(1.0) - e, vec4(1e-07));
}

// Blackbody returns the radiance that a medium which glows tends to, at a point of object space.
vec4 medium_Medium_Blackbody(medium_Medium_ptr m, vec3 p, vec4 lambda) {
    return medium_Planck(lambda, m.v.Kelvin * grid_Grid_At(m.v.Temperature, p)) * m.v.Glow;
}

// GlowDensity returns the density per world volume with which a light sample takes a point in a cell of the
// majorants. toObject is the determinant of the transform to object space.
float medium_Medium_GlowDensity(medium_Medium_ptr m, uint cell, float toObject) {
    float probability = res_At_float(m.v.GlowCells.first, cell).v;
    if (cell > 0u) {
        probability -= res_At_float(m.v.GlowCells.first, cell - 1u).v;
    }
    return min(probability * abs(vec_Affine_Determinant(vec_Affine_ptr(uint64_t(m.v.Density) + 112ul)) * toObject), f32_Far);
}

// GlowPDF makes that density comparable with a scattered ray's, which is per steradian. Such a ray looks at the
// glow at each collision, real or null, so it samples a volume by its own density times the rate of collisions
// over the squared distance.
float medium_GlowPDF(float density, float distance_, float collisionRate) {
    return clamp(density * distance_ * distance_ / max(collisionRate, 1e-30 /* 1 / f32.Far */), 1e-15, 1e+15);
}

// PowerHeuristic is Veach's weight for a sample that was drawn with density pdf, when another
// strategy would have drawn it with density other. pdf must be positive.
float sample_PowerHeuristic(float pdf, float other) {
    return 1.0 / (1.0 + f32_Sqr(other / pdf));
}

// glowWeight returns the MIS weight of the glow at a collision.
float medium_Beam_glowWeight(inout medium_Beam b, medium_Medium_ptr m, inout grid_Walk walk, float rate) {
    if (!feature_compiled(feature_Glows) || b.ScatterPDF == 0.0 || m.v.GlowCells.count == 0u) {
        return 1.0;
    }
    float density = medium_Medium_GlowDensity(m, grid_Majorants_Index(grid_Majorants_ptr(uint64_t(m.v.Density) + 112ul), walk.Cell), b.ToObject);
    return sample_PowerHeuristic(b.ScatterPDF, medium_GlowPDF(density, b.Behind + walk.T, rate * walk.Majorant));
}

// Mean returns the average of the four values.
float spectra_Sampled_Mean(vec4 a) {
    return (a.x + a.y + a.z + a.w) * 0.25;
}

// applyEvent takes in an event with the given contribution and density at each wavelength.
void medium_Beam_applyEvent(inout medium_Beam b, vec4 value, vec4 pdf) {
    vec4 ratios = b.PDFRatios * pdf;
    float inverse_ = 1.0 / max(spectra_Sampled_Mean(ratios), 1e-30 /* 1 / f32.Far */);
    b.Throughput = b.Throughput * value * inverse_;
    b.PDFRatios = ratios * inverse_;
}

// track is delta tracking: null scattering fills the medium up to its majorant, and the beam stops at each
// collision, real or null. Where it does not scatter, its weight is that of ratio tracking (Novák et al. 2014).
bool medium_Beam_track(inout medium_Beam b, medium_Medium_ptr m, medium_Coefficients c, vec4 lambda, geometry_Ray ray, float tMax) {
    float rate = medium_Coefficients_CollisionRate(c);
    grid_Walk walk = grid_Walk_zero();
    grid_Walk_Start(walk, grid_Majorants_ptr(uint64_t(m.v.Density) + 112ul), ray.Origin, ray.Direction, b.T, tMax);
    b.T = tMax;
    [[dont_unroll]] for (uint counter = 0u; counter < medium_maxCollisions; counter++) {
        if (rate <= 0.0 || !grid_Walk_Advance(walk, grid_Majorants_ptr(uint64_t(m.v.Density) + 112ul), -log(1.0 - sample_Stream_Next(b.Random)) / rate)) {
            return false;
        }
        vec3 p = geometry_Ray_At(ray, walk.T);
        float scale = min(grid_Grid_At(m.v.Density, p) / walk.Majorant, 1.0) / rate;
        vec4 pAbsorb = c.Absorption * scale;
        vec4 pScatter = c.Scattering * scale;
        if (uint64_t(m.v.Temperature) != 0ul && b.Hero != vec4(0.0)) {
            b.Emitted = b.Emitted + b.Throughput * pAbsorb * medium_Medium_Blackbody(m, p, lambda) * medium_Beam_glowWeight(b, m, walk, rate);
        }
        if (sample_Stream_Next(b.Random) < dot(pScatter, b.Hero)) {
            b.T = walk.T;
            medium_Beam_applyEvent(b, pScatter, pScatter);
            return true;
        }
        vec4 pNull = max(vec4(1.0) - pScatter, vec4(0.0));
        medium_Beam_applyEvent(b, max(pNull - pAbsorb, vec4(0.0)), pNull);

        float survival = 32.0 * spectra_Sampled_Greatest(b.Throughput);
        if (survival < 1.0) {
            // Russian roulette
            if (sample_Stream_Next(b.Random) >= survival) {
                break;
            }
            b.Throughput = b.Throughput * (1.0 / survival);
        }
    }
    b.Throughput = vec4(0.0);
    return false;
}

// Positive reports whether the spectrum is above zero at any wavelength.
bool spectra_Sampled_Positive(vec4 a) {
    return a.x > 0.0 || a.y > 0.0 || a.z > 0.0 || a.w > 0.0;
}

// Cross takes the beam through a medium, up to tMax along a ray in the medium's object
// space, whose direction is one world unit long. It reports whether it scatters before.
bool medium_Beam_Cross(inout medium_Beam b, medium_Medium_ptr m, medium_Coefficients c, vec4 lambda, geometry_Ray ray, float tMax) {
    if (b.Hero == vec4(0.0)) {
        c = medium_Coefficients(c.Absorption + c.Scattering, vec4(0.0));
    }
    if (feature_compiled(feature_Grids) && uint64_t(m.v.Density) != 0ul) {
        return medium_Beam_track(b, m, c, lambda, ray, tMax);
    }

    // The transmittance of absorption has a closed form, so only scattering is sampled.
    float distance_ = tMax - b.T;
    bool scattered = false;
    float rate = dot(c.Scattering, b.Hero);
    if (feature_compiled(feature_Media) && rate > 0.0) {
        float freePath = -log(1.0 - sample_Stream_Next(b.Random)) / rate;
        bool tmp = freePath < distance_;
        distance_ = min(freePath, distance_);
        scattered = tmp;
    }
    b.T += distance_;
    b.Throughput = b.Throughput * exp(max(c.Absorption * -distance_, vec4(-87.0)));
    if (feature_compiled(feature_Media) && spectra_Sampled_Positive(c.Scattering)) {
        vec4 pdf = exp(max(c.Scattering * -distance_, vec4(-87.0)));
        if (scattered) {
            pdf = pdf * (c.Scattering * (1.0 / spectra_Sampled_Greatest(c.Scattering)));
        }
        medium_Beam_applyEvent(b, pdf, pdf);
    }
    return scattered;
}

// At returns the volume that a surface bounds, with no tint.
volume_Entry volume_At(inout geometry_Surface surface) {
    return volume_Entry(surface.Primitive.v.Material, surface.InstanceIndex, 0u);
}

volume_Entry volume_Stack_at(inout volume_Stack s, uint i) {
    volume_Entry e = s.entries[0];
    if (i == 1u) {
        e = s.entries[1];
    }
    if (i == 2u) {
        e = s.entries[2];
    }
    if (i == 3u) {
        e = s.entries[3];
    }
    return e;
}

void volume_Stack_remove(inout volume_Stack s, uint i) {
    if (i < 1u) {
        s.entries[0] = s.entries[1];
    }
    if (i < 2u) {
        s.entries[1] = s.entries[2];
    }
    if (i < 3u) {
        s.entries[2] = s.entries[3];
    }
    s.count--;
}

void volume_Stack_findSolid(inout volume_Stack s, res_Table_ptr table) {
    s.solid = material_Material_ptr_zero();
    s.excessIOR = 0.0;
    for (uint i = 0u; i < s.count; i++) {
        material_Material_ptr m = volume_Entry_material(volume_Stack_at(s, i), table);
        if (!feature_has(m.v.Features, feature_Invisible)) {
            s.solid = m;
            s.excessIOR = m.v.Interior.IOR - 1.0;
            break;
        }
    }
}

// Leave takes off the volume that a boundary belongs to, if it is there. A solid may be made of several
// nodes or materials, so the best match is taken: by material, then by node, then by index of refraction.
void volume_Stack_Leave(inout volume_Stack s, res_Table_ptr table, volume_Entry boundary) {
    material_Material_ptr m = volume_Entry_material(boundary, table);
    uint best = 0u;
    uint likeness = 0u;
    for (uint i = 0u; i < s.count; i++) {
        uint score = 0u;
        volume_Entry e = volume_Stack_at(s, i);
        material_Material_ptr other = volume_Entry_material(e, table);
        if (e.Material == boundary.Material && e.Instance == boundary.Instance) {
            score = 4u;
        } else if (feature_has(m.v.Features | other.v.Features, feature_Invisible)) {
        } else if (e.Material == boundary.Material) {
            score = 3u;
        } else if (e.Instance == boundary.Instance) {
            score = 2u;
        } else if (other.v.Interior.IOR == m.v.Interior.IOR) {
            score = 1u;
        }
        if (score > likeness) {
            best = i;
            likeness = score;
        }
    }
    if (likeness > 0u) {
        volume_Stack_remove(s, best);
        volume_Stack_findSolid(s, table);
    }
}

// Enter adds a volume.
void volume_Stack_Enter(inout volume_Stack s, res_Table_ptr table, volume_Entry e) {
    s.entries[3] = s.entries[2];
    s.entries[2] = s.entries[1];
    s.entries[1] = s.entries[0];
    s.entries[0] = e;
    s.count = min(s.count + 1u, volume_Depth);
    material_Material_ptr m = volume_Entry_material(e, table);
    if (!feature_has(m.v.Features, feature_Invisible)) {
        s.solid = m;
        s.excessIOR = m.v.Interior.IOR - 1.0;
    }
}

// Carry takes a beam along a unit ray up to tMax, which may be [f32.Far], through the invisible boundaries
// on the way. It reports whether the beam scatters first; the stack then holds the volumes around that point.
//
// Boundaries within margin of tMax are left uncrossed, as where a floor lies against a box of fog.
bool volume_Stack_Carry(inout volume_Stack s, inout RayQuery q, geometry_World_ptr world, inout spectra_Wavelengths w, geometry_Ray ray, float tMax, float margin, inout medium_Beam beam) {
    trace_Crossing crossing = trace_Crossing(
        /* Hit */ geometry_Hit_zero(),
        /* More */ feature_has(world.v.Features, feature_Invisible) && tMax > margin);
    [[dont_unroll]] for (uint counter = 0u; counter < volume_maxCrossings; counter++) {
        bool crosses = false;
        float stop = tMax;
        if (feature_compiled(feature_Invisible) && crossing.More) {
            crosses = trace_Crossing_Next(crossing, q, world, ray, tMax - margin);
            if (crosses) {
                stop = crossing.Hit.T;
            }
        }
        // A ray that leaves the scene from inside a volume has gone through a hole in its mesh.
        if (s.count > 0u && stop < f32_Far) {
            volume_Entry e = s.entries[0];
            medium_Medium_ptr m = volume_Stack_Medium(s, world.v.Table);
            vec_Affine_ptr toObject = vec_Affine_ptr(uint64_t(res_At_geometry_Instance(world.v.Instances.first, e.Instance)) + 48ul);
            geometry_Ray local = geometry_Ray(
                /* Origin */ vec_Affine_Point(toObject, ray.Origin),
                /* Direction */ vec_Affine_Vector(toObject, ray.Direction));
            if (feature_has(world.v.Features, feature_Glows)) {
                beam.ToObject = vec_Affine_Determinant(toObject);
            }
            if (medium_Beam_Cross(beam, m, medium_Medium_Coefficients(m, world.v.Table, w, volume_Tint_RGB(e.Tint)), w.Lambda, local, stop)) {
                return true;
            }
        }
        if (!crosses || !spectra_Sampled_Positive(beam.Throughput)) {
            break;
        }
        geometry_Surface surface = geometry_Surface_zero();
        geometry_Surface_Locate(surface, world, crossing.Hit);
        beam.T = stop;
        volume_Entry boundary = volume_At(surface);
        volume_Stack_Leave(s, world.v.Table, boundary); // at a front too, since a ray through an edge may enter twice
        if (!crossing.Hit.Back) {
            volume_Stack_Enter(s, world.v.Table, boundary);
        }
    }
    return false;
}

// within makes v the point at the distance t along a ray through a medium.
void path_vertex_within(inout path_vertex v, medium_Medium_ptr m, geometry_Ray ray, float t) {
    v.medium = m;
    v.wo = -ray.Direction;
    v.surface.P = geometry_Ray_At(ray, t);
    v.surface.Offset = 0.0;
    v.ground = false;
}

// crossMedia carries the path through the media along its ray, up to the surface v if one was found. If
// a medium scatters it on the way, v becomes that point instead.
void path_path_crossMedia(inout path_path p, path_Job_ptr job, inout RayQuery query, bool found, inout path_vertex v) {
    path_Scene_ptr scene = job.v.Scene;
    float tMax = min(p.tMax, f32_Far);
    float margin = 0.0;
    if (found) {
        tMax = v.t;
        margin = path_vertex_margin(v);
    }
    medium_Beam beam = medium_Beam(
        /* Throughput */ p.throughput,
        /* PDFRatios */ p.pdfRatios,
        /* Hero */ path_heroMask(p.uHero),
        /* Emitted */ vec4(0.0),
        /* Random */ sample_Stream_zero(),
        /* T */ 0.0,
        /* ScatterPDF */ 0.0,
        /* Behind */ 0.0,
        /* ToObject */ 0.0);
    if (feature_has(scene.v.Features, feature_Media)) {
        beam.Random = sample_Sampler_Stream(p.sampler_, path_path_dimension(p, path_forFreeFlight), p.crossings);
    }
    if (feature_has(scene.v.Features, feature_Glows) && job.v.Strategy != path_ScatterOnly) {
        beam.Behind = length(p.ray.Origin - p.previous.P);
        beam.ScatterPDF = p.previousPDF;
        if (job.v.Strategy == path_LightsOnly) {
            beam.ScatterPDF = min(beam.ScatterPDF, 1e-30);
        }
    }
    bool scattered = volume_Stack_Carry(p.inside, query, geometry_World_ptr(uint64_t(scene)), p.wavelengths, p.ray, tMax, margin, beam);
    p.throughput = beam.Throughput;
    p.pdfRatios = beam.PDFRatios;
    p.radiance = p.radiance + beam.Emitted; // no 1/n²: a blackbody's radiance in a medium is n² times as great
    if (scattered) {
        path_vertex_within(v, volume_Stack_Medium(p.inside, scene.v.World.Table), p.ray, beam.T);
    }
}

bool path_vertex_inMedium(inout path_vertex v) {
    return feature_compiled(feature_Media) && uint64_t(v.medium) != 0ul;
}

// isDirectView reports whether the path's ray shows the camera what is behind the scene. The camera ray does.
// If the job allows, so does one that has passed only clear glass and still leads away from the camera.
bool path_path_isDirectView(inout path_path p, path_Job_ptr job) {
    bool throughGlass = feature_has(job.v.Features, feature_TransparentGlass) && p.onlyClearGlass;
    return p.depth == 0u || throughGlass && dot(p.ray.Direction, vec3_load(job.v.Camera.Frame.Z)) < 0.0;
}

// Atan2 returns the angle of the point (x, y) in [-π, π], to within 5e-7. It is 0 at the origin.
float f32_Atan2(float y, float x) {
    const float tanEighthPi = 0.41421357;
    float ax = abs(x);
    float ay = abs(y);
    float lo = min(ax, ay);
    float hi = max(ax, ay);
    if (hi == 0.0) {
        return 0.0;
    }
    bool beyond = lo > tanEighthPi * hi;
    float tmp = f32_Select(beyond, lo + hi, hi);
    float angle = f32_Select(beyond, 0.7853982 /* Pi / 4 */, 0.0);
    lo = f32_Select(beyond, lo - hi, lo);
    hi = tmp;
    float t = lo / hi;
    float t2 = t * t;
    angle += t * (1.0 + t2 * (-0.33333334 /* -1.0 / 3 */ + t2 * (0.2 /* 1.0 / 5 */ + t2 * (-0.14285715 /* -1.0 / 7 */ + t2 * (0.11111111 /* 1.0 / 9 */ + t2 * (-0.09090909 /* -1.0 / 11 */ + t2 * 0.07692308 /* 1.0 / 13 */))))));
    angle = f32_Select(ay > ax, 1.5707964 /* Pi / 2 */ - angle, angle);
    return f32_Select(x < 0.0, f32_Pi - angle, angle) * f32_Sign(y);
}

// locate returns the point at (x, y), in texels from the map's top left corner.
light_mapPoint light_Environment_locate(light_Environment_ptr e, float x, float y, float sinTheta) {
    uint right = min(uint(x + 0.5), e.v.Width);
    uint bottom = min(uint(y + 0.5), e.v.Height);
    float across = x + 0.5 - float(right);
    float down = y + 0.5 - float(bottom);
    uint left = right - 1u;
    uint top = (max(bottom, 1u) - 1u) * e.v.Width;
    if (right == 0u || right == e.v.Width) {
        left = e.v.Width - 1u;
        right = 0u;
    }
    return light_mapPoint(
        /* of */ e,
        /* left */ left,
        /* right */ right,
        /* top */ top,
        /* bottom */ min(bottom, e.v.Height - 1u) * e.v.Width,
        /* across */ across,
        /* down */ down,
        /* sinTheta */ sinTheta,
        /* _pad36 */ 0u);
}

light_mapPoint light_Environment_towards(light_Environment_ptr e, vec3 wi) {
    float sinTheta = sqrt(wi.x * wi.x + wi.z * wi.z);
    float u = 0.5 + e.v.Turn + f32_Atan2(wi.z, wi.x) / 6.2831855 /* 2 * f32.Pi */;
    float v = f32_Atan2(sinTheta, wi.y) / f32_Pi;
    return light_Environment_locate(e, (u - floor(u)) * float(e.v.Width), v * float(e.v.Height), sinTheta);
}

vec4_ptr res_At_vec4(vec4_ptr first, uint i) {
    return vec4_ptr(uint64_t(first) + uint64_t(i) * 16ul);
}

// FromUnboundedRGB is [FromRGB] for light: scaling the colour only scales the spectrum.
spectra_Sigmoid spectra_FromUnboundedRGB(spectra_Tables_ptr tables, vec3 rgb) {
    return spectra_lookUp(tables, rgb, 0.0, vec_Vec3_Greatest(rgb));
}

// Illuminant returns the spectrum of a light with the given RGB colour, on a D65 base.
vec4 spectra_Wavelengths_Illuminant(inout spectra_Wavelengths w, vec3 rgb) {
    return spectra_Sigmoid_Eval(spectra_FromUnboundedRGB(w.Tables, rgb), w.Lambda) * vec4_load(w.Quartet.v.D65);
}

float light_Environment_band(light_Environment_ptr e, uint texel, float lambda) {
    float place = f32_Saturate((lambda - spectra_Shortest) / 400.0 /* spectra.Longest - spectra.Shortest */) * 10.0 /* SkyBands - 1 */;
    uint i = min(uint(place), 9u /* SkyBands - 2 */);
    return f32_Lerp(res_At_float(e.v.Bands.first, texel * light_SkyBands + i).v, res_At_float(e.v.Bands.first, texel * light_SkyBands + i + 1u).v, place - float(i));
}

// read filters the map. It returns the radiance, and the density of sampling it.
void light_mapPoint_read(inout light_mapPoint p, inout spectra_Wavelengths w, out vec4 radiance, out float pdf) {
    radiance = vec4(0.0);
    pdf = 0.0;
    light_Environment_ptr e = p.of;
    uint left = p.left;
    uint right = p.right;
    uint top = p.top;
    uint bottom = p.bottom;
    float across = p.across;
    float down = p.down;

    vec4 upper = vec4_load(res_At_vec4(e.v.Texels.first, top + left).v) * (1.0 - across) + vec4_load(res_At_vec4(e.v.Texels.first, top + right).v) * across;
    vec4 lower = vec4_load(res_At_vec4(e.v.Texels.first, bottom + left).v) * (1.0 - across) + vec4_load(res_At_vec4(e.v.Texels.first, bottom + right).v) * across;
    vec4 texel = upper * (1.0 - down) + lower * down;
    pdf = texel.w / (19.739208 /* 2 * f32.Pi * f32.Pi */ * max(p.sinTheta, 1e-07));
    if (!feature_compiled(feature_Sky) || e.v.Bands.count == 0u) {
        radiance = spectra_Wavelengths_Illuminant(w, vec3(texel));
        return;
    }
    [[dont_unroll]] for (uint corner = 0u; corner < 4u; corner++) {
        uint row = top;
        uint column = left;
        float weight = abs((float(1u - (corner & 1u)) - across) * (float(1u - (corner >> 1)) - down));
        if ((corner & 1u) != 0u) {
            column = right;
        }
        if ((corner & 2u) != 0u) {
            row = bottom;
        }
        uint i = row + column;
        radiance = radiance + vec4(light_Environment_band(e, i, w.Lambda.x), light_Environment_band(e, i, w.Lambda.y), light_Environment_band(e, i, w.Lambda.z), light_Environment_band(e, i, w.Lambda.w)) * weight;
    }
}

// Radiance returns the light from the direction wi, and the density of sampling it.
void light_Environment_Radiance(light_Environment_ptr e, res_Table_ptr table, vec3 wi, inout spectra_Wavelengths w, out vec4 radiance, out float pdf) {
    if (!feature_compiled(feature_EnvironmentMap) || e.v.Texels.count == 0u) {
        radiance = spectra_Eval(table, e.v.Uniform, w);
        pdf = 0.0;
        return;
    }
    light_mapPoint point = light_Environment_towards(e, wi);
    light_mapPoint_read(point, w, radiance, pdf);
}

// sources counts the first level of the choice: each distant light and, after them, the light tree. A source
// is chosen in proportion to the irradiance that it is estimated to give.
uint light_Set_sources(light_Set_ptr s) {
    return s.v.Distant.count + min(s.v.Tree.Nodes.count, 1u);
}

light_Node_ptr res_At_light_Node(light_Node_ptr first, uint i) {
    return light_Node_ptr(uint64_t(first) + uint64_t(i) * 52ul);
}

// cosine returns the cosine with which light from the direction wi meets the receiver.
float light_Receiver_cosine(inout light_Receiver r, vec3 wi) {
    if (feature_compiled(feature_Media) && r.InMedium) {
        return length(wi);
    }
    if (r.TwoSided) {
        return abs(dot(r.N, wi));
    }
    return dot(r.N, wi);
}

// cosSubClamped returns cos(max(0, a - b)).
float light_cosSubClamped(float cosA, float sinA, float cosB, float sinB) {
    return f32_Select(cosA >= cosB, 1.0, cosA * cosB + sinA * sinB);
}

// Importance estimates the irradiance at a receiver. It is 0 only if there can be none.
float light_Node_Importance(light_Node_ptr n, inout light_Receiver r) {
    vec3 toLight = vec3_load(n.v.Center) - r.P;
    float d2 = dot(toLight, toLight);
    float r2 = n.v.Radius * n.v.Radius;
    if (d2 <= r2) {
        return min(n.v.Intensity / max(max(d2, 0.25 * r2), 1e-30 /* 1 / f32.Far */), f32_Far);
    }
    float inverse_ = 1.0 / sqrt(d2);
    float sinBound = n.v.Radius * inverse_;
    float cosBound = f32_SafeSqrt(1.0 - sinBound * sinBound);

    float cosAxis = -dot(vec3_load(n.v.Axis), toLight) * inverse_;
    float cosNormal = light_Receiver_cosine(r, toLight) * inverse_;
    float sinAxis = f32_SafeSqrt(1.0 - cosAxis * cosAxis);
    float sinNormal = f32_SafeSqrt(1.0 - cosNormal * cosNormal);
    float sinBeyond = max(sinAxis * n.v.CosSpread - cosAxis * n.v.SinSpread, 0.0); // of the angle beyond the spread
    float cosEmission = light_cosSubClamped(light_cosSubClamped(cosAxis, sinAxis, n.v.CosSpread, n.v.SinSpread), sinBeyond, cosBound, sinBound);
    float cosIncidence = light_cosSubClamped(cosNormal, sinNormal, cosBound, sinBound);
    float cosines = r.LeastCosine + f32_Select(cosEmission > n.v.CosEdge, cosEmission * max(cosIncidence, 0.0), 0.0);
    return min(n.v.Intensity * cosines * inverse_ * inverse_, f32_Far);
}

light_Distant_ptr res_At_light_Distant(light_Distant_ptr first, uint i) {
    return light_Distant_ptr(uint64_t(first) + uint64_t(i) * 20ul);
}

float light_Distant_irradianceEstimate(light_Distant_ptr d, inout light_Receiver r) {
    float estimate = d.v.Ambient + max(light_Receiver_cosine(r, vec3_load(d.v.Toward)), 0.0);
    if (r.LeastCosine > 0.0) {
        estimate += r.LeastCosine * length(vec3_load(d.v.Toward));
    }
    return estimate;
}

float light_Set_irradianceEstimate(light_Set_ptr s, inout light_Receiver r, uint source) {
    if (source == s.v.Distant.count) {
        return light_Node_Importance(res_At_light_Node(s.v.Tree.Nodes.first, 0u), r);
    }
    return light_Distant_irradianceEstimate(res_At_light_Distant(s.v.Distant.first, source), r);
}

light_mixture light_mixture_zero() {
    return light_mixture(0.0, 0.0, 0.0);
}

light_mixture light_Set_mixtureAt(light_Set_ptr s, inout light_Receiver r) {
    float total = 0.0;
    float count = 0.0;
    float estimate = 0.0;
    uint ranged = light_Set_sources(s);
    for (uint source = 0u; source < ranged; source++) {
        estimate = light_Set_irradianceEstimate(s, r, source);
        if (estimate > 0.0) {
            total = total + estimate;
            count = count + 1.0;
        }
    }
    if (total < 1e-30 /* 1 / f32.Far */) {
        return light_mixture_zero();
    }
    return light_mixture(
        /* factor */ 0.75 /* 1 - uniformShare */ / total,
        /* constant */ light_uniformShare / count,
        /* last */ estimate);
}

// pmf returns the probability of choosing a source.
float light_Set_pmf(light_Set_ptr s, inout light_Receiver r, light_mixture m, uint source) {
    float estimate = m.last;
    if (source + 1u < light_Set_sources(s)) {
        estimate = light_Distant_irradianceEstimate(res_At_light_Distant(s.v.Distant.first, source), r);
    }
    if (estimate <= 0.0) {
        return 0.0;
    }
    return m.factor * estimate + m.constant;
}

// PMF returns the probability that [Set.Sample] chooses a source.
float light_Set_PMF(light_Set_ptr s, inout light_Receiver r, uint source) {
    if (light_Set_sources(s) == 1u) {
        return 1.0;
    }
    return light_Set_pmf(s, r, light_Set_mixtureAt(s, r), source);
}

// learnedWeight stands in for the power heuristic at a vertex that a job learns of. The guide warps its light samples
// and ends many of its scattered rays, and the densities show neither. So a light sample counts double, and the
// exponent is 1.5, which trusts the densities less. Under an environment map that gives up to a tenth less noise.
float path_learnedWeight(uint drawnBy, float otherOverOwn) {
    float ratio = 2.0 * otherOverOwn;
    if (drawnBy == path_LightsOnly) {
        ratio = 0.5 * otherOverOwn;
    }
    return 1.0 / (1.0 + ratio * sqrt(ratio));
}

// misWeight returns the weight of a sample that the strategy drawnBy drew with density pdf, and that
// the other would have drawn with otherPDF. Both must agree on whether the direction is a learned one; see [learnedWeight].
float path_Strategy_misWeight(uint s, uint drawnBy, float pdf, float otherPDF, bool learned) {
    if (s == path_Combined && learned && feature_compiled(feature_Learning)) {
        return path_learnedWeight(drawnBy, otherPDF / pdf);
    } else if (s == path_Combined) {
        return sample_PowerHeuristic(pdf, otherPDF);
    } else if (s == drawnBy || otherPDF == 0.0) {
        return 1.0;
    } else {
        return 0.0;
    }
}

// hasLinks reports whether the light at the end of the path's ray may have been found by a search.
bool path_chain_hasLinks(inout path_chain c) {
    return feature_compiled(feature_Caustics) && c.links > 0u;
}

// DistantConcentration is [Set.Concentration] for a direction that a distant light samples with the given
// density. It counts for more, so that the dim rim which filtering gives the sun of a map is small too.
float light_DistantConcentration(float pdf) {
    return 10.0 * pdf;
}

// finite returns the size of a determinant, or 0 if that has overflowed, as no walk would then succeed.
float manifold_finite(float determinant_) {
    if (!f32_IsFinite(determinant_)) {
        return 0.0;
    }
    return abs(determinant_);
}

// SolidAngle returns the beam's solid angle, for each steradian at its start.
float manifold_Beam_SolidAngle(inout manifold_Beam b, vec3 direction) {
    return manifold_finite(dot(cross(b.a.direction, b.b.direction), direction));
}

// searchDensity estimates the density, per steradian at the receiver, with which a search finds a chain. It is
// 0 if none is made. concentration is the light's. dilution is the chain's [manifold.Aim.Spread] over that of
// a straight beam: near 0 at a focus, where the light looks large and scattered rays do better.
float path_Strategy_searchDensity(uint s, float concentration, float dilution, bool reflects) {
    if (concentration >= f32_Far) {
        // a delta light
        return f32_Far;
    }
    // A chain near a focus mostly takes a random seed, and those are seldom tried unless the light is point-like.
    float efficiency = min(max(dilution * dilution, concentration / path_pointLike), 1.0);
    if (reflects) {
        concentration *= path_reflectedEfficiency;
    }
    if (concentration < path_smallLight || s == path_ScatterOnly) {
        return 0.0;
    }
    return min(concentration * dilution * efficiency, f32_Far);
}

// searchWeight returns the MIS weight of a search, against the density with which the receiver scatters.
float path_searchWeight(float density, float pdf) {
    if (density >= f32_Far || density == 0.0) {
        return min(density, 1.0);
    }
    return sample_PowerHeuristic(density, pdf);
}

// taken returns the share of a light at the end of the chain that the receiver's search has accounted for.
// The dilution of a rough chain is taken to be 1.
float path_chain_taken(inout path_chain c, path_Job_ptr job, float concentration, float dilution) {
    if (c.rough) {
        dilution = 1.0;
    }
    return c.share * path_searchWeight(path_Strategy_searchDensity(job.v.Strategy, concentration, dilution, c.reflections > 0u), c.pdf);
}

// distantWeight returns the MIS weight of a distant source, which samples the ray's direction with density pdf.
float path_path_distantWeight(inout path_path p, path_Job_ptr job, uint source, float pdf) {
    float weight = 1.0;
    if (p.previousPDF > 0.0 && pdf > 0.0) {
        weight = path_Strategy_misWeight(job.v.Strategy, path_ScatterOnly, p.previousPDF, pdf * light_Set_PMF(light_Set_ptr(uint64_t(job.v.Scene) + 48ul), p.previous, source), p.previousLearned);
    }
    if (path_chain_hasLinks(p.chain)) {
        weight *= 1.0 - path_chain_taken(p.chain, job, light_DistantConcentration(pdf), manifold_Beam_SolidAngle(p.chain.beam, p.ray.Direction));
    }
    return weight;
}

// at takes the squared distance from the centre, in radii. The radiance goes as μ^α, with the α of
// Hestroffer and Magnan, "Wavelength dependency of the Solar limb darkening" (1998).
void light_Disc_at(light_Disc_ptr l, res_Table_ptr table, float r2, inout spectra_Wavelengths w, out vec4 radiance, out float pdf) {
    pdf = 0.0;
    vec4 alpha = vec4(292.0) / w.Lambda + -0.023;
    vec4 x = alpha * (0.5 * log(max(1.0 - r2, 1e-12)));
    vec4 darkening = vec4(exp(x.x), exp(x.y), exp(x.z), exp(x.w)) * (alpha * 0.5 + 1.0); // with a mean of 1
    pdf = 1.0 / (f32_Pi * l.v.Chord * l.v.Chord);
    radiance = spectra_Eval(table, l.v.Irradiance, w) * darkening * pdf;
}

// Radiance returns the light from the direction wi, and the density of sampling it.
void light_Disc_Radiance(light_Disc_ptr l, res_Table_ptr table, vec3 wi, inout spectra_Wavelengths w, out vec4 radiance, out float pdf) {
    radiance = vec4(0.0);
    vec3 offset = wi - vec3_load(l.v.Toward);
    float r2 = dot(offset, offset) / (l.v.Chord * l.v.Chord);
    if (r2 < 1.0) {
        light_Disc_at(l, table, r2, w, radiance, pdf);
        return;
    }
    pdf = 0.0;
}

// environment returns the light along the path's ray if that leaves the scene, with its MIS weight.
vec4 path_path_environment(inout path_path p, path_Job_ptr job) {
    vec4 radiance = vec4(0.0);
    light_Set_ptr lights = light_Set_ptr(uint64_t(job.v.Scene) + 48ul);
    res_Table_ptr table = job.v.Scene.v.World.Table;
    if (res_Tag_Empty(lights.v.Environment)) {
        return radiance;
    }
    vec4 emitted;
    float pdf;
    light_Environment_Radiance(light_Environment_ptr(res_In(lights.v.Environment, table, 112ul)), table, p.ray.Direction, p.wavelengths, emitted, pdf);
    radiance = emitted * path_path_distantWeight(p, job, 0u, pdf);
    if (feature_has(job.v.Scene.v.Features, feature_Sky) && !res_Tag_Empty(lights.v.Disc)) {
        light_Disc_Radiance(light_Disc_ptr(res_In(lights.v.Disc, table, 20ul)), table, p.ray.Direction, p.wavelengths, emitted, pdf);
        radiance = radiance + emitted * path_path_distantWeight(p, job, lights.v.DiscSource, pdf);
    }
    return radiance;
}

// add takes in radiance that leaves the end of the path's ray. roughDepth is the number of events on its way
// to the camera, up to the last one at a rough surface. Light with more than one is indirect, so lamps that
// are seen directly, in a mirror or through glass are never clamped, and neither is the light that they cast.
void path_path_add(inout path_path p, path_Job_ptr job, vec4 radiance, uint roughDepth) {
    vec4 contribution = p.throughput * radiance;
    if (feature_has(job.v.Features, feature_IndirectClamp) && roughDepth > 1u) {
        float mean = spectra_Sampled_Mean(contribution);
        if (mean > job.v.IndirectClamp) {
            contribution = contribution * (job.v.IndirectClamp / mean);
        }
    }
    p.radiance = p.radiance + contribution;
}

// escape ends a path whose ray has left the scene.
uint path_path_escape(inout path_path p, path_Job_ptr job) {
    if (job.v.HasBackground != 0u && path_path_isDirectView(p, job)) {
        return path_reachedBackground;
    }
    path_path_add(p, job, path_path_environment(p, job), p.roughDepth);
    return path_ended;
}

bool path_vertex_isGround(inout path_vertex v) {
    return feature_compiled(feature_Ground) && v.ground;
}

// RGB turns radiance at these wavelengths into an estimate of its linear Rec. 709 colour.
vec3 spectra_Wavelengths_RGB(inout spectra_Wavelengths w, vec4 radiance) {
    return vec3(dot(vec4_load(w.Quartet.v.R), radiance), dot(vec4_load(w.Quartet.v.G), radiance), dot(vec4_load(w.Quartet.v.B), radiance));
}

light_Environment_ptr light_Environment_ptr_zero() {
    return light_Environment_ptr(0ul);
}

light_mapPoint light_mapPoint_zero() {
    return light_mapPoint(light_Environment_ptr_zero(), 0u, 0u, 0u, 0u, 0.0, 0.0, 0.0, 0u);
}

light_Sample light_Sample_zero() {
    return light_Sample(
        /* Wi */ vec3(0.0),
        /* Radiance */ vec4(0.0),
        /* PDF */ 0.0,
        /* Delta */ false,
        /* Distant */ false,
        /* End */ vec3(0.0),
        /* Glow */ 0u,
        /* Instance */ 0u,
        /* density */ 0.0,
        /* unread */ light_mapPoint_zero());
}

// ToLocal expresses a world direction in the frame.
vec3 vec_Frame_ToLocal(vec_Frame_ptr f, vec3 v) {
    return vec3(
        /* x */ dot(v, vec3_load(f.v.X)),
        /* y */ dot(v, vec3_load(f.v.Y)),
        /* z */ dot(v, vec3_load(f.v.Z)));
}

// AtMost returns all ones if a ≤ b, and else 0. Neither may be negative. A search that branched instead
// would be mispredicted half the time.
uint sample_AtMost(float a, float b) {
    return (floatBitsToUint(b) - floatBitsToUint(a) >> 31) - 1u;
}

// Rescale stretches u, which is uniform in [0, width), back over [0, 1).
float sample_Rescale(float u, float width) {
    return min(u / width, f32_BelowOne);
}

// Discrete picks among count outcomes, whose cumulative probabilities start at cdf[first] and end
// with 1. It also returns the place of u within the chosen step, which is uniform again.
void sample_Discrete(res_Buf_float cdf, uint first, uint count, float u, out uint index, out float rest) {
    index = 0u;
    while (count > 1u) {
        uint half_ = count / 2u;
        index += half_ & sample_AtMost(res_At_float(cdf.first, first + index + half_ - 1u).v, u);
        count -= half_;
    }
    float below = 0.0;
    if (index > 0u) {
        below = res_At_float(cdf.first, first + index - 1u).v;
    }
    rest = sample_Rescale(u - below, res_At_float(cdf.first, first + index).v - below);
}

// At interpolates the profile bilinearly in its angles, for the unit direction in which the light leaves.
float light_Profile_At(light_Profile_ptr p, vec3 direction) {
    vec3 d = vec_Frame_ToLocal(vec_Frame_ptr(uint64_t(p)), direction);
    float polar = f32_Atan2(sqrt(d.x * d.x + d.y * d.y), d.z) / f32_Pi;
    float azimuth = f32_Atan2(d.y, d.x) / 6.2831855 /* 2 * f32.Pi */;
    uint count = p.v.Polar.count;
    // The angles after the first have the form of a cumulative distribution, so the same search serves.
    uint i;
    float s;
    sample_Discrete(p.v.Polar, 1u, count - 1u, min(polar, f32_BelowOne), i, s);
    uint j;
    float t;
    sample_Discrete(p.v.Azimuth, 1u, p.v.Azimuth.count - 1u, min(azimuth - floor(azimuth), f32_BelowOne), j, t);
    uint near = j * count + i;
    uint far = (j + 1u) * count + i;
    return f32_Lerp(f32_Lerp(res_At_float(p.v.Values.first, near).v, res_At_float(p.v.Values.first, near + 1u).v, s), f32_Lerp(res_At_float(p.v.Values.first, far).v, res_At_float(p.v.Values.first, far + 1u).v, s), t);
}

// intensity returns what the light sends back along wi, within its range at the squared distance d2.
vec4 light_Punctual_intensity(light_Punctual_ptr l, res_Table_ptr table, vec3 wi, float d2, inout spectra_Wavelengths w) {
    float window = f32_Saturate(1.0 - f32_Sqr(d2 * l.v.InverseRange * l.v.InverseRange));
    float cone = f32_Sqr(f32_Saturate(l.v.ConeOffset - l.v.ConeScale * dot(vec3_load(l.v.Axis), wi)));
    if (feature_compiled(feature_LightProfiles) && !res_Tag_Empty(l.v.Profile)) {
        cone *= light_Profile_At(light_Profile_ptr(res_In(l.v.Profile, table, 88ul)), -wi);
    }
    return spectra_Eval(table, l.v.Intensity, w) * (window * cone);
}

void light_Punctual_sample(light_Punctual_ptr l, res_Table_ptr table, vec3 p, inout spectra_Wavelengths w, inout light_Sample incident) {
    vec3 toLight = vec3_load(l.v.Position) - p;
    float d2 = dot(toLight, toLight);
    if (d2 < 1e-30 /* 1 / f32.Far */) {
        return;
    }
    incident.Wi = toLight * (1.0 / sqrt(d2));
    incident.Radiance = light_Punctual_intensity(l, table, incident.Wi, d2, w) * (1.0 / d2);
    // A light that is mounted exactly on a wall is not shadowed by it.
    incident.End = vec3_load(l.v.Position) - toLight * 0.0001;
    incident.PDF = 1.0;
    incident.Delta = true;
    incident.Distant = false;
}

// PunctualIrradiance sums the irradiance of all point and spot lights at p, on a surface with the normal n,
// as if nothing cast a shadow.
vec4 light_Set_PunctualIrradiance(light_Set_ptr s, res_Table_ptr table, vec3 p, vec3 n, inout spectra_Wavelengths w) {
    vec4 irradiance = vec4(0.0);
    if (!feature_compiled(feature_PunctualLights)) {
        return irradiance;
    }
    uint ranged = s.v.Punctuals.count;
    for (uint i = 0u; i < ranged; i++) {
        light_Sample incident = light_Sample_zero();
        light_Punctual_sample(light_Punctual_ptr(res_In(res_At_uint(s.v.Punctuals.first, i).v, table, 44ul)), table, p, w, incident);
        irradiance = irradiance + incident.Radiance * max(dot(incident.Wi, n), 0.0);
    }
    return irradiance;
}

// catchShadows starts the path afresh at a point of the ground that the camera sees.
void path_path_catchShadows(inout path_path p, path_Job_ptr job, inout path_vertex v) {
    v.catcher = true;
    p.catch.caught = true;
    p.catch.foreground = p.radiance;
    p.catch.throughput = p.throughput;
    p.catch.background = vec3(vec4_load(job.v.Background));
    if (job.v.HasBackground == 0u) {
        p.previousPDF = 0.0;
        p.catch.background = spectra_Wavelengths_RGB(p.wavelengths, path_path_environment(p, job));
    }
    vec4 punctual = light_Set_PunctualIrradiance(light_Set_ptr(uint64_t(job.v.Scene) + 48ul), job.v.Scene.v.World.Table, v.surface.P, v.ng, p.wavelengths);
    p.catch.exactUnoccluded = vec3_load(job.v.Ground.Distant) + spectra_Wavelengths_RGB(p.wavelengths, punctual) * 0.2546479 /* groundAlbedo * f32.InvPi */;
    p.radiance = vec4(0.0);
    p.throughput = vec4(1.0);
}

material_Binding_ptr res_At_material_Binding(material_Binding_ptr first, uint i) {
    return material_Binding_ptr(uint64_t(first) + uint64_t(i) * 36ul);
}

// Prefetch starts to fetch the two rows that [Texture.At] will read.
void texture_Texture_Prefetch(texture_Texture_ptr t, vec2 uv) {
    float x = texture_Wrap_fold(t.v.WrapU, uv.x) * float(t.v.Width);
    float y = texture_Wrap_fold(t.v.WrapV, uv.y) * float(t.v.Height);
    uint top;
    uint bottom;
    float unused;
    texture_Wrap_neighbours(t.v.WrapV, y, t.v.Height, top, bottom, unused);
    uint column = min(uint(x), t.v.Width - 1u);
    uint shift = min(t.v.Decode.count >> 16, 1u); // 16 bits take two words
}

// Prefetch starts to fetch the texels that [Material.FactorsAt] will read.
void material_Material_Prefetch(material_Material_ptr m, res_Table_ptr table, inout geometry_Surface s) {
    uint ranged = m.v.Bindings.count;
    for (uint i = 0u; i < ranged; i++) {
        material_Binding_ptr binding = res_At_material_Binding(m.v.Bindings.first, i);
        texture_Texture_Prefetch(texture_Texture_ptr(res_In(binding.v.Map.Texture, table, 56ul)), material_Map_UV(material_Map_ptr(uint64_t(binding) + 4ul), s));
    }
}

// Emits reports whether the given side of the surface can emit.
bool material_Material_Emits(material_Material_ptr m, bool back) {
    return feature_has(m.v.Features, 0x800008ul /* feature.EmissiveSurfaces | feature.Unlit */) && (!back || m.v.DoubleSided != 0u);
}

// EmissionAt looks up the emission at a surface.
material_Emission material_Material_EmissionAt(material_Material_ptr m, res_Table_ptr table, inout geometry_Surface s) {
    vec3 rgb = vec3_load(m.v.EmissionRGB);
    vec3 added = vec3_load(m.v.AddedRGB);
    float coat = m.v.Factors.Coat;
    float alpha = m.v.Alpha;
    if (feature_compiled(feature_EmissionMaps)) {
        uint ranged = m.v.EmissionBindings.count;
        for (uint i = 0u; i < ranged; i++) {
            // one call site, as in [Material.FactorsAt]
            material_Binding_ptr binding = res_At_material_Binding(m.v.EmissionBindings.first, i);
            vec4 texel = material_Map_at(material_Map_ptr(uint64_t(binding) + 4ul), table, s);
            switch (binding.v.Slot) {
            case material_EmissionSlot: {
                rgb = rgb * vec3(texel);
                break;
            }
            case material_AddedEmissionSlot: {
                added = added * vec3(texel);
                break;
            }
            case material_CoatSlot: {
                coat *= texel.x;
                break;
            }
            default: {
                alpha *= texel.w;
                break;
            }
            }
        }
    }
    if (feature_has(m.v.Features, feature_Unlit) && s.Primitive.v.Colors.count > 0u) {
        rgb = rgb * vec3(geometry_Surface_Color(s));
    }
    if (feature_has(m.v.Features, feature_UnlitEmission)) {
        rgb = rgb + added;
    }
    material_Emission e = material_Emission(rgb, 1.0, coat);
    if (feature_has(m.v.Features, feature_Alpha)) {
        e.Coverage = material_Material_coverageOf(m, alpha, s);
    }
    return e;
}

bool path_appearance_isPending(inout path_appearance a) {
    return feature_compiled(feature_Guides) && a.pending;
}

// Luminance returns the Y of a linear Rec. 709 colour.
float vec_Vec3_Luminance(vec3 a) {
    return 0.2126 * a.x + 0.7152 * a.y + 0.0722 * a.z;
}

// Grazing is the weight of F90 at the given cosine.
float bsdf_Grazing(float cos_) {
    float m = 1.0 - min(cos_, 1.0);
    return f32_Sqr(m * m) * m;
}

// CoatFresnel returns what a clear coat reflects at the given cosine.
float bsdf_CoatFresnel(float cos_) {
    return f32_Lerp(bsdf_coatF0, 1.0, bsdf_Grazing(cos_));
}

// Radiance returns the light that leaves a side that [Material.Emits], along or against direction. It leaves out the coverage.
vec4 material_Material_Radiance(material_Material_ptr m, res_Table_ptr table, inout geometry_Surface s, material_Emission e, vec3 direction, inout spectra_Wavelengths w) {
    vec4 radiance = vec4(0.0);
    if (feature_has(m.v.Features, feature_MeasuredSpectra) && !res_Tag_Empty(m.v.Lamp)) {
        radiance = spectra_Eval(table, m.v.Lamp, w) * vec_Vec3_Luminance(e.RGB);
    } else if (feature_compiled(0x800000008ul /* feature.EmissionMaps | feature.Unlit */) && res_Tag_Empty(m.v.Emission)) {
        radiance = spectra_Wavelengths_Illuminant(w, e.RGB);
    } else {
        radiance = spectra_Eval(table, m.v.Emission, w);
    }
    if (!feature_has(m.v.Features, feature_Clearcoat) || !feature_compiled(feature_EmissiveSurfaces)) {
        return radiance;
    }
    geometry_Surface_Interpolate(s);
    return radiance * (1.0 - e.coat * bsdf_CoatFresnel(abs(dot(direction, s.Smooth))));
}

// emitterNumber returns the number of an emitting triangle, in an instance that has numbered ones.
uint light_emitterNumber(inout geometry_Surface surface) {
    return surface.Instance.v.FirstEmitter + surface.Primitive.v.FirstEmitter + surface.Triangle;
}

// childProbabilities returns the probabilities of descending to each of two siblings. Both are 0 if neither can give light.
void light_Tree_childProbabilities(light_Tree_ptr t, inout light_Receiver r, uint first, out float left, out float right) {
    left = 0.0;
    right = 0.0;
    left = light_Node_Importance(res_At_light_Node(t.v.Nodes.first, first), r);
    right = light_Node_Importance(res_At_light_Node(t.v.Nodes.first, first + 1u), r);
    if (left + right < 1e-30 /* 1 / f32.Far */) {
        left = 0.0;
        right = 0.0;
        return;
    }
    float tmp = right / (left + right);
    left = left / (left + right);
    right = tmp;
}

// pmf returns the probability that [Tree.Choose] gives the emitting triangle with the given number.
float light_Tree_pmf(light_Tree_ptr t, inout light_Receiver r, uint number) {
    uint node = res_At_uint(t.v.Leaves.first, number).v;
    if (node == res_None) {
        return 0.0;
    }
    float pmf = 1.0;
    for (; node != 0u; node = res_At_light_Node(t.v.Nodes.first, node).v.Parent) {
        float left;
        float right;
        light_Tree_childProbabilities(t, r, node - 1u | 1u, left, right);
        if ((node & 1u) != 0u) {
            pmf *= left;
        } else {
            pmf *= right;
        }
    }
    return pmf;
}

light_shapeSampler light_shapeSampler_zero() {
    return light_shapeSampler(vec3(0.0), vec3(0.0), 0.0, 0.0, 0.0);
}

// Corners returns the triangle in world space, as its first corner and the edges from there.
void geometry_Surface_Corners(inout geometry_Surface s, out vec3 a, out vec3 ab, out vec3 ac) {
    a = vec3(0.0);
    ab = vec3(0.0);
    ac = vec3(0.0);
    res_Buf_vec3 positions = s.Primitive.v.Positions;
    a = vec3_load(res_At_vec3(positions.first, s.A).v);
    ab = vec3_load(res_At_vec3(positions.first, s.B).v) - a;
    ac = vec3_load(res_At_vec3(positions.first, s.C).v) - a;
    a = vec_Affine_Point(vec_Affine_ptr(uint64_t(s.Instance)), a);
    ab = vec_Affine_Vector(vec_Affine_ptr(uint64_t(s.Instance)), ab);
    ac = vec_Affine_Vector(vec_Affine_ptr(uint64_t(s.Instance)), ac);
}

// WorldRadius returns the radius of the shape that has been located. Its instance's scale is uniform.
float geometry_Surface_WorldRadius(inout geometry_Surface s, res_Table_ptr table) {
    return geometry_Round_ptr(res_In(s.Primitive.v.Shape, table, 4ul)).v.Radius * length(vec3(vec4_load(s.Instance.v.ToWorld.X)));
}

// Basis returns two unit vectors that complete the unit vector z to a right-handed basis, after
// Duff et al., "Building an Orthonormal Basis, Revisited" (2017).
void vec_Basis(vec3 z, out vec3 x, out vec3 y) {
    float sign_ = f32_Sign(z.z);
    float a = -1.0 / (sign_ + z.z);
    float b = z.x * z.y * a;
    x = vec3(1.0 + sign_ * z.x * z.x * a, sign_ * b, -sign_ * z.x);
    y = vec3(b, sign_ + z.y * z.y * a, -z.y);
}

// angularRadius returns the angle between the centre and the outline of a sphere.
float light_angularRadius(float radius, float squaredDistance) {
    return f32_Atan2(radius, f32_SafeSqrt(squaredDistance - radius * radius));
}

void light_shapeSampler_init(inout light_shapeSampler s, res_Table_ptr table, inout geometry_Surface surface, vec3 p) {
    const float margin = 4e-06; // radians, for the error of Atan2
    vec3 a;
    vec3 along;
    vec3 unused;
    geometry_Surface_Corners(surface, a, along, unused);
    a = a - p;
    float radius = geometry_Surface_WorldRadius(surface, table);
    vec3 unused_1;
    vec_Basis(a * (1.0 / max(length(a), 1e-30 /* 1 / f32.Far */)), s.pole, unused_1);
    float length_ = length(along);
    if (length_ > 1e-30 /* 1 / f32.Far */) {
        s.pole = along * (1.0 / length_);
    }
    float near = dot(a, s.pole);
    float far = dot(a + along, s.pole);
    vec3 across = a - s.pole * near;
    float distance_ = length(across);

    vec3 unused_2;
    vec_Basis(s.pole, s.toward, unused_2);
    s.halfWidth = f32_Pi;
    if (distance_ > radius) {
        s.toward = across * (1.0 / distance_);
        s.halfWidth = light_angularRadius(radius, distance_ * distance_) + margin;
    } else {
        float gap = max(max(near, -far), 0.0);
        if (gap * gap + distance_ * distance_ <= radius * radius) {
            s.halfWidth = 0.0;
        }
    }
    float nearAngle = f32_Atan2(distance_, near);
    float nearRadius = light_angularRadius(radius, distance_ * distance_ + near * near);
    float farAngle = f32_Atan2(distance_, far);
    float farRadius = light_angularRadius(radius, distance_ * distance_ + far * far);
    s.first = max(min(nearAngle - nearRadius, farAngle - farRadius) - margin, 0.0);
    s.last = min(max(nearAngle + nearRadius, farAngle + farRadius) + margin, f32_Pi);
}

// pdf returns the density of the direction wi, in which the placed surface lies.
float light_shapeSampler_pdf(inout light_shapeSampler s, inout geometry_Surface surface, vec3 wi) {
    bool onEnd = res_Tag_Variant(surface.Primitive.v.Shape) == geometry_CapsuleVariant && (surface.U == 0.0 || surface.U == 1.0);
    if (onEnd || s.halfWidth == 0.0) {
        return 0.0;
    }
    return 1.0 / max(2.0 * s.halfWidth * (s.last - s.first) * length(cross(wi, s.pole)), 1e-18);
}

light_triangleSampler light_triangleSampler_zero() {
    return light_triangleSampler(vec3(0.0), vec3(0.0), vec3(0.0), 0.0);
}

void light_triangleSampler_init(inout light_triangleSampler t, inout geometry_Surface surface, vec3 p) {
    geometry_Surface_Corners(surface, t.a, t.ab, t.ac);
    t.a = t.a - p;
    t.solidAngle = 0.0;

    // Van Oosterom and Strackee (1983): the tangent of half the solid angle is volume/spread.
    vec3 a = t.a;
    vec3 b = t.a + t.ab;
    vec3 c = t.a + t.ac;
    float la = length(a);
    float lb = length(b);
    float lc = length(c);
    float volume = abs(dot(a, cross(t.ab, t.ac)));
    float spread = la * lb * lc + dot(a, b) * lc + dot(a, c) * lb + dot(b, c) * la;
    // Near an edge both vanish, and their ratio is rounding noise.
    if (volume > max(0.05 /* minSolidAngle / 2 */ * spread, 0.001 * la * lb * lc)) {
        float angle = 2.0 * f32_Atan2(volume, spread);
        if (angle < light_maxSolidAngle) {
            t.solidAngle = angle;
        }
    }
}

// pdf returns the density, per solid angle at p, of the point of the surface in the direction wi.
float light_triangleSampler_pdf(inout light_triangleSampler t, inout geometry_Surface surface, vec3 p, vec3 wi) {
    if (t.solidAngle > 0.0) {
        return 1.0 / t.solidAngle;
    }
    vec3 toLight = surface.P - p;
    return min(2.0 * dot(toLight, toLight) / max(abs(dot(cross(t.ab, t.ac), wi)), 1e-30 /* 1 / f32.Far */), f32_Far);
}

// SurfacePDF returns the density with which [Set.Sample] finds a point of an emitting surface, which
// lies in the direction wi.
float light_Set_SurfacePDF(light_Set_ptr s, res_Table_ptr table, inout light_Receiver r, inout geometry_Surface surface, vec3 wi) {
    if (surface.Instance.v.FirstEmitter == res_None) {
        return 0.0;
    }
    float pmf = light_Tree_pmf(light_Tree_ptr(uint64_t(s)), r, light_emitterNumber(surface));
    if (pmf == 0.0) {
        return 0.0;
    }
    pmf *= light_Set_PMF(s, r, s.v.Distant.count);
    if (feature_compiled(feature_EmissiveShapes) && geometry_Surface_IsShape(surface)) {
        light_shapeSampler sampler_ = light_shapeSampler_zero();
        light_shapeSampler_init(sampler_, table, surface, r.P);
        return pmf * light_shapeSampler_pdf(sampler_, surface, wi);
    }
    light_triangleSampler sampler_ = light_triangleSampler_zero();
    light_triangleSampler_init(sampler_, surface, r.P);
    return pmf * light_triangleSampler_pdf(sampler_, surface, r.P, wi);
}

// targetBrightness returns the mean of a material's emission, or 0 for glass, where a chain could not end.
float light_targetBrightness(material_Material_ptr m) {
    if (feature_has(m.v.Features, 0x1800ul /* feature.ThinGlass | feature.SolidGlass */)) {
        return 0.0;
    }
    return dot(vec3_load(m.v.EmissionRGB), vec3(0.33333334 /* 1.0 / 3 */));
}

// concentration takes surfaces to be sampled in proportion to their power.
float light_Set_concentration(light_Set_ptr s, vec3 toLight, float brightness) {
    return min(brightness / res_At_light_Node(s.v.Tree.Nodes.first, 0u).v.Intensity * dot(toLight, toLight), f32_Far);
}

// SurfaceConcentration is [Set.Concentration] for a point of an emitting surface. It is 0 if that cannot be a target.
float light_Set_SurfaceConcentration(light_Set_ptr s, vec3 p, inout geometry_Surface surface, material_Material_ptr m) {
    if (geometry_Surface_IsShape(surface) || surface.Instance.v.FirstEmitter == res_None || res_At_uint(s.v.Tree.Leaves.first, light_emitterNumber(surface)).v == res_None) {
        return 0.0;
    }
    return light_Set_concentration(s, surface.P - p, light_targetBrightness(m));
}

vec3 manifold_differential_at(manifold_differential d, float t) {
    return d.origin + d.direction * t;
}

// CrossSection returns the beam's area across its ray at the distance t, for each steradian at its start.
float manifold_Beam_CrossSection(inout manifold_Beam b, vec3 direction, float t) {
    return manifold_finite(dot(cross(manifold_differential_at(b.a, t), manifold_differential_at(b.b, t)), direction));
}

// IOR returns the index of refraction of the space.
float volume_Stack_IOR(inout volume_Stack s) {
    if (!feature_compiled(feature_Volumes)) {
        return 1.0;
    }
    return 1.0 + s.excessIOR;
}

// addEmission adds the light that the surface at v emits back along the ray.
void path_path_addEmission(inout path_path p, path_Job_ptr job, inout path_vertex v) {
    if (!material_Material_Emits(v.material, v.back)) {
        return;
    }
    path_Scene_ptr scene = job.v.Scene;
    material_Emission emission = material_Material_EmissionAt(v.material, scene.v.World.Table, v.surface);
    if (feature_has(v.material.v.Features, feature_Unlit) && path_appearance_isPending(p.appearance)) {
        v.albedo = emission.RGB;
    }
    vec4 emitted = material_Material_Radiance(v.material, scene.v.World.Table, v.surface, emission, v.wo, p.wavelengths);
    bool isLight = feature_has(v.material.v.Features, feature_EmissiveSurfaces);
    if (isLight && p.previousPDF > 0.0 && spectra_Sampled_Positive(emitted)) {
        float lightPDF = light_Set_SurfacePDF(light_Set_ptr(uint64_t(scene) + 48ul), scene.v.World.Table, p.previous, v.surface, p.ray.Direction);
        emitted = emitted * path_Strategy_misWeight(job.v.Strategy, path_ScatterOnly, p.previousPDF, lightPDF, p.previousLearned);
    }
    if (isLight && path_chain_hasLinks(p.chain)) {
        float concentration = light_Set_SurfaceConcentration(light_Set_ptr(uint64_t(scene) + 48ul), p.chain.receiver, v.surface, v.material);
        vec3 straight = v.surface.P - p.chain.receiver;
        float dilution = manifold_Beam_CrossSection(p.chain.beam, p.ray.Direction, v.t) / max(dot(straight, straight), 1e-30 /* 1 / f32.Far */);
        emitted = emitted * (1.0 - path_chain_taken(p.chain, job, concentration, dilution));
    }
    path_path_add(p, job, emitted * (1.0 / f32_Sqr(volume_Stack_IOR(p.inside))), p.roughDepth);
}

// Solid returns the material of the innermost volume whose boundary is visible, or nil.
material_Material_ptr volume_Stack_Solid(inout volume_Stack s) {
    return s.solid;
}

// Touching looks for the boundary of another volume that touches a point on the boundary of this one: it is
// within the distance gap, and faces the other way. ng is the normal on the side from which the ray came.
bool trace_Touching(inout RayQuery q, geometry_World_ptr world, inout geometry_Surface surface, vec3 ng, float gap, inout geometry_Hit hit) {
    bool back = dot(ng, surface.N) < 0.0;
    rayQuery_begin(q, geometry_Ray(surface.P + ng * gap, -ng), 2.0 * gap, false, false);
    while (rayQuery_proceed(q, hit)) {
        geometry_Surface other = geometry_Surface_zero();
        geometry_Surface_Locate(other, world, hit);
        bool different = uint64_t(other.Instance) != uint64_t(surface.Instance) || uint64_t(other.Primitive) != uint64_t(surface.Primitive);
        if (different && !geometry_Surface_IsShape(other) && hit.Back != back && (material_Of(world, other).v.Features & 0x24000ul /* feature.Volumes | feature.Invisible */) == feature_Volumes) {
            return true;
        }
    }
    return false;
}

// joinTouching makes one interface of two boundaries that coincide, as where a liquid lies against its
// glass. Rounding decides which of them a ray hits, and the offset of the next ray would skip the other.
// The vertex is put on the volume that the path enters, and the one that it leaves is taken off the stack.
void path_vertex_joinTouching(inout path_vertex v, geometry_World_ptr world, inout RayQuery query) {
    geometry_Hit hit = geometry_Hit_zero();
    float gap = path_touchingOffsets * v.surface.Offset;
    if (!trace_Touching(query, world, v.surface, v.ng, gap, hit)) {
        return;
    }
    geometry_Surface left = v.surface;
    if (v.back) {
        hit.T = v.t;
        path_vertex_onSurface(v, world, geometry_Ray(vec3(0.0), -v.wo), hit);
    } else {
        geometry_Surface_Locate(left, world, hit);
    }
    volume_Stack_Leave(v.beyond, world.v.Table, volume_At(left));
    v.surface.Offset += gap;
}

// Tint returns the factor on the medium's albedo for a path that enters at a surface.
vec3 material_Interior_Tint(material_Interior_ptr in_, res_Table_ptr table, inout geometry_Surface s) {
    if (feature_compiled(feature_TintMaps) && !res_Tag_Empty(in_.v.TintMap.Texture)) {
        return vec3(material_Map_at(material_Map_ptr(uint64_t(in_) + 104ul), table, s));
    }
    return vec3(1.0);
}

uint volume_tintCode(float c) {
    return uint((1.0 - sqrt(f32_Saturate(c))) * volume_tintSteps_float + 0.5);
}

// NewTint packs a linear colour with components in [0, 1].
uint volume_NewTint(vec3 rgb) {
    return volume_tintCode(rgb.x) | volume_tintCode(rgb.y) << 10 | volume_tintCode(rgb.z) << 20;
}

// isInterface works out which volumes lie beyond a vertex on the boundary of one, given those that the
// ray came through. It reports false if the same solid fills both sides, so that nothing scatters there.
bool path_vertex_isInterface(inout path_vertex v, geometry_World_ptr world, inout RayQuery query, inout volume_Stack inside) {
    if (v.back && uint64_t(volume_Stack_Solid(inside)) == 0ul) {
        // the path came in through a hole in the mesh
        volume_Stack_Enter(inside, world.v.Table, volume_At(v.surface));
    }
    v.beyond = inside;
    if (feature_has(world.v.Features, feature_TouchingVolumes)) {
        path_vertex_joinTouching(v, world, query);
    }
    volume_Entry boundary = volume_At(v.surface);
    if (v.back) {
        volume_Stack_Leave(v.beyond, world.v.Table, boundary);
    } else {
        boundary.Tint = volume_NewTint(material_Interior_Tint(material_Interior_ptr(uint64_t(v.material) + 168ul), world.v.Table, v.surface));
        volume_Stack_Enter(v.beyond, world.v.Table, boundary);
    }
    return uint64_t(volume_Stack_Solid(v.beyond)) != uint64_t(volume_Stack_Solid(inside));
}

// hasRoom reports whether there is a chain that can take another link.
bool path_chain_hasRoom(inout path_chain c) {
    return feature_compiled(feature_Caustics) && c.pdf > 0.0 && c.links < path_maxLinks;
}

// isRefractor reports whether v is on a surface that [manifold.Refractors] has a box for.
bool path_vertex_isRefractor(inout path_vertex v) {
    return feature_compiled(feature_Caustics) && (v.material.v.Traits & material_Refractor) != 0u && !geometry_Surface_IsShape(v.surface);
}

vec3 manifold_differential_onPlane(manifold_differential d, vec3 direction, float t, vec3 n) {
    vec3 p = manifold_differential_at(d, t);
    return p - direction * (dot(p, n) / dot(direction, n));
}

// Transfer takes the beam along its ray to a plane with the normal n, at the distance t.
void manifold_Beam_Transfer(inout manifold_Beam b, vec3 direction, float t, vec3 n) {
    b.a.origin = manifold_differential_onPlane(b.a, direction, t, n);
    b.b.origin = manifold_differential_onPlane(b.b, direction, t, n);
}

// passThrough takes in a boundary that is no interface. It stops shadow rays, so it is a link too.
void path_chain_passThrough(inout path_chain c, inout path_vertex v) {
    if (path_chain_hasRoom(c) && path_vertex_isRefractor(v)) {
        c.links++;
        manifold_Beam_Transfer(c.beam, -v.wo, v.t, v.ng);
    } else {
        c = path_chain_zero();
    }
}

// OffsetOrigin returns the origin for rays that leave on the given side, which is N or its opposite.
vec3 geometry_Surface_OffsetOrigin(inout geometry_Surface s, vec3 side) {
    return s.P + side * s.Offset;
}

// passThrough moves the ray across a boundary that is no interface.
void path_path_passThrough(inout path_path p, inout path_vertex v) {
    p.crossings++;
    p.inside = v.beyond;
    p.previousPDF = 0.0; // the boundary still stops shadow rays
    path_chain_passThrough(p.chain, v);
    p.ray.Origin = geometry_Surface_OffsetOrigin(v.surface, -v.ng);
    p.tMax = max(p.tMax - v.t, 0.0);
}

uint path_aliveIf(bool goesOn) {
    if (goesOn) {
        return path_alive;
    }
    return path_ended;
}

// findVertex traces the path's ray to a surface or to a point in a medium, and adds the light that is emitted there.
uint path_path_findVertex(inout path_path p, path_Job_ptr job, inout RayQuery query, inout path_vertex v) {
    geometry_World_ptr world = geometry_World_ptr(uint64_t(job.v.Scene));
    bool found = path_path_intersect(p, job, query, v);
    if (path_path_leavesTrail(p)) {
        path_path_closeStep(p, found, v);
    }
    if (volume_Stack_Matters(p.inside, world)) {
        path_path_crossMedia(p, job, query, found, v);
    }
    if (!path_vertex_inMedium(v)) {
        if (!found) {
            return path_path_escape(p, job);
        }
        if (path_vertex_isGround(v) && path_path_isDirectView(p, job)) {
            path_path_catchShadows(p, job, v);
        }
        if (!feature_onGPU() && p.roughDepth > 0u) {
            // the rays of a pixel have parted, and miss the cache
            material_Material_Prefetch(v.material, world.v.Table, v.surface);
        }
        path_path_addEmission(p, job, v);
        if (feature_has(v.material.v.Features, feature_Volumes) && !path_vertex_isInterface(v, world, query, p.inside)) {
            path_path_passThrough(p, v);
            return path_aliveIf(p.crossings < path_maxCrossings);
        }
    }
    if (p.depth == job.v.MaxDepth && !path_appearance_isPending(p.appearance)) {
        return path_ended;
    }
    return path_atVertex;
}

// forgetRay clears what a path no longer needs once its ray has led to a vertex. A GPU's compiler cannot tell that
// those values are dead in a path that ends there, and would keep their registers.
void path_path_forgetRay(inout path_path p) {
    if (!feature_onGPU()) {
        return;
    }
    p.ray = geometry_Ray_zero();
    p.tMax = 0.0;
    if (!feature_compiled(feature_ThinGlass)) {
        // a sheet passes the previous vertex on
        p.previous = light_Receiver_zero();
        p.previousPDF = 0.0;
    }
}

path_arrival path_arrival_zero() {
    return path_arrival(vec3(0.0), vec4(0.0), 0.0, false);
}

light_Emitter light_Emitter_zero() {
    return light_Emitter(0u, 0u, 0u);
}

light_Target light_Target_zero() {
    return light_Target(vec3(0.0), false, false, 0.0, light_Emitter_zero(), vec2(0.0), 0.0);
}

path_search path_search_zero() {
    return path_search(
        /* target */ light_Target_zero(),
        /* receiver */ light_Receiver_zero(),
        /* lift */ vec3(0.0),
        /* straight */ vec3(0.0),
        /* crosses */ false,
        /* reflections */ 0u);
}

// mayStartAt reports whether a vertex searches for chains at all. One that has only delta lobes cannot be
// lit. At plain glass within a chain, only faint reflections could, and they are left to the other strategies.
bool path_chain_mayStartAt(inout path_chain c, inout path_vertex v) {
    if (path_vertex_inMedium(v)) {
        return true;
    }
    uint traits = v.material.v.Traits;
    return (traits & material_OnlyDelta) == 0u && ((traits & material_OnlyClearGlass) == 0u || !path_chain_hasRoom(c));
}

// smoothNormal returns the interpolated normal of a vertex, on the side of wo. A card has the same
// one on both sides.
vec3 path_vertex_smoothNormal(inout path_vertex v) {
    if (v.back && !v.surface.Card) {
        return -v.surface.Smooth;
    }
    return v.surface.Smooth;
}

// receiver returns what the light sampler needs to know of a vertex.
light_Receiver path_vertex_receiver(inout path_vertex v) {
    if (path_vertex_inMedium(v)) {
        return light_Receiver(v.surface.P, vec3(0.0), false, true, 0.0);
    }
    return light_Receiver(
        /* P */ v.surface.P,
        /* N */ path_vertex_smoothNormal(v),
        /* TwoSided */ feature_has(v.material.v.Features, feature_Transmission),
        /* InMedium */ false,
        /* LeastCosine */ 0.0);
}

light_Node_ptr light_Node_ptr_zero() {
    return light_Node_ptr(0ul);
}

// Choose descends to a leaf by u. It returns the probability too, which is 0 if there is none.
void light_Tree_Choose(light_Tree_ptr t, inout light_Receiver r, float u, out light_Node_ptr node, out float pmf) {
    node = light_Node_ptr_zero();
    pmf = 0.0;
    node = res_At_light_Node(t.v.Nodes.first, 0u);
    pmf = 1.0;
    while ((node.v.Child & light_Leaf) == 0u) {
        uint child = node.v.Child;
        float left;
        float right;
        light_Tree_childProbabilities(t, r, child, left, right);
        if (u < left) {
            u = sample_Rescale(u, left);
            pmf = pmf * left;
        } else if (right > 0.0) {
            u = sample_Rescale(u - left, right);
            pmf = pmf * right;
            child = child + 1u;
        } else {
            pmf = 0.0;
            return;
        }
        node = res_At_light_Node(t.v.Nodes.first, child);
    }
}

light_Emitter_ptr res_At_light_Emitter(light_Emitter_ptr first, uint i) {
    return light_Emitter_ptr(uint64_t(first) + uint64_t(i) * 12ul);
}

// EmitterOf returns the emitter of a leaf.
light_Emitter light_Tree_EmitterOf(light_Tree_ptr t, light_Node_ptr leaf) {
    return res_At_light_Emitter(t.v.Emitters.first, leaf.v.Child & ~light_Leaf).v;
}

// choose picks an emitter. It returns the probability too, which is 0 if there is none.
void light_Set_choose(light_Set_ptr s, inout light_Receiver r, float u, out light_Emitter emitter, out float pmf) {
    emitter = light_Emitter_zero();
    pmf = 0.0;
    uint source = 0u;
    uint count = light_Set_sources(s);
    if (count == 1u) {
        pmf = 1.0;
    } else {
        light_mixture m = light_Set_mixtureAt(s, r);
        for (; source < count; source++) {
            pmf = light_Set_pmf(s, r, m, source);
            if (u < pmf) {
                break;
            }
            u -= pmf;
        }
    }
    uint tag = source;
    if (tag == count) {
        pmf = 0.0;
        return;
    } else if (tag == s.v.Distant.count) {
        light_Node_ptr leaf;
        float within;
        light_Tree_Choose(light_Tree_ptr(uint64_t(s)), r, sample_Rescale(u, pmf), leaf, within);
        if (within == 0.0) {
            pmf = 0.0;
            return;
        }
        emitter = light_Tree_EmitterOf(light_Tree_ptr(uint64_t(s)), leaf);
        pmf = pmf * within;
        return;
    } else {
        emitter = light_Emitter(res_At_light_Distant(s.v.Distant.first, source).v.Light, 0u, 0u);
        return;
    }
}

// Triangle returns the weights of a triangle's second and third corners for a uniform point in it,
// after Heitz, "A Low-Distortion Map Between Triangle and Square" (2019).
vec2 sample_Triangle(vec2 u) {
    return u + -0.5 * min(u.x, u.y);
}

// place finds the target on an emitting triangle. It is drawn by area.
void light_Target_place(inout light_Target t, geometry_World_ptr world, inout geometry_Surface surface) {
    vec2 weights = sample_Triangle(t.u);
    light_Area_ptr area = light_Area_ptr(res_In(t.emitter.Light, world.v.Table, 4ul));
    geometry_Hit hit = geometry_Hit(
        /* T */ 0.0,
        /* U */ weights.x,
        /* V */ weights.y,
        /* Instance */ t.emitter.Instance,
        /* Geometry */ area.v.Geometry,
        /* Triangle */ t.emitter.Triangle,
        /* Back */ false);
    geometry_Surface_Locate(surface, world, hit);
    geometry_Surface_Place(surface);
}

// sampleColumn draws a texel of a row. It also returns a number that is uniform again.
void light_Environment_sampleColumn(light_Environment_ptr e, uint row, float u, out uint column, out float rest) {
    column = 0u;
    uint first = res_At_uint(e.v.FirstSpans.first, row).v;
    uint span;
    float along;
    sample_Discrete(e.v.Spans, first, res_At_uint(e.v.FirstSpans.first, row + 1u).v - first, u, span, along);
    if (span > 0u) {
        column = res_At_uint(e.v.Ends.first, first + span - 1u).v;
    }
    uint length_ = res_At_uint(e.v.Ends.first, first + span).v - column;
    along *= float(length_);
    uint within = min(uint(along), length_ - 1u);
    column = column + within;
    rest = min(along - float(within), f32_BelowOne);
}

// Tent maps [0, 1) to [-1, 1) with density 1 - |x|.
float sample_Tent(float u) {
    float x = 2.0 * u - 1.0;
    return f32_Sign(x) * (1.0 - sqrt(1.0 - abs(x)));
}

// aim draws the direction of a sample, and returns its place in the map.
light_mapPoint light_Environment_aim(light_Environment_ptr e, vec2 u, inout light_Sample incident) {
    uint row;
    float down;
    sample_Discrete(e.v.Rows, 0u, e.v.Height, u.y, row, down);
    uint column;
    float across;
    light_Environment_sampleColumn(e, row, u.x, column, across);
    float width = float(e.v.Width);
    float height = float(e.v.Height);
    float x = float(column) + 0.5 + sample_Tent(across);
    float y = abs(float(row) + 0.5 + sample_Tent(down));
    x = x - width * floor(x / width);
    y = min(y, 2.0 * height - y);

    float sinPhi;
    float cosPhi;
    f32_SinCosTurn(x / width - 0.5 - e.v.Turn, sinPhi, cosPhi);
    float sinTheta;
    float cosTheta;
    f32_SinCosTurn(0.5 * y / height, sinTheta, cosTheta);
    incident.Wi = vec3(sinTheta * cosPhi, cosTheta, sinTheta * sinPhi);
    incident.Delta = false;
    incident.Distant = true;
    return light_Environment_locate(e, x, y, sinTheta);
}

void light_Environment_sample(light_Environment_ptr e, inout spectra_Wavelengths w, vec2 u, inout light_Sample incident) {
    light_mapPoint point = light_Environment_aim(e, u, incident);
    light_mapPoint_read(point, w, incident.Radiance, incident.PDF);
}

void light_Sun_sample(light_Sun_ptr l, res_Table_ptr table, inout spectra_Wavelengths w, inout light_Sample incident) {
    incident.Wi = vec3_load(l.v.Toward);
    incident.Radiance = spectra_Eval(table, l.v.Irradiance, w);
    incident.PDF = 1.0;
    incident.Delta = true;
    incident.Distant = true;
}

vec_Frame vec_Frame_zero() {
    return vec_Frame(vec3(0.0), vec3(0.0), vec3(0.0));
}

// Around sets f to some frame whose Z is the unit vector z.
void vec_Frame_Around(inout vec_Frame f, vec3 z) {
    vec_Basis(z, f.X, f.Y);
    f.Z = z;
}

// ToWorld is the inverse of [Frame.ToLocal].
vec3 vec_Frame_ToWorld(inout vec_Frame f, vec3 v) {
    return vec3(
        /* x */ f.X.x * v.x + f.Y.x * v.y + f.Z.x * v.z,
        /* y */ f.X.y * v.x + f.Y.y * v.y + f.Z.y * v.z,
        /* z */ f.X.z * v.x + f.Y.z * v.y + f.Z.z * v.z);
}

void light_Disc_sample(light_Disc_ptr l, res_Table_ptr table, inout spectra_Wavelengths w, vec2 u, inout light_Sample incident) {
    vec_Frame frame = vec_Frame_zero();
    vec_Frame_Around(frame, vec3_load(l.v.Toward));
    float drop = 0.5 * l.v.Chord * l.v.Chord * u.x; // 1 - cos
    float sin_;
    float cos_;
    f32_SinCosTurn(u.y, sin_, cos_);
    float radius = sqrt(drop * (2.0 - drop));
    incident.Wi = vec_Frame_ToWorld(frame, vec3(radius * cos_, radius * sin_, 1.0 - drop));
    incident.Delta = false;
    incident.Distant = true;
    light_Disc_at(l, table, u.x, w, incident.Radiance, incident.PDF);
}

void light_sampleDistant(res_Table_ptr table, uint tag, inout spectra_Wavelengths w, vec2 u, inout light_Sample incident) {
    uint variant = res_Tag_Variant(tag);
    if (variant == light_EnvironmentVariant && feature_compiled(feature_EnvironmentMap)) {
        light_Environment_sample(light_Environment_ptr(res_In(tag, table, 112ul)), w, u, incident);
    } else if (variant == light_SunVariant && feature_compiled(feature_Suns)) {
        light_Sun_sample(light_Sun_ptr(res_In(tag, table, 16ul)), table, w, incident);
    } else if (variant == light_DiscVariant && feature_compiled(feature_Sky)) {
        light_Disc_sample(light_Disc_ptr(res_In(tag, table, 20ul)), table, w, u, incident);
    }
    incident.density = incident.PDF;
}

// Concentration says how small the light of a sample is, as seen from the point p. It is about the density
// per steradian with which the light would be sampled, but is simple enough to be worked out anywhere.
float light_Set_Concentration(light_Set_ptr s, vec3 p, inout light_Sample incident) {
    if (incident.Delta) {
        return f32_Far;
    } else if (incident.Distant) {
        return light_DistantConcentration(incident.density);
    } else {
        return light_Set_concentration(s, incident.End - p, incident.density);
    }
}

// SampleTarget chooses an emitter by u.Z and a point on it by u.X and u.Y, and reports whether there is one.
bool light_Set_SampleTarget(light_Set_ptr s, geometry_World_ptr world, light_Receiver r, inout spectra_Wavelengths w, vec4 u, inout light_Target t) {
    r.LeastCosine = light_bentCosine;
    light_Set_choose(s, r, u.z, t.emitter, t.pmf);
    if (t.pmf == 0.0) {
        return false;
    }
    t.u = vec2(u);
    uint tag = t.emitter.Light;
    uint variant = res_Tag_Variant(t.emitter.Light);
    if (variant == light_AreaVariant && feature_compiled(feature_EmissiveSurfaces)) {
        geometry_Surface surface = geometry_Surface_zero();
        light_Target_place(t, world, surface);
        t.P = surface.P;
        t.Concentration = light_Set_SurfaceConcentration(s, r.P, surface, material_Of(world, surface));
    } else if (variant == light_PunctualVariant && feature_compiled(feature_PunctualLights)) {
        t.P = vec3_load(light_Punctual_ptr(res_In(tag, world.v.Table, 44ul)).v.Position);
        t.Delta = true;
        t.Concentration = f32_Far;
    } else if (variant == light_ShapeVariant || variant == light_GlowVariant) {
        return false;
    } else {
        light_Sample incident = light_Sample_zero();
        light_sampleDistant(world.v.Table, tag, w, t.u, incident);
        t.P = incident.Wi;
        t.Delta = incident.Delta;
        t.Distant = true;
        t.Concentration = light_Set_Concentration(s, r.P, incident);
    }
    return true;
}

manifold_Box_ptr res_At_manifold_Box(manifold_Box_ptr first, uint i) {
    return manifold_Box_ptr(uint64_t(first) + uint64_t(i) * 96ul);
}

float manifold_reciprocal(float x) {
    return f32_Sign(x) / max(abs(x), 1e-20);
}

bool manifold_Box_meets(manifold_Box_ptr b, geometry_Ray ray, float tMax) {
    vec3 origin = vec_Affine_Point(vec_Affine_ptr(uint64_t(b) + 48ul), ray.Origin);
    vec3 d = vec_Affine_Vector(vec_Affine_ptr(uint64_t(b) + 48ul), ray.Direction);
    vec3 inverse_ = vec3(manifold_reciprocal(d.x), manifold_reciprocal(d.y), manifold_reciprocal(d.z));
    vec3 t0 = -origin * inverse_;
    vec3 t1 = (vec3(1.0) - origin) * inverse_;
    return max(vec_Vec3_Greatest(min(t0, t1)), 0.0) <= min(-vec_Vec3_Greatest(-max(t0, t1)), tMax);
}

// MayMeet reports whether a unit ray meets any box before tMax. It follows the nodes' links, without a stack.
bool manifold_Refractors_MayMeet(manifold_Refractors_ptr r, geometry_Ray ray, float tMax) {
    for (uint index = 0u; ; ) {
        light_Node_ptr node = res_At_light_Node(r.v.Tree.Nodes.first, index);
        vec3 toCenter = vec3_load(node.v.Center) - ray.Origin;
        vec3 nearest = toCenter - ray.Direction * clamp(dot(toCenter, ray.Direction), 0.0, tMax);
        if (dot(nearest, nearest) <= node.v.Radius * node.v.Radius) {
            if ((node.v.Child & light_Leaf) == 0u) {
                index = node.v.Child;
                continue;
            }
            if (manifold_Box_meets(res_At_manifold_Box(r.v.Boxes.first, light_Tree_EmitterOf(light_Tree_ptr(uint64_t(r)), node).Triangle), ray, tMax)) {
                return true;
            }
        }
        while (index != 0u && (index & 1u) == 0u) {
            // a second child has no sibling left
            index = res_At_light_Node(r.v.Tree.Nodes.first, index).v.Parent;
        }
        if (index == 0u) {
            return false;
        }
        index++;
    }
}

// isBehind reports whether light from the direction wi would have to be transmitted at a vertex.
bool path_vertex_isBehind(inout path_vertex v, vec3 wi) {
    if (path_vertex_inMedium(v)) {
        return false;
    } else if (feature_has(v.material.v.Features, 0x1800ul /* feature.ThinGlass | feature.SolidGlass */)) {
        return dot(wi, v.ng) <= 0.0;
    } else {
        return dot(wi, path_vertex_smoothNormal(v)) <= 0.0 && (v.surface.Card || dot(wi, v.ng) <= 0.0);
    }
}

// liftShare returns how much of [geometry.Surface.Lift] a shadow ray on the side of wo takes. Above the wedge it
// is lifted only for a small light, since scattered rays must see a broad one in the same way.
float path_vertex_liftShare(inout path_vertex v, vec3 wi, bool smallLight) {
    float height = dot(wi, v.ng);
    if (path_vertex_inMedium(v) || v.surface.Card || height > 0.0 && !smallLight) {
        return 0.0;
    }
    return f32_Saturate(2.0 - 2.0 * height / path_grazingCosine);
}

vec_Affine vec_Affine_load(vec_Affine_stored x) {
    return vec_Affine(vec4_load(x.X), vec4_load(x.Y), vec4_load(x.Z));
}

// Transposed multiplies v by the transpose of the linear part. With a world-to-object transform it
// takes normals from object to world space.
vec3 vec_Affine_Transposed(inout vec_Affine m, vec3 v) {
    return vec3(
        /* x */ m.X.x * v.x + m.Y.x * v.y + m.Z.x * v.z,
        /* y */ m.X.y * v.x + m.Y.y * v.y + m.Z.y * v.z,
        /* z */ m.X.z * v.x + m.Y.z * v.y + m.Z.z * v.z);
}

// Lift returns the step from P out to the curved surface that the vertex normals describe.
// The point is projected onto the tangent plane of each corner, and the results
// are blended (Hanika, "Hacking the Shadow Terminator", 2021). The paper drops the projections that lead
// inwards. They are kept here, so that parallel normals give no lift, and a concave surface a negative one.
vec3 geometry_Surface_Lift(inout geometry_Surface s) {
    vec3 lift = vec3(0.0);
    res_Buf_uint normals = s.Primitive.v.Normals;
    if (normals.count == 0u || geometry_Surface_IsShape(s)) {
        return lift;
    }
    vec3 unused;
    vec3 ab;
    vec3 ac;
    geometry_Surface_Corners(s, unused, ab, ac);
    vec_Affine toObject = vec_Affine_load(s.Instance.v.ToObject);
    vec3 fromA = ab * s.U + ac * s.V;
    uint vertex = s.A;
    float weight = 1.0 - s.U - s.V;
    vec3 point = fromA;
    [[dont_unroll]] for (uint corner = 0u; corner < 3u; corner++) {
        vec3 n = geometry_Surface_unit(s, vec_Affine_Transposed(toObject, geometry_Direction_Vector(res_At_uint(normals.first, vertex).v)));
        lift = lift - n * (weight * dot(point, n));
        vertex = s.B;
        weight = s.U;
        point = fromA - ab;
        if (corner == 1u) {
            vertex = s.C;
            weight = s.V;
            point = fromA - ac;
        }
    }
    return lift;
}

// shadowLift returns the step to the origin of a shadow ray with the given [vertex.liftShare].
vec3 path_vertex_shadowLift(inout path_vertex v, float share) {
    vec3 lift = vec3(0.0);
    if (share == 0.0) {
        return lift;
    }
    lift = geometry_Surface_Lift(v.surface) * share;
    if (dot(lift, v.ng) <= v.surface.Offset) {
        return vec3(0.0);
    }
    return lift;
}

// origin returns where a ray starts that leaves in the given direction.
vec3 path_vertex_origin(inout path_vertex v, vec3 direction) {
    return geometry_Surface_OffsetOrigin(v.surface, v.ng * f32_Sign(dot(direction, v.ng)));
}

// beginSearch samples the target, and reports whether its light is small.
bool path_path_beginSearch(inout path_path p, path_Job_ptr job, inout RayQuery query, inout path_vertex v, inout path_search s) {
    path_Scene_ptr scene = job.v.Scene;
    s.receiver = path_vertex_receiver(v);
    if (!light_Set_SampleTarget(light_Set_ptr(uint64_t(scene) + 48ul), geometry_World_ptr(uint64_t(scene)), s.receiver, p.wavelengths, sample_Sampler_Get4D(p.sampler_, path_path_dimension(p, path_forTarget)), s.target)) {
        return false;
    }
    if (path_Strategy_searchDensity(job.v.Strategy, s.target.Concentration, 1.0, false) == 0.0) {
        return false;
    }
    s.receiver.N = v.ng;
    s.receiver.LeastCosine = 0.01; // for seeds, which must be possible towards any glass

    float distance_ = f32_Far;
    s.straight = s.target.P;
    if (!s.target.Distant) {
        distance_ = length(s.target.P - v.surface.P);
        s.straight = (s.target.P - v.surface.P) * (1.0 / max(distance_, 1e-30 /* 1 / f32.Far */));
    }
    s.crosses = manifold_Refractors_MayMeet(manifold_Refractors_ptr(uint64_t(scene) + 144ul), geometry_Ray(v.surface.P, s.straight), distance_);
    if (s.crosses && !path_vertex_isBehind(v, s.straight)) {
        s.lift = path_vertex_shadowLift(v, path_vertex_liftShare(v, s.straight, true));
    }
    if (s.lift != vec3(0.0)) {
        geometry_Hit hit = geometry_Hit_zero();
        geometry_Ray step_ = geometry_Ray(path_vertex_origin(v, v.ng), s.lift);
        if (trace_Closest(query, geometry_World_ptr(uint64_t(scene)), step_, 1.0, false, sample_Sampler_Keyed(p.sampler_, path_path_dimension(p, path_forShadowAlpha)), hit)) {
            s.lift = vec3(0.0);
        }
    }
    return true;
}

// SolidAngle estimates, by u, the projected solid angle of all the glass at a receiver.
float manifold_Refractors_SolidAngle(manifold_Refractors_ptr r, inout light_Receiver receiver, float u) {
    light_Node_ptr leaf;
    float pmf;
    light_Tree_Choose(light_Tree_ptr(uint64_t(r)), receiver, u, leaf, pmf);
    if (pmf == 0.0) {
        return 0.0;
    }
    return light_Node_Importance(leaf, receiver) / pmf;
}

manifold_Aim manifold_Aim_zero() {
    return manifold_Aim(0.0, false, vec3(0.0), 0.0, 0.0);
}

path_solution path_solution_zero() {
    return path_solution(vec3(0.0), 0u, 0u, false, 0u, 0.0, false, manifold_Aim_zero());
}

// searchProbability returns how often a search is made. One from a random seed costs tens of rays,
// so it follows the light that it can be expected to find. That is greatest in the glass's shadow, and
// elsewhere grows with its solid angle. A bulb's reflections are as bright from any distance.
float path_path_searchProbability(inout path_path p, uint kind, inout path_search s, float solidAngle, bool foundStraight) {
    const float perSteradian = 2.0;
    const float inShadow = 8.0;
    const float least = 0.00390625;
    const float forReflections = 0.25;
    const float forIndirect = 0.125;
    float probability = perSteradian * solidAngle * min(s.target.Concentration / path_pointLike, 1.0);
    if (kind == path_straightSearch && s.crosses) {
        return 1.0;
    } else if (kind == path_straightSearch) {
        return 0.0;
    } else if (kind == path_refractedSearch && s.crosses) {
        probability *= inShadow;
    } else if (kind == path_reflectedSearch && foundStraight && !s.target.Distant) {
        probability = 1.0;
    }
    probability = clamp(probability, least, 1.0);
    if (kind == path_reflectedSearch) {
        probability *= forReflections;
    }
    if (p.roughDepth > 0u) {
        probability *= forIndirect;
    }
    return probability;
}

// geometric draws the number of failures before a success that has the probability p, up to [maxLinks].
void path_geometric(float u, float p, out uint n, out float probability) {
    n = 0u;
    probability = 0.0;
    for (probability = p; u >= probability && n < path_maxLinks; n++) {
        u = u - probability;
        probability = probability * (1.0 - p);
    }
}

// sampleReflections chooses one or two links to reflect, and returns the probability of that choice.
float path_search_sampleReflections(inout path_search s, float uFirst, float uSecond) {
    const float single = 0.6;
    uint first;
    float probability;
    path_geometric(uFirst, 0.3, first, probability);
    s.reflections = go_shl(1u, first);
    if (uSecond < single) {
        return probability * single;
    }
    uint gap;
    float gapProbability;
    path_geometric(sample_Rescale(uSecond - single, 0.4 /* 1 - single */), 0.6, gap, gapProbability);
    s.reflections |= go_shl(2u, first + gap);
    return probability * 0.4 /* 1 - single */ * gapProbability;
}

// Seed draws a direction from a receiver towards some glass. Every direction that meets glass is possible.
void manifold_Refractors_Seed(manifold_Refractors_ptr r, inout light_Receiver receiver, vec4 u, out vec3 wi, out bool ok) {
    wi = vec3(0.0);
    light_Node_ptr leaf;
    float pmf;
    light_Tree_Choose(light_Tree_ptr(uint64_t(r)), receiver, u.w, leaf, pmf);
    if (pmf == 0.0) {
        ok = false;
        return;
    }
    wi = normalize(vec_Affine_Point(vec_Affine_ptr(uint64_t(res_At_manifold_Box(r.v.Boxes.first, light_Tree_EmitterOf(light_Tree_ptr(uint64_t(r)), leaf).Triangle))), vec3(u)) - receiver.P);
    ok = vec_Vec3_IsFinite(wi);
}

// maxWalks bounds the iterations from one seed. A random one that is slow to converge mostly leads nowhere.
uint path_searchKind_maxWalks(uint k) {
    if (k == path_straightSearch) {
        return 14u;
    }
    return 8u;
}

// inWedge reports whether a direction on one side of the shading surface is on the other side of the triangle.
bool path_vertex_inWedge(inout path_vertex v, vec3 wi, bool transmitted) {
    return !path_vertex_inMedium(v) && !v.surface.Card && dot(wi, v.ng) < 0.0 != transmitted;
}

bsdf_Interface bsdf_Interface_zero() {
    return bsdf_Interface(0.0, 0.0, vec4(0.0), vec4(0.0), vec4(0.0));
}

float material_Interior_sellmeier(material_Interior_ptr in_, float square) {
    return sqrt(max(1.0 + square * (in_.v.B.x / (square - in_.v.C.x) + in_.v.B.y / (square - in_.v.C.y) + in_.v.B.z / (square - in_.v.C.z)), 1.0));
}

// IORs returns the index at each wavelength: by Sellmeier's equation, or by Cauchy's as
// KHR_materials_dispersion gives it.
vec4 material_Interior_IORs(material_Interior_ptr in_, vec4 lambda) {
    vec4 square = lambda * lambda;
    if (vec3_load(in_.v.B) == vec3(0.0)) {
        float spread = (in_.v.IOR - 1.0) * in_.v.Dispersion / 20.0;
        return max((vec4(523655.0) / square + -1.5168) * spread + in_.v.IOR, vec4(1.0));
    }
    square = square * 1e-06;
    return vec4(material_Interior_sellmeier(in_, square.x), material_Interior_sellmeier(in_, square.y), material_Interior_sellmeier(in_, square.z), material_Interior_sellmeier(in_, square.w));
}

// IORs returns that index at each wavelength.
vec4 volume_Stack_IORs(inout volume_Stack s, vec4 lambda) {
    material_Material_ptr m = volume_Stack_Solid(s);
    if (uint64_t(m) != 0ul) {
        return material_Interior_IORs(material_Interior_ptr(uint64_t(m) + 168ul), lambda);
    }
    return vec4(1.0);
}

// describeInterface fills in the indices of refraction on the two sides of a vertex. It returns the
// features of its material, with dispersion only if this interface disperses, as it notes in v.
uint64_t path_path_describeInterface(inout path_path p, inout path_vertex v, inout bsdf_Interface boundary) {
    uint64_t features = v.material.v.Features;
    boundary.IOR = volume_Stack_IOR(p.inside);
    if (!feature_has(features, feature_Volumes)) {
        boundary.Eta = v.material.v.Interior.IOR / boundary.IOR;
        return features;
    }
    boundary.Eta = volume_Stack_IOR(v.beyond) / boundary.IOR;
    if (!feature_compiled(feature_Dispersion)) {
        return features;
    }
    vec4 etas = volume_Stack_IORs(v.beyond, p.wavelengths.Lambda) / volume_Stack_IORs(p.inside, p.wavelengths.Lambda);
    if (etas.x == etas.w || !feature_has(features, feature_SolidGlass)) {
        return features & ~feature_Dispersion;
    }
    vec4 hero = path_heroMask(p.uHero);
    boundary.Hero = hero;
    v.dispersive = true;
    if (p.monochromatic) {
        boundary.Etas = vec4(dot(etas, hero));
        boundary.HeroWeight = vec4(1.0);
    } else {
        boundary.Etas = etas;
        boundary.HeroWeight = hero * (4.0 / dot(p.pdfRatios, hero));
    }
    return features | feature_Dispersion;
}

// enterFarSide updates the path for a ray that is transmitted at a vertex.
void path_path_enterFarSide(inout path_path p, inout path_vertex v) {
    if (feature_has(v.material.v.Features, feature_Volumes)) {
        p.inside = v.beyond;
    }
    if (v.dispersive) {
        p.monochromatic = true;
        p.pdfRatios = path_heroMask(p.uHero) * 4.0;
    }
}

// leave starts the path's next ray at a vertex.
void path_path_leave(inout path_path p, inout path_vertex v, vec3 wi, bool transmitted) {
    if (transmitted) {
        path_path_enterFarSide(p, v);
    }
    p.ray = geometry_Ray(path_vertex_origin(v, wi), wi);
    p.tMax = f32_Far;
}

// beginChain sends the path off from a receiver, and reports whether that can be lit from the direction wi.
bool path_path_beginChain(inout path_path p, inout path_vertex receiver, inout path_search s, vec3 wi) {
    path_vertex v = receiver;
    bool transmitted = path_vertex_isBehind(v, wi);
    if (transmitted && !s.receiver.TwoSided || path_vertex_inWedge(v, wi, transmitted) && s.lift == vec3(0.0)) {
        return false;
    }
    if (transmitted) {
        bsdf_Interface boundary = bsdf_Interface_zero();
        path_path_describeInterface(p, v, boundary);
    }
    p.depth = p.depth + 1u;
    p.onlyClearGlass = false;
    p.appearance.pending = false;
    path_path_leave(p, v, wi, transmitted);
    if (!transmitted && s.lift != vec3(0.0)) {
        p.ray.Origin = path_vertex_origin(v, v.ng) + s.lift;
    }
    return true;
}

// Start makes the beam of a ray that leaves a fixed point in the direction wi.
void manifold_Beam_Start(inout manifold_Beam b, vec3 wi) {
    vec3 x;
    vec3 y;
    vec_Basis(wi, x, y);
    b.a = manifold_differential(vec3(0.0), x);
    b.b = manifold_differential(vec3(0.0), y);
}

// reach returns how far the next ray of a chain may go. Once its reflections are done, it stops where it
// passes a target that is ahead of it, or it would go on through the far side of a bulb.
float path_search_reach(inout path_search s, inout path_path p, uint links) {
    vec3 toTarget = s.target.P - p.ray.Origin;
    float t = dot(toTarget, p.ray.Direction);
    if (s.target.Distant || go_shr(s.reflections, links) != 0u || t < 0.5 * length(toTarget)) {
        return f32_Far;
    } else if (s.target.Delta) {
        return t;
    } else {
        return 1.002 * t; // glass may lie right on an emitter
    }
}

bsdf_GGX bsdf_GGX_zero() {
    return bsdf_GGX(0.0, 0.0);
}

bsdf_Facet bsdf_Facet_zero() {
    return bsdf_Facet(bsdf_GGX_zero(), vec3(0.0), 0.0, false);
}

material_Patch material_Patch_zero() {
    return material_Patch(vec3(0.0), vec3(0.0), vec3(0.0), 0.0);
}

manifold_Interface manifold_Interface_zero() {
    return manifold_Interface(bsdf_Facet_zero(), material_Patch_zero(), vec3(0.0));
}

// differenceStep returns a step in barycentric coordinates that is well above rounding, and well within a
// texel of the normal map.
float material_Material_differenceStep(material_Material_ptr m, res_Table_ptr table, inout geometry_Surface s) {
    const float longest = 0.01;
    const float ofTexel = 0.03;
    const float shortest = 1e-06;
    if (!feature_has(m.v.Features, feature_NormalMap)) {
        return longest;
    }
    float texels = 0.0; // along the triangle's edges
    uint ranged = m.v.Bindings.count;
    for (uint i = 0u; i < ranged; i++) {
        material_Binding_ptr binding = res_At_material_Binding(m.v.Bindings.first, i);
        if (binding.v.Slot == material_NormalSlot) {
            geometry_UVSet_ptr uvs = geometry_Primitive_UVSet(s.Primitive, binding.v.Map.UVSet);
            texture_Texture_ptr image = texture_Texture_ptr(res_In(binding.v.Map.Texture, table, 56ul));
            vec2 a = material_Map_Transform(material_Map_ptr(uint64_t(binding) + 4ul), geometry_UVSet_At(uvs, s.A));
            vec2 ab = material_Map_Transform(material_Map_ptr(uint64_t(binding) + 4ul), geometry_UVSet_At(uvs, s.B)) - a;
            vec2 ac = material_Map_Transform(material_Map_ptr(uint64_t(binding) + 4ul), geometry_UVSet_At(uvs, s.C)) - a;
            texels = sqrt(max(ab.x * ab.x + ab.y * ab.y, ac.x * ac.x + ac.y * ac.y)) * float(max(image.v.Width, image.v.Height));
        }
    }
    return max(ofTexel / max(texels, 3.0 /* ofTexel / longest */), shortest);
}

material_Factors material_Factors_zero() {
    return material_Factors(
        /* Base */ vec3(0.0),
        /* Metallic */ 0.0,
        /* Roughness */ 0.0,
        /* Normal */ vec3(0.0),
        /* Specular */ 0.0,
        /* SpecularColor */ vec3(0.0),
        /* Anisotropy */ 0.0,
        /* AnisotropyDirection */ vec2(0.0),
        /* Iridescence */ 0.0,
        /* FilmIOR */ 0.0,
        /* FilmThinnest */ 0.0,
        /* FilmExtra */ 0.0,
        /* Transmission */ 0.0,
        /* Translucency */ 0.0,
        /* TranslucentColor */ vec3(0.0),
        /* Coat */ 0.0,
        /* CoatRoughness */ 0.0,
        /* CoatNormal */ vec3(0.0),
        /* Sheen */ vec3(0.0),
        /* SheenRoughness */ 0.0);
}

material_Factors material_Factors_load(material_Factors_stored x) {
    return material_Factors(vec3_load(x.Base), x.Metallic, x.Roughness, vec3_load(x.Normal), x.Specular, vec3_load(x.SpecularColor), x.Anisotropy, vec2_load(x.AnisotropyDirection), x.Iridescence, x.FilmIOR, x.FilmThinnest, x.FilmExtra, x.Transmission, x.Translucency, vec3_load(x.TranslucentColor), x.Coat, x.CoatRoughness, vec3_load(x.CoatNormal), vec3_load(x.Sheen), x.SheenRoughness);
}

// UntexturedFactors is [Material.FactorsAt] for a material without textures.
void material_Material_UntexturedFactors(material_Material_ptr m, inout geometry_Surface s, inout material_Factors f) {
    f = material_Factors_load(m.v.Factors);
    if (s.Primitive.v.Colors.count > 0u) {
        f.Base = f.Base * vec3(geometry_Surface_Color(s));
    }
}

// signed decodes a direction from a texel.
vec3 material_signed(vec3 rgb) {
    return rgb * 2.0 - vec3(1.0);
}

void material_Factors_apply(inout material_Factors f, uint slot, vec4 texel) {
    vec3 rgb = vec3(texel);
    switch (slot) {
    case material_BaseSlot: {
        f.Base = f.Base * rgb;
        break;
    }
    case material_MetallicRoughnessSlot: {
        f.Roughness = f.Roughness * texel.y;
        f.Metallic = f.Metallic * texel.z;
        break;
    }
    case material_NormalSlot: {
        f.Normal = f.Normal * material_signed(rgb);
        break;
    }
    case material_SpecularSlot: {
        f.Specular *= texel.w;
        break;
    }
    case material_SpecularColorSlot: {
        f.SpecularColor = f.SpecularColor * rgb;
        break;
    }
    case material_SpecularGlossinessSlot: {
        f.SpecularColor = f.SpecularColor * rgb;
        f.Roughness = 1.0 - (1.0 - f.Roughness) * texel.w;
        break;
    }
    case material_AnisotropySlot: {
        vec3 d = material_signed(rgb);
        vec2 turn = f.AnisotropyDirection;
        f.AnisotropyDirection = vec2(d.x * turn.x - d.y * turn.y, d.x * turn.y + d.y * turn.x);
        f.Anisotropy = f.Anisotropy * texel.z;
        break;
    }
    case material_IridescenceSlot: {
        f.Iridescence *= texel.x;
        break;
    }
    case material_FilmThicknessSlot: {
        f.FilmExtra *= texel.y;
        break;
    }
    case material_TransmissionSlot: {
        f.Transmission *= texel.x;
        break;
    }
    case material_TranslucencySlot: {
        f.Translucency *= texel.w;
        break;
    }
    case material_TranslucentColorSlot: {
        f.TranslucentColor = f.TranslucentColor * rgb;
        break;
    }
    case material_CoatSlot: {
        f.Coat *= texel.x;
        break;
    }
    case material_CoatRoughnessSlot: {
        f.CoatRoughness *= texel.y;
        break;
    }
    case material_CoatNormalSlot: {
        f.CoatNormal = f.CoatNormal * material_signed(rgb);
        break;
    }
    case material_SheenSlot: {
        f.Sheen = f.Sheen * rgb;
        break;
    }
    case material_SheenRoughnessSlot: {
        f.SheenRoughness *= texel.w;
        break;
    }
    }
}

// FactorsAt multiplies the material's factors by its textures and the vertex colours.
void material_Material_FactorsAt(material_Material_ptr m, res_Table_ptr table, inout geometry_Surface s, inout material_Factors f) {
    material_Material_UntexturedFactors(m, s, f);
    if (feature_compiled(feature_Textures)) {
        // A loop gives every texture the same call site, which a GPU driver then compiles once.
        uint ranged = m.v.Bindings.count;
        for (uint i = 0u; i < ranged; i++) {
            material_Binding_ptr binding = res_At_material_Binding(m.v.Bindings.first, i);
            material_Factors_apply(f, binding.v.Slot, material_Map_at(material_Map_ptr(uint64_t(binding) + 4ul), table, s));
        }
    }
}

// Sign returns the sign that it carries: a tangent's handedness.
float geometry_Direction_Sign(uint d) {
    return 1.0 - 2.0 * float(d & 1u);
}

vec3 geometry_Surface_inPlane(inout geometry_Surface s, vec2 local) {
    res_Buf_uint tangents = s.Primitive.v.Tangents;
    vec3 tangent = geometry_Surface_blend(s, geometry_Direction_Vector(res_At_uint(tangents.first, s.A).v), geometry_Direction_Vector(res_At_uint(tangents.first, s.B).v), geometry_Direction_Vector(res_At_uint(tangents.first, s.C).v));
    return tangent * local.x + cross(s.objectNormal, tangent) * (geometry_Direction_Sign(res_At_uint(tangents.first, s.A).v) * local.y);
}

// MappedNormal returns the unit world normal of the front for a normal in tangent space. The
// primitive must have normals and tangents.
//
// As MikkTSpace asks, the basis is neither normalised nor made orthogonal after interpolation. It
// is used in object space, where the map was baked, so mirroring and stretching come out right.
vec3 geometry_Surface_MappedNormal(inout geometry_Surface s, vec3 local) {
    vec3 mapped = geometry_Surface_inPlane(s, vec2(local.x, local.y)) + s.objectNormal * local.z;
    if (s.reversed) {
        mapped = -mapped;
    }
    return geometry_Surface_unit(s, vec_Affine_Transposed(vec_Affine_ptr(uint64_t(s.Instance) + 48ul), mapped));
}

// shadingNormal returns the shading normal on the side of the geometric normal ng, never below its horizon.
// A card keeps the same one on both sides.
vec3 material_shadingNormal(inout geometry_Surface s, bool mapped, vec3 local, vec3 ng) {
    const float lowest = 0.02;
    vec3 n = s.Smooth;
    if (mapped && s.Primitive.v.Tangents.count > 0u) {
        n = geometry_Surface_MappedNormal(s, local);
    }
    if (s.Card) {
        return n;
    }
    n = n * f32_Sign(dot(ng, s.N));
    float height = dot(n, ng);
    if (height < lowest) {
        return normalize(n + ng * (lowest - height));
    }
    return n;
}

// normal returns the shading normal of the base.
vec3 material_Material_normal(material_Material_ptr m, inout geometry_Surface s, inout material_Factors f, vec3 ng) {
    return material_shadingNormal(s, feature_has(m.v.Features, feature_NormalMap), f.Normal, ng);
}

// Patch works out that shape on the side of the geometric normal ng. The derivatives are forward
// differences, so they hold for normal maps too, and are exactly zero on a flat face.
void material_Material_Patch(material_Material_ptr m, res_Table_ptr table, inout geometry_Surface s, vec3 ng, inout material_Patch p) {
    geometry_Surface near = s;
    float step_ = material_Material_differenceStep(m, table, s);
    material_Factors f = material_Factors_zero();
    [[dont_unroll]] for (uint i = 0u; i < 3u; i++) {
        // the point itself, and one along each coordinate
        near.U = s.U + step_ * float(i & 1u);
        near.V = s.V + step_ * float(i >> 1);
        if (i == 0u || feature_has(m.v.Features, feature_NormalMap)) {
            material_Material_FactorsAt(m, table, near, f);
        }
        material_Material_Interpolate(m, near);
        vec3 normal = material_Material_normal(m, near, f, ng);
        switch (i) {
        case 0u: {
            p.Normal = normal;
            p.Roughness = f.Roughness;
            break;
        }
        case 1u: {
            p.DNdU = (normal - p.Normal) * (1.0 / (near.U - s.U));
            break;
        }
        default: {
            p.DNdV = (normal - p.Normal) * (1.0 / (near.V - s.V));
            break;
        }
        }
    }
}

// NewGGX returns the isotropic distribution for glTF's perceptual roughness.
bsdf_GGX bsdf_NewGGX(float roughness) {
    return bsdf_GGX(roughness * roughness, roughness * roughness);
}

// Smooth reports whether the distribution is treated as a single normal.
bool bsdf_GGX_Smooth(bsdf_GGX g) {
    return g.X < bsdf_minAlpha && g.Y < bsdf_minAlpha;
}

// heroEta returns the relative index by which rays refract, at a surface with the given features.
float bsdf_Interface_heroEta(inout bsdf_Interface i, uint64_t features) {
    if (feature_has(features, feature_Dispersion)) {
        return dot(i.Etas, i.Hero);
    }
    return i.Eta;
}

// indicesMatch reports whether a boundary has equal indices on both sides, so that there is nothing to be rough.
bool bsdf_indicesMatch(float eta, float heroEta) {
    return abs(eta - 1.0) < 0.001 || abs(heroEta - 1.0) < 0.001;
}

// Sample draws the facet by u, with the density D·cos θh, which does not depend on the ray. It reports
// false for a reflection, unless that is at the smooth boundary of a solid.
bool bsdf_Facet_Sample(inout bsdf_Facet f, uint64_t features, float roughness, inout bsdf_Interface boundary, bool reflects, vec2 u) {
    f.ggx = bsdf_NewGGX(roughness);
    f.eta = 0.0;
    f.reflects = reflects;
    if (feature_has(features, feature_SolidGlass)) {
        f.eta = bsdf_Interface_heroEta(boundary, features);
        if (bsdf_indicesMatch(boundary.Eta, f.eta)) {
            f.ggx = bsdf_GGX_zero();
        }
    }
    if (bsdf_GGX_Smooth(f.ggx)) {
        f.h = vec3(0.0, 0.0, 1.0);
        return !reflects || f.eta > 0.0;
    }
    float slope = f.ggx.X * sqrt(u.x / (1.0 - u.x));
    float sin_;
    float cos_;
    f32_SinCosTurn(u.y, sin_, cos_);
    f.h = normalize(vec3(slope * cos_, slope * sin_, 1.0));
    return !reflects;
}

// meetGlass decides what a chain does at v, after so many links. For a facet, it describes the interface.
uint path_path_meetGlass(inout path_path p, path_Job_ptr job, inout RayQuery query, inout path_vertex v, inout path_search s, uint links, inout manifold_Interface at) {
    geometry_World_ptr world = geometry_World_ptr(uint64_t(job.v.Scene));
    uint64_t features = v.material.v.Features;
    bool isSheet = feature_has(features, feature_ThinGlass) && !geometry_Surface_IsShape(v.surface);
    bool reflects = (go_shr(s.reflections, links) & 1u) != 0u;
    if (isSheet && s.target.Delta) {
        // see [trace.Shadow.Delta]
        return path_sheetLink;
    } else if (!isSheet && (!path_vertex_isRefractor(v) || links == path_maxLinks)) {
        return path_noLink;
    } else if (!isSheet && !path_vertex_isInterface(v, world, query, p.inside)) {
        if (reflects) {
            return path_noLink;
        }
        return path_boundaryLink;
    } else if (p.depth >= job.v.MaxDepth) {
        return path_noLink;
    } else if (!path_vertex_isRefractor(v)) {
        return path_sheetLink;
    }

    material_Material_Patch(v.material, world.v.Table, v.surface, v.ng, at.Patch);
    if (isSheet && bsdf_GGX_Smooth(bsdf_NewGGX(at.Patch.Roughness))) {
        return path_sheetLink;
    }
    bsdf_Interface boundary = bsdf_Interface_zero();
    features = path_path_describeInterface(p, v, boundary);
    at.Ng = v.ng;
    sample_Keyed u = sample_Sampler_Keyed(p.sampler_, path_path_dimension(p, path_forFacet));
    bool isClear = at.Patch.Roughness < bsdf_ClearRoughness && links < path_maxLinks;
    if (!isClear || !bsdf_Facet_Sample(at.Facet, features, at.Patch.Roughness, boundary, reflects, vec2(sample_Keyed_At(u, 0u, 0u), sample_Keyed_At(u, 0u, 1u)))) {
        return path_noLink;
    }
    return path_facetLink;
}

bsdf_microsurface bsdf_microsurface_zero() {
    return bsdf_microsurface(vec_Frame_zero(), vec3(0.0), bsdf_GGX_zero());
}

// Reflect mirrors a about the unit normal n. Both a and the result point away from the surface.
vec3 vec_Vec3_Reflect(vec3 a, vec3 n) {
    return n * (2.0 * dot(a, n)) - a;
}

// validReflectionNormal bends a shading normal just far enough that wo is mirrored above the triangle, after
// Keller et al., "The Iray Light Transport Simulation and Rendering System" (2017). Without it, normals
// that face away from the ray leave black rims. ng is the geometric normal on the side of wo.
vec3 bsdf_validReflectionNormal(vec3 wo, vec3 normal, vec3 ng) {
    vec3 mirrored = vec_Vec3_Reflect(wo, normal);
    float lack = min(max(0.9 * dot(wo, ng), 0.0001), 0.02) - dot(mirrored, ng);
    if (lack <= 0.0) {
        return normal;
    }
    return normalize(wo + normalize(mirrored + ng * lack));
}

// ToLocal expresses a world direction in the frame.
vec3 vec_Frame_ToLocal(inout vec_Frame f, vec3 v) {
    return vec3(dot(v, f.X), dot(v, f.Y), dot(v, f.Z));
}

// face sets the direction from which the surface is seen, once its frame is set.
void bsdf_microsurface_face(inout bsdf_microsurface m, vec3 wo) {
    m.wo = vec_Frame_ToLocal(m.frame, wo);
    m.wo.z = max(m.wo.z, bsdf_leastCosine);
}

// refracted returns the cosine beyond the surface by Snell's law, or 0 if no light gets there.
float bsdf_refracted(float cos_, float eta) {
    return f32_SafeSqrt(eta * eta - 1.0 + cos_ * cos_) / eta;
}

// Refract bends wo through a surface with normal n, which must not reflect it totally.
vec3 bsdf_Refract(vec3 wo, vec3 n, float eta) {
    float cos_ = dot(wo, n);
    return n * (cos_ / eta - bsdf_refracted(cos_, eta)) - wo * (1.0 / eta);
}

// Lambda is Smith's Λ: the area of the microfacets that face away from w, over that of the surface, both
// as seen from w. It is the same on either side of the plane.
float bsdf_GGX_Lambda(bsdf_GGX g, vec3 w) {
    float alpha2Tan2 = (f32_Sqr(g.X * w.x) + f32_Sqr(g.Y * w.y)) / max(w.z * w.z, 1e-30 /* 1 / f32.Far */);
    return 0.5 * (sqrt(1.0 + alpha2Tan2) - 1.0);
}

// G1 is the masking function: the share of the microfacets facing w that no other hides from it.
float bsdf_GGX_G1(bsdf_GGX g, vec3 w) {
    return 1.0 / (1.0 + bsdf_GGX_Lambda(g, w));
}

// G2OverG1 is the probability that a microfacet seen from wo is seen from wi too, on either side. G2 is
// the height-correlated masking-shadowing function, 1/(1 + Λ(wo) + Λ(wi)).
float bsdf_GGX_G2OverG1(bsdf_GGX g, vec3 wo, vec3 wi) {
    float lambdaO = bsdf_GGX_Lambda(g, wo);
    return (1.0 + lambdaO) / (1.0 + lambdaO + bsdf_GGX_Lambda(g, wi));
}

// Scatter returns the direction in which the facet sends wo, on a surface with the given shading and
// geometric normals. It also returns the cosine between wo and the facet, and f·cos θi/pdf without the
// Fresnel term (Walter et al. 2007, equation 41), which is 0 if the ray cannot go that way.
void bsdf_Facet_Scatter(inout bsdf_Facet f, vec3 wo, vec3 normal, vec3 ng, out vec3 wi, out float cos_, out float weight) {
    wi = vec3(0.0);
    cos_ = 0.0;
    bsdf_microsurface m = bsdf_microsurface_zero();
    vec_Frame_Around(m.frame, bsdf_validReflectionNormal(wo, normal, ng));
    bsdf_microsurface_face(m, wo);
    cos_ = dot(m.wo, f.h);
    vec3 local = vec_Vec3_Reflect(m.wo, f.h);
    if (f.reflects) {
    } else if (f.eta == 0.0) {
        local.z = -local.z;
    } else if (bsdf_refracted(cos_, f.eta) == 0.0) {
        weight = 0.0;
        return;
    } else {
        local = bsdf_Refract(m.wo, f.h, f.eta);
    }
    wi = normalize(vec_Frame_ToWorld(m.frame, local));
    if (cos_ <= 0.0 || local.z > 0.0 != f.reflects || dot(wi, ng) > 0.0 != f.reflects) {
        weight = 0.0;
        return;
    }
    if (bsdf_GGX_Smooth(f.ggx)) {
        weight = 1.0;
        return;
    }
    weight = bsdf_GGX_G1(f.ggx, m.wo) * bsdf_GGX_G2OverG1(f.ggx, m.wo, local) * cos_ / (m.wo.z * f.h.z);
}

// derivative returns how wi changes with wo and the normal. A forward difference of the BSDF's own function
// keeps the two alike in every case, such as that of a normal that has been bent.
vec3 manifold_Interface_derivative(inout manifold_Interface at, vec3 wo, vec3 wi, vec3 dWo, vec3 dNormal) {
    const float angle = 0.0005; // about the square root of float32's precision
    float step_ = angle / sqrt(max(max(dot(dWo, dWo), dot(dNormal, dNormal)), 1e-30 /* 1 / f32.Far */));
    vec3 near;
    float unused;
    float unused_1;
    bsdf_Facet_Scatter(at.Facet, normalize(wo + dWo * step_), normalize(at.Patch.Normal + dNormal * step_), at.Ng, near, unused, unused_1);
    return (near - wi) * (1.0 / step_);
}

// Scatter takes the beam, which has been transferred to the surface s, through an interface there. It
// returns the ray's new direction, and reports whether there is one.
void manifold_Beam_Scatter(inout manifold_Beam b, inout geometry_Surface s, inout manifold_Interface at, vec3 wo, out vec3 wi, out bool ok) {
    wi = vec3(0.0);
    float unused;
    float weight;
    bsdf_Facet_Scatter(at.Facet, wo, at.Patch.Normal, at.Ng, wi, unused, weight);
    if (weight <= 0.0) {
        ok = false;
        return;
    }
    // These are the gradients of the barycentric coordinates.
    vec3 unused_1;
    vec3 ab;
    vec3 ac;
    geometry_Surface_Corners(s, unused_1, ab, ac);
    vec3 gradU = cross(ac, s.N);
    vec3 gradV = cross(s.N, ab);
    gradU = gradU * (1.0 / dot(gradU, ab));
    gradV = gradV * (1.0 / dot(gradV, ac));
    [[dont_unroll]] for (uint counter = 0u; counter < 2u; counter++) {
        vec3 dNormal = at.Patch.DNdU * dot(b.a.origin, gradU) + at.Patch.DNdV * dot(b.a.origin, gradV);
        b.a.direction = manifold_Interface_derivative(at, wo, wi, -b.a.direction, dNormal);
        manifold_differential tmp = b.a;
        b.a = b.b;
        b.b = tmp;
    }
    ok = true;
}

// Rough reports whether the facet is one of many.
bool bsdf_Facet_Rough(inout bsdf_Facet f) {
    return !bsdf_GGX_Smooth(f.ggx);
}

// amplitudes returns the reflection coefficients of the two polarisations, between two indices.
void bsdf_amplitudes(float n1, float cos1, float n2, float cos2, out float s, out float p) {
    s = (n1 * cos1 - n2 * cos2) / (n1 * cos1 + n2 * cos2);
    p = (n2 * cos1 - n1 * cos2) / (n2 * cos1 + n1 * cos2);
}

// Dielectric returns Fresnel's reflectance of unpolarised light, where eta is the index beyond the
// surface over that before it. It is exactly 1 for total internal reflection.
float bsdf_Dielectric(float cos_, float eta) {
    float beyond = bsdf_refracted(cos_, eta);
    if (beyond == 0.0) {
        return 1.0;
    }
    float s;
    float p;
    bsdf_amplitudes(1.0, cos_, eta, beyond, s, p);
    return min(0.5 * (s * s + p * p), f32_BelowOne);
}

// BareFresnel estimates the share of light that goes the facet's way, as plain glass would send it. It is never 0.
float bsdf_Facet_BareFresnel(inout bsdf_Facet f, float cos_) {
    if (!f.reflects) {
        return 1.0;
    }
    return max(bsdf_Dielectric(max(cos_, 1e-06), f.eta), 0.02);
}

// passGlass sends a chain on from v.
void path_path_passGlass(inout path_path p, inout path_vertex v, inout path_search s, uint kind, vec3 wi) {
    if (kind == path_facetLink || kind == path_sheetLink && !s.target.Delta) {
        p.depth++;
    }
    path_path_leave(p, v, wi, dot(wi, v.ng) < 0.0);
}

// Aim measures the last ray of a chain that left in the direction wi. That ray's origin is uncertain by
// offset. It reports false if the beam has collapsed, so that there is no step.
bool manifold_Beam_Aim(inout manifold_Beam b, vec3 wi, geometry_Ray last, float offset, inout light_Target target, inout manifold_Aim aim) {
    vec3 d = last.Direction;
    float tolerance = manifold_angularTolerance;
    vec3 ja = b.a.direction;
    vec3 jb = b.b.direction; // the Jacobian's columns
    vec3 miss = d - target.P;
    if (!target.Distant) {
        float t = max(dot(target.P - last.Origin, d), 0.0);
        ja = manifold_differential_at(b.a, t);
        jb = manifold_differential_at(b.b, t);
        miss = last.Origin - target.P + d * t;
        tolerance = manifold_angularTolerance * t + 8.0 * offset;
    }

    // Solve in the plane across the ray, by Cramer's rule.
    float determinant_ = dot(cross(ja, jb), d);
    vec3 x;
    vec3 y;
    vec_Basis(wi, x, y);
    aim.Step = (x * dot(cross(jb, miss), d) + y * dot(cross(miss, ja), d)) * (1.0 / determinant_);
    aim.Miss = length(miss);
    aim.Spread = abs(determinant_);

    float size = sqrt(dot(ja, ja) + dot(jb, jb));
    tolerance += 2.3841858e-07 /* 4 * f32.Epsilon */ * size; // the first direction is rounded too
    aim.Hit = aim.Miss <= tolerance && length(aim.Step) <= manifold_stepTolerance;
    aim.Uncertainty = clamp(0.25 * tolerance * size / aim.Spread, 1e-05, manifold_stepTolerance);
    return vec_Vec3_IsFinite(aim.Step) && aim.Spread > 1e-30 /* 1 / f32.Far */;
}

// walk traces the chain that leaves v in the direction c.wi, and measures its aim. It ends at whatever is
// no clear glass. It reports false unless it has links, with just the reflections that the search asks for.
bool path_path_walk(inout path_path p, path_Job_ptr job, inout RayQuery query, inout path_vertex receiver, inout path_search s, inout path_solution c) {
    path_path walker = p;
    if (!path_path_beginChain(walker, receiver, s, c.wi)) {
        return false;
    }
    manifold_Beam beam = manifold_Beam_zero();
    manifold_Beam_Start(beam, c.wi);
    float offset = 0.0;
    for (; c.vertices < path_maxVertices; c.vertices++) {
        path_vertex v = path_vertex_zero();
        walker.tMax = path_search_reach(s, walker, c.links);
        p.rays++;
        if (!path_path_intersect(walker, job, query, v)) {
            break;
        }
        manifold_Interface at = manifold_Interface_zero();
        uint kind = path_path_meetGlass(walker, job, query, v, s, c.links, at);
        if (kind == path_noLink) {
            c.blocked = s.target.Distant || v.t < 0.9 * length(s.target.P - walker.ray.Origin) - 16.0 * offset;
            break;
        }
        manifold_Beam_Transfer(beam, walker.ray.Direction, v.t, v.ng);
        vec3 wi = walker.ray.Direction;
        bool scattered = true;
        if (kind == path_facetLink) {
            manifold_Beam_Scatter(beam, v.surface, at, v.wo, wi, scattered);
            c.rough = c.rough || bsdf_Facet_Rough(at.Facet);
            c.fresnel = c.fresnel * bsdf_Facet_BareFresnel(at.Facet, dot(v.wo, at.Patch.Normal));
        }
        if (!scattered) {
            if (s.reflections == 0u && c.links == 0u) {
                // under water, a seed towards a low sun is totally reflected
                c.aim.Step = v.ng * -0.5;
            }
            return false;
        }
        path_path_passGlass(walker, v, s, kind, wi);
        offset = v.surface.Offset;
        if (kind != path_sheetLink) {
            c.links++;
        }
    }
    if (c.links == 0u || go_shr(s.reflections, c.links) != 0u) {
        return false;
    }
    if (!manifold_Beam_Aim(beam, c.wi, walker.ray, offset, s.target, c.aim)) {
        c.aim.Step = vec3(0.0);
        return false;
    }
    return true;
}

// solve turns a seed direction until its chain hits the target, by a damped Newton's method.
bool path_path_solve(inout path_path p, path_Job_ptr job, inout RayQuery query, inout path_vertex v, inout path_search s, vec3 wi, uint maxWalks, inout path_solution best) {
    const float leastDamping = 0.125;
    const float longestStep = 0.5; // radians
    float damping = 1.0;
    for (uint counter = 0u; counter < maxWalks; counter++) {
        path_solution next = path_solution(wi, 0u, 0u, false, s.reflections, 1.0, false, manifold_Aim_zero());
        bool walked = path_path_walk(p, job, query, v, s, next);
        if (walked && next.aim.Hit) {
            best = next;
            return true;
        } else if (walked && (best.links == 0u || next.aim.Miss < best.aim.Miss)) {
            best = next;
            damping = min(2.0 * damping, 1.0);
        } else if (damping <= leastDamping || best.links == 0u && next.aim.Step == vec3(0.0)) {
            return false;
        } else if (best.links == 0u) {
            // no walk has got through yet, but this one has a hint
            wi = normalize(wi + next.aim.Step);
            damping = damping / 2.0;
            continue;
        } else {
            damping /= 2.0;
        }
        wi = normalize(best.wi + best.aim.Step * (damping / max(length(best.aim.Step) / longestStep, 1.0)));
    }
    return false;
}

// equals reports whether two chains that hit their target are the same one.
bool path_solution_equals(inout path_solution s, inout path_solution other) {
    float apart = length(s.wi + s.aim.Step - (other.wi + other.aim.Step));
    return s.links == other.links && apart <= s.aim.Uncertainty + other.aim.Uncertainty;
}

// findChain makes one search. It returns an estimate of 1 over the probability of finding the chain that it
// has found, or 0 if that is none, is in shadow, or is the known one.
uint path_path_findChain(inout path_path p, path_Job_ptr job, inout RayQuery query, inout path_vertex v, inout path_search s, uint kind, inout path_solution known, inout sample_Stream random, inout path_solution found) {
    uint trials = 0u;
    vec4 u = sample_Sampler_Get4D(p.sampler_, path_path_dimension(p, path_forSeed));
    for (; trials < path_maxTrials; trials++) {
        // the first turn finds the chain, and the others are its trials
        vec3 seed = s.straight;
        bool seeded = true;
        if (kind == path_refractedSearch || kind == path_reflectedSearch && (!s.crosses || sample_Stream_Next(random) >= path_straightSeeds)) {
            manifold_Refractors_Seed(manifold_Refractors_ptr(uint64_t(job.v.Scene) + 144ul), s.receiver, u, seed, seeded);
        }
        path_solution next = path_solution_zero();
        bool solved = seeded && path_path_solve(p, job, query, v, s, seed, path_searchKind_maxWalks(kind), next);
        if (trials > 0u && solved && path_solution_equals(next, found)) {
            return trials;
        } else if (trials > 0u) {
        } else if (!solved || next.blocked || kind == path_refractedSearch && path_solution_equals(next, known)) {
            return 0u;
        } else {
            found = next;
            if (kind == path_straightSearch) {
                return 1u;
            }
        }
        float tmp = sample_Stream_Next(random);
        float tmp_1 = sample_Stream_Next(random);
        float tmp_2 = sample_Stream_Next(random);
        u = vec4(tmp, tmp_1, tmp_2, sample_Stream_Next(random));
    }
    return trials;
}

// dilution returns that of a chain, for [Strategy.searchDensity].
float path_search_dilution(inout path_search s, inout path_solution c) {
    if (c.rough) {
        return 1.0;
    } else if (s.target.Distant) {
        return c.aim.Spread;
    } else {
        vec3 straight = s.target.P - s.receiver.P;
        return c.aim.Spread / max(dot(straight, straight), 1e-30 /* 1 / f32.Far */);
    }
}

// emit fills in a sample, but for its density, with the light that one side of a surface sends back along
// wi to a point at the given distance.
void light_emit(geometry_World_ptr world, inout geometry_Surface surface, vec3 wi, bool back, float distance_, inout spectra_Wavelengths w, inout light_Sample incident) {
    material_Material_ptr emitter = material_Of(world, surface);
    incident.Wi = wi;
    incident.Radiance = vec4(0.0);
    incident.Delta = false;
    incident.Distant = false;
    if (!material_Material_Emits(emitter, back)) {
        return;
    }
    material_Emission emission = material_Material_EmissionAt(emitter, world.v.Table, surface);
    incident.Radiance = material_Material_Radiance(emitter, world.v.Table, surface, emission, wi, w) * emission.Coverage;
    incident.density = light_targetBrightness(emitter);

    // The far end of a ray is less certain than its origin, by the rounding of its direction.
    surface.Offset += 9.536743e-07 /* 16 * f32.Epsilon */ * distance_;
    incident.End = geometry_Surface_OffsetOrigin(surface, surface.N);
    if (back) {
        incident.End = geometry_Surface_OffsetOrigin(surface, -surface.N);
    }
}

// Emit gives the light that the target sends back along a ray, which is the last of a chain from the point
// receiver. The density of the result is per unit of area across the ray or, for a distant light, per steradian.
void light_Target_Emit(inout light_Target t, geometry_World_ptr world, vec3 receiver, geometry_Ray last, inout spectra_Wavelengths w, inout light_Sample incident) {
    uint tag = t.emitter.Light;
    uint variant = res_Tag_Variant(t.emitter.Light);
    if (variant == light_AreaVariant && feature_compiled(feature_EmissiveSurfaces)) {
        geometry_Surface surface = geometry_Surface_zero();
        light_Target_place(t, world, surface);
        vec3 unused;
        vec3 ab;
        vec3 ac;
        geometry_Surface_Corners(surface, unused, ab, ac);
        float cos_ = dot(last.Direction, surface.N);
        light_emit(world, surface, last.Direction, cos_ > 0.0, length(t.P - last.Origin), w, incident);
        incident.PDF = 2.0 / max(abs(dot(cross(ab, ac), last.Direction)), 1e-30 /* 1 / f32.Far */);
    } else if (variant == light_PunctualVariant && feature_compiled(feature_PunctualLights)) {
        light_Punctual_ptr lamp = light_Punctual_ptr(res_In(tag, world.v.Table, 44ul));
        vec3 straight = t.P - receiver;
        light_Punctual_sample(lamp, world.v.Table, last.Origin, w, incident);
        incident.Radiance = light_Punctual_intensity(lamp, world.v.Table, last.Direction, dot(straight, straight), w);
    } else {
        light_sampleDistant(world.v.Table, tag, w, t.u, incident);
    }
    incident.PDF *= t.pmf;
}

// aimAtTarget makes the last ray of a chain end exactly at the target. It returns the basic radiance from
// there, over the target's density.
vec4 path_path_aimAtTarget(inout path_path p, path_Scene_ptr scene, inout path_vertex receiver, inout path_search s) {
    light_Sample incident = light_Sample_zero();
    light_Target_Emit(s.target, geometry_World_ptr(uint64_t(scene)), receiver.surface.P, p.ray, p.wavelengths, incident);
    vec4 radiance = incident.Radiance * (1.0 / max(incident.PDF, 1e-30 /* 1 / f32.Far */));
    if (s.target.Distant) {
        p.ray.Direction = incident.Wi;
        return radiance;
    }
    vec3 toEnd = incident.End - p.ray.Origin;
    p.tMax = max(length(toEnd), 1e-30 /* 1 / f32.Far */);
    p.ray.Direction = toEnd * (1.0 / p.tMax);
    return radiance * (1.0 / f32_Sqr(volume_Stack_IOR(p.inside)));
}

// mediaTransmittance returns the share of light that media leave along a unit ray, which starts inside the
// given volumes. It moves those on to the ray's end, as [volume.Stack.Carry] does.
vec4 path_path_mediaTransmittance(inout path_path p, path_Scene_ptr scene, inout RayQuery query, inout volume_Stack volumes, geometry_Ray ray, float tMax, float margin) {
    medium_Beam beam = medium_Beam(
        /* Throughput */ vec4(1.0),
        /* PDFRatios */ vec4(1.0),
        /* Hero */ vec4(0.0),
        /* Emitted */ vec4(0.0),
        /* Random */ sample_Stream_zero(),
        /* T */ 0.0,
        /* ScatterPDF */ 0.0,
        /* Behind */ 0.0,
        /* ToObject */ 0.0);
    if (feature_has(scene.v.Features, feature_Grids)) {
        beam.Random = sample_Sampler_Stream(p.sampler_, path_path_dimension(p, path_forShadowTracking), 0u);
    }
    volume_Stack_Carry(volumes, query, geometry_World_ptr(uint64_t(scene)), p.wavelengths, ray, tMax, margin, beam);
    return beam.Throughput;
}

bsdf_ThinFilm bsdf_ThinFilm_zero() {
    return bsdf_ThinFilm(0.0, 0.0, vec4(0.0));
}

bsdf_Parameters bsdf_Parameters_zero() {
    return bsdf_Parameters(
        /* Features */ 0ul,
        /* Wo */ vec3(0.0),
        /* Ng */ vec3(0.0),
        /* Normal */ vec3(0.0),
        /* Base */ vec4(0.0),
        /* Metallic */ 0.0,
        /* Roughness */ 0.0,
        /* Specular */ 0.0,
        /* F0 */ vec4(0.0),
        /* F0Peak */ 0.0,
        /* N */ vec4(0.0),
        /* K */ vec4(0.0),
        /* Anisotropy */ 0.0,
        /* Tangent */ vec3(0.0),
        /* Film */ bsdf_ThinFilm_zero(),
        /* Transmission */ 0.0,
        /* Interface */ bsdf_Interface_zero(),
        /* Translucency */ 0.0,
        /* TranslucentColor */ vec4(0.0),
        /* Coat */ 0.0,
        /* CoatRoughness */ 0.0,
        /* CoatNormal */ vec3(0.0),
        /* Sheen */ vec4(0.0),
        /* SheenPeak */ 0.0,
        /* SheenRoughness */ 0.0);
}

// Reflectance0 returns the reflectance at normal incidence, for a relative index of refraction.
float bsdf_Reflectance0(float eta) {
    return f32_Sqr((eta - 1.0) / (eta + 1.0));
}

// Peak returns the spectrum's greatest value in the visible range.
float spectra_Sigmoid_Peak(spectra_Sigmoid s) {
    vec3 c = s.Coefficients;
    float x = c.x + abs(c.y) + c.z;
    if (abs(c.y) < -2.0 * c.x) {
        x = c.z - c.y * c.y / (4.0 * c.x);
    }
    return s.Scale * spectra_squash(x);
}

// Tangent returns the unit world direction for one in the tangent plane. Without tangents it is N,
// which stands for any.
vec3 geometry_Surface_Tangent(inout geometry_Surface s, vec2 local) {
    if (s.Primitive.v.Tangents.count == 0u) {
        return s.N;
    }
    return geometry_Surface_unit(s, vec_Affine_Vector(vec_Affine_ptr(uint64_t(s.Instance)), geometry_Surface_inPlane(s, local)));
}

// extensions fills in the parameters of the less common layers.
void material_Factors_extensions(inout material_Factors f, inout geometry_Surface s, inout spectra_Wavelengths w, inout bsdf_Parameters p) {
    if (feature_has(p.Features, feature_Volumes) && dot(p.Ng, s.N) < 0.0) {
        p.Features &= ~0x280ul /* feature.Clearcoat | feature.Sheen */; // they are on the outside
    }
    if (feature_has(p.Features, feature_Anisotropy)) {
        p.Anisotropy = f.Anisotropy;
        p.Tangent = geometry_Surface_Tangent(s, f.AnisotropyDirection);
    }
    if (feature_has(p.Features, feature_Iridescence)) {
        float thickness = f.FilmThinnest + f.FilmExtra;
        p.Film = bsdf_ThinFilm(
            /* Strength */ f.Iridescence,
            /* Eta */ f.FilmIOR / p.Interface.IOR,
            /* Phase */ vec4(2.0 * f.FilmIOR * thickness) / w.Lambda);
        if (thickness <= 0.0) {
            p.Film.Strength = 0.0;
        }
    }
    if (feature_has(p.Features, feature_DiffuseTransmission)) {
        p.Translucency = f.Translucency;
        p.TranslucentColor = spectra_Wavelengths_Reflectance(w, f.TranslucentColor);
    }
    if (feature_has(p.Features, feature_Clearcoat)) {
        p.Coat = f.Coat;
        p.CoatRoughness = f.CoatRoughness;
        p.CoatNormal = material_shadingNormal(s, feature_has(p.Features, feature_ClearcoatNormalMap), f.CoatNormal, p.Ng);
    }
    if (feature_has(p.Features, feature_Sheen)) {
        spectra_Sigmoid color = spectra_FromRGB(w.Tables, f.Sheen);
        p.Sheen = spectra_Sigmoid_Eval(color, w.Lambda);
        p.SheenPeak = spectra_Sigmoid_Peak(color);
        p.SheenRoughness = f.SheenRoughness;
    }
}

// Describe is [Material.Shade] with the factors at the surface already known.
void material_Material_Describe(material_Material_ptr m, res_Table_ptr table, inout geometry_Surface s, inout spectra_Wavelengths w, inout material_Factors f, inout bsdf_Parameters p) {
    p.Normal = material_Material_normal(m, s, f, p.Ng);
    if (res_Tag_Empty(m.v.Base) || s.Primitive.v.Colors.count > 0u) {
        p.Base = spectra_Wavelengths_Reflectance(w, f.Base);
    } else {
        p.Base = spectra_Eval(table, m.v.Base, w);
    }
    if (feature_has(m.v.Features, feature_MeasuredSpectra) && !res_Tag_Empty(m.v.Reflectance)) {
        p.Base = p.Base * spectra_Eval(table, m.v.Reflectance, w);
    }

    if (feature_has(m.v.Features, feature_Specular)) {
        p.Metallic = f.Metallic;
        p.Roughness = f.Roughness;
        p.Specular = f.Specular;
        p.Transmission = f.Transmission;
        p.F0Peak = bsdf_Reflectance0(p.Interface.Eta);
        p.F0 = vec4(p.F0Peak);
        if (f.SpecularColor != vec3(1.0)) {
            spectra_Sigmoid f0 = spectra_FromRGB(w.Tables, min(f.SpecularColor * p.F0Peak, vec3(1.0)));
            p.F0 = spectra_Sigmoid_Eval(f0, w.Lambda);
            p.F0Peak = spectra_Sigmoid_Peak(f0);
        }
    }
    if (feature_has(m.v.Features, feature_Conductor)) {
        p.N = spectra_Eval(table, m.v.N, w) * (1.0 / p.Interface.IOR);
        p.K = spectra_Eval(table, m.v.K, w) * (1.0 / p.Interface.IOR);
    }
    if (feature_has(m.v.Features, 0x6e0ul /* feature.Anisotropy | feature.Iridescence | feature.DiffuseTransmission | feature.Clearcoat | feature.Sheen */)) {
        material_Factors_extensions(f, s, w, p);
    }
}

// Shade fills in the BSDF's parameters at a surface that has been through [Material.Interpolate]. The caller has
// set Features, Wo, Ng and Interface. It returns the base colour.
vec3 material_Material_Shade(material_Material_ptr m, res_Table_ptr table, inout geometry_Surface s, inout spectra_Wavelengths w, inout bsdf_Parameters p) {
    material_Factors f = material_Factors_zero();
    material_Material_FactorsAt(m, table, s, f);
    material_Material_Describe(m, table, s, w, f, p);
    return f.Base;
}

// describe fills in the parameters of a surface's BSDF.
void path_path_describe(inout path_path p, path_Scene_ptr scene, inout path_vertex v, inout bsdf_Parameters parameters) {
    parameters.Wo = v.wo;
    parameters.Ng = v.ng;
    parameters.Features = path_path_describeInterface(p, v, parameters.Interface);
    vec3 base = material_Material_Shade(v.material, scene.v.World.Table, v.surface, p.wavelengths, parameters);
    if (!feature_has(v.material.v.Features, feature_Unlit)) {
        // [path.addEmission] has given that its colour
        v.albedo = base;
    }
}

bsdf_Tables_ptr bsdf_Tables_ptr_zero() {
    return bsdf_Tables_ptr(0ul);
}

bsdf_coat bsdf_coat_zero() {
    return bsdf_coat(vec3(0.0), bsdf_GGX_zero(), 0.0);
}

bsdf_sheen bsdf_sheen_zero() {
    return bsdf_sheen(vec3(0.0), 0.0, vec4(0.0));
}

bsdf_Schlick bsdf_Schlick_zero() {
    return bsdf_Schlick(vec4(0.0), 0.0);
}

bsdf_optics bsdf_optics_zero() {
    return bsdf_optics(vec4(0.0), vec4(0.0), 0.0, bsdf_ThinFilm_zero());
}

bsdf_knot bsdf_knot_zero() {
    return bsdf_knot(0u, 0.0);
}

bsdf_specular bsdf_specular_zero() {
    return bsdf_specular(
        /* microfacets */ bsdf_microsurface_zero(),
        /* plain */ false,
        /* blend */ bsdf_Schlick_zero(),
        /* optics */ bsdf_optics_zero(),
        /* dielectricWeight */ 0.0,
        /* metalWeight */ 0.0,
        /* sheetWeight */ 0.0,
        /* n */ vec4(0.0),
        /* k */ vec4(0.0),
        /* measured */ false,
        /* roughness */ 0.0,
        /* row */ bsdf_knot_zero(),
        /* extra */ 0.0,
        /* tangent */ vec3(0.0),
        /* multipleUp */ vec4(0.0),
        /* multipleDown */ vec4(0.0),
        /* attenuation */ vec3(0.0));
}

bsdf_glass bsdf_glass_zero() {
    return bsdf_glass(
        /* ggx */ bsdf_GGX_zero(),
        /* roughness */ 0.0,
        /* weight */ 0.0,
        /* optics */ bsdf_optics_zero(),
        /* boundary */ bsdf_Interface_zero(),
        /* heroEta */ 0.0,
        /* dispersive */ false,
        /* multipleUp */ 0.0,
        /* multipleDown */ 0.0);
}

bsdf_lobeProbabilities bsdf_lobeProbabilities_zero() {
    return bsdf_lobeProbabilities(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0);
}

bsdf_BSDF bsdf_BSDF_zero() {
    return bsdf_BSDF(
        /* tables */ bsdf_Tables_ptr_zero(),
        /* features */ 0ul,
        /* wo */ vec3(0.0),
        /* normal */ vec3(0.0),
        /* coat */ bsdf_coat_zero(),
        /* sheen */ bsdf_sheen_zero(),
        /* specular */ bsdf_specular_zero(),
        /* glass */ bsdf_glass_zero(),
        /* up */ vec4(0.0),
        /* down */ vec4(0.0),
        /* prob */ bsdf_lobeProbabilities_zero(),
        /* _pad564 */ 0u);
}

bsdf_optics bsdf_opticsOf(inout bsdf_Parameters p) {
    bsdf_optics o = bsdf_optics(p.Base, p.F0, p.Specular, p.Film);
    if (!feature_has(p.Features, feature_Iridescence)) {
        o.film.Strength = 0.0;
    }
    return o;
}

// copyParameters gives the layers what they keep of the parameters unchanged. On a GPU it takes no branch, so that
// the compiler keeps one register for each value, however many layers hold it.
void bsdf_BSDF_copyParameters(inout bsdf_BSDF b, inout bsdf_Parameters p) {
    bsdf_optics o = bsdf_opticsOf(p);
    b.specular.optics = o;
    if (feature_onGPU() || feature_has(p.Features, 0x81000ul /* feature.SolidGlass | feature.Conductor */)) {
        b.glass.optics = o;
        b.glass.boundary = p.Interface;
        b.specular.n = p.N;
        b.specular.k = p.K;
    }
}

// knotOf places x, which is not negative, on an axis from 0 to 1.
bsdf_knot bsdf_knotOf(float x, uint nodes) {
    float at = min(x, 0.999999) * float(int(nodes - 1u));
    return bsdf_knot(uint(at), at - float(int(at)));
}

bsdf_knot bsdf_cosineKnot(float cos_) {
    return bsdf_knotOf(sqrt(cos_), bsdf_TableSide);
}

// Lerp returns a at t = 0 and b at t = 1.
vec2 vec_Vec2_Lerp(vec2 a, vec2 b, float t) {
    return vec2(a.x + (b.x - a.x) * t, a.y + (b.y - a.y) * t);
}

bsdf_Albedo bsdf_albedoOf(vec2 v) {
    return bsdf_Albedo(v.x, v.y);
}

// isotropic is [bilinear], written out since every vertex needs it three times.
bsdf_Albedo bsdf_Tables_isotropic(bsdf_Tables_ptr t, bsdf_knot row, float cos_) {
    bsdf_knot column = bsdf_cosineKnot(cos_);
    uint i = row.below * bsdf_TableSide + column.below;
    vec2 upper = vec_Vec2_Lerp(vec2_load(res_At_vec2(t.v.GGX.first, i).v), vec2_load(res_At_vec2(t.v.GGX.first, i + 1u).v), column.weight);
    return bsdf_albedoOf(vec_Vec2_Lerp(upper, vec_Vec2_Lerp(vec2_load(res_At_vec2(t.v.GGX.first, i + bsdf_TableSide).v), vec2_load(res_At_vec2(t.v.GGX.first, i + bsdf_TableSide + 1u).v), column.weight), row.weight));
}

// Isotropic returns the albedo for a direction with the given cosine.
bsdf_Albedo bsdf_Tables_Isotropic(bsdf_Tables_ptr t, float roughness, float cos_) {
    return bsdf_Tables_isotropic(t, bsdf_knotOf(roughness, bsdf_TableSide), cos_);
}

// reflected returns the share of light that leaves after one reflection.
vec4 bsdf_Albedo_reflected(bsdf_Albedo a, bsdf_Schlick fresnel) {
    return fresnel.F0 * (1.0 - a.Lost - a.Grazing) + fresnel.F90 * a.Grazing;
}

// mean is the reflectance averaged over the hemisphere, by projected solid angle.
vec4 bsdf_Schlick_mean(bsdf_Schlick s) {
    return s.F0 * 0.95238096 /* 20.0 / 21 */ + s.F90 / 21.0;
}

bsdf_Albedo bsdf_Tables_isotropicMean(bsdf_Tables_ptr t, bsdf_knot row) {
    return bsdf_albedoOf(vec_Vec2_Lerp(vec2_load(res_At_vec2(t.v.GGXMean.first, row.below).v), vec2_load(res_At_vec2(t.v.GGXMean.first, row.below + 1u).v), row.weight));
}

vec4 bsdf_complement(vec4 s) {
    return vec4(1.0) - s;
}

// multipleScattering returns the share of the light that meets a second microfacet and leaves in the end.
// It sums the geometric series in which each reflection keeps the share fresnel, and sends the share lost
// of that on to another microfacet (Kulla and Conty, "Revisiting Physically Based Shading at Imageworks", 2017).
vec4 bsdf_multipleScattering(vec4 fresnel, float lost) {
    return fresnel * fresnel * (1.0 - lost) / bsdf_complement(fresnel * lost);
}

// init prepares the coat, and returns the share of light that it reflects.
float bsdf_coat_init(inout bsdf_coat c, bsdf_Tables_ptr tables, inout bsdf_Parameters p) {
    c.normal = bsdf_validReflectionNormal(p.Wo, p.CoatNormal, p.Ng);
    c.ggx = bsdf_NewGGX(p.CoatRoughness);
    c.weight = p.Coat;
    float cos_ = max(dot(p.Wo, c.normal), bsdf_leastCosine);
    if (bsdf_GGX_Smooth(c.ggx)) {
        return p.Coat * bsdf_CoatFresnel(cos_);
    }
    bsdf_Schlick fresnel = bsdf_Schlick(vec4(bsdf_coatF0), 1.0);
    bsdf_Albedo out_ = bsdf_Tables_Isotropic(tables, p.CoatRoughness, cos_);
    float first = bsdf_Albedo_reflected(out_, fresnel).x;
    float all_ = first + out_.Lost * bsdf_multipleScattering(bsdf_Schlick_mean(fresnel), bsdf_Tables_isotropicMean(tables, bsdf_knotOf(p.CoatRoughness, bsdf_TableSide)).Lost).x;
    c.weight *= all_ / first;
    return p.Coat * all_;
}

// bilinear reads the plane of a table that starts at first and has rows of the given length.
vec2 bsdf_bilinear(res_Buf_vec2 table, uint first, uint length_, bsdf_knot row, bsdf_knot column) {
    uint i = first + row.below * length_ + column.below;
    vec2 upper = vec_Vec2_Lerp(vec2_load(res_At_vec2(table.first, i).v), vec2_load(res_At_vec2(table.first, i + 1u).v), column.weight);
    return vec_Vec2_Lerp(upper, vec_Vec2_Lerp(vec2_load(res_At_vec2(table.first, i + length_).v), vec2_load(res_At_vec2(table.first, i + length_ + 1u).v), column.weight), row.weight);
}

float bsdf_Tables_sheen(bsdf_Tables_ptr t, float roughness, float cos_) {
    return bsdf_bilinear(t.v.Sheen, 0u, bsdf_TableSide, bsdf_knotOf(roughness, bsdf_TableSide), bsdf_cosineKnot(cos_)).x;
}

// init prepares the layer for the given share of the light, and returns the share that it takes.
float bsdf_sheen_init(inout bsdf_sheen s, bsdf_Tables_ptr tables, inout bsdf_Parameters p, float share) {
    s.normal = bsdf_validReflectionNormal(p.Wo, p.Normal, p.Ng);
    s.roughness = p.SheenRoughness;
    float albedo = bsdf_Tables_sheen(tables, s.roughness, max(dot(p.Wo, s.normal), 0.0));
    // The model's fitted shadowing lets it reflect more than all at the very rim.
    s.weight = p.Sheen * (share / max(albedo, 1.0));
    return share * p.SheenPeak * min(albedo, 1.0);
}

bool bsdf_specular_stretched(inout bsdf_specular s) {
    return feature_compiled(feature_Anisotropy) && s.extra > 0.0;
}

// Stretch returns the distribution that [Tables.Stretched] describes.
bsdf_GGX bsdf_Stretch(float roughness, float extra) {
    return bsdf_GGX(
        /* X */ f32_Sqr(f32_Lerp(roughness, 1.0, extra)),
        /* Y */ max(roughness * roughness, 0.0005 /* minAlpha / 2 */));
}

// Along sets f to the frame whose Z is the unit vector z, and whose X is as near to x as it can be.
void vec_Frame_Along(inout vec_Frame f, vec3 z, vec3 x) {
    vec3 y = cross(z, x);
    if (dot(y, y) < 1e-08) {
        vec_Frame_Around(f, z);
        return;
    }
    f.Y = normalize(y);
    f.Z = z;
    f.X = cross(f.Y, z);
}

// shape sets up the facets, stretched as KHR_materials_anisotropy says.
void bsdf_specular_shape(inout bsdf_specular s, inout bsdf_Parameters p) {
    vec3 normal = bsdf_validReflectionNormal(p.Wo, p.Normal, p.Ng);
    s.roughness = p.Roughness;
    s.row = bsdf_knotOf(p.Roughness, bsdf_TableSide);
    s.extra = 0.0;
    s.microfacets.ggx = bsdf_NewGGX(p.Roughness);
    if (feature_has(p.Features, feature_Anisotropy) && p.Anisotropy > 0.0 && p.Roughness < 1.0) {
        float along = sqrt(f32_Lerp(p.Roughness * p.Roughness, 1.0, p.Anisotropy * p.Anisotropy));
        s.extra = (along - p.Roughness) / (1.0 - p.Roughness);
    }
    if (bsdf_specular_stretched(s)) {
        s.microfacets.ggx = bsdf_Stretch(p.Roughness, s.extra);
        vec_Frame_Along(s.microfacets.frame, p.Normal, p.Tangent);
        s.tangent = s.microfacets.frame.X;
        vec_Frame_Along(s.microfacets.frame, normal, p.Tangent);
    } else {
        vec_Frame_Around(s.microfacets.frame, normal);
    }
    bsdf_microsurface_face(s.microfacets, p.Wo);
}

// Stretched returns the albedo of a surface whose roughness along its tangent is the share extra of
// the way to 1. along is the direction's component on that tangent.
bsdf_Albedo bsdf_Tables_Stretched(bsdf_Tables_ptr t, float roughness, float extra, float cos_, float along) {
    bsdf_knot rough = bsdf_knotOf(roughness, bsdf_CoarseSide);
    bsdf_knot stretch = bsdf_knotOf(extra, bsdf_CoarseSide);
    bsdf_knot azimuth = bsdf_knotOf(abs(along) / sqrt(max(1.0 - cos_ * cos_, 1e-12)), bsdf_AzimuthSteps);
    bsdf_knot height = bsdf_cosineKnot(cos_);
    vec2 sum = vec2(0.0);
    [[dont_unroll]] for (uint corner = 0u; corner < 4u; corner++) {
        uint i = corner >> 1;
        uint j = corner & 1u;
        float weight = f32_Lerp(1.0 - rough.weight, rough.weight, float(i)) * f32_Lerp(1.0 - stretch.weight, stretch.weight, float(j));
        uint plane = ((rough.below + i) * bsdf_CoarseSide + stretch.below + j) * bsdf_AzimuthSteps * bsdf_TableSide;
        sum = sum + bsdf_bilinear(t.v.Anisotropic, plane, bsdf_TableSide, azimuth, height) * weight;
    }
    return bsdf_albedoOf(sum);
}

bsdf_Albedo bsdf_specular_albedo(inout bsdf_specular s, bsdf_Tables_ptr tables, float cos_, float along) {
    if (bsdf_specular_stretched(s)) {
        return bsdf_Tables_Stretched(tables, s.roughness, s.extra, cos_, along);
    }
    return bsdf_Tables_isotropic(tables, s.row, cos_);
}

bsdf_Albedo bsdf_Tables_stretchedMean(bsdf_Tables_ptr t, float roughness, float extra) {
    return bsdf_albedoOf(bsdf_bilinear(t.v.AnisotropicMean, 0u, bsdf_CoarseSide, bsdf_knotOf(roughness, bsdf_CoarseSide), bsdf_knotOf(extra, bsdf_CoarseSide)));
}

// baseTransmittance returns the share of light that the dielectric's facets let through to the base.
float bsdf_specular_baseTransmittance(inout bsdf_specular s, bsdf_Albedo a) {
    return max(1.0 - s.attenuation.x * (1.0 - a.Lost - a.Grazing) - s.attenuation.y * a.Grazing - s.attenuation.z * a.Lost, 0.0);
}

bool bsdf_optics_hasFilm(inout bsdf_optics o) {
    return feature_compiled(feature_Iridescence) && o.film.Strength > 0.0;
}

bool bsdf_specular_hasFilm(inout bsdf_specular s) {
    return bsdf_optics_hasFilm(s.optics);
}

bool bsdf_specular_isMeasured(inout bsdf_specular s) {
    return feature_compiled(feature_Conductor) && s.measured;
}

bsdf_Schlick bsdf_Schlick_scale(bsdf_Schlick s, float k) {
    return bsdf_Schlick(s.F0 * k, s.F90 * k);
}

bsdf_Schlick bsdf_specular_dielectric(inout bsdf_specular s) {
    return bsdf_Schlick_scale(bsdf_Schlick(s.optics.f0, 1.0), s.optics.specular);
}

// conductor follows Born and Wolf: a + ib is the square root of (n + ik)² - sin².
float bsdf_conductor(float cos_, float n, float k) {
    cos_ = clamp(cos_, 1e-06, 1.0);
    float cos2 = cos_ * cos_;
    float sin2 = 1.0 - cos_ * cos_;
    float re = n * n - k * k - sin2;
    float size = sqrt(re * re + 4.0 * n * n * k * k); // a² + b²
    float twice = 2.0 * cos_ * f32_SafeSqrt(0.5 * (size + re));
    float s = (size + cos2 - twice) / (size + cos2 + twice);
    float p = s * (cos2 * size + sin2 * sin2 - twice * sin2) / max(cos2 * size + sin2 * sin2 + twice * sin2, 1e-20);
    return f32_Saturate(0.5 * (s + p));
}

// Conductor returns Fresnel's reflectance of unpolarised light for the complex index n + ik.
vec4 bsdf_Conductor(float cos_, vec4 n, vec4 k) {
    return vec4(bsdf_conductor(cos_, n.x, k.x), bsdf_conductor(cos_, n.y, k.y), bsdf_conductor(cos_, n.z, k.z), bsdf_conductor(cos_, n.w, k.w));
}

// metal is exact only at normal incidence for a measured one.
bsdf_Schlick bsdf_specular_metal(inout bsdf_specular s) {
    if (bsdf_specular_isMeasured(s)) {
        return bsdf_Schlick(bsdf_Conductor(1.0, s.n, s.k) * s.optics.base, 1.0);
    }
    return bsdf_Schlick(s.optics.base, 1.0);
}

vec2 bsdf_filmFacet(uint i) {
    return vec2(float(i) + 0.5, float(3u * i % bsdf_filmFacets) + 0.5) * 0.125 /* 1.0 / filmFacets */;
}

// capBound is the paper's k: how much of the lower part of the spherical cap is kept.
float bsdf_GGX_capBound(bsdf_GGX g, vec3 wo) {
    float a2 = f32_Sqr(min(g.X, g.Y));
    float s2 = f32_Sqr(1.0 + sqrt(wo.x * wo.x + wo.y * wo.y));
    return (1.0 - a2) * s2 / (s2 + a2 * wo.z * wo.z);
}

// sampleCap samples a spherical cap in the space where α is 1 (Dupuy and Benyoub, "Sampling Visible GGX
// Normals with Spherical Caps", 2023). The whole distribution has a bound of 1.
vec3 bsdf_GGX_sampleCap(bsdf_GGX g, vec3 wo, float bound, vec2 u) {
    vec3 w = normalize(vec3(g.X * wo.x, g.Y * wo.y, wo.z));
    float z = 1.0 - u.x * (1.0 + bound * w.z);
    float r = f32_SafeSqrt(1.0 - z * z);
    float sin_;
    float cos_;
    f32_SinCosTurn(u.y, sin_, cos_);
    return normalize(vec3(g.X * (w.x + r * cos_), g.Y * (w.y + r * sin_), max(w.z + z, 1e-09)));
}

// SampleReflection returns a visible normal, leaving out many that would reflect wo into the
// surface (Eto and Tokuyoshi, "Bounded VNDF Sampling for Smith–GGX Reflections", 2023).
vec3 bsdf_GGX_SampleReflection(bsdf_GGX g, vec3 wo, vec2 u) {
    return bsdf_GGX_sampleCap(g, wo, bsdf_GGX_capBound(g, wo), u);
}

// sampleReflection returns a local direction, which is no sample if it is below the plane.
vec3 bsdf_microsurface_sampleReflection(inout bsdf_microsurface m, vec2 u) {
    if (bsdf_GGX_Smooth(m.ggx)) {
        return vec3(-m.wo.x, -m.wo.y, m.wo.z);
    }
    return vec_Vec3_Reflect(m.wo, bsdf_GGX_SampleReflection(m.ggx, m.wo, u));
}

// D is the density of microfacets with normal h, per unit of projected solid angle.
float bsdf_GGX_D(bsdf_GGX g, vec3 h) {
    return 1.0 / (f32_Pi * g.X * g.Y * f32_Sqr(f32_Sqr(h.x / g.X) + f32_Sqr(h.y / g.Y) + h.z * h.z));
}

// Reflection returns f·cos θi = D·G2/(4 cos θo) for microfacets that reflect everything, and the density
// with which [GGX.SampleReflection] gives wi. h is the half vector, and wi is above the plane.
void bsdf_GGX_Reflection(bsdf_GGX g, vec3 wo, vec3 wi, vec3 h, out float value, out float pdf) {
    float d = bsdf_GGX_D(g, h) / (4.0 * wo.z);
    float lambdaO = bsdf_GGX_Lambda(g, wo);
    value = d / (1.0 + lambdaO + bsdf_GGX_Lambda(g, wi));
    pdf = d / (0.5 * (1.0 + bsdf_GGX_capBound(g, wo)) + lambdaO);
}

// reflection is [GGX.Reflection] for a local wi, with the cosine between wi and the facet.
void bsdf_microsurface_reflection(inout bsdf_microsurface m, vec3 wi, out float value, out float pdf, out float cos_) {
    value = 0.0;
    pdf = 0.0;
    if (wi.z <= 0.0 || bsdf_GGX_Smooth(m.ggx)) {
        value = 0.0;
        pdf = 0.0;
        cos_ = 1.0;
        return;
    }
    vec3 h = normalize(m.wo + wi);
    bsdf_GGX_Reflection(m.ggx, m.wo, wi, h, value, pdf);
    cos_ = dot(wi, h);
}

// At returns the reflectance for the cosine between a direction and the facet's normal.
vec4 bsdf_Schlick_At(bsdf_Schlick s, float cos_) {
    float g = bsdf_Grazing(cos_);
    return s.F0 * (1.0 - g) + s.F90 * g;
}

// indicesOf returns the real indices that reflect f0 at normal incidence. As in glTF, they stand in for a
// metal's too.
vec4 bsdf_indicesOf(vec4 f0) {
    vec4 amplitude = vec4(sqrt(f0.x), sqrt(f0.y), sqrt(f0.z), sqrt(f0.w)) * 0.99999;
    return (amplitude + 1.0) / bsdf_complement(amplitude);
}

// airy sums all the reflections between two interfaces with amplitudes a and b.
float bsdf_airy(float a, float b, float cosPhase) {
    return f32_Saturate(1.0 - (1.0 - a * a) * (1.0 - b * b) / max(1.0 + a * a * b * b + 2.0 * a * b * cosPhase, 1e-12));
}

float bsdf_ThinFilm_at(inout bsdf_ThinFilm f, float cos_, float inside, vec2 top, float eta, float normalPhase) {
    float below = bsdf_refracted(cos_, eta);
    if (below == 0.0) {
        return 1.0;
    }
    float s;
    float p;
    bsdf_amplitudes(f.Eta, inside, eta, below, s, p);
    float unused;
    float phase;
    f32_SinCosTurn(normalPhase * inside - floor(normalPhase * inside), unused, phase);
    return 0.5 * (bsdf_airy(top.x, s, phase) + bsdf_airy(top.y, p, phase));
}

// over returns the reflectance over a substrate with the given relative indices.
vec4 bsdf_ThinFilm_over(inout bsdf_ThinFilm f, float cos_, vec4 etas) {
    float inside = bsdf_refracted(cos_, f.Eta);
    if (inside == 0.0) {
        return vec4(1.0);
    }
    float s;
    float p;
    bsdf_amplitudes(1.0, cos_, f.Eta, inside, s, p);
    vec2 top = vec2(s, p);
    return vec4(bsdf_ThinFilm_at(f, cos_, inside, top, etas.x, f.Phase.x), bsdf_ThinFilm_at(f, cos_, inside, top, etas.y, f.Phase.y), bsdf_ThinFilm_at(f, cos_, inside, top, etas.z, f.Phase.z), bsdf_ThinFilm_at(f, cos_, inside, top, etas.w, f.Phase.w));
}

// Lerp returns a at t = 0 and b at t = 1.
vec4 spectra_Sampled_Lerp(vec4 a, vec4 b, float t) {
    return vec4(
        /* x */ a.x + (b.x - a.x) * t,
        /* y */ a.y + (b.y - a.y) * t,
        /* z */ a.z + (b.z - a.z) * t,
        /* w */ a.w + (b.w - a.w) * t);
}

// fresnel returns the reflectance of a facet of the dielectric and of the metal.
void bsdf_specular_fresnel(inout bsdf_specular s, float cos_, out vec4 dielectric, out vec4 metal) {
    dielectric = vec4(0.0);
    metal = vec4(0.0);
    bsdf_optics o = s.optics;
    dielectric = bsdf_Schlick_At(bsdf_specular_dielectric(s), cos_);
    metal = bsdf_Schlick_At(bsdf_Schlick(o.base, 1.0), cos_);
    if (bsdf_specular_isMeasured(s)) {
        metal = bsdf_Conductor(cos_, s.n, s.k) * o.base;
    }
    if (!bsdf_specular_hasFilm(s)) {
        return;
    }
    if (s.dielectricWeight > 0.0 && o.specular > 1e-06) {
        dielectric = spectra_Sampled_Lerp(dielectric, bsdf_ThinFilm_over(o.film, cos_, bsdf_indicesOf(o.f0)) * o.specular, o.film.Strength);
    }
    if (s.metalWeight > 0.0) {
        metal = spectra_Sampled_Lerp(metal, bsdf_ThinFilm_over(o.film, cos_, bsdf_indicesOf(bsdf_specular_metal(s).F0)), o.film.Strength);
    }
}

// filmGain averages what the film adds to each reflectance, over a few of the facets that reflect wo
// clear of the rest.
void bsdf_specular_filmGain(inout bsdf_specular s, bsdf_Schlick bareMetal, out vec4 dielectric, out vec4 metal) {
    dielectric = vec4(0.0);
    metal = vec4(0.0);
    uint count = bsdf_filmFacets;
    float total = 0.0;
    if (bsdf_GGX_Smooth(s.microfacets.ggx)) {
        count = 1u;
    }
    for (uint i = 0u; i < count; i++) {
        vec3 wi = bsdf_microsurface_sampleReflection(s.microfacets, bsdf_filmFacet(i));
        float value;
        float pdf;
        float cos_;
        bsdf_microsurface_reflection(s.microfacets, wi, value, pdf, cos_);
        float weight = 1e-06;
        if (pdf > 0.0) {
            weight += value / pdf;
        } else {
            cos_ = s.microfacets.wo.z;
        }
        vec4 dielectricAlbedo;
        vec4 metalAlbedo;
        bsdf_specular_fresnel(s, cos_, dielectricAlbedo, metalAlbedo);
        dielectricAlbedo = dielectricAlbedo - bsdf_Schlick_At(bsdf_specular_dielectric(s), cos_);
        metalAlbedo = metalAlbedo - bsdf_Schlick_At(bareMetal, cos_);
        dielectric = dielectric + dielectricAlbedo * weight;
        metal = metal + metalAlbedo * weight;
        total = total + weight;
    }
    dielectric = dielectric * (1.0 / total);
    metal = metal * (1.0 / total);
}

vec4 bsdf_saturate(vec4 s) {
    return min(max(s, vec4(0.0)), vec4(1.0));
}

vec4 bsdf_specular_sheet(inout bsdf_specular s) {
    return s.optics.base * s.sheetWeight;
}

// initLayers is the rest of [specular.init] for a layer that is not plain. out is its albedo for wo.
void bsdf_specular_initLayers(inout bsdf_specular s, bsdf_Albedo out_, bsdf_Albedo mean, inout bsdf_energySplit split) {
    float dielectric = s.dielectricWeight;
    float metal = s.metalWeight;
    // For each of the two: the share that leaves after one reflection, and the mean Fresnel term.
    bsdf_Schlick bareDielectric = bsdf_specular_dielectric(s);
    bsdf_Schlick bareMetal = bsdf_specular_metal(s);
    vec4 dielectricAlbedo = bsdf_Albedo_reflected(out_, bareDielectric);
    vec4 dielectricMean = bsdf_Schlick_mean(bareDielectric);
    vec4 metalAlbedo = bsdf_Albedo_reflected(out_, bareMetal);
    vec4 metalMean = bsdf_Schlick_mean(bareMetal);
    if (bsdf_specular_hasFilm(s)) {
        vec4 dielectricGain;
        vec4 metalGain;
        bsdf_specular_filmGain(s, bareMetal, dielectricGain, metalGain);
        dielectricMean = bsdf_saturate(dielectricAlbedo * (1.0 / (1.0 - out_.Lost)) + dielectricGain);
        metalMean = bsdf_saturate(metalAlbedo * (1.0 / (1.0 - out_.Lost)) + metalGain);
        dielectricAlbedo = dielectricMean * (1.0 - out_.Lost);
        metalAlbedo = metalMean * (1.0 - out_.Lost);
    }
    vec4 dielectricMultiple = bsdf_multipleScattering(dielectricMean, mean.Lost);
    vec4 up = dielectricMultiple * dielectric;
    vec4 down = bsdf_complement(dielectricMultiple) * bsdf_specular_sheet(s);
    if (metal > 0.0) {
        up = up + bsdf_multipleScattering(metalMean, mean.Lost) * metal;
    }
    s.multipleUp = up * (out_.Lost / max(mean.Lost, 1e-06));
    s.multipleDown = down * (out_.Lost / max(mean.Lost, 1e-06));

    split.reflected = spectra_Sampled_Mean(dielectricAlbedo) * dielectric + spectra_Sampled_Mean(metalAlbedo) * metal;
    split.transmitted = max(spectra_Sampled_Mean((vec4(1.0 - out_.Lost) - dielectricAlbedo) * bsdf_specular_sheet(s)), 0.0);
    split.up = spectra_Sampled_Mean(up) * out_.Lost;
    split.down = spectra_Sampled_Mean(down) * out_.Lost;
    if (bsdf_specular_hasFilm(s)) {
        // No table knows a film, so the base is attenuated for wo alone, by the complement of the film's colour.
        s.attenuation = vec3(0.0);
        split.base = max(bsdf_complement(dielectricAlbedo + dielectricMultiple * out_.Lost), vec4(0.0));
        split.normalization = 1.0;
    }
}

// init prepares the layer, with the weights of its dielectric, its metal and its sheet.
void bsdf_specular_init(inout bsdf_specular s, bsdf_Tables_ptr tables, inout bsdf_Parameters p, float dielectric, float metal, float sheet, inout bsdf_energySplit split) {
    bsdf_specular_shape(s, p);
    s.dielectricWeight = dielectric;
    s.metalWeight = metal;
    s.sheetWeight = sheet;
    s.measured = feature_has(p.Features, feature_Conductor);
    bsdf_Albedo out_ = bsdf_specular_albedo(s, tables, s.microfacets.wo.z, s.microfacets.wo.x);
    bsdf_Albedo mean = bsdf_Tables_isotropicMean(tables, s.row);
    if (bsdf_specular_stretched(s)) {
        mean = bsdf_Tables_stretchedMean(tables, s.roughness, s.extra);
    }

    // As in glTF, a tinted reflection darkens the base without giving it the complementary colour.
    float f0 = p.F0Peak * p.Specular;
    float f90 = p.Specular;
    float greyMean = (20.0 * f0 + f90) * 0.04761905 /* 1.0 / 21 */;
    float greyMultiple = greyMean * greyMean * (1.0 - mean.Lost) / (1.0 - greyMean * mean.Lost);
    s.attenuation = vec3(f0, f90, greyMultiple);
    split.base = vec4(bsdf_specular_baseTransmittance(s, out_));
    split.normalization = 1.0 / max(bsdf_specular_baseTransmittance(s, mean), 1e-06);

    // Most surfaces are a colourless dielectric over an opaque base, perhaps with some metal.
    s.plain = !bsdf_specular_hasFilm(s) && !bsdf_specular_isMeasured(s) && !feature_has(p.Features, feature_ThinGlass) && p.F0 == vec4(p.F0Peak);
    if (!s.plain) {
        bsdf_specular_initLayers(s, out_, mean, split);
        return;
    }
    s.blend = bsdf_Schlick(vec4(f0 * dielectric), f90 * dielectric + metal);
    vec4 up = vec4(greyMultiple * dielectric);
    if (metal > 0.0) {
        s.blend.F0 = s.blend.F0 + p.Base * metal;
        up = up + bsdf_multipleScattering(bsdf_Schlick_mean(bsdf_Schlick(p.Base, 1.0)), mean.Lost) * metal;
    }
    s.multipleUp = up * (out_.Lost / max(mean.Lost, 1e-06));
    s.multipleDown = vec4(0.0);
    split.reflected = spectra_Sampled_Mean(s.blend.F0) * (1.0 - out_.Lost - out_.Grazing) + s.blend.F90 * out_.Grazing;
    split.up = spectra_Sampled_Mean(up) * out_.Lost;
}

// contrastKnot returns the place of a relative index in the glass tables. The nodes for light that comes
// from the denser side, where eta is below 1, follow those for the other side.
bsdf_knot bsdf_contrastKnot(float eta) {
    bsdf_knot contrast = bsdf_knotOf(sqrt(abs(eta - 1.0) / (eta + 1.0) / bsdf_MaxContrast), bsdf_CoarseSide);
    if (eta < 1.0) {
        contrast.below += bsdf_CoarseSide;
    }
    return contrast;
}

vec2 bsdf_Tables_glassMean(bsdf_Tables_ptr t, float roughness, float eta) {
    return bsdf_bilinear(t.v.GlassMean, 0u, bsdf_CoarseSide, bsdf_contrastKnot(eta), bsdf_knotOf(roughness, bsdf_CoarseSide));
}

float bsdf_glass_blend(inout bsdf_glass g, vec2 lost) {
    return f32_Lerp(lost.y, lost.x, g.optics.specular);
}

// GlassLost returns the entry of [Tables.Glass] for a direction with the given cosine.
vec2 bsdf_Tables_GlassLost(bsdf_Tables_ptr t, float roughness, float eta, float cos_) {
    const uint plane = 384u;
    bsdf_knot contrast = bsdf_contrastKnot(eta);
    bsdf_knot rough = bsdf_knotOf(roughness, bsdf_CoarseSide);
    bsdf_knot height = bsdf_cosineKnot(cos_);
    vec2 lower = bsdf_bilinear(t.v.Glass, contrast.below * plane, bsdf_TableSide, rough, height);
    return vec_Vec2_Lerp(lower, bsdf_bilinear(t.v.Glass, (contrast.below + 1u) * plane, bsdf_TableSide, rough, height), contrast.weight);
}

float bsdf_glass_lost(inout bsdf_glass g, bsdf_Tables_ptr tables, float cos_, bool transmitted) {
    float eta = g.boundary.Eta;
    if (transmitted) {
        eta = 1.0 / eta;
    }
    return bsdf_glass_blend(g, bsdf_Tables_GlassLost(tables, g.roughness, eta, cos_));
}

// SampleVisible returns a normal with the density that [GGX.VisiblePDF] gives.
vec3 bsdf_GGX_SampleVisible(bsdf_GGX g, vec3 wo, vec2 u) {
    return bsdf_GGX_sampleCap(g, wo, 1.0, u);
}

// FacetLosses returns the reflectance of the facet h, and the probabilities that the light that it reflects
// and refracts goes on to another.
void bsdf_FacetLosses(bsdf_GGX g, float eta, vec3 wo, vec3 h, out float fresnel, out float reflected, out float refracted) {
    fresnel = 0.0;
    reflected = 0.0;
    refracted = 0.0;
    fresnel = bsdf_Dielectric(max(dot(wo, h), 1e-06), eta);
    reflected = 1.0;
    refracted = 1.0;
    vec3 wi = vec_Vec3_Reflect(wo, h);
    if (wi.z > 0.0) {
        reflected = max(1.0 - bsdf_GGX_G2OverG1(g, wo, wi), 0.0);
    }
    if (fresnel == 1.0) {
        fresnel = 1.0;
        refracted = reflected;
        return;
    }
    vec3 wi_1 = bsdf_Refract(wo, h, eta);
    if (wi_1.z < 0.0) {
        refracted = max(1.0 - bsdf_GGX_G2OverG1(g, wo, wi_1), 0.0);
    }
}

bool bsdf_glass_isDispersive(inout bsdf_glass g) {
    return feature_compiled(feature_Dispersion) && g.dispersive;
}

// etas returns the relative index at each wavelength.
vec4 bsdf_glass_etas(inout bsdf_glass g) {
    if (bsdf_glass_isDispersive(g)) {
        return g.boundary.Etas;
    }
    return vec4(g.boundary.Eta);
}

// filmLoss returns how much more light goes on to another facet because the film reflects it.
float bsdf_glass_filmLoss(inout bsdf_glass g, vec3 wo) {
    float loss = 0.0;
    [[dont_unroll]] for (uint i = 0u; i < bsdf_filmFacets; i++) {
        vec3 h = bsdf_GGX_SampleVisible(g.ggx, wo, bsdf_filmFacet(i));
        float bare;
        float reflected;
        float refracted;
        bsdf_FacetLosses(g.ggx, g.boundary.Eta, wo, h, bare, reflected, refracted);
        loss += (spectra_Sampled_Mean(bsdf_ThinFilm_over(g.optics.film, max(dot(wo, h), 1e-06), bsdf_glass_etas(g))) - bare) * (reflected - refracted);
    }
    return loss * g.optics.specular * g.optics.film.Strength / bsdf_filmFacets_float;
}

// init prepares the boundary, and returns the shares of light that leave after several facets.
void bsdf_glass_init(inout bsdf_glass g, bsdf_Tables_ptr tables, inout bsdf_Parameters p, vec3 wo, float weight, out float up, out float down) {
    g.ggx = bsdf_NewGGX(p.Roughness);
    g.roughness = p.Roughness;
    g.weight = weight;
    g.heroEta = bsdf_Interface_heroEta(p.Interface, p.Features);
    g.dispersive = feature_has(p.Features, feature_Dispersion);
    if (bsdf_indicesMatch(g.boundary.Eta, g.heroEta)) {
        g.ggx = bsdf_GGX_zero();
    }
    g.multipleUp = 0.0;
    g.multipleDown = 0.0;
    if (bsdf_GGX_Smooth(g.ggx)) {
        up = 0.0;
        down = 0.0;
        return;
    }

    // Reciprocity holds if as much of this light crosses one way as the other, allowing for the denser
    // side's η² times the étendue. It is the most that both sides can give, less what Fresnel reflects.
    float eta2 = g.boundary.Eta * g.boundary.Eta;
    float near = bsdf_glass_blend(g, bsdf_Tables_glassMean(tables, g.roughness, g.boundary.Eta));
    float far = bsdf_glass_blend(g, bsdf_Tables_glassMean(tables, g.roughness, 1.0 / g.boundary.Eta));
    near = max(near, 1e-06);
    far = max(far, 1e-06);
    float crossing = (1.0 - g.optics.specular * (20.0 * bsdf_Reflectance0(g.boundary.Eta) + 1.0) / 21.0) * min(1.0, eta2 * far / near);
    float lost = bsdf_glass_lost(g, tables, wo.z, false);
    if (bsdf_optics_hasFilm(g.optics)) {
        lost = max(lost + bsdf_glass_filmLoss(g, wo), 0.0);
    }
    lost *= weight;
    g.multipleUp = lost * (1.0 - crossing) / near;
    g.multipleDown = lost * crossing / far;
    up = lost * (1.0 - crossing);
    down = lost * crossing;
}

// Init prepares the BSDF from the top layer down. Each layer takes its albedo out of the remaining energy.
void bsdf_BSDF_Init(inout bsdf_BSDF b, bsdf_Tables_ptr tables, inout bsdf_Parameters p) {
    b.tables = tables;
    b.features = p.Features;
    b.wo = p.Wo;
    b.normal = p.Normal;
    b.up = p.Base;
    if (!feature_has(b.features, feature_Layers)) {
        return;
    }
    bsdf_BSDF_copyParameters(b, p);
    bsdf_lobeProbabilities c = bsdf_lobeProbabilities_zero();
    float remaining = 1.0;
    if (feature_has(b.features, feature_Clearcoat)) {
        c.coat = bsdf_coat_init(b.coat, tables, p);
        remaining -= c.coat;
    }
    if (feature_has(b.features, feature_Sheen)) {
        c.sheen = bsdf_sheen_init(b.sheen, tables, p, remaining);
        remaining -= c.sheen;
    }

    bsdf_energySplit split = bsdf_energySplit(0.0, 0.0, 0.0, 0.0, vec4(1.0), 1.0);
    if (feature_has(b.features, feature_Specular)) {
        float metal = remaining * p.Metallic;
        float dielectric = remaining * (1.0 - p.Metallic);
        float sheet = 0.0;
        remaining = dielectric;
        if (feature_has(b.features, feature_ThinGlass)) {
            sheet = dielectric * p.Transmission;
            remaining = dielectric * (1.0 - p.Transmission);
        } else if (feature_has(b.features, feature_SolidGlass)) {
            c.glass = dielectric * p.Transmission;
            remaining = dielectric * (1.0 - p.Transmission);
            dielectric = remaining;
        }
        bsdf_specular_init(b.specular, tables, p, dielectric, metal, sheet, split);
        c.specular = split.reflected;
        c.sheet = split.transmitted;
        c.up = split.up;
        c.down = split.down;
    }
    if (feature_has(b.features, feature_SolidGlass)) {
        float up;
        float down;
        bsdf_glass_init(b.glass, tables, p, b.specular.microfacets.wo, c.glass, up, down);
        c.glass = c.glass - up - down;
        c.up = c.up + up;
        c.down = c.down + down;
    }

    b.up = p.Base * split.base * remaining;
    b.down = vec4(0.0);
    if (feature_has(b.features, feature_DiffuseTransmission)) {
        b.up = b.up * (1.0 - p.Translucency);
        b.down = p.TranslucentColor * split.base * (remaining * p.Translucency);
        c.down = c.down + spectra_Sampled_Mean(b.down);
        b.down = b.down * split.normalization;
    }
    c.up = c.up + spectra_Sampled_Mean(b.up);
    b.up = b.up * split.normalization;

    float k = 1.0 / max(c.coat + c.sheen + c.specular + c.sheet + c.glass + c.up + c.down, 1e-20);
    b.prob = bsdf_lobeProbabilities(
        /* coat */ k * c.coat,
        /* sheen */ k * c.sheen,
        /* specular */ k * c.specular,
        /* sheet */ k * c.sheet,
        /* glass */ k * c.glass,
        /* up */ k * c.up,
        /* down */ k * c.down);
}

// tint returns the weight of light that a facet reflects or, in a sheet, lets through.
vec4 bsdf_specular_tint(inout bsdf_specular s, float cos_, bool transmitted) {
    if (s.plain) {
        // it has no sheet, so nothing asks for that
        return bsdf_Schlick_At(s.blend, cos_);
    }
    vec4 dielectric;
    vec4 metal;
    bsdf_specular_fresnel(s, cos_, dielectric, metal);
    if (transmitted) {
        return max(bsdf_complement(dielectric) * bsdf_specular_sheet(s), vec4(0.0));
    }
    return dielectric * s.dielectricWeight + metal * s.metalWeight;
}

// tint returns the factor on light that crosses.
vec4 bsdf_glass_tint(inout bsdf_glass g) {
    if (bsdf_glass_isDispersive(g)) {
        return g.optics.base * g.boundary.HeroWeight;
    }
    return g.optics.base;
}

// fresnel returns what a microfacet reflects and transmits, and the probability of sampling the reflection.
void bsdf_glass_fresnel(inout bsdf_glass g, float cos_, out vec4 reflected, out vec4 refracted, out float prob) {
    reflected = vec4(0.0);
    refracted = vec4(0.0);
    vec4 etas = bsdf_glass_etas(g);
    vec4 bare = vec4(bsdf_Dielectric(cos_, etas.x));
    if (bsdf_glass_isDispersive(g)) {
        bare = vec4(bare.x, bsdf_Dielectric(cos_, etas.y), bsdf_Dielectric(cos_, etas.z), bsdf_Dielectric(cos_, etas.w));
    }
    float f0 = bsdf_Reflectance0(g.boundary.Eta);
    vec4 shift = (g.optics.f0 + -f0) * (1.0 / (1.0 - f0)); // KHR_materials_specular moves F0 this share of the way to 1
    reflected = bare + bsdf_complement(bare) * shift;
    if (bsdf_optics_hasFilm(g.optics)) {
        reflected = spectra_Sampled_Lerp(reflected, bsdf_ThinFilm_over(g.optics.film, cos_, etas), g.optics.film.Strength);
    }
    // Total reflection is beyond the reach of any factor.
    vec4 total = vec4(floor(bare.x), floor(bare.y), floor(bare.z), floor(bare.w));
    reflected = min(max(reflected * g.optics.specular, total), vec4(1.0));
    refracted = bsdf_complement(reflected) * bsdf_glass_tint(g);
    float tmp = spectra_Sampled_Mean(reflected) / max(spectra_Sampled_Mean(reflected) + spectra_Sampled_Mean(refracted), 1e-20);
    reflected = reflected * g.weight;
    refracted = refracted * g.weight;
    prob = tmp;
}

// FacetFresnel returns the rest of the weight of [Facet.Scatter]: the Fresnel term, with the surface's
// colour and what its other layers leave.
vec4 bsdf_BSDF_FacetFresnel(inout bsdf_BSDF b, inout bsdf_Facet f, float cos_) {
    if (!feature_has(b.features, feature_SolidGlass)) {
        return bsdf_specular_tint(b.specular, cos_, true);
    }
    vec4 reflected;
    vec4 refracted;
    float unused;
    bsdf_glass_fresnel(b.glass, cos_, reflected, refracted, unused);
    if (f.reflects) {
        return reflected;
    }
    return refracted;
}

bool bsdf_specular_nearlySmooth(inout bsdf_specular s) {
    return s.microfacets.ggx.X < 0.0625 /* ClearRoughness * ClearRoughness */;
}

// Straight returns the light that goes straight through a sheet; see [MayPassStraight]. It needs only a part of a
// [BSDF], which keeps the code of a shadow ray small.
vec4 bsdf_Straight(bsdf_Tables_ptr tables, inout bsdf_Parameters p, bool nearly) {
    bsdf_specular s = bsdf_specular_zero();
    bsdf_specular_shape(s, p);
    if (!feature_has(p.Features, feature_ThinGlass) || !bsdf_specular_nearlySmooth(s) || !nearly && !bsdf_GGX_Smooth(s.microfacets.ggx)) {
        return vec4(0.0);
    }
    float remaining = 1.0;
    if (feature_has(p.Features, feature_Clearcoat)) {
        bsdf_coat c = bsdf_coat_zero();
        remaining -= bsdf_coat_init(c, tables, p);
    }
    if (feature_has(p.Features, feature_Sheen)) {
        bsdf_sheen fibres = bsdf_sheen_zero();
        remaining -= bsdf_sheen_init(fibres, tables, p, remaining);
    }
    s.optics = bsdf_opticsOf(p);
    s.dielectricWeight = remaining * (1.0 - p.Metallic);
    s.sheetWeight = s.dielectricWeight * p.Transmission;
    vec3 wo = s.microfacets.wo;
    return bsdf_specular_tint(s, wo.z, true) * (1.0 - bsdf_specular_albedo(s, tables, wo.z, wo.x).Lost);
}

// chainRadiance walks a solution again. It returns the light along it, over the density of its target, for a
// [manifold.Aim.Spread] of 1.
vec4 path_path_chainRadiance(inout path_path p, path_Job_ptr job, inout RayQuery query, inout path_vertex receiver, inout path_search s, inout path_solution c) {
    vec4 none = vec4(0.0);
    path_Scene_ptr scene = job.v.Scene;
    path_path walker = p;
    path_path_beginChain(walker, receiver, s, c.wi);
    vec4 radiance = vec4(1.0);
    uint links = 0u;
    p.rays += c.vertices + 1u;
    for (uint i = 0u; spectra_Sampled_Positive(radiance); i++) {
        bool last = i == c.vertices;
        if (last) {
            radiance = radiance * path_path_aimAtTarget(walker, scene, receiver, s);
        }
        path_vertex v = path_vertex_zero();
        if (path_path_intersect(walker, job, query, v) == last) {
            break;
        }
        if (volume_Stack_Matters(walker.inside, geometry_World_ptr(uint64_t(scene)))) {
            volume_Stack volumes = walker.inside;
            float tMax = walker.tMax;
            float margin = 0.0;
            if (!last) {
                tMax = v.t;
                margin = path_vertex_margin(v);
            }
            radiance = radiance * path_path_mediaTransmittance(walker, scene, query, volumes, walker.ray, tMax, margin);
            walker.inside = volumes;
        }
        if (last) {
            return radiance;
        }

        manifold_Interface at = manifold_Interface_zero();
        uint kind = path_path_meetGlass(walker, job, query, v, s, links, at);
        vec3 wi = walker.ray.Direction;
        if (kind == path_noLink) {
            break;
        }
        if (kind != path_boundaryLink) {
            bsdf_Parameters parameters = bsdf_Parameters_zero();
            path_path_describe(walker, scene, v, parameters);
            if (kind == path_facetLink) {
                bsdf_BSDF b = bsdf_BSDF_zero();
                bsdf_BSDF_Init(b, scene.v.Albedos, parameters);
                vec3 scattered;
                float cos_;
                float weight;
                bsdf_Facet_Scatter(at.Facet, v.wo, at.Patch.Normal, v.ng, scattered, cos_, weight);
                wi = scattered;
                radiance = radiance * bsdf_BSDF_FacetFresnel(b, at.Facet, cos_) * weight;
            } else {
                radiance = radiance * bsdf_Straight(scene.v.Albedos, parameters, s.target.Delta);
            }
        }
        path_path_passGlass(walker, v, s, kind, wi);
        if (kind != path_sheetLink) {
            links++;
        }
    }
    return none;
}

// searchThroughGlass looks for the light that reaches a vertex along chains, and fills in a zero arrival if there
// is any. Of the chains that it finds, it keeps one by weighted reservoir sampling.
void path_path_searchThroughGlass(inout path_path p, path_Job_ptr job, inout RayQuery query, inout path_vertex v, inout path_arrival a) {
    const float typicalPDF = 0.25; // of a rough surface
    path_search s = path_search_zero();
    if (p.depth == job.v.MaxDepth || !path_chain_mayStartAt(p.chain, v) || !path_path_beginSearch(p, job, query, v, s)) {
        return;
    }
    vec4 u = sample_Sampler_Get4D(p.sampler_, path_path_dimension(p, path_forSearch));
    sample_Stream random = sample_Sampler_Stream(p.sampler_, path_path_dimension(p, path_forTrials), 0u);
    float solidAngle = manifold_Refractors_SolidAngle(manifold_Refractors_ptr(uint64_t(job.v.Scene) + 144ul), s.receiver, u.w);
    path_solution straight = path_solution_zero();
    path_solution kept = path_solution_zero();
    float total = 0.0;
    float scale = 0.0;
    [[dont_unroll]] for (uint kind = 0u; kind < path_searchKinds; kind++) {
        float probability = path_path_searchProbability(p, kind, s, solidAngle, straight.links > 0u);
        if (u.x >= probability || path_Strategy_searchDensity(job.v.Strategy, s.target.Concentration, 1.0, kind == path_reflectedSearch) == 0.0) {
            continue;
        }
        if (kind == path_reflectedSearch) {
            probability *= path_search_sampleReflections(s, u.y, u.z);
        }
        path_solution found = path_solution_zero();
        uint trials = path_path_findChain(p, job, query, v, s, kind, straight, random, found);
        if (kind == path_straightSearch) {
            straight = found;
        }
        float density = path_Strategy_searchDensity(job.v.Strategy, s.target.Concentration, path_search_dilution(s, found), kind == path_reflectedSearch);
        float weight = found.fresnel * path_searchWeight(density, typicalPDF);
        float share = weight * float(trials) / (probability * max(found.aim.Spread, 1e-30 /* 1 / f32.Far */));
        bool usable = share > 0.0 && share < f32_Far;
        if (usable) {
            total += share;
            if (sample_Stream_Next(random) * total <= share) {
                kept = found;
                scale = 1.0 / weight;
                a.density = density;
                a.caustic = kind != path_straightSearch;
            }
        }
    }
    if (total == 0.0) {
        return;
    }
    s.reflections = kept.reflections;
    a.wi = kept.wi;
    a.radiance = path_path_chainRadiance(p, job, query, v, s, kept) * (total * scale);
}

path_lightSample path_lightSample_zero() {
    return path_lightSample(light_Sample_zero(), vec4(0.0), 0.0, false);
}

bool path_vertex_mayBeGuided(inout path_vertex v) {
    return !path_vertex_inMedium(v) && !feature_has(v.material.v.Features, 0x1800ul /* feature.ThinGlass | feature.SolidGlass */);
}

// Ordered returns a 31-bit integer that grows with x. A search waits less for integers than for floats.
uint guide_Ordered(float x) {
    uint bits = floatBitsToUint(x);
    return (bits ^ (uint(int(bits) >> 31) | 0x80000000u /* 1 << 31 */)) >> 1;
}

// NewKey returns the key of a point with the normal n.
uint[6] guide_NewKey(vec3 p, vec3 n) {
    return uint[6](
        /* 0 */ guide_Ordered(p.x),
        /* 1 */ guide_Ordered(p.y),
        /* 2 */ guide_Ordered(p.z),
        /* 3 */ guide_Ordered(n.x),
        /* 4 */ guide_Ordered(n.y),
        /* 5 */ guide_Ordered(n.z));
}

guide_Node_ptr res_At_guide_Node(guide_Node_ptr first, uint i) {
    return guide_Node_ptr(uint64_t(first) + uint64_t(i) * 16ul);
}

// Side returns which child a key belongs to: 0 or 1.
uint guide_Node_Side(guide_Node_ptr n, inout uint[6] key) {
    return key[n.v.Axis] - n.v.Threshold >> 31;
}

// IndexAt returns the index of the cell of a point with the normal n.
uint guide_Field_IndexAt(guide_Field_ptr f, vec3 p, vec3 n) {
    uint[6] key = guide_NewKey(p, n);
    guide_Node_ptr node = res_At_guide_Node(f.v.Nodes.first, 0u);
    for (uint counter = 0u; counter < f.v.Depth; counter++) {
        node = res_At_guide_Node(f.v.Nodes.first, node.v.Child + guide_Node_Side(node, key));
    }
    return node.v.Cell;
}

guide_Cell_ptr res_At_guide_Cell(guide_Cell_ptr first, uint i) {
    return guide_Cell_ptr(uint64_t(first) + uint64_t(i) * 2560ul);
}

// Prefetch starts to fetch what a vertex reads first of its cell.
void guide_Cell_Prefetch(guide_Cell_ptr c) {
    for (uint row = 1u; row < guide_WarpSide; row += 2u) {
    }
}

// findCell looks a vertex up in the guide.
void path_vertex_findCell(inout path_vertex v, path_Job_ptr job) {
    if (feature_has(job.v.Features, feature_Learning) && !guide_Field_Empty(guide_Field_ptr(uint64_t(job) + 2328ul)) && path_vertex_mayBeGuided(v)) {
        v.cell = res_At_guide_Cell(job.v.Guide.Cells.first, guide_Field_IndexAt(guide_Field_ptr(uint64_t(job) + 2328ul), v.surface.P, v.ng));
        guide_Cell_Prefetch(v.cell);
    }
}

// Random4D is a cheaper [Sampler.Get4D], whose numbers are not stratified.
vec4 sample_Sampler_Random4D(inout sample_Sampler s, uint d) {
    uint first = sample_Hash(sample_Sampler_seedOf(s, d) ^ sample_Hash(s.index ^ s.seed));
    uint second = sample_Hash(first + sample_golden);
    uint third = sample_Hash(second + s.index);
    return vec4(sample_highBits(first), sample_highBits(second), sample_highBits(third), sample_highBits(sample_Hash(third ^ first)));
}

// draw returns the four numbers of [forLight] or [forScattering] at the path's depth.
vec4 path_path_draw(inout path_path p, uint use) {
    if (p.roughDepth >= path_stratifiedDepth) {
        return sample_Sampler_Random4D(p.sampler_, path_path_dimension(p, use));
    }
    uint decision = 1u /* cameraDecision + 1 */ + 2u * p.depth;
    if (use == path_forScattering) {
        decision++;
    }
    return sample_Sampler_Joint4D(p.sampler_, decision);
}

bool path_vertex_hasCell(inout path_vertex v) {
    return feature_compiled(feature_Learning) && uint64_t(v.cell) != 0ul;
}

// PDF returns the density in a bin.
float guide_Steps_PDF(guide_Steps_ptr s, uint bin) {
    return (s.v.CDF[bin + 1u] - s.v.CDF[bin]) * guide_WarpSide_float;
}

void guide_Steps_warp(guide_Steps_ptr s, float u, out float warped, out float pdf) {
    pdf = 0.0;
    uint bin = 0u;
    for (uint step_ = 4u /* WarpSide / 2 */; step_ > 0u; step_ /= 2u) {
        bin += step_ & sample_AtMost(s.v.CDF[bin + step_], u);
    }
    pdf = guide_Steps_PDF(s, bin);
    warped = min(float(bin) / guide_WarpSide_float + (u - s.v.CDF[bin]) / pdf, f32_BelowOne);
}

// Bin returns the step that a number in [0, 1) is in.
uint guide_Bin(float u) {
    return uint(u * guide_WarpSide_float);
}

// Warp returns the new numbers and their density. W is left as it is.
void guide_LightWarp_Warp(guide_LightWarp_ptr w, vec4 u, out vec4 warped, out float pdf) {
    pdf = 0.0;
    pdf = 1.0;
    if (w.v.WarpsChoice != 0u) {
        guide_Steps_warp(guide_Steps_ptr(uint64_t(w) + 8ul), u.z, u.z, pdf);
    }
    if (w.v.WarpsPoint != 0u) {
        float y;
        float rowPDF;
        guide_Steps_warp(guide_Steps_ptr(uint64_t(w) + 44ul), u.y, y, rowPDF);
        float x;
        float columnPDF;
        guide_Steps_warp(guide_Steps_ptr(uint64_t(w) + 80ul + uint64_t(guide_Bin(y)) * 36ul), u.x, x, columnPDF);
        u.x = x;
        u.y = y;
        pdf = pdf * rowPDF * columnPDF;
    }
    warped = u;
}

// lightSurvival returns the probability with which a vertex takes a light sample, if its BSDF can be lit.
float path_path_lightSurvival(inout path_path p, inout path_vertex v) {
    if (!path_vertex_hasCell(v)) {
        return 1.0;
    }
    return clamp(path_lightWorth * spectra_Sampled_Greatest(p.throughput) * v.cell.v.Direct / p.pixelNoise, path_leastLightSurvival, 1.0);
}

// direction is Arvo's "Stratified Sampling of Spherical Triangles" (1995): cut off the share u.X of
// the area with an arc from b, then choose a point of that arc. The cut is found from the formula for
// the solid angle, as in Peters, "BRDF Importance Sampling for Polygonal Lights" (2021).
vec3 light_triangleSampler_direction(inout light_triangleSampler t, vec2 u) {
    vec3 a = normalize(t.a);
    vec3 b = normalize(t.a + t.ab);
    vec3 c = normalize(t.a + t.ac);
    vec3 along = normalize(c - a * dot(a, c)); // the tangent at a of the arc to c
    float sin_;
    float cos_;
    f32_SinCosTurn(u.x * t.solidAngle / 12.566371 /* 4 * f32.Pi */, sin_, cos_);

    // The cut meets that arc at an angle from a whose half has the tangent y/x.
    float y = sin_ * (1.0 + dot(a, b));
    float x = cos_ * abs(dot(cross(a, along), b)) - sin_ * dot(along, b);
    vec3 cut = (a * (x * x - y * y) + along * (2.0 * x * y)) * (1.0 / (x * x + y * y));

    vec3 chord = cut - b;
    float full = 0.5 * dot(chord, chord); // 1 - cos of the arc from b to the cut
    float part = u.y * full;
    float ratio = sqrt(u.y * (2.0 - part) / max(2.0 - full, 1e-12)); // of the two arcs' sines
    return b * (1.0 - part) + (chord + b * full) * ratio;
}

// sample returns the weights of the second and third corners.
vec2 light_triangleSampler_sample(inout light_triangleSampler t, vec2 u) {
    if (t.solidAngle == 0.0) {
        return sample_Triangle(u);
    }
    vec3 wi = light_triangleSampler_direction(t, u);
    vec3 across = cross(wi, t.ac);
    float inverse_ = -1.0 / dot(t.ab, across);
    float second = f32_Saturate(dot(t.a, across) * inverse_);
    return vec2(second, clamp(dot(wi, cross(t.a, t.ab)) * inverse_, 0.0, 1.0 - second));
}

void light_Area_sample(light_Area_ptr l, geometry_World_ptr world, light_Emitter e, vec3 p, inout spectra_Wavelengths w, vec2 u, inout light_Sample incident) {
    geometry_Hit hit = geometry_Hit(0.0, 0.0, 0.0, e.Instance, l.v.Geometry, e.Triangle, false);
    geometry_Surface surface = geometry_Surface_zero();
    geometry_Surface_Locate(surface, world, hit);
    light_triangleSampler sampler_ = light_triangleSampler_zero();
    light_triangleSampler_init(sampler_, surface, p);
    vec2 weights = light_triangleSampler_sample(sampler_, u);
    surface.U = weights.x;
    surface.V = weights.y;
    geometry_Surface_Place(surface);

    vec3 toLight = surface.P - p;
    float distance_ = length(toLight);
    float height = dot(toLight, surface.N);
    if (abs(height) <= surface.Offset) {
        // the receiver is on the triangle's plane, and sees it edge-on
        return;
    }
    light_emit(world, surface, toLight * (1.0 / distance_), height > 0.0, distance_, w, incident);
    incident.PDF = light_triangleSampler_pdf(sampler_, surface, p, incident.Wi);
}

vec3 light_shapeSampler_sample(inout light_shapeSampler s, vec2 u) {
    float sinTheta;
    float cosTheta;
    f32_SinCosTurn(f32_Lerp(s.first, s.last, u.x) / 6.2831855 /* 2 * f32.Pi */, sinTheta, cosTheta);
    float sinPhi;
    float cosPhi;
    f32_SinCosTurn((2.0 * u.y - 1.0) * s.halfWidth / 6.2831855 /* 2 * f32.Pi */, sinPhi, cosPhi);
    return s.pole * cosTheta + s.toward * (sinTheta * cosPhi) + cross(s.pole, s.toward) * (sinTheta * sinPhi);
}

void light_Shape_sample(light_Shape_ptr l, geometry_World_ptr world, light_Emitter e, vec3 p, inout spectra_Wavelengths w, vec2 u, inout light_Sample incident) {
    geometry_Hit hit = geometry_Hit(0.0, 0.0, 0.0, e.Instance, l.v.Geometry, e.Triangle, false);
    geometry_Surface surface = geometry_Surface_zero();
    geometry_Surface_Locate(surface, world, hit);
    light_shapeSampler sampler_ = light_shapeSampler_zero();
    light_shapeSampler_init(sampler_, world.v.Table, surface, p);
    geometry_Ray ray = geometry_Ray(p, light_shapeSampler_sample(sampler_, u));
    float enter;
    float leave;
    geometry_Surface_Intersect(surface, world.v.Table, ray, enter, leave);
    bool found = enter < leave && enter > 0.0;
    if (!found) {
        return;
    }
    geometry_Surface_PlaceAt(surface, world.v.Table, geometry_Ray_At(ray, enter));
    light_emit(world, surface, ray.Direction, false, enter, w, incident);
    incident.PDF = light_shapeSampler_pdf(sampler_, surface, ray.Direction);
    incident.density = 0.0;
}

// Cell is the inverse of [Majorants.Index].
vec3 grid_Majorants_Cell(grid_Majorants_ptr m, uint index) {
    uint ny = uint(m.v.Size.y);
    uint nz = uint(m.v.Size.z);
    return vec3(float(index / nz / ny), float(index / nz % ny), float(index % nz));
}

// sample draws a point of the glow, which was chosen with the probability pmf.
//
// A point has no density per steradian, so the sample takes [medium.GlowPDF], and its
// radiance is scaled to match.
void light_Glow_sample(light_Glow_ptr l, geometry_World_ptr world, light_Emitter e, float pmf, vec3 p, inout spectra_Wavelengths w, vec2 u, inout light_Sample incident) {
    medium_Medium_ptr m = medium_Medium_ptr(uint64_t(material_Material_ptr(res_In(l.v.Material, world.v.Table, 416ul))) + 200ul);
    geometry_Instance_ptr instance = res_At_geometry_Instance(world.v.Instances.first, e.Instance);
    uint cell;
    float rest;
    sample_Discrete(m.v.GlowCells, 0u, m.v.GlowCells.count, u.x, cell, rest);
    uint random = sample_Hash(floatBitsToUint(rest) ^ sample_Hash(floatBitsToUint(u.y)));
    vec3 within = vec3(u.y, float(random >> 16) * 1.5258789e-05, float(random & 0xffffu) * 1.5258789e-05);
    vec3 local = vec_Affine_Point(vec_Affine_ptr(uint64_t(l) + 4ul), grid_Majorants_Cell(grid_Majorants_ptr(uint64_t(m.v.Density) + 112ul), cell) + within);

    incident.End = vec_Affine_Point(vec_Affine_ptr(uint64_t(instance)), local);
    vec3 toLight = incident.End - p;
    float distance_ = max(length(toLight), 1e-18);
    medium_Coefficients c = medium_Medium_Coefficients(m, world.v.Table, w, vec3(1.0));
    float density = medium_Medium_GlowDensity(m, cell, vec_Affine_Determinant(vec_Affine_ptr(uint64_t(instance) + 48ul)));
    incident.Wi = toLight * (1.0 / distance_);
    float majorant = res_At_float(m.v.Density.v.Majorants.Values.first, cell).v;
    incident.PDF = medium_GlowPDF(density, distance_, medium_Coefficients_CollisionRate(c) * majorant);
    vec4 emission = c.Absorption * medium_Medium_Blackbody(m, local, w.Lambda) * grid_Grid_At(m.v.Density, local);
    incident.Radiance = emission * (incident.PDF / max(pmf * density * distance_ * distance_, 1e-30 /* 1 / f32.Far */));
    incident.Delta = false;
    incident.Distant = false;
    incident.density = 0.0;
    incident.Glow = l.v.Material;
    incident.Instance = e.Instance;
}

void light_mapPoint_prefetch(inout light_mapPoint p) {
}

// Begin is the first half of [Set.Sample]. On a CPU it leaves an environment map unread, since that mostly misses the
// cache, and only prefetches from it. It reports false if no light can arrive.
bool light_Set_Begin(light_Set_ptr s, geometry_World_ptr world, inout light_Receiver r, inout spectra_Wavelengths w, vec4 u, inout light_Sample incident) {
    light_Emitter emitter;
    float pmf;
    light_Set_choose(s, r, u.z, emitter, pmf);
    if (pmf == 0.0) {
        return false;
    }
    incident.PDF = 0.0;
    incident.Glow = res_None;
    uint tag = emitter.Light;
    uint variant = res_Tag_Variant(emitter.Light);
    if (variant == light_AreaVariant && feature_compiled(feature_EmissiveSurfaces)) {
        light_Area_sample(light_Area_ptr(res_In(tag, world.v.Table, 4ul)), world, emitter, r.P, w, vec2(u), incident);
    } else if (variant == light_PunctualVariant && feature_compiled(feature_PunctualLights)) {
        light_Punctual_sample(light_Punctual_ptr(res_In(tag, world.v.Table, 44ul)), world.v.Table, r.P, w, incident);
    } else if (variant == light_ShapeVariant && feature_compiled(feature_EmissiveShapes)) {
        light_Shape_sample(light_Shape_ptr(res_In(tag, world.v.Table, 4ul)), world, emitter, r.P, w, vec2(u), incident);
    } else if (variant == light_GlowVariant && feature_compiled(feature_Glows)) {
        light_Glow_sample(light_Glow_ptr(res_In(tag, world.v.Table, 52ul)), world, emitter, pmf, r.P, w, vec2(u), incident);
        pmf = 1.0;
    } else if (variant == light_EnvironmentVariant && !feature_onGPU()) {
        incident.unread = light_Environment_aim(light_Environment_ptr(res_In(tag, world.v.Table, 112ul)), vec2(u), incident);
        incident.PDF = pmf;
        light_mapPoint_prefetch(incident.unread);
        return true;
    } else {
        light_sampleDistant(world.v.Table, tag, w, vec2(u), incident);
    }
    incident.PDF *= pmf;
    return incident.PDF > 0.0 && spectra_Sampled_Positive(incident.Radiance);
}

// sampleLight draws a point on a light for a vertex, which need not have been shaded. [path.connect] finishes the sample.
void path_path_sampleLight(inout path_path p, path_Scene_ptr scene, inout path_vertex v, inout path_lightSample l) {
    l.u = path_path_draw(p, path_forLight);
    l.density = 1.0;
    if (path_vertex_hasCell(v)) {
        guide_LightWarp_Warp(guide_LightWarp_ptr(uint64_t(v.cell) + 2160ul), l.u, l.u, l.density);
    }
    float survival = path_path_lightSurvival(p, v);
    l.density *= survival;
    if (l.u.w < survival && (path_vertex_inMedium(v) || (v.material.v.Traits & material_OnlyDelta) == 0u)) {
        light_Receiver receiver = path_vertex_receiver(v);
        l.found = light_Set_Begin(light_Set_ptr(uint64_t(scene) + 48ul), geometry_World_ptr(uint64_t(scene)), receiver, p.wavelengths, l.u, l.incident);
    }
}

trace_Shadow trace_Shadow_zero() {
    return trace_Shadow(geometry_Ray_zero(), 0.0, vec3(0.0), 0.0, 0u, false);
}

path_connection path_connection_zero() {
    return path_connection(
        /* shadow */ trace_Shadow_zero(),
        /* radiance */ vec4(0.0),
        /* transmitted */ false,
        /* lift */ 0.0,
        /* inWedge */ false,
        /* fromScene */ false,
        /* glow */ 0u,
        /* instance */ 0u);
}

bsdf_Sample bsdf_Sample_zero() {
    return bsdf_Sample(vec3(0.0), vec4(0.0), 0.0, false, false, false, false, false);
}

path_scattering path_scattering_zero() {
    return path_scattering(path_connection_zero(), bsdf_Sample_zero(), 0.0, false, false);
}

// IsSpecular reports whether the surface is a mirror or clear glass: nearly smooth, and with little of a
// diffuse base.
bool bsdf_Parameters_IsSpecular(inout bsdf_Parameters p) {
    return feature_has(p.Features, feature_Specular) && p.Roughness <= bsdf_specularRoughness && (1.0 - p.Metallic) * (1.0 - p.Transmission) < 0.25;
}

// shade sets up the BSDF of a vertex. In a medium there is none.
void path_path_shade(inout path_path p, path_Scene_ptr scene, inout path_vertex v, inout bsdf_BSDF b) {
    if (path_vertex_inMedium(v)) {
        v.albedo = vec3(1.0);
        v.normal = v.wo;
        return;
    }
    bsdf_Parameters parameters = bsdf_Parameters_zero();
    path_path_describe(p, scene, v, parameters);
    v.normal = parameters.Normal;
    v.specular = bsdf_Parameters_IsSpecular(parameters);
    v.clear = path_vertex_isRefractor(v) && parameters.Roughness < bsdf_ClearRoughness;
    bsdf_BSDF_Init(b, scene.v.Albedos, parameters);
}

// catchesShadows reports whether v is on the ground, where the camera sees the background.
bool path_vertex_catchesShadows(inout path_vertex v) {
    return feature_compiled(feature_Ground) && v.catcher;
}

// observe takes in a shaded vertex at the given depth.
void path_appearance_observe(inout path_appearance a, inout path_vertex v, uint depth) {
    a.pending = v.specular;
    if (path_vertex_catchesShadows(v)) {
        // it stands for the background
    } else if (depth == 0u) {
        a.albedo = v.albedo;
        a.normal = v.normal;
    } else {
        a.albedo = a.albedo * v.albedo;
        a.normal = v.normal;
    }
}

// RoughShare returns the share of the samples that are drawn from lobes as wide as a hemisphere.
float bsdf_BSDF_RoughShare(inout bsdf_BSDF b) {
    const float wide = 0.6; // a roughness
    if (!feature_has(b.features, feature_Layers)) {
        return 1.0;
    }
    if (feature_has(b.features, feature_Specular) && b.specular.roughness >= wide) {
        return b.prob.up + b.prob.sheen + b.prob.specular;
    }
    return b.prob.up + b.prob.sheen;
}

// consultGuide lets a shaded vertex scatter by its cell, if it is rough enough for that to tell anything.
void path_vertex_consultGuide(inout path_vertex v, inout bsdf_BSDF b) {
    if (path_vertex_mayBeGuided(v)) {
        v.roughShare = bsdf_BSDF_RoughShare(b);
    }
    if (v.roughShare < path_leastRoughShare) {
        v.cell = guide_Cell_ptr_zero();
    } else if (uint64_t(v.cell) != 0ul) {
        v.guidedShare = v.cell.v.Probability * v.roughShare;
    }
}

// passes reports whether transmission at a shaded vertex would be a link of the chain.
bool path_chain_passes(inout path_chain c, inout path_vertex v) {
    return path_chain_hasRoom(c) && v.clear;
}

// startsAt reports whether a shaded vertex is the receiver of the chains on one of its sides.
bool path_chain_startsAt(inout path_chain c, inout path_vertex v, bool transmitted) {
    return path_chain_mayStartAt(c, v) && (!transmitted || !path_chain_passes(c, v));
}

// Phase is Henyey and Greenstein's density of light that turns by the angle with the given cosine. g is
// the mean of that cosine, within ±0.999.
float medium_Phase(float g, float cos_) {
    float d = max(f32_Sqr(1.0 - abs(g)) + 2.0 * (abs(g) - g * cos_), 1e-07);
    return (1.0 - g * g) / (12.566371 /* 4 * f32.Pi */ * d * sqrt(d));
}

// scattered returns the diffuse weight of light that met several facets.
vec4 bsdf_glass_scattered(inout bsdf_glass g, bsdf_Tables_ptr tables, float cos_, bool transmitted) {
    if (bsdf_GGX_Smooth(g.ggx)) {
        return vec4(0.0);
    }
    float lost = bsdf_glass_lost(g, tables, cos_, transmitted);
    if (transmitted) {
        return bsdf_glass_tint(g) * (g.multipleDown * lost);
    }
    return vec4(g.multipleUp * lost);
}

// diffuse returns the base's lobe on one side, plus the multiple scattering among the microfacets.
vec4 bsdf_BSDF_diffuse(inout bsdf_BSDF b, vec3 wi, float cos_, bool transmitted) {
    vec4 weight = b.up;
    vec4 scattered = b.specular.multipleUp;
    if (transmitted) {
        weight = b.down;
        scattered = b.specular.multipleDown;
    }
    if (feature_has(b.features, feature_Specular)) {
        bsdf_Albedo in_ = bsdf_specular_albedo(b.specular, b.tables, cos_, dot(wi, b.specular.tangent));
        weight = weight * bsdf_specular_baseTransmittance(b.specular, in_) + scattered * in_.Lost;
    }
    if (feature_has(b.features, feature_Dispersion) && transmitted) {
        weight = weight * b.glass.boundary.HeroWeight;
    }
    if (feature_has(b.features, feature_SolidGlass)) {
        weight = weight + bsdf_glass_scattered(b.glass, b.tables, cos_, transmitted);
    }
    return weight * (cos_ * f32_InvPi);
}

bool bsdf_BSDF_nearlySmoothSheet(inout bsdf_BSDF b) {
    return feature_has(b.features, feature_ThinGlass) && bsdf_specular_nearlySmooth(b.specular);
}

// eval returns the first reflection or its mirror image, for a local wi.
void bsdf_specular_eval(inout bsdf_specular s, vec3 wi, bool transmitted, out vec4 value, out float pdf) {
    pdf = 0.0;
    if (transmitted) {
        wi.z = -wi.z;
    }
    float white;
    float cos_;
    bsdf_microsurface_reflection(s.microfacets, wi, white, pdf, cos_);
    value = bsdf_specular_tint(s, cos_, transmitted) * white;
}

// VisiblePDF is the distribution of visible normals, per solid angle of h.
float bsdf_GGX_VisiblePDF(bsdf_GGX g, vec3 wo, vec3 h) {
    return bsdf_GGX_G1(g, wo) * bsdf_GGX_D(g, h) * dot(wo, h) / wo.z;
}

// eval returns the light that met one facet, for local directions.
void bsdf_glass_eval(inout bsdf_glass g, vec3 wo, vec3 wi, bool transmitted, out vec4 value, out float pdf) {
    value = vec4(0.0);
    vec3 h = wo + wi;
    if (transmitted) {
        h = wo + wi * g.heroEta;
    }
    float length2 = dot(h, h);
    if (bsdf_GGX_Smooth(g.ggx) || wi.z == 0.0 || wi.z < 0.0 != transmitted || length2 < 1e-20) {
        pdf = 0.0;
        return;
    }
    h = h * (f32_Sign(h.z) / sqrt(length2));
    float cosO = dot(wo, h);
    float cosI = dot(wi, h);
    if (cosO <= 0.0 || cosI < 0.0 != transmitted) {
        pdf = 0.0;
        return;
    }
    vec4 reflected;
    vec4 refracted;
    float prob;
    bsdf_glass_fresnel(g, cosO, reflected, refracted, prob);
    // The density of the visible normal, times the Jacobian dh/dwi.
    float density = bsdf_GGX_VisiblePDF(g.ggx, wo, h) * abs(cosI) / length2;
    if (transmitted) {
        density *= g.heroEta * g.heroEta;
        value = refracted * (density * bsdf_GGX_G2OverG1(g.ggx, wo, wi));
        pdf = density * (1.0 - prob);
        return;
    }
    value = reflected * (density * bsdf_GGX_G2OverG1(g.ggx, wo, wi));
    pdf = density * prob;
}

float bsdf_fibreFit(float x, float alpha) {
    float t = f32_Sqr(1.0 - alpha);
    float power = exp(f32_Lerp(0.19823, 0.16801, t) * log(max(x, 1e-20)));
    return f32_Lerp(21.5473, 25.3245, t) / (1.0 + f32_Lerp(3.82987, 3.32435, t) * power) + f32_Lerp(-1.9776, -1.27393, t) * x + f32_Lerp(-4.32054, -4.85967, t);
}

// fibreLambda is the paper's fit of Smith's Λ.
float bsdf_fibreLambda(float cos_, float alpha) {
    if (cos_ < 0.5) {
        return exp(bsdf_fibreFit(cos_, alpha));
    }
    return exp(2.0 * bsdf_fibreFit(0.5, alpha) - bsdf_fibreFit(1.0 - cos_, alpha));
}

// Charlie returns f·cos θi for white fibres, after Conty Estevez and Kulla, "Production Friendly
// Microfacet Sheen BRDF" (2017). Both directions are above the surface with normal n.
float bsdf_Charlie(float roughness, vec3 n, vec3 wo, vec3 wi) {
    float alpha = f32_Sqr(max(roughness, 0.07));
    float cosO = max(dot(wo, n), 0.0001);
    float cosI = dot(wi, n);
    vec3 h = wo + wi;
    float sin2 = max(1.0 - f32_Sqr(dot(h, n)) / max(dot(h, h), 1e-20), 1e-20);
    float d = (2.0 + 1.0 / alpha) * exp(0.5 / alpha * log(sin2)) / 6.2831855 /* 2 * f32.Pi */;
    return d / (4.0 * cosO * (1.0 + bsdf_fibreLambda(cosO, alpha) + bsdf_fibreLambda(cosI, alpha)));
}

void bsdf_sheen_eval(inout bsdf_sheen s, vec3 wo, vec3 wi, out vec4 value, out float pdf) {
    value = vec4(0.0);
    if (dot(wi, s.normal) <= 0.0) {
        pdf = 0.0;
        return;
    }
    value = s.weight * bsdf_Charlie(s.roughness, s.normal, wo, wi);
    pdf = 0.15915494 /* 0.5 * f32.InvPi */;
}

// facets sets up the coat's surface. That is cheap, and a GPU would need a dozen registers to keep it.
void bsdf_coat_facets(inout bsdf_coat c, vec3 wo, inout bsdf_microsurface m) {
    m.ggx = c.ggx;
    vec_Frame_Around(m.frame, c.normal);
    bsdf_microsurface_face(m, wo);
}

void bsdf_coat_eval(inout bsdf_coat c, vec3 wo, vec3 wi, out float value, out float pdf) {
    pdf = 0.0;
    if (bsdf_GGX_Smooth(c.ggx)) {
        value = 0.0;
        pdf = 0.0;
        return;
    }
    bsdf_microsurface m = bsdf_microsurface_zero();
    bsdf_coat_facets(c, wo, m);
    float white;
    float cos_;
    bsdf_microsurface_reflection(m, vec_Frame_ToLocal(m.frame, wi), white, pdf, cos_);
    value = c.weight * bsdf_CoatFresnel(cos_) * white;
}

// Eval returns the BSDF times cos θi, and the density with which [BSDF.Sample] gives wi on that side.
// Perfectly smooth lobes are left out of both.
void bsdf_BSDF_Eval(inout bsdf_BSDF b, vec3 wi, uint side, out vec4 value, out float pdf) {
    value = vec4(0.0);
    pdf = 0.0;
    bool transmitted = feature_compiled(feature_Transmission) && side != bsdf_Reflected;
    float cos_ = dot(wi, b.normal);
    if (!feature_has(b.features, feature_Layers)) {
        pdf = max(cos_, 0.0) * f32_InvPi;
        value = b.up * pdf;
        return;
    }
    float diffuseProb = b.prob.up;
    if (transmitted) {
        cos_ = -cos_;
        diffuseProb = b.prob.down;
    }
    if (cos_ > 0.0) {
        value = bsdf_BSDF_diffuse(b, wi, cos_, transmitted);
        pdf = diffuseProb * cos_ * f32_InvPi;
    }

    if (feature_has(b.features, feature_Specular)) {
        vec3 local = vec_Frame_ToLocal(b.specular.microfacets.frame, wi);
        float prob = b.prob.specular;
        if (transmitted) {
            prob = b.prob.sheet;
        }
        if (prob > 0.0 && (side != bsdf_Diffused || !bsdf_BSDF_nearlySmoothSheet(b))) {
            vec4 lobe;
            float density;
            bsdf_specular_eval(b.specular, local, transmitted, lobe, density);
            value = value + lobe;
            pdf = pdf + prob * density;
        }
        if (feature_has(b.features, feature_SolidGlass)) {
            vec4 lobe;
            float density;
            bsdf_glass_eval(b.glass, b.specular.microfacets.wo, local, transmitted, lobe, density);
            value = value + lobe;
            pdf = pdf + b.prob.glass * density;
        }
    }
    if (feature_has(b.features, feature_Sheen) && !transmitted) {
        vec4 lobe;
        float density;
        bsdf_sheen_eval(b.sheen, b.wo, wi, lobe, density);
        value = value + lobe;
        pdf = pdf + b.prob.sheen * density;
    }
    if (feature_has(b.features, feature_Clearcoat) && !transmitted) {
        float lobe;
        float density;
        bsdf_coat_eval(b.coat, b.wo, wi, lobe, density);
        value = value + lobe;
        pdf = pdf + b.prob.coat * density;
    }
}

bool path_vertex_isGuided(inout path_vertex v) {
    return feature_compiled(feature_Learning) && v.guidedShare > 0.0;
}

// Square returns the place of a direction in [0, Side]², and the solid angle of a unit of area there.
void guide_Histogram_Square(guide_Histogram_ptr h, vec3 wi, out float x, out float y, out float solidAngle) {
    x = 0.0;
    y = 0.0;
    vec3 local = vec_Frame_ToLocal(vec_Frame_ptr(uint64_t(h) + 2112ul), wi);
    float norm = abs(local.x) + abs(local.y) + abs(local.z);
    x = local.x / norm;
    y = local.y / norm;
    if (local.z < 0.0) {
        float tmp = (1.0 - abs(x)) * f32_Sign(y);
        x = (1.0 - abs(y)) * f32_Sign(x);
        y = tmp;
    }
    x = (x + 1.0) * 16.0 /* Side / 2 */;
    y = (y + 1.0) * 16.0 /* Side / 2 */;
    solidAngle = norm * norm * norm * 0.00390625 /* 4.0 / (Side * Side) */;
}

uint guide_CDF_start(guide_CDF_ptr c, uint bin) {
    return go_shr(c.v.Starts[bin / 2u], bin % 2u * 16u) & 0xffffu;
}

// width returns a bin's share of [Total].
float guide_CDF_width(guide_CDF_ptr c, uint bin) {
    uint end = guide_CDF_start(c, (bin + 1u) % guide_Side);
    if (bin == 31u /* Side - 1 */) {
        end = guide_Total;
    }
    return float(int(end - guide_CDF_start(c, bin)));
}

// PDF returns the density of a direction, per steradian.
float guide_Histogram_PDF(guide_Histogram_ptr h, vec3 wi) {
    float x;
    float y;
    float solidAngle;
    guide_Histogram_Square(h, wi, x, y, solidAngle);
    uint column = min(uint(x), 31u /* Side - 1 */);
    uint row = min(uint(y), 31u /* Side - 1 */);
    return guide_CDF_width(guide_CDF_ptr(uint64_t(h) + 2048ul), row) * guide_CDF_width(guide_CDF_ptr(uint64_t(h) + uint64_t(row) * 64ul), column) / (2.6843546e+08 /* Total * Total */ * solidAngle);
}

// mixturePDF returns the density of scattering in a direction on one side of a vertex, given the BSDF's.
float path_vertex_mixturePDF(inout path_vertex v, vec3 wi, bool transmitted, float bsdfPDF) {
    if (!path_vertex_isGuided(v)) {
        return bsdfPDF;
    }
    float pdf = (1.0 - v.guidedShare) * bsdfPDF;
    if (!transmitted && !path_vertex_isBehind(v, wi)) {
        // the guide is for reflection
        pdf += v.guidedShare * guide_Histogram_PDF(guide_Histogram_ptr(uint64_t(v.cell)), wi);
    }
    return pdf;
}

// eval returns the BSDF times cos θi, or in a medium the phase function, and the density of sampling wi.
void path_vertex_eval(inout path_vertex v, inout bsdf_BSDF b, vec3 wi, uint side, out vec4 f, out float pdf) {
    f = vec4(0.0);
    pdf = 0.0;
    if (path_vertex_inMedium(v)) {
        pdf = medium_Phase(v.medium.v.Anisotropy, -dot(wi, v.wo));
        f = vec4(pdf);
        return;
    }
    bsdf_BSDF_Eval(b, wi, side, f, pdf);
    pdf = path_vertex_mixturePDF(v, wi, side != bsdf_Reflected, pdf);
}

// addArrival adds what a shaded vertex scatters of the light that it has found through glass.
void path_path_addArrival(inout path_path p, path_Job_ptr job, inout path_vertex v, inout bsdf_BSDF b, inout path_arrival a) {
    uint side = bsdf_Reflected;
    bool transmitted = path_vertex_isBehind(v, a.wi);
    if (transmitted) {
        side = bsdf_Transmitted;
    }
    if (!path_chain_startsAt(p.chain, v, transmitted)) {
        return;
    }
    vec4 f;
    float pdf;
    path_vertex_eval(v, b, a.wi, side, f, pdf);
    if (path_vertex_inWedge(v, a.wi, transmitted)) {
        pdf = path_mirroredPDF;
    }
    uint roughDepth = p.roughDepth + 1u;
    if (a.caustic) {
        roughDepth++;
    }
    path_path_add(p, job, f * a.radiance * path_searchWeight(a.density, pdf), roughDepth);
}

// HasNonDelta reports whether any lobe is not perfectly smooth. Only then can [BSDF.Eval] be other than zero,
// so that lights are worth sampling.
bool bsdf_BSDF_HasNonDelta(inout bsdf_BSDF b) {
    if (!feature_has(b.features, feature_Layers)) {
        return spectra_Sampled_Positive(b.up);
    }
    return b.prob.up + b.prob.down + b.prob.sheen > 0.0 || feature_has(b.features, feature_Specular) && !bsdf_GGX_Smooth(b.specular.microfacets.ggx) || feature_has(b.features, feature_Clearcoat) && !bsdf_GGX_Smooth(b.coat.ggx);
}

// Finish is the second half of [Set.Sample], for a sample that [Set.Begin] has accepted.
bool light_Sample_Finish(inout light_Sample s, inout spectra_Wavelengths w) {
    if (feature_onGPU() || uint64_t(s.unread.of) == 0ul) {
        return true;
    }
    light_mapPoint_read(s.unread, w, s.Radiance, s.density);
    s.PDF = s.PDF * s.density;
    s.unread.of = light_Environment_ptr_zero();
    return s.PDF > 0.0 && spectra_Sampled_Positive(s.Radiance);
}

// Faces reports whether light from the direction wi is above the receiver's horizon, if it has one.
bool light_Receiver_Faces(inout light_Receiver r, vec3 wi) {
    return light_Receiver_cosine(r, wi) > 0.0;
}

// isLearned reports whether a shaded vertex is of the kind that a pilot render learns from.
bool path_vertex_isLearned(inout path_vertex v) {
    return feature_compiled(feature_Learning) && v.roughShare >= path_leastRoughShare;
}

// FacetShare returns the share of a transmitted value of [BSDF.Eval] that comes from single facets, and
// not from multiple scattering.
float bsdf_BSDF_FacetShare(inout bsdf_BSDF b, vec3 wi, vec4 value) {
    vec4 diffuse = bsdf_BSDF_diffuse(b, wi, max(-dot(wi, b.normal), 1e-06), true);
    return f32_Saturate(1.0 - spectra_Sampled_Mean(diffuse) / max(spectra_Sampled_Mean(value), 1e-30 /* 1 / f32.Far */));
}

// takenThroughRoughLink is [chain.taken] for a light sample at the next link.
float path_chain_takenThroughRoughLink(inout path_chain c, path_Job_ptr job, float concentration) {
    return c.share * path_searchWeight(path_Strategy_searchDensity(job.v.Strategy, concentration, 1.0, c.reflections > 0u), c.pdf);
}

// aimShadow sets up the shadow ray to a light sample, for a path that has so many events left.
void path_aimShadow(vec3 origin, inout light_Sample s, uint eventsLeft, inout trace_Shadow shadow) {
    shadow.Ray = geometry_Ray(origin, s.Wi);
    shadow.TMax = f32_Far;
    if (!s.Distant) {
        shadow.Ray.Direction = s.End - origin;
        shadow.TMax = 1.0;
    }
    shadow.MaxSheets = eventsLeft;
    shadow.Delta = s.Delta;
}

// connect joins a shaded vertex to a light sample whose random numbers had the given density, and reports
// whether that can contribute.
bool path_path_connect(inout path_path p, path_Job_ptr job, inout path_vertex v, inout bsdf_BSDF b, inout light_Sample s, float density, inout path_connection c) {
    if (!light_Sample_Finish(s, p.wavelengths)) {
        return false;
    }
    path_Scene_ptr scene = job.v.Scene;
    light_Receiver receiver = path_vertex_receiver(v);
    uint side = bsdf_Reflected;
    c.transmitted = path_vertex_isBehind(v, s.Wi);
    if (!c.transmitted) {
        c.lift = path_vertex_liftShare(v, s.Wi, s.Delta || s.PDF > path_mirroredPDF);
    } else if (!receiver.TwoSided) {
        return false;
    } else if (s.Delta && p.previousPDF > 0.0 && !geometry_Surface_IsShape(v.surface)) {
        side = bsdf_Diffused; // the previous vertex's shadow ray has taken the rest straight through
    } else {
        side = bsdf_Transmitted;
    }
    c.inWedge = path_vertex_inWedge(v, s.Wi, c.transmitted);
    if (c.inWedge && c.lift == 0.0 || s.Delta && !light_Receiver_Faces(receiver, s.Wi)) {
        return false;
    }
    vec4 f;
    float bsdfPDF;
    path_vertex_eval(v, b, s.Wi, side, f, bsdfPDF);
    if (!spectra_Sampled_Positive(f)) {
        return false;
    }
    if (c.inWedge) {
        bsdfPDF = path_mirroredPDF;
    }
    float weight = 1.0 / (s.PDF * density);
    if (!s.Delta) {
        bool learned = path_vertex_isLearned(v) && !c.inWedge && res_Tag_Empty(s.Glow); // a medium weighs its own glow
        weight *= path_Strategy_misWeight(job.v.Strategy, path_LightsOnly, s.PDF, bsdfPDF, learned);
    }
    if (c.transmitted && path_chain_passes(p.chain, v)) {
        weight *= 1.0 - bsdf_BSDF_FacetShare(b, s.Wi, f) * path_chain_takenThroughRoughLink(p.chain, job, light_Set_Concentration(light_Set_ptr(uint64_t(scene) + 48ul), p.chain.receiver, s));
    }
    c.radiance = f * s.Radiance * weight;
    c.fromScene = !s.Distant && !s.Delta;
    c.glow = s.Glow;
    c.instance = s.Instance;

    vec3 origin = path_vertex_origin(v, s.Wi);
    if (c.inWedge) {
        origin = path_vertex_origin(v, v.ng);
    }
    path_aimShadow(origin, s, job.v.MaxDepth - p.depth - 1u, c.shadow);
    return true;
}

// SamplePhase turns a direction of travel with that density. The inverse of its distribution is
// arranged so that it holds at g = 0 too.
vec3 medium_SamplePhase(float g, vec3 direction, vec2 u) {
    float s = 2.0 * u.x - 1.0;
    float cos_ = clamp((s + 0.5 * g * (s * s + 3.0) + g * g * s + 0.5 * g * g * g * (s * s - 1.0)) / f32_Sqr(1.0 + g * s), -1.0, 1.0);
    float y;
    float x;
    f32_SinCosTurn(u.y, y, x);
    float sin_ = f32_SafeSqrt(1.0 - cos_ * cos_);
    vec_Frame frame = vec_Frame_zero();
    vec_Frame_Around(frame, direction);
    return vec_Frame_ToWorld(frame, vec3(sin_ * x, sin_ * y, cos_));
}

// find returns the last bin that starts at or before a place.
uint guide_CDF_find(guide_CDF_ptr c, uint place) {
    uint bin = 0u;
    for (uint step_ = 16u /* Side / 2 */; step_ > 0u; step_ /= 2u) {
        bin += step_ & (place - guide_CDF_start(c, bin + step_) >> 31) - 1u;
    }
    return bin;
}

// sample maps [0, 1) to [0, Side), and returns the bin too.
void guide_CDF_sample(guide_CDF_ptr c, float u, out float x, out uint bin) {
    const float inside = 0.999; // so that rounding cannot lead into a bin of another density
    bin = 0u;
    bin = guide_CDF_find(c, uint(u * guide_Total_float));
    x = float(int(bin)) + 0.0005 /* (1 - inside) / 2 */ + inside * (u * guide_Total_float - float(int(guide_CDF_start(c, bin)))) / guide_CDF_width(c, bin);
}

// Sample draws a direction. It keeps the strata of u.
vec3 guide_Histogram_Sample(guide_Histogram_ptr h, vec2 u) {
    float y;
    uint row;
    guide_CDF_sample(guide_CDF_ptr(uint64_t(h) + 2048ul), u.y, y, row);
    float x;
    uint unused;
    guide_CDF_sample(guide_CDF_ptr(uint64_t(h) + uint64_t(row) * 64ul), u.x, x, unused);
    x = x * 0.0625 /* 2.0 / Side */ - 1.0;
    y = y * 0.0625 /* 2.0 / Side */ - 1.0;
    float z = 1.0 - abs(x) - abs(y);
    if (z < 0.0) {
        x = x + z * f32_Sign(x);
        y = y + z * f32_Sign(y);
    }
    return vec_Frame_ToWorld(vec_Frame_ptr(uint64_t(h) + 2112ul), normalize(vec3(x, y, z)));
}

// Sphere returns a direction with uniform density.
vec3 sample_Sphere(vec2 u) {
    float sin_;
    float cos_;
    f32_SinCosTurn(u.y, sin_, cos_);
    float r = 2.0 * sqrt(u.x * (1.0 - u.x));
    return vec3(r * cos_, r * sin_, 1.0 - 2.0 * u.x);
}

// Cosine returns a direction with density cos θ/π about the unit normal n. It needs no frame: the
// points of a sphere that rests on the surface are seen with just that density.
vec3 sample_Cosine(vec3 n, vec2 u) {
    // The sphere is a shade too small, so that the sum cannot be zero.
    return normalize(n + sample_Sphere(u) * 0.99999);
}

// sample returns a local direction, and its weight if the boundary is smooth. It is no sample if it is
// on the wrong side of the plane.
void bsdf_glass_sample(inout bsdf_glass g, vec3 wo, vec2 u, float uLobe, out vec3 wi, out vec4 weight, out bool transmitted) {
    vec3 h = vec3(0.0, 0.0, 1.0);
    if (!bsdf_GGX_Smooth(g.ggx)) {
        h = bsdf_GGX_SampleVisible(g.ggx, wo, u);
    }
    vec4 reflected;
    vec4 refracted;
    float prob;
    bsdf_glass_fresnel(g, max(dot(wo, h), 1e-06), reflected, refracted, prob);
    if (uLobe < prob) {
        wi = vec_Vec3_Reflect(wo, h);
        weight = reflected * (1.0 / prob);
        transmitted = false;
        return;
    }
    wi = bsdf_Refract(wo, h, g.heroEta);
    weight = refracted * (1.0 / (1.0 - prob));
    transmitted = true;
}

// sample draws uniformly from the hemisphere, since the lobe lies near the horizon.
vec3 bsdf_sheen_sample(inout bsdf_sheen s, vec2 u) {
    vec_Frame frame = vec_Frame_zero();
    vec_Frame_Around(frame, s.normal);
    return vec_Frame_ToWorld(frame, sample_Sphere(vec2(0.5 * u.x, u.y)));
}

// SampleLobe is the first half of [BSDF.Sample]. It sets the weight only for a smooth lobe. Any rough lobe
// might have given the direction of another, so that one's weight is the whole BSDF over the mixture's density.
void bsdf_BSDF_SampleLobe(inout bsdf_BSDF b, vec2 u, float uLobe, inout bsdf_Sample s, out bool found, out bool smooth_) {
    found = false;
    smooth_ = false;
    s.Transmitted = false;
    s.Straight = false;
    s.Clear = false;
    s.Glass = false;
    s.PDF = 0.0;
    if (!feature_has(b.features, feature_Layers) || uLobe < b.prob.up) {
        s.Wi = sample_Cosine(b.normal, u);
        found = true;
        smooth_ = false;
        return;
    }
    bsdf_lobeProbabilities c = b.prob;
    bsdf_microsurface microfacets = b.specular.microfacets;
    uLobe -= c.up;
    uLobe -= c.specular + c.sheet;
    if (uLobe < 0.0 && feature_compiled(feature_Specular)) {
        vec3 wi = bsdf_microsurface_sampleReflection(microfacets, u);
        float prob = c.specular;
        found = wi.z > 0.0;
        smooth_ = bsdf_GGX_Smooth(microfacets.ggx);
        s.Transmitted = feature_compiled(feature_ThinGlass) && uLobe >= -c.sheet;
        if (s.Transmitted) {
            wi.z = -wi.z;
            prob = c.sheet;
            s.Clear = b.specular.roughness <= bsdf_specularRoughness;
        }
        s.Wi = vec_Frame_ToWorld(microfacets.frame, wi);
        if (smooth_) {
            s.Weight = bsdf_specular_tint(b.specular, microfacets.wo.z, s.Transmitted) * (1.0 / prob);
            s.Straight = s.Transmitted;
        }
        if (s.Straight) {
            s.Wi = -b.wo;
        }
        found = found && prob > 0.0;
        return;
    }
    uLobe -= c.glass;
    if (uLobe < 0.0 && feature_compiled(feature_SolidGlass)) {
        vec3 wi;
        vec4 weight;
        bool transmitted;
        bsdf_glass_sample(b.glass, microfacets.wo, u, sample_Rescale(max(uLobe + c.glass, 0.0), c.glass), wi, weight, transmitted);
        s.Wi = vec_Frame_ToWorld(microfacets.frame, wi);
        s.Weight = weight * (1.0 / c.glass);
        s.Transmitted = transmitted;
        s.Clear = b.specular.roughness <= bsdf_specularRoughness;
        s.Glass = true;
        found = wi.z != 0.0 && wi.z < 0.0 == transmitted;
        smooth_ = bsdf_GGX_Smooth(b.glass.ggx);
        return;
    }
    uLobe -= c.coat;
    if (uLobe < 0.0 && feature_compiled(feature_Clearcoat)) {
        bsdf_coat_facets(b.coat, b.wo, microfacets);
        vec3 wi = bsdf_microsurface_sampleReflection(microfacets, u);
        s.Wi = vec_Frame_ToWorld(microfacets.frame, wi);
        s.Weight = vec4(b.coat.weight * bsdf_CoatFresnel(wi.z) / c.coat);
        found = wi.z > 0.0;
        smooth_ = bsdf_GGX_Smooth(b.coat.ggx);
        return;
    }
    uLobe -= c.sheen;
    if (uLobe < 0.0 && feature_compiled(feature_Sheen)) {
        s.Wi = bsdf_sheen_sample(b.sheen, u);
        found = true;
        smooth_ = false;
        return;
    }
    s.Wi = sample_Cosine(-b.normal, u);
    s.Transmitted = true;
    found = c.down > 0.0;
    smooth_ = false;
}

// SideOf returns [Transmitted] or [Reflected].
uint bsdf_SideOf(bool transmitted) {
    if (transmitted) {
        return bsdf_Transmitted;
    }
    return bsdf_Reflected;
}

// mirrorOutOfWedge turns a sampled direction that is in the wedge.
void path_vertex_mirrorOutOfWedge(inout path_vertex v, inout bsdf_Sample s) {
    s.Mirrored = !s.Straight && path_vertex_inWedge(v, s.Wi, s.Transmitted);
    if (!s.Mirrored) {
        return;
    }
    s.Wi = -vec_Vec3_Reflect(s.Wi, v.ng);
    if (s.PDF > 0.0) {
        s.PDF = path_mirroredPDF;
    }
}

// sample draws a direction from the BSDF or the phase function, and reports whether there is one.
bool path_vertex_sample(inout path_vertex v, inout bsdf_BSDF b, vec2 u, float uLobe, inout bsdf_Sample s) {
    if (path_vertex_inMedium(v)) {
        s.Wi = medium_SamplePhase(v.medium.v.Anisotropy, -v.wo, u);
        s.Weight = vec4(1.0);
        s.PDF = medium_Phase(v.medium.v.Anisotropy, -dot(s.Wi, v.wo));
        return true;
    }
    bool found = false;
    bool smooth_ = false;
    if (path_vertex_isGuided(v) && uLobe < v.guidedShare) {
        s.Wi = guide_Histogram_Sample(guide_Histogram_ptr(uint64_t(v.cell)), u);
        found = !path_vertex_isBehind(v, s.Wi);
    } else {
        bsdf_BSDF_SampleLobe(b, u, sample_Rescale(uLobe - v.guidedShare, 1.0 - v.guidedShare), s, found, smooth_);
    }
    v.guidedGain = 1.0;
    if (!found) {
        return false;
    } else if (smooth_) {
        s.Weight = s.Weight * (1.0 / (1.0 - v.guidedShare));
    } else {
        vec4 f;
        float bsdfPDF;
        bsdf_BSDF_Eval(b, s.Wi, bsdf_SideOf(s.Transmitted), f, bsdfPDF);
        s.PDF = path_vertex_mixturePDF(v, s.Wi, s.Transmitted, bsdfPDF);
        if (bsdfPDF <= 1e-30 /* 1 / f32.Far */) {
            return false;
        }
        s.Weight = f * (1.0 / s.PDF);
        v.guidedGain = s.PDF / bsdfPDF;
    }
    path_vertex_mirrorOutOfWedge(v, s);
    return true;
}

// follow takes in the direction that was sampled at a vertex.
void path_chain_follow(inout path_chain c, inout path_vertex v, inout bsdf_BSDF b, inout bsdf_Sample s) {
    bool reflects = !s.Transmitted && s.Glass && s.PDF == 0.0;
    if (s.Straight && !geometry_Surface_IsShape(v.surface)) {
    } else if (path_chain_passes(c, v) && !s.Mirrored && s.Transmitted) {
        c.links++;
        if (s.PDF > 0.0) {
            c.rough = true;
            c.share = c.share * bsdf_BSDF_FacetShare(b, s.Wi, s.Weight * s.PDF);
        }
    } else if (path_chain_passes(c, v) && !s.Mirrored && reflects && c.reflections < path_maxReflections) {
        c.links = c.links + 1u;
        c.reflections = c.reflections + 1u;
    } else if (path_chain_startsAt(c, v, s.Transmitted)) {
        c = path_chain(v.surface.P, s.PDF, 0u, 0u, false, manifold_Beam_zero(), 1.0);
    } else {
        c = path_chain_zero();
    }
}

// takesStep reports whether a shaded vertex is to be the trail's next step.
bool path_path_takesStep(inout path_path p, inout path_vertex v) {
    return path_path_leavesTrail(p) && path_vertex_isLearned(v) && p.trail.v.Count < film_TrailSteps;
}

vec3_stored vec3_store(vec3 x) {
    return vec3_stored(x.x, x.y, x.z);
}

// beginStep notes a vertex and its scattered ray, before its light sample has been added.
void path_path_beginStep(inout path_path p, inout path_vertex v, vec4 uLight, inout bsdf_Sample s, bool scattered) {
    film_Step_ptr step_ = film_Step_ptr(uint64_t(p.trail) + uint64_t(p.trail.v.Count) * 76ul);
    step_.v.P = vec3_store(v.surface.P);
    step_.v.N = vec3_store(v.ng);
    step_.v.Wi = vec3_store(s.Wi);
    step_.v.Distance = f32_Far;
    step_.v.Share = v.roughShare;
    step_.v.ULight = vec3_store(vec3(uLight));
    step_.v.Arriving = spectra_Sampled_Mean(p.throughput);
    step_.v.Before = spectra_Sampled_Mean(p.radiance);
    if (scattered && !s.Mirrored) {
        step_.v.PDF = s.PDF;
        step_.v.Leaving = spectra_Sampled_Mean(p.throughput * s.Weight);
    }
}

// scatter shades a vertex, connects it to a light sample, and samples its BSDF. It reports false if the path has
// come this far only for its guides.
bool path_path_scatter(inout path_path p, path_Job_ptr job, inout path_vertex v, inout path_lightSample l, inout path_arrival throughGlass, inout path_scattering s) {
    bsdf_BSDF b = bsdf_BSDF_zero();
    path_path_shade(p, job.v.Scene, v, b);
    if (path_appearance_isPending(p.appearance)) {
        path_appearance_observe(p.appearance, v, p.depth);
        if (p.depth == job.v.MaxDepth) {
            return false;
        }
    }
    if (feature_has(job.v.Features, feature_Learning)) {
        path_vertex_consultGuide(v, b);
    }

    if (feature_compiled(feature_Caustics) && spectra_Sampled_Positive(throughGlass.radiance)) {
        path_path_addArrival(p, job, v, b, throughGlass);
    }
    s.connected = l.found && (path_vertex_inMedium(v) || bsdf_BSDF_HasNonDelta(b)) && path_path_connect(p, job, v, b, l.incident, l.density, s.direct);
    vec4 u = path_path_draw(p, path_forScattering);
    s.scattered = path_vertex_sample(v, b, vec2(u), u.z, s.next);
    s.uRoulette = u.w;
    if (feature_has(job.v.Features, feature_Caustics) && s.scattered) {
        path_chain_follow(p.chain, v, b, s.next);
    }
    if (path_path_takesStep(p, v)) {
        path_path_beginStep(p, v, l.u, s.next, s.scattered);
    }
    return true;
}

// MayPassStraight reports whether a sheet of the given roughness lets any light straight through. With nearly set, the
// narrow lobe of a nearly smooth one is taken to go straight too.
bool bsdf_MayPassStraight(float roughness, bool nearly) {
    return bsdf_GGX_Smooth(bsdf_NewGGX(roughness)) || nearly && roughness < bsdf_ClearRoughness;
}

// sheet returns what passes straight through thin glass.
vec4 trace_Shadow_sheet(inout trace_Shadow s, geometry_World_ptr world, bsdf_Tables_ptr albedos, inout spectra_Wavelengths w, material_Material_ptr m, inout geometry_Surface surface) {
    material_Factors f = material_Factors_zero();
    if (feature_compiled(feature_SheetMaps)) {
        material_Material_FactorsAt(m, world.v.Table, surface, f);
    } else {
        material_Material_UntexturedFactors(m, surface, f);
    }
    if (!bsdf_MayPassStraight(f.Roughness, s.Delta)) {
        return vec4(0.0);
    }
    geometry_Surface_Place(surface);
    material_Material_Interpolate(m, surface);
    bsdf_Parameters p = bsdf_Parameters(
        /* Features */ m.v.Features,
        /* Wo */ -normalize(s.Ray.Direction),
        /* Ng */ vec3(0.0),
        /* Normal */ vec3(0.0),
        /* Base */ vec4(0.0),
        /* Metallic */ 0.0,
        /* Roughness */ 0.0,
        /* Specular */ 0.0,
        /* F0 */ vec4(0.0),
        /* F0Peak */ 0.0,
        /* N */ vec4(0.0),
        /* K */ vec4(0.0),
        /* Anisotropy */ 0.0,
        /* Tangent */ vec3(0.0),
        /* Film */ bsdf_ThinFilm_zero(),
        /* Transmission */ 0.0,
        /* Interface */ bsdf_Interface(s.IOR, m.v.Interior.IOR / s.IOR, vec4(0.0), vec4(0.0), vec4(0.0)),
        /* Translucency */ 0.0,
        /* TranslucentColor */ vec4(0.0),
        /* Coat */ 0.0,
        /* CoatRoughness */ 0.0,
        /* CoatNormal */ vec3(0.0),
        /* Sheen */ vec4(0.0),
        /* SheenPeak */ 0.0,
        /* SheenRoughness */ 0.0);
    p.Ng = surface.N * f32_Sign(dot(surface.N, p.Wo));
    material_Material_Describe(m, world.v.Table, surface, w, f, p);
    return bsdf_Straight(albedos, p, s.Delta);
}

// trace follows one segment. Unless dims is set, blended surfaces always decide at random.
vec4 trace_Shadow_trace(inout trace_Shadow s, inout RayQuery q, geometry_World_ptr world, bsdf_Tables_ptr albedos, inout spectra_Wavelengths w, sample_Keyed u, bool dims) {
    geometry_Hit hit = geometry_Hit_zero();
    vec4 transmittance = vec4(1.0);
    uint sheets = 0u;
    rayQuery_begin(q, s.Ray, s.TMax, true, false);
    while (rayQuery_proceed(q, hit)) {
        geometry_Surface surface = geometry_Surface_zero();
        geometry_Surface_Locate(surface, world, hit);
        if (geometry_Surface_IsShape(surface) && !trace_intersectShape(q, world, surface, s.Ray, hit)) {
            continue;
        }
        material_Material_ptr m = material_Of(world, surface);
        float coverage = trace_coverageAt(world, m, surface);
        if (feature_compiled(feature_Alpha) && dims && coverage < 1.0 && spectra_Sampled_Greatest(transmittance) > trace_dim && !feature_has(m.v.Features, 0x4800ul /* feature.Volumes | feature.ThinGlass */)) {
            transmittance = transmittance * (1.0 - coverage);
            continue;
        }
        if (!trace_covers(m, coverage, hit, u)) {
            continue;
        }
        sheets++;
        if (!feature_has(m.v.Features, feature_ThinGlass) || geometry_Surface_IsShape(surface) || sheets > s.MaxSheets && !s.Delta) {
            return vec4(0.0);
        }
        transmittance = transmittance * trace_Shadow_sheet(s, world, albedos, w, m, surface);
        if (!spectra_Sampled_Positive(transmittance)) {
            return transmittance;
        }
    }
    if (rayQuery_found(q)) {
        return vec4(0.0);
    }
    return transmittance;
}

// Transmittance returns the share of the light that passes the surfaces along the ray. u decides alpha tests.
vec4 trace_Shadow_Transmittance(inout trace_Shadow s, inout RayQuery q, geometry_World_ptr world, bsdf_Tables_ptr albedos, inout spectra_Wavelengths w, sample_Keyed u) {
    // The step to a lifted origin is traced too, so that no light leaks through a wall. The loop gives both
    // rays one call site.
    while (true) {
        bool lifting = s.Lift != vec3(0.0);
        trace_Shadow segment = s;
        if (lifting) {
            segment.Ray.Direction = s.Lift;
            segment.TMax = 1.0;
            segment.MaxSheets = 0u;
            segment.Delta = false;
        }
        vec4 transmittance = trace_Shadow_trace(segment, q, world, albedos, w, u, !lifting);
        if (!lifting) {
            return transmittance;
        }
        if (spectra_Sampled_Positive(transmittance)) {
            s.Ray.Origin = s.Ray.Origin + s.Lift;
            if (s.TMax < f32_Far) {
                s.Ray.Direction = s.Ray.Direction - s.Lift;
            }
        }
        s.Lift = vec3(0.0);
    }
}

// transmittance returns the share of a light's basic radiance that arrives along a shadow ray, which starts
// inside the given volumes.
vec4 path_path_transmittance(inout path_path p, path_Job_ptr job, inout RayQuery query, inout volume_Stack volumes, inout trace_Shadow shadow) {
    vec4 share = vec4(0.0);
    if (feature_has(job.v.Features, feature_Ground) && path_Ground_distance(path_Ground_ptr(uint64_t(job) + 2392ul), shadow.Ray) < shadow.TMax) {
        return share;
    }
    p.rays++;
    path_Scene_ptr scene = job.v.Scene;
    shadow.IOR = volume_Stack_IOR(volumes);
    share = trace_Shadow_Transmittance(shadow, query, geometry_World_ptr(uint64_t(scene)), scene.v.Albedos, p.wavelengths, sample_Sampler_Keyed(p.sampler_, path_path_dimension(p, path_forShadowAlpha)));
    if (!spectra_Sampled_Positive(share) || !volume_Stack_Matters(volumes, geometry_World_ptr(uint64_t(scene)))) {
        return share;
    }
    float length_ = length(shadow.Ray.Direction);
    geometry_Ray ray = geometry_Ray(shadow.Ray.Origin, shadow.Ray.Direction * (1.0 / length_));
    float tMax = f32_Far;
    if (shadow.TMax < f32_Far) {
        // the light is in the same solid as the ray
        tMax = length_;
        share = share * (1.0 / f32_Sqr(shadow.IOR));
    }
    return share * path_path_mediaTransmittance(p, scene, query, volumes, ray, tMax, 0.0);
}

// IsFilledBy reports whether the innermost volume is that of a material in an instance.
bool volume_Stack_IsFilledBy(inout volume_Stack s, uint m, uint instance) {
    return s.count > 0u && s.entries[0].Material == m && s.entries[0].Instance == instance;
}

// addDirectLight traces the shadow ray of a connection from v, and adds the light that gets through.
void path_path_addDirectLight(inout path_path p, path_Job_ptr job, inout RayQuery query, inout path_vertex v, inout path_connection c) {
    if (path_vertex_catchesShadows(v) && !c.fromScene) {
        p.catch.unoccluded = p.catch.unoccluded + c.radiance;
    }
    c.shadow.Lift = path_vertex_shadowLift(v, c.lift);
    if (c.inWedge && c.shadow.Lift == vec3(0.0)) {
        return;
    }
    volume_Stack volumes = p.inside;
    if (c.transmitted && feature_has(v.material.v.Features, feature_Volumes)) {
        volumes = v.beyond;
    }
    vec4 transmittance = path_path_transmittance(p, job, query, volumes, c.shadow);
    if (feature_compiled(feature_Glows) && !res_Tag_Empty(c.glow)) {
        if (!volume_Stack_IsFilledBy(volumes, c.glow, c.instance)) {
            return;
        }
        transmittance = transmittance * f32_Sqr(c.shadow.IOR); // a blackbody's radiance in a medium is n² times as great
    }
    if (spectra_Sampled_Positive(transmittance)) {
        path_path_add(p, job, c.radiance * transmittance, p.roughDepth + 1u);
    }
}

// endStep notes what the light sample has added.
void path_path_endStep(inout path_path p) {
    p.trail.v.Steps[p.trail.v.Count].After = spectra_Sampled_Mean(p.radiance);
    p.trail.v.Count = p.trail.v.Count + 1u;
    p.trail.v.Open = 1u;
}

// carryBeam takes the chain's beam through a vertex that [chain.follow] has taken in.
void path_path_carryBeam(inout path_path p, path_Job_ptr job, inout path_vertex v, inout bsdf_Sample s) {
    if (p.chain.pdf == 0.0 || p.chain.rough) {
    } else if (s.Straight) {
        manifold_Beam_Transfer(p.chain.beam, -v.wo, v.t, v.ng);
    } else if (p.chain.links == 0u) {
        manifold_Beam_Start(p.chain.beam, s.Wi);
    } else {
        bsdf_Interface boundary = bsdf_Interface_zero();
        manifold_Interface at = manifold_Interface(bsdf_Facet_zero(), material_Patch_zero(), v.ng);
        material_Material_Patch(v.material, job.v.Scene.v.World.Table, v.surface, v.ng, at.Patch);
        uint64_t features = path_path_describeInterface(p, v, boundary);
        bsdf_Facet_Sample(at.Facet, features, 0.0, boundary, !s.Transmitted, vec2(0.0));
        manifold_Beam_Transfer(p.chain.beam, -v.wo, v.t, v.ng);
        vec3 tmp;
        bool tmp_1;
        manifold_Beam_Scatter(p.chain.beam, v.surface, at, v.wo, tmp, tmp_1);
    }
}

// bounce sends the path on from a vertex, in a direction that was sampled there.
void path_path_bounce(inout path_path p, inout path_vertex v, inout bsdf_Sample s) {
    p.depth++;
    if (p.roughDepth > 0u || !v.specular) {
        p.roughDepth++;
    }
    // Reflections inside a solid are on the way through it.
    p.onlyClearGlass = p.onlyClearGlass && s.Clear && (s.Transmitted || v.back && feature_has(v.material.v.Features, feature_SolidGlass));
    p.throughput = p.throughput * s.Weight;

    // The previous vertex's shadow rays go straight through a smooth sheet too, but not through a shape.
    if (!s.Straight || geometry_Surface_IsShape(v.surface)) {
        p.previous = path_vertex_receiver(v);
        p.previousPDF = s.PDF;
        p.previousLearned = path_vertex_isLearned(v) && !s.Mirrored;
    }
    path_path_leave(p, v, s.Wi, s.Transmitted);
}

// rouletteThreshold returns the throughput below which Russian roulette starts, if nothing has been learned. It rises
// after the second rough bounce. Ending a path early saves little, as its camera ray is already paid for, and it breaks up
// the strata of later bounces. These values gave the least variance times rays, indoors and out.
float path_path_rouletteThreshold(inout path_path p) {
    return 0.1 * clamp(float(p.roughDepth), 2.0, 4.0);
}

// survivesRoulette ends dim paths at random after a vertex, and scales up the survivors to make up for them.
//
// It goes by the brightest wavelength. A saturated colour leaves most of them dark, and a mean would then end paths
// that are the whole of one colour channel, and make coloured fireflies of the rest.
bool path_path_survivesRoulette(inout path_path p, inout path_vertex v, float u) {
    float worth = 1.0 / path_path_rouletteThreshold(p);
    if (path_vertex_hasCell(v)) {
        worth = max(path_scatterWorth * v.cell.v.Scattered / p.pixelNoise, path_leastScatterWorth);
    }
    if (path_vertex_isGuided(v)) {
        // a ray has a low weight because the guide expects much of it
        worth *= max(v.guidedGain, 1.0);
    }
    float probability = worth * spectra_Sampled_Greatest(p.throughput);
    if (probability >= 1.0) {
        return true;
    }
    p.throughput = p.throughput * (1.0 / probability);
    return u < probability;
}

// depart traces a vertex's shadow ray, and sends the path on if it survives Russian roulette.
uint path_path_depart(inout path_path p, path_Job_ptr job, inout RayQuery query, inout path_vertex v, inout path_scattering s) {
    if (s.connected) {
        path_path_addDirectLight(p, job, query, v, s.direct);
    }
    if (path_path_takesStep(p, v)) {
        path_path_endStep(p);
    }
    if (!s.scattered) {
        return path_ended;
    }
    if (feature_has(job.v.Features, feature_Caustics)) {
        path_path_carryBeam(p, job, v, s.next);
    }
    path_path_bounce(p, v, s.next);
    if (path_vertex_catchesShadows(v)) {
        p.catch.unoccluded = p.catch.unoccluded + p.throughput * path_path_environment(p, job);
    }
    return path_aliveIf(path_path_survivesRoulette(p, v, s.uRoulette));
}

// extend is one turn of the path loop: it traces the path's ray, gathers the light at its end, and scatters.
// A [Stream] or a [Slot] takes these same steps as separate passes over many paths.
uint path_path_extend(inout path_path p, path_Job_ptr job, inout RayQuery query) {
    path_vertex v = path_vertex_zero();
    uint state = path_path_findVertex(p, job, query, v);
    if (state != path_atVertex) {
        return state;
    }
    path_path_forgetRay(p);
    path_arrival throughGlass = path_arrival_zero();
    if (feature_has(job.v.Features, feature_Caustics)) {
        path_path_searchThroughGlass(p, job, query, v, throughGlass);
    }
    // The light is sampled before the BSDF is built, so that on a GPU the BSDF takes no registers meanwhile.
    path_lightSample l = path_lightSample_zero();
    path_vertex_findCell(v, job);
    path_path_sampleLight(p, job.v.Scene, v, l);
    path_scattering s = path_scattering_zero();
    if (!path_path_scatter(p, job, v, l, throughGlass, s)) {
        return path_ended;
    }
    return path_path_depart(p, job, query, v, s);
}

// ratio returns the ground's radiance with the scene over that without, by channel and by luminance, given
// the difference of the two. Where no light reaches the ground, there is none for the scene to take.
void path_shadowCatch_ratio(inout path_shadowCatch c, vec3 difference, out vec3 rgb, out float luminance) {
    rgb = vec3(0.0);
    float unoccluded = vec_Vec3_Luminance(c.exactUnoccluded);
    if (unoccluded < 1e-30 /* 1 / f32.Far */) {
        rgb = vec3(1.0);
        luminance = 1.0;
        return;
    }
    vec3 divisor = max(c.exactUnoccluded, vec3(0.1 * unoccluded)); // a coloured light may lack a channel
    rgb = vec3(1.0 + difference.x / divisor.x, 1.0 + difference.y / divisor.y, 1.0 + difference.z / divisor.z);
    luminance = 1.0 + vec_Vec3_Luminance(difference) / unoccluded;
}

// filterColor returns the colour that white light has after a spectral transmittance.
vec3 path_path_filterColor(inout path_path p, vec4 transmittance) {
    if (transmittance == vec4(1.0)) {
        return vec3(1.0); // without rounding
    }
    return spectra_Wavelengths_RGB(p.wavelengths, transmittance * vec4_load(p.wavelengths.Quartet.v.D65));
}

// IOR returns the index of refraction of the space.
float volume_Stack_IOR(volume_Stack_ptr s) {
    if (!feature_compiled(feature_Volumes)) {
        return 1.0;
    }
    return 1.0 + s.v.excessIOR;
}

// finish turns a traced path into a sample of the film. If it has reached the job's background, or the
// ground that stands for it, some of that shows through.
void path_path_finish(inout path_path p, path_Job_ptr job, bool showsBackground, inout film_Sample s) {
    if (path_path_leavesTrail(p)) {
        p.trail.v.Radiance = spectra_Sampled_Mean(p.radiance);
    }
    vec4 radiance = p.radiance;
    vec3 background = vec3(vec4_load(job.v.Background));
    float shown = 0.0; // the share of the background that shows, for alpha
    if (feature_has(job.v.Features, feature_Ground) && p.catch.caught) {
        vec3 rgb;
        float luminance;
        path_shadowCatch_ratio(p.catch, spectra_Wavelengths_RGB(p.wavelengths, p.radiance - p.catch.unoccluded), rgb, luminance);
        radiance = p.catch.foreground;
        background = p.catch.background;
        s.Transmittance = path_path_filterColor(p, p.catch.throughput) * rgb;
        shown = spectra_Sampled_Mean(p.catch.throughput) * luminance;
    } else if (showsBackground) {
        s.Transmittance = path_path_filterColor(p, p.throughput);
        shown = spectra_Sampled_Mean(p.throughput);
    }

    vec3 rgb = spectra_Wavelengths_RGB(p.wavelengths, radiance) * f32_Sqr(volume_Stack_IOR(volume_Stack_ptr(uint64_t(job) + 2176ul)));
    rgb = vec_Affine_Vector(vec_Affine_ptr(uint64_t(job) + 2252ul), rgb + background * s.Transmittance);
    float greatest = vec_Vec3_Greatest(rgb);
    if (greatest > job.v.Clamp) {
        rgb = rgb * (job.v.Clamp / greatest);
    }
    s.RGB = rgb;
    s.Alpha = 1.0;
    if (job.v.HasBackground != 0u && f32_IsFinite(shown)) {
        s.Alpha = 1.0 - (1.0 - job.v.Background.w) * shown;
    }
    s.Albedo = p.appearance.albedo;
    s.Normal = p.appearance.normal;
    s.Rays = p.rays;
}

// weights returns those of a path's deviation in Welford's mean, and of its square in M2. The latter is
// scaled so that the count of samples gives the variance of the mean, as if each were one path.
void film_Sample_weights(inout film_Sample s, out float mean, out float spread) {
    mean = 0.0;
    mean = 1.0 / float(s.Number + 1u);
    spread = (1.0 - mean) / float(go_shl(1u, 2u * s.Splits));
}

film_Late film_Late_zero() {
    return film_Late(0u, vec4(0.0), vec3(0.0), vec3(0.0), vec3(0.0));
}

vec4_stored vec4_store(vec4 x) {
    return vec4_stored(x.x, x.y, x.z, x.w);
}

film_Late_stored film_Late_store(film_Late x) {
    return film_Late_stored(x.Samples, vec4_store(x.Color), vec3_store(x.Albedo), vec3_store(x.Normal), vec3_store(x.Transmittance));
}

// endsSample reports whether the path is the last of its sample.
bool film_Sample_endsSample(inout film_Sample s) {
    return go_shr(s.Number + 1u, s.Splits) != go_shr(s.Number, s.Splits);
}

void film_Late_add(film_Late_ptr l, inout film_Sample s) {
    uint before = go_shr(s.Number, s.Splits);
    uint within = s.Number - go_shl(before, s.Splits);
    if (within == 0u && (before & before - 1u) == 0u) {
        l.v = film_Late_store(film_Late_zero());
    }
    float weight = 1.0 / float(go_shl(l.v.Samples, s.Splits) + within + 1u);
    if (film_Sample_endsSample(s)) {
        l.v.Samples++;
    }
    vec3 rgb = vec3(0.0);
    if (vec_Vec3_IsFinite(s.RGB)) {
        rgb = s.RGB;
    }
    l.v.Color = vec4_store(vec4_load(l.v.Color) + (vec4(rgb, s.Alpha) - vec4_load(l.v.Color)) * weight);
    vec3 tmp = vec_Vec3_Lerp(vec3_load(l.v.Normal), s.Normal, weight);
    l.v.Albedo = vec3_store(vec_Vec3_Lerp(vec3_load(l.v.Albedo), s.Albedo, weight));
    l.v.Normal = vec3_store(tmp);
    if (vec_Vec3_IsFinite(s.Transmittance)) {
        l.v.Transmittance = vec3_store(vec_Vec3_Lerp(vec3_load(l.v.Transmittance), s.Transmittance, weight));
    }
}

// Add takes in the next path.
void film_Guide_Add(film_Guide_ptr g, inout film_Sample s) {
    float weight;
    float unused;
    film_Sample_weights(s, weight, unused);
    vec3 tmp = vec_Vec3_Lerp(vec3_load(g.v.Normal), s.Normal, weight);
    g.v.Albedo = vec3_store(vec_Vec3_Lerp(vec3_load(g.v.Albedo), s.Albedo, weight));
    g.v.Normal = vec3_store(tmp);
    if (vec_Vec3_IsFinite(s.Transmittance)) {
        g.v.Transmittance = vec3_store(vec_Vec3_Lerp(vec3_load(g.v.Transmittance), s.Transmittance, weight));
    }
    film_Late_add(film_Late_ptr(uint64_t(g) + 44ul), s);
}

// Add takes in the next path, by Welford's method. Unlike a float32 sum, it keeps a constant exact.
void film_Pixel_Add(film_Pixel_ptr p, inout film_Sample s) {
    p.v.Rays += s.Rays;
    vec3 rgb = s.RGB;
    if (!vec_Vec3_IsFinite(rgb)) {
        rgb = vec3(0.0);
        p.v.Dropped++;
    }
    if (film_Sample_endsSample(s)) {
        p.v.Samples++;
    }
    float weight;
    float spreadWeight;
    film_Sample_weights(s, weight, spreadWeight);
    vec4 step_ = vec4(rgb, s.Alpha) - vec4_load(p.v.Mean);
    vec4 tmp = vec4_load(p.v.Spread) + step_ * spreadWeight * step_;
    p.v.Mean = vec4_store(vec4_load(p.v.Mean) + step_ * weight);
    p.v.Spread = vec4_store(tmp);
}

// deposit adds the result of a path to its pixel.
void path_Job_deposit(path_Job_ptr job, film_Film image, uint index, inout film_Sample s) {
    if (feature_has(job.v.Features, feature_Guides)) {
        film_Guide_Add(res_At_film_Guide(image.Guides.first, index), s);
    }
    film_Pixel_Add(res_At_film_Pixel(image.Pixels.first, index), s);
}

// RenderAt adds samples to a pixel, until it has the given number. Pixels are numbered by rows from the top left. The
// pixel's running means stay in memory, where they take no registers while a path is traced.
//
// One loop runs over both the samples and their bounces. On a GPU, a lane whose path has ended then soon starts its next
// one, and does not wait for the longest path of its subgroup (Novák et al., "Path Regeneration for Interactive
// Path Tracing", 2010).
void path_RenderAt(path_Job_ptr job, inout RayQuery query, film_Film image, uint index, uint samples) {
    if (!path_Wants(image, index, samples)) {
        return;
    }
    path_path p = path_path_zero();
    guide_Block block = path_Job_blockAt(job, index);
    uint n = go_shl(res_At_film_Pixel(image.Pixels.first, index).v.Samples, block.Splits);
    uint state = path_ended;
    while (go_shr(n, block.Splits) < samples) {
        if (state != path_alive) {
            path_path_begin(p, job, query, image, index, n, block);
            state = path_alive;
        }
        for (uint turn = 0u; turn < path_turnsInRound && state == path_alive; turn++) {
            state = path_path_extend(p, job, query);
        }
        if (state != path_alive) {
            film_Sample s = film_Sample(
                /* RGB */ vec3(0.0),
                /* Alpha */ 0.0,
                /* Albedo */ vec3(0.0),
                /* Normal */ vec3(0.0),
                /* Transmittance */ vec3(0.0),
                /* Number */ n,
                /* Splits */ block.Splits,
                /* Rays */ 0u);
            path_path_finish(p, job, state == path_reachedBackground, s);
            path_Job_deposit(job, image, index, s);
            n++;
        }
    }
}

// Corner returns the top left pixel of tile i.
void film_Tiles_Corner(film_Tiles t, uint i, out uint x, out uint y) {
    uint place = i * t.stride % t.Count;
    x = place % t.across * film_TileSide;
    y = place / t.across * film_TileSide;
}

// Variance estimates the variance of the mean as if the samples were independent. They are stratified,
// so the true error is smaller. A single sample is taken to be as uncertain as it is large.
vec4 film_Pixel_Variance(film_Pixel_ptr p) {
    if (p.v.Samples < 2u) {
        return vec4_load(p.v.Mean) * vec4_load(p.v.Mean);
    }
    return min(vec4_load(p.v.Spread) * (1.0 / (float(p.v.Samples) * float(p.v.Samples - 1u))), vec4(f32_Far));
}

// squaredError returns the variance of the pixel's colour relative to its brightness, or of its alpha if
// that is greater.
float film_Pixel_squaredError(film_Pixel_ptr p, float floor_) {
    vec4 variance = film_Pixel_Variance(p);
    float relative = vec_Vec3_Greatest(vec3(variance)) / f32_Sqr(max(vec_Vec3_Greatest(vec3(vec4_load(p.v.Mean))), floor_));
    return max(min(relative, f32_Far), variance.w);
}

// Review stops the pixels of a tile that have converged. Every pixel of it must have n samples or more, or
// have stopped. (left, top) is its corner in an image of the given size.
void film_Adaptive_Review(film_Adaptive a, res_Buf_film_Pixel pixels, uint left, uint top, uint width, uint height, uint n) {
    uint columns = min(width - left, film_TileSide);
    uint rows = min(height - top, film_TileSide);
    float[64] errors = float[64](
        /* 0 */ 0.0,
        /* 1 */ 0.0,
        /* 2 */ 0.0,
        /* 3 */ 0.0,
        /* 4 */ 0.0,
        /* 5 */ 0.0,
        /* 6 */ 0.0,
        /* 7 */ 0.0,
        /* 8 */ 0.0,
        /* 9 */ 0.0,
        /* 10 */ 0.0,
        /* 11 */ 0.0,
        /* 12 */ 0.0,
        /* 13 */ 0.0,
        /* 14 */ 0.0,
        /* 15 */ 0.0,
        /* 16 */ 0.0,
        /* 17 */ 0.0,
        /* 18 */ 0.0,
        /* 19 */ 0.0,
        /* 20 */ 0.0,
        /* 21 */ 0.0,
        /* 22 */ 0.0,
        /* 23 */ 0.0,
        /* 24 */ 0.0,
        /* 25 */ 0.0,
        /* 26 */ 0.0,
        /* 27 */ 0.0,
        /* 28 */ 0.0,
        /* 29 */ 0.0,
        /* 30 */ 0.0,
        /* 31 */ 0.0,
        /* 32 */ 0.0,
        /* 33 */ 0.0,
        /* 34 */ 0.0,
        /* 35 */ 0.0,
        /* 36 */ 0.0,
        /* 37 */ 0.0,
        /* 38 */ 0.0,
        /* 39 */ 0.0,
        /* 40 */ 0.0,
        /* 41 */ 0.0,
        /* 42 */ 0.0,
        /* 43 */ 0.0,
        /* 44 */ 0.0,
        /* 45 */ 0.0,
        /* 46 */ 0.0,
        /* 47 */ 0.0,
        /* 48 */ 0.0,
        /* 49 */ 0.0,
        /* 50 */ 0.0,
        /* 51 */ 0.0,
        /* 52 */ 0.0,
        /* 53 */ 0.0,
        /* 54 */ 0.0,
        /* 55 */ 0.0,
        /* 56 */ 0.0,
        /* 57 */ 0.0,
        /* 58 */ 0.0,
        /* 59 */ 0.0,
        /* 60 */ 0.0,
        /* 61 */ 0.0,
        /* 62 */ 0.0,
        /* 63 */ 0.0);
    float ofTile = 0.0;
    for (uint i = 0u; i < columns * rows; i++) {
        film_Pixel_ptr pixel = res_At_film_Pixel(pixels.first, (top + i / columns) * width + left + i % columns);
        if (pixel.v.Samples > n) {
            // the render was interrupted after this review
            return;
        }
        errors[i] = film_Pixel_squaredError(pixel, a.Floor);
        ofTile += errors[i] / float(columns * rows);
    }

    for (uint i = 0u; i < columns * rows; i++) {
        uint x = i % columns;
        uint y = i / columns;
        float sum = 0.0;
        float count = 0.0;
        for (uint row = max(y, 1u) - 1u; row < min(y + 2u, rows); row++) {
            for (uint column = max(x, 1u) - 1u; column < min(x + 2u, columns); column++) {
                sum = sum + errors[row * columns + column];
                count = count + 1.0;
            }
        }
        if (max(max(errors[i], sum / count), film_tileWeight * ofTile) <= a.Threshold * a.Threshold) {
            res_At_film_Pixel(pixels.first, (top + y) * width + left + x).v.Stopped = 1u;
        }
    }
}

// ReviewTile lets adaptive sampling stop pixels of a tile. A back end calls it at each count of samples for
// which [film.IsReview] holds, before any pixel of the tile goes on.
void path_ReviewTile(path_Job_ptr job, film_Film image, uint tile, uint samples) {
    uint left;
    uint top;
    film_Tiles_Corner(job.v.Tiles, tile, left, top);
    film_Adaptive_Review(job.v.Adaptive, image.Pixels, left, top, job.v.Width, job.v.Height, samples);
}

vec3 deform_direction(res_Buf_uint directions, uint i) {
    if (directions.count == 0u) {
        return vec3(0.0);
    }
    return geometry_Direction_Vector(res_At_uint(directions.first, i).v);
}

deform_Target_ptr res_At_deform_Target(deform_Target_ptr first, uint i) {
    return deform_Target_ptr(uint64_t(first) + uint64_t(i) * 56ul);
}

vec3 deform_at(res_Buf_vec3 vectors, uint i) {
    if (vectors.count == 0u) {
        return vec3(0.0);
    }
    return vec3_load(res_At_vec3(vectors.first, i).v);
}

vec_Affine vec_Affine_zero() {
    return vec_Affine(vec4(0.0), vec4(0.0), vec4(0.0));
}

deform_Influence_ptr res_At_deform_Influence(deform_Influence_ptr first, uint i) {
    return deform_Influence_ptr(uint64_t(first) + uint64_t(i) * 8ul);
}

vec_Affine_ptr res_At_vec_Affine(vec_Affine_ptr first, uint i) {
    return vec_Affine_ptr(uint64_t(first) + uint64_t(i) * 48ul);
}

// Vector transforms a direction.
vec3 vec_Affine_Vector(inout vec_Affine m, vec3 v) {
    return vec3(
        /* x */ m.X.x * v.x + m.X.y * v.y + m.X.z * v.z,
        /* y */ m.Y.x * v.x + m.Y.y * v.y + m.Y.z * v.z,
        /* z */ m.Z.x * v.x + m.Z.y * v.y + m.Z.z * v.z);
}

// Translation returns the image of the origin.
vec3 vec_Affine_Translation(inout vec_Affine m) {
    return vec3(m.X.w, m.Y.w, m.Z.w);
}

// Point transforms a position. The translation is added last, which ray offsets rely on.
vec3 vec_Affine_Point(inout vec_Affine m, vec3 p) {
    return vec_Affine_Vector(m, p) + vec_Affine_Translation(m);
}

// finite keeps an overflow from an acceleration structure, for which it would be undefined.
vec3 deform_finite(vec3 v) {
    if (!vec_Vec3_IsFinite(v) || vec_Vec3_Greatest(abs(v)) > 1e+18) {
        return vec3(0.0);
    }
    return v;
}

// PackDirection packs a vector of any length, with the sign of w.
uint geometry_PackDirection(vec3 v, float w) {
    float k = 1.0 / max(abs(v.x) + abs(v.y) + abs(v.z), 1e-30 /* 1 / f32.Far */);
    float x = v.x * k;
    float y = v.y * k;
    if (v.z < 0.0) {
        float tmp = (1.0 - abs(x)) * f32_Sign(y);
        x = (1.0 - abs(y)) * f32_Sign(x);
        y = tmp;
    }
    return uint(32767.0 * (x + 1.0) + 0.5) << 16 | uint(16383.0 * (y + 1.0) + 0.5) << 1 | floatBitsToUint(w) >> 31;
}

// Vertex poses vertex i.
void deform_Vertex(deform_Deformation_ptr d, uint i) {
    vec3 p = vec3_load(res_At_vec3(d.v.Rest.Positions.first, i).v);
    vec3 n = deform_direction(d.v.Rest.Normals, i);
    vec3 t = deform_direction(d.v.Rest.Tangents, i);
    uint ranged = d.v.Targets.count;
    for (uint k = 0u; k < ranged; k++) {
        deform_Target_ptr target = res_At_deform_Target(d.v.Targets.first, k);
        p = p + deform_at(target.v.Positions, i) * target.v.Weight;
        n = n + deform_at(target.v.Normals, i) * target.v.Weight;
        t = t + deform_at(target.v.Tangents, i) * target.v.Weight;
    }

    if (d.v.Joints.count > 0u) {
        vec_Affine m = vec_Affine_zero();
        for (uint k = 0u; k < d.v.PerVertex; k++) {
            deform_Influence influence = res_At_deform_Influence(d.v.Influences.first, i * d.v.PerVertex + k).v;
            vec_Affine_ptr joint = res_At_vec_Affine(d.v.Joints.first, influence.Joint);
            float w = influence.Weight;
            m = vec_Affine(
                /* X */ m.X + vec4_load(joint.v.X) * w,
                /* Y */ m.Y + vec4_load(joint.v.Y) * w,
                /* Z */ m.Z + vec4_load(joint.v.Z) * w);
        }
        // Normals go by the cofactors, which keep them square to a surface that is stretched.
        vec3 x = vec3(m.X);
        vec3 y = vec3(m.Y);
        vec3 z = vec3(m.Z);
        p = vec_Affine_Point(m, p);
        t = vec_Affine_Vector(m, t);
        n = vec3(dot(cross(y, z), n), dot(cross(z, x), n), dot(cross(x, y), n));
    }

    res_At_vec3(d.v.Posed.Positions.first, i).v = vec3_store(deform_finite(p));
    if (d.v.Posed.Normals.count > 0u) {
        res_At_uint(d.v.Posed.Normals.first, i).v = geometry_PackDirection(deform_finite(n), 1.0);
    }
    if (d.v.Posed.Tangents.count > 0u) {
        res_At_uint(d.v.Posed.Tangents.first, i).v = geometry_PackDirection(deform_finite(t), geometry_Direction_Sign(res_At_uint(d.v.Rest.Tangents.first, i).v));
    }
}

cloth_Particle_ptr res_At_cloth_Particle(cloth_Particle_ptr first, uint i) {
    return cloth_Particle_ptr(uint64_t(first) + uint64_t(i) * 32ul);
}

cloth_Tether_ptr res_At_cloth_Tether(cloth_Tether_ptr first, uint i) {
    return cloth_Tether_ptr(uint64_t(first) + uint64_t(i) * 8ul);
}

cloth_Pin_ptr res_At_cloth_Pin(cloth_Pin_ptr first, uint i) {
    return cloth_Pin_ptr(uint64_t(first) + uint64_t(i) * 24ul);
}

cloth_Fabric_ptr res_At_cloth_Fabric(cloth_Fabric_ptr first, uint i) {
    return cloth_Fabric_ptr(uint64_t(first) + uint64_t(i) * 28ul);
}

// begin sets a pinned particle on its way through a tick, and damps any other.
//
// Damping takes away motion relative to the cloth's centre of mass (Müller et al., "Position Based Dynamics", 2007), so it
// does not slow a fall.
void cloth_begin(cloth_Tick_ptr t, uint i) {
    cloth_Particle_ptr p = res_At_cloth_Particle(t.v.Model.Particles.first, i);
    if (p.v.InverseMass == 0.0) {
        cloth_Pin_ptr pin = res_At_cloth_Pin(t.v.Pins.first, res_At_cloth_Tether(t.v.Model.Tethers.first, i).v.Pin);
        vec3 tmp = (vec3_load(pin.v.To) - vec3_load(pin.v.From)) * 0.025 /* 1.0 / StepsInTick */;
        p.v.X = vec3_store(vec3_load(pin.v.From));
        p.v.D = vec3_store(tmp);
        return;
    }
    p.v.D = vec3_store(vec_Vec3_Lerp(vec3_load(p.v.D), vec3_load(res_At_vec3(t.v.Drifts.first, p.v.Fabric).v), res_At_cloth_Fabric(t.v.Model.Fabrics.first, p.v.Fabric).v.Damping));
}

cloth_Patch_ptr res_At_cloth_Patch(cloth_Patch_ptr first, uint i) {
    return cloth_Patch_ptr(uint64_t(first) + uint64_t(i) * 12ul);
}

cloth_Face_ptr res_At_cloth_Face(cloth_Face_ptr first, uint i) {
    return cloth_Face_ptr(uint64_t(first) + uint64_t(i) * 16ul);
}

// wave is a smooth curve from -1 to 1 with the period 1.
float cloth_wave(float x) {
    float t = 2.0 * (x - floor(x)) - 1.0;
    return 4.0 * t * (1.0 - abs(t));
}

// gusty returns the wind at a place and a time. Two waves drift with it and push sideways, since a flag that lies exactly
// along a steady wind would never leave its plane.
vec3 cloth_gusty(vec3 wind, vec3 p, float time) {
    const float gusts = 0.2; // of the wind's speed
    float speed = length(wind);
    float phase = dot(p, wind) / max(speed, 1e-30 /* 1 / f32.Far */) - 0.4 * speed * time;
    return wind + vec3(cloth_wave(0.83 * phase + 0.3 * p.y), 0.5 * cloth_wave(0.37 * phase), cloth_wave(1.31 * phase - 0.45 * p.y)) * (gusts * speed);
}

// meetAir applies the drag of a flat plate, ½ρ|u|u per unit of area, where u is the air's relative velocity.
void cloth_Face_meetAir(cloth_Face_ptr f, cloth_Tick_ptr t, uint step_) {
    cloth_Particle_ptr a = res_At_cloth_Particle(t.v.Model.Particles.first, f.v.A);
    cloth_Particle_ptr b = res_At_cloth_Particle(t.v.Model.Particles.first, f.v.B);
    cloth_Particle_ptr c = res_At_cloth_Particle(t.v.Model.Particles.first, f.v.C);
    cloth_Fabric_ptr fabric = res_At_cloth_Fabric(t.v.Model.Fabrics.first, a.v.Fabric);
    vec3 u = cloth_gusty(vec3_load(fabric.v.Wind), vec3_load(a.v.X), t.v.Time + float(step_) * cloth_Step) * cloth_Step - (vec3_load(a.v.D) + vec3_load(b.v.D) + vec3_load(c.v.D)) * 0.33333334 /* 1.0 / 3 */;
    vec3 n = cross(vec3_load(b.v.X) - vec3_load(a.v.X), vec3_load(c.v.X) - vec3_load(a.v.X));
    vec3 across = n * (dot(n, u) / max(dot(n, n), 1e-30 /* 1 / f32.Far */));
    // However light the cloth is, it cannot overtake the air.
    vec3 impulse = vec_Vec3_Lerp(across, u, cloth_skinFriction) * (min(fabric.v.Drag * length(u), 1.0) * f.v.Mass);
    vec3 tmp = vec3_load(b.v.D) + impulse * b.v.InverseMass;
    vec3 tmp_1 = vec3_load(c.v.D) + impulse * c.v.InverseMass;
    a.v.D = vec3_store(vec3_load(a.v.D) + impulse * a.v.InverseMass);
    b.v.D = vec3_store(tmp);
    c.v.D = vec3_store(tmp_1);
}

cloth_Hinge_ptr res_At_cloth_Hinge(cloth_Hinge_ptr first, uint i) {
    return cloth_Hinge_ptr(uint64_t(first) + uint64_t(i) * 40ul);
}

// towards returns the vector to another particle at the end of the step.
vec3 cloth_Particle_towards(cloth_Particle_ptr p, cloth_Particle_ptr other) {
    return vec3_load(other.v.X) - vec3_load(p.v.X) + (vec3_load(other.v.D) - vec3_load(p.v.D));
}

void cloth_Hinge_solve(cloth_Hinge_ptr h, res_Buf_cloth_Particle particles) {
    cloth_Particle_ptr a = res_At_cloth_Particle(particles.first, h.v.A);
    cloth_Particle_ptr b = res_At_cloth_Particle(particles.first, h.v.B);
    cloth_Particle_ptr c = res_At_cloth_Particle(particles.first, h.v.C);
    cloth_Particle_ptr d = res_At_cloth_Particle(particles.first, h.v.D);
    vec3 bend = cloth_Particle_towards(a, b) * h.v.K.y + cloth_Particle_towards(a, c) * h.v.K.z + cloth_Particle_towards(a, d) * h.v.K.w;
    float share = h.v.Softness;
    if (h.v.Rest > 0.0) {
        share *= 1.0 - h.v.Rest / sqrt(max(dot(bend, bend), 1e-30 /* 1 / f32.Far */));
    }
    a.v.D = vec3_store(vec3_load(a.v.D) - bend * (share * h.v.K.x * a.v.InverseMass));
    b.v.D = vec3_store(vec3_load(b.v.D) - bend * (share * h.v.K.y * b.v.InverseMass));
    c.v.D = vec3_store(vec3_load(c.v.D) - bend * (share * h.v.K.z * c.v.InverseMass));
    d.v.D = vec3_store(vec3_load(d.v.D) - bend * (share * h.v.K.w * d.v.InverseMass));
}

cloth_Edge_ptr res_At_cloth_Edge(cloth_Edge_ptr first, uint i) {
    return cloth_Edge_ptr(uint64_t(first) + uint64_t(i) * 20ul);
}

void cloth_Edge_solve(cloth_Edge_ptr e, res_Buf_cloth_Particle particles) {
    cloth_Particle_ptr a = res_At_cloth_Particle(particles.first, e.v.A);
    cloth_Particle_ptr b = res_At_cloth_Particle(particles.first, e.v.B);
    float weight = a.v.InverseMass + b.v.InverseMass;
    vec3 along = cloth_Particle_towards(a, b);
    float length_ = sqrt(max(dot(along, along), 1e-30 /* 1 / f32.Far */));
    float excess = length_ - e.v.Length;
    float pull = excess / (weight + f32_Select(excess > 0.0, e.v.Compliance, e.v.Buckling));
    float crushed = excess + cloth_MostBuckling * e.v.Length;
    if (crushed < 0.0) {
        pull = min(pull, crushed / (weight + e.v.Compliance));
    }
    vec3 shift = along * (pull / length_);
    vec3 tmp = vec3_load(b.v.D) - shift * b.v.InverseMass;
    a.v.D = vec3_store(vec3_load(a.v.D) + shift * a.v.InverseMass);
    b.v.D = vec3_store(tmp);
}

cloth_Obstacles_ptr cloth_Tick_layer(cloth_Tick_ptr t, uint i) {
    if (i == 0u) {
        return cloth_Obstacles_ptr(uint64_t(t) + 152ul);
    }
    return cloth_Obstacles_ptr(uint64_t(t) + 224ul);
}

cloth_Contact_ptr res_At_cloth_Contact(cloth_Contact_ptr first, uint i) {
    return cloth_Contact_ptr(uint64_t(first) + uint64_t(i) * 56ul);
}

cloth_Fabric cloth_Fabric_load(cloth_Fabric_stored x) {
    return cloth_Fabric(x.Thickness, x.Friction, x.Damping, x.Drag, vec3_load(x.Wind));
}

// isStale takes a step's relative motion out of the leeway, and reports whether a search is due.
bool cloth_Obstacles_isStale(cloth_Obstacles_ptr o, cloth_Contact_ptr c, float motion, uint step_) {
    c.v.Leeway -= motion;
    return c.v.Leeway <= 0.0 || step_ == 0u && o.v.Changed != 0u || o.v.Fastest > 0.0 && step_ % cloth_movingSteps == 0u;
}

cloth_Obstacle_ptr res_At_cloth_Obstacle(cloth_Obstacle_ptr first, uint i) {
    return cloth_Obstacle_ptr(uint64_t(first) + uint64_t(i) * 72ul);
}

cloth_Triangle cloth_Obstacle_at(cloth_Obstacle_ptr o, uint step_) {
    float s = float(step_);
    return cloth_Triangle(
        /* A */ vec3_load(o.v.Start.A) + vec3_load(o.v.Motion.A) * s,
        /* B */ vec3_load(o.v.Start.B) + vec3_load(o.v.Motion.B) * s,
        /* C */ vec3_load(o.v.Start.C) + vec3_load(o.v.Motion.C) * s);
}

// normal is not of unit length.
vec3 cloth_Triangle_normal(cloth_Triangle t) {
    return cross(t.B - t.A, t.C - t.A);
}

// weightsOf returns the barycentric coordinates of a point's projection. Without an area they are those of A.
vec3 cloth_Triangle_weightsOf(cloth_Triangle t, vec3 p) {
    vec3 ab = t.B - t.A;
    vec3 ac = t.C - t.A;
    vec3 ap = p - t.A;
    vec3 n = cross(ab, ac);
    n = n * (1.0 / max(dot(n, n), 1e-30 /* 1 / f32.Far */));
    float b = dot(cross(ap, ac), n);
    float c = dot(cross(ab, ap), n);
    return vec3(1.0 - b - c, b, c);
}

// holds reports whether a point's projection is inside the triangle.
bool cloth_Triangle_holds(cloth_Triangle t, vec3 p) {
    vec3 w = cloth_Triangle_weightsOf(t, p);
    return w.x >= 0.0 && w.y >= 0.0 && w.z >= 0.0 && w.x < 1.0;
}

void cloth_pair_offer(inout cloth_pair p, vec3 onFace, vec3 onObstacle) {
    vec3 between = onFace - onObstacle;
    if (dot(between, between) < p.squared) {
        p.onFace = onFace;
        p.onObstacle = onObstacle;
        p.squared = dot(between, between);
        p.exact = true;
    }
}

vec3 cloth_closestOnSegment(vec3 p, vec3 a, vec3 b) {
    vec3 along = b - a;
    return a + along * f32_Saturate(dot(p - a, along) / max(dot(along, along), 1e-30 /* 1 / f32.Far */));
}

cloth_Triangle cloth_Triangle_rotated(cloth_Triangle t) {
    return cloth_Triangle(t.B, t.C, t.A);
}

// lowest and highest are the corners of its bounding box.
vec3 cloth_Triangle_lowest(cloth_Triangle t) {
    return min(min(t.A, t.B), t.C);
}

vec3 cloth_Triangle_highest(cloth_Triangle t) {
    return max(max(t.A, t.B), t.C);
}

float cloth_apart(float lo, float hi, float otherLo, float otherHi) {
    return max(otherLo - hi, 0.0) + max(lo - otherHi, 0.0);
}

// squaredApart returns the squared distance between two boxes.
float cloth_squaredApart(vec3 lo, vec3 hi, vec3 otherLo, vec3 otherHi) {
    return f32_Sqr(cloth_apart(lo.x, hi.x, otherLo.x, otherHi.x)) + f32_Sqr(cloth_apart(lo.y, hi.y, otherLo.y, otherHi.y)) + f32_Sqr(cloth_apart(lo.z, hi.z, otherLo.z, otherHi.z));
}

// offerSegments offers the closest points of the face's edge ab and the obstacle's cd. It starts from where their lines
// are closest, and projects onto each in turn (Lumelsky, "On Fast Computation of Distance Between Line Segments", 1985).
void cloth_pair_offerSegments(inout cloth_pair p, vec3 a, vec3 b, vec3 c, vec3 d) {
    vec3 ab = b - a;
    vec3 cd = d - c;
    vec3 across = cross(ab, cd);
    float s = f32_Saturate(dot(cross(c - a, cd), across) / max(dot(across, across), 1e-30 /* 1 / f32.Far */));
    vec3 onObstacle = cloth_closestOnSegment(a + ab * s, c, d);
    cloth_pair_offer(p, cloth_closestOnSegment(onObstacle, a, b), onObstacle);
}

// tryAll offers every pair of features. n is the obstacle's unit normal.
void cloth_pair_tryAll(inout cloth_pair p, cloth_Triangle face, cloth_Triangle obstacle, vec3 n) {
    vec3 faceNormal = cloth_Triangle_normal(face);
    faceNormal = faceNormal * (1.0 / max(length(faceNormal), 1e-30 /* 1 / f32.Far */));
    [[dont_unroll]] for (uint counter_1 = 0u; counter_1 < 3u; counter_1++) {
        float height = dot(n, face.A - obstacle.A);
        if (height * height < p.squared && cloth_Triangle_holds(obstacle, face.A)) {
            cloth_pair_offer(p, face.A, face.A - n * height);
        }
        float height_1 = dot(faceNormal, obstacle.A - face.A);
        if (height_1 * height_1 < p.squared && cloth_Triangle_holds(face, obstacle.A)) {
            cloth_pair_offer(p, obstacle.A - faceNormal * height_1, obstacle.A);
        }
        [[dont_unroll]] for (uint counter = 0u; counter < 3u; counter++) {
            cloth_pair_offerSegments(p, face.A, face.B, obstacle.A, obstacle.B);
            obstacle = cloth_Triangle_rotated(obstacle);
        }
        face = cloth_Triangle_rotated(face);
        obstacle = cloth_Triangle_rotated(obstacle);
    }
}

// improve takes in an obstacle, and reports whether it is nearer. The closest points of two triangles that do not cross
// are a corner and a point inside the other, or lie on two edges.
bool cloth_pair_improve(inout cloth_pair p, cloth_Triangle face, cloth_Triangle obstacle) {
    float before = p.squared;
    vec3 n = cloth_Triangle_normal(obstacle);
    n = n * (1.0 / max(length(n), 1e-30 /* 1 / f32.Far */));
    vec3 corner = face.A;
    float height = dot(n, face.A - obstacle.A);
    float heightB = dot(n, face.B - obstacle.A);
    float heightC = dot(n, face.C - obstacle.A);
    bool oneSide = height * heightB >= 0.0 && height * heightC >= 0.0;
    if (abs(heightB) < abs(height)) {
        corner = face.B;
        height = heightB;
    }
    if (abs(heightC) < abs(height)) {
        corner = face.C;
        height = heightC;
    }
    // Mostly the corner that is nearest to the obstacle's plane decides.
    if (oneSide && height * height >= p.squared) {
        return false;
    } else if (oneSide && cloth_Triangle_holds(obstacle, corner)) {
        cloth_pair_offer(p, corner, corner - n * height);
    } else if (face.A == face.B) {
        [[dont_unroll]] for (uint counter = 0u; counter < 3u; counter++) {
            cloth_pair_offer(p, corner, cloth_closestOnSegment(corner, obstacle.A, obstacle.B));
            obstacle = cloth_Triangle_rotated(obstacle);
        }
    } else {
        float least = cloth_squaredApart(cloth_Triangle_lowest(face), cloth_Triangle_highest(face), cloth_Triangle_lowest(obstacle), cloth_Triangle_highest(obstacle));
        if (oneSide) {
            least = max(least, height * height);
        }
        if (least < min(p.enough, p.squared)) {
            cloth_pair_tryAll(p, face, obstacle, n);
        } else if (least < p.squared) {
            p.squared = least;
            p.exact = false;
        }
    }
    return p.squared < before;
}

cloth_Node_ptr res_At_cloth_Node(cloth_Node_ptr first, uint i) {
    return cloth_Node_ptr(uint64_t(first) + uint64_t(i) * 36ul);
}

cloth_Contact_stored cloth_Contact_store(cloth_Contact x) {
    return cloth_Contact_stored(vec3_store(x.Normal), vec3_store(x.Point), vec3_store(x.Motion), vec3_store(x.Weights), x.Leeway, x.Obstacle);
}

cloth_Triangle cloth_Triangle_load(cloth_Triangle_stored x) {
    return cloth_Triangle(vec3_load(x.A), vec3_load(x.B), vec3_load(x.C));
}

vec3 cloth_Triangle_at(cloth_Triangle t, vec3 weights) {
    return t.A + (t.B - t.A) * weights.y + (t.C - t.A) * weights.z;
}

// search finds the obstacle that is nearest to a face, or to a particle, which is a face with no extent. motion is how
// far that goes in this step.
void cloth_Obstacles_search(cloth_Obstacles_ptr o, cloth_Contact_ptr c, cloth_Triangle face, float thickness, float motion, uint step_) {
    const float thicknesses = 4.0; // Looking far ahead is dearer than looking again.
    const float steps = 80.0; // Looking far ahead is dearer than looking again.
    float radius = thicknesses * thickness + steps * motion + cloth_movingSteps_float * o.v.Fastest;
    cloth_pair best = cloth_pair(
        /* onFace */ vec3(0.0),
        /* onObstacle */ vec3(0.0),
        /* squared */ radius * radius,
        /* exact */ false,
        /* enough */ f32_Sqr(thickness + 2.0 * motion + o.v.Fastest));
    uint last = min(c.v.Obstacle, o.v.Triangles.count - 1u);
    cloth_pair_improve(best, face, cloth_Obstacle_at(res_At_cloth_Obstacle(o.v.Triangles.first, last), step_)); // mostly it is still the nearest, and prunes the rest
    uint found = last;
    vec3 lo = cloth_Triangle_lowest(face);
    vec3 hi = cloth_Triangle_highest(face);
    for (uint n = 0u; n < o.v.Nodes.count; ) {
        cloth_Node_ptr node = res_At_cloth_Node(o.v.Nodes.first, n);
        if (cloth_squaredApart(lo, hi, vec3_load(node.v.Min), vec3_load(node.v.Max)) >= best.squared) {
            n = node.v.Skip;
            continue;
        }
        for (uint i = node.v.First; i < node.v.First + node.v.Count; i++) {
            if (i != last && cloth_pair_improve(best, face, cloth_Obstacle_at(res_At_cloth_Obstacle(o.v.Triangles.first, i), step_))) {
                found = i;
            }
        }
        n++;
    }

    // Until the next search, no obstacle can come within half the thickness.
    float distance_ = sqrt(best.squared);
    c.v = cloth_Contact_store(cloth_Contact(
        /* Normal */ vec3(0.0),
        /* Point */ vec3(0.0),
        /* Motion */ vec3(0.0),
        /* Weights */ vec3(0.0),
        /* Leeway */ max(max(distance_ - thickness / 2.0, distance_ / 2.0), thickness / 8.0) - motion,
        /* Obstacle */ found));
    if (!best.exact) {
        return;
    }
    cloth_Obstacle_ptr obstacle = res_At_cloth_Obstacle(o.v.Triangles.first, found);
    cloth_Triangle touched = cloth_Obstacle_at(obstacle, step_);
    // Where they touch there is no direction between them, and the cloth is taken to lie on the front.
    vec3 away = best.onFace - best.onObstacle;
    if (distance_ < 0.01 * thickness) {
        away = cloth_Triangle_normal(touched);
    }
    c.v.Normal = vec3_store(away * (1.0 / max(length(away), 1e-30 /* 1 / f32.Far */)));
    vec3 tmp = cloth_Triangle_at(cloth_Triangle_load(obstacle.v.Motion), cloth_Triangle_weightsOf(touched, best.onObstacle));
    c.v.Weights = vec3_store(cloth_Triangle_weightsOf(face, best.onFace));
    c.v.Motion = vec3_store(tmp);
    c.v.Point = vec3_store(best.onObstacle - vec3_load(c.v.Motion) * float(step_));
}

// gap returns the height of a point above the plane, at the start of a step.
float cloth_Contact_gap(cloth_Contact_ptr c, vec3 x, uint step_) {
    return dot(vec3_load(c.v.Normal), x - vec3_load(c.v.Point) - vec3_load(c.v.Motion) * float(step_));
}

// respond stops a point that is gap above a plane, and is about to move by d relative to it. It returns a shift of the
// position, and a change of the displacement with Coulomb's friction.
//
// A point that is already too close is shifted. As a displacement that would be a velocity, and throw it off.
void cloth_respond(inout cloth_Fabric fabric, vec3 normal, float gap, vec3 d, out vec3 shift, out vec3 change) {
    float lift = clamp(fabric.Thickness - gap, 0.0, fabric.Thickness / 2.0);
    float approach = -dot(normal, d);
    float push = max(approach - max(gap - fabric.Thickness, 0.0), 0.0);
    vec3 slip = d + normal * approach;
    float held = min(fabric.Friction * push / max(length(slip), 1e-30 /* 1 / f32.Far */), 1.0);
    shift = normal * lift;
    change = normal * push - slip * held;
}

// stopFace keeps the inside and the edges of a face off the obstacles.
void cloth_Obstacles_stopFace(cloth_Obstacles_ptr o, cloth_Tick_ptr t, uint i, uint step_) {
    cloth_Face_ptr face = res_At_cloth_Face(t.v.Model.Faces.first, i);
    cloth_Contact_ptr contact = res_At_cloth_Contact(o.v.FaceContacts.first, i);
    cloth_Particle_ptr a = res_At_cloth_Particle(t.v.Model.Particles.first, face.v.A);
    cloth_Particle_ptr b = res_At_cloth_Particle(t.v.Model.Particles.first, face.v.B);
    cloth_Particle_ptr c = res_At_cloth_Particle(t.v.Model.Particles.first, face.v.C);
    cloth_Fabric fabric = cloth_Fabric_load(res_At_cloth_Fabric(t.v.Model.Fabrics.first, a.v.Fabric).v);
    fabric.Thickness *= cloth_faceThickness;
    vec3 da = vec3_load(a.v.D) - vec3_load(contact.v.Motion);
    vec3 db = vec3_load(b.v.D) - vec3_load(contact.v.Motion);
    vec3 dc = vec3_load(c.v.D) - vec3_load(contact.v.Motion);
    float motion = sqrt(max(max(dot(da, da), dot(db, db)), dot(dc, dc)));
    if (cloth_Obstacles_isStale(o, contact, motion, step_)) {
        cloth_Obstacles_search(o, contact, cloth_Triangle(vec3_load(a.v.X), vec3_load(b.v.X), vec3_load(c.v.X)), fabric.Thickness, motion, step_);
    }
    if (vec3_load(contact.v.Normal) == vec3(0.0)) {
        return;
    }
    vec3 w = vec3_load(contact.v.Weights);
    float gap = cloth_Contact_gap(contact, cloth_Triangle_at(cloth_Triangle(vec3_load(a.v.X), vec3_load(b.v.X), vec3_load(c.v.X)), w), step_);
    vec3 d = cloth_Triangle_at(cloth_Triangle(vec3_load(a.v.D), vec3_load(b.v.D), vec3_load(c.v.D)), w) - vec3_load(contact.v.Motion);
    if (gap + min(dot(vec3_load(contact.v.Normal), d), 0.0) >= fabric.Thickness) {
        return;
    }
    vec3 shares = w * vec3(a.v.InverseMass, b.v.InverseMass, c.v.InverseMass);
    float total = dot(shares, w);
    if (total <= 0.1 * vec_Vec3_Greatest(shares)) {
        // it touches next to a pin, which the other corners have no leverage on
        return;
    }
    vec3 shift;
    vec3 change;
    cloth_respond(fabric, vec3_load(contact.v.Normal), gap, d, shift, change);
    shares = shares * (1.0 / total);
    vec3 tmp = vec3_load(a.v.D) + change * shares.x;
    a.v.X = vec3_store(vec3_load(a.v.X) + shift * shares.x);
    a.v.D = vec3_store(tmp);
    vec3 tmp_1 = vec3_load(b.v.D) + change * shares.y;
    b.v.X = vec3_store(vec3_load(b.v.X) + shift * shares.y);
    b.v.D = vec3_store(tmp_1);
    vec3 tmp_2 = vec3_load(c.v.D) + change * shares.z;
    c.v.X = vec3_store(vec3_load(c.v.X) + shift * shares.z);
    c.v.D = vec3_store(tmp_2);
}

// solvePatch applies the air and the constraints of a patch to the displacements of its particles.
void cloth_solvePatch(cloth_Tick_ptr t, uint patch_, uint step_) {
    cloth_Patch first = res_At_cloth_Patch(t.v.Model.Patches.first, patch_).v;
    cloth_Patch end = res_At_cloth_Patch(t.v.Model.Patches.first, patch_ + 1u).v;
    if (res_At_cloth_Fabric(t.v.Model.Fabrics.first, res_At_cloth_Particle(t.v.Model.Particles.first, res_At_cloth_Face(t.v.Model.Faces.first, first.Faces).v.A).v.Fabric).v.Drag > 0.0) {
        for (uint i = first.Faces; i < end.Faces; i++) {
            cloth_Face_meetAir(res_At_cloth_Face(t.v.Model.Faces.first, i), t, step_);
        }
    }
    for (uint i = first.Hinges; i < end.Hinges; i++) {
        cloth_Hinge_solve(res_At_cloth_Hinge(t.v.Model.Hinges.first, i), t.v.Model.Particles);
    }
    for (uint i = first.Edges; i < end.Edges; i++) {
        cloth_Edge_solve(res_At_cloth_Edge(t.v.Model.Edges.first, i), t.v.Model.Particles);
    }
    [[dont_unroll]] for (uint layer = 0u; layer < cloth_layers; layer++) {
        cloth_Obstacles_ptr obstacles = cloth_Tick_layer(t, layer);
        if (obstacles.v.Nodes.count > 0u) {
            for (uint i = first.Faces; i < end.Faces; i++) {
                cloth_Obstacles_stopFace(obstacles, t, i, step_);
            }
        }
    }
}

vec3 cloth_limited(vec3 d) {
    float squared = dot(d, d);
    if (!f32_IsFinite(squared)) {
        return vec3(0.0);
    } else if (squared > 0.0025 /* longestStep * longestStep */) {
        return d * (cloth_longestStep / sqrt(squared));
    } else {
        return d;
    }
}

// respond stops a point that is gap above a plane, and is about to move by d relative to it. It returns a shift of the
// position, and a change of the displacement with Coulomb's friction.
//
// A point that is already too close is shifted. As a displacement that would be a velocity, and throw it off.
void cloth_respond(cloth_Fabric_ptr fabric, vec3 normal, float gap, vec3 d, out vec3 shift, out vec3 change) {
    float lift = clamp(fabric.v.Thickness - gap, 0.0, fabric.v.Thickness / 2.0);
    float approach = -dot(normal, d);
    float push = max(approach - max(gap - fabric.v.Thickness, 0.0), 0.0);
    vec3 slip = d + normal * approach;
    float held = min(fabric.v.Friction * push / max(length(slip), 1e-30 /* 1 / f32.Far */), 1.0);
    shift = normal * lift;
    change = normal * push - slip * held;
}

// stopParticle keeps a particle off the obstacles.
void cloth_Obstacles_stopParticle(cloth_Obstacles_ptr o, cloth_Tick_ptr t, uint i, uint step_) {
    cloth_Particle_ptr p = res_At_cloth_Particle(t.v.Model.Particles.first, i);
    cloth_Contact_ptr c = res_At_cloth_Contact(o.v.ParticleContacts.first, i);
    cloth_Fabric_ptr fabric = res_At_cloth_Fabric(t.v.Model.Fabrics.first, p.v.Fabric);
    float motion = length(vec3_load(p.v.D) - vec3_load(c.v.Motion));
    if (cloth_Obstacles_isStale(o, c, motion, step_)) {
        cloth_Obstacles_search(o, c, cloth_Triangle(vec3_load(p.v.X), vec3_load(p.v.X), vec3_load(p.v.X)), fabric.v.Thickness, motion, step_);
    }
    float gap = cloth_Contact_gap(c, vec3_load(p.v.X), step_);
    vec3 d = vec3_load(p.v.D) - vec3_load(c.v.Motion);
    if (vec3_load(c.v.Normal) != vec3(0.0) && gap + min(dot(vec3_load(c.v.Normal), d), 0.0) < fabric.v.Thickness) {
        vec3 shift;
        vec3 change;
        cloth_respond(fabric, vec3_load(c.v.Normal), gap, d, shift, change);
        vec3 tmp = vec3_load(p.v.D) + change;
        p.v.X = vec3_store(vec3_load(p.v.X) + shift);
        p.v.D = vec3_store(tmp);
    }
}

// move ends a particle's step, and begins its next. Contacts come last, so that they hold exactly.
void cloth_move(cloth_Tick_ptr t, uint i, uint step_) {
    cloth_Particle_ptr p = res_At_cloth_Particle(t.v.Model.Particles.first, i);
    cloth_Tether tether = res_At_cloth_Tether(t.v.Model.Tethers.first, i).v;
    if (tether.Pin != res_None) {
        cloth_Pin_ptr pin = res_At_cloth_Pin(t.v.Pins.first, tether.Pin);
        vec3 anchor = vec_Vec3_Lerp(vec3_load(pin.v.From), vec3_load(pin.v.To), float(step_ + 1u) / cloth_StepsInTick);
        if (p.v.InverseMass == 0.0) {
            p.v.X = vec3_store(anchor);
            return;
        }
        vec3 away = vec3_load(p.v.X) - anchor + vec3_load(p.v.D);
        float squared = dot(away, away);
        if (squared > tether.Length * tether.Length) {
            p.v.D = vec3_store(vec3_load(p.v.D) - away * (1.0 - tether.Length / sqrt(squared)));
        }
    }
    p.v.D = vec3_store(cloth_limited(vec3_load(p.v.D)));

    [[dont_unroll]] for (uint layer = 0u; layer < cloth_layers; layer++) {
        cloth_Obstacles_ptr obstacles = cloth_Tick_layer(t, layer);
        if (obstacles.v.Nodes.count > 0u) {
            cloth_Obstacles_stopParticle(obstacles, t, i, step_);
        }
    }
    cloth_Fabric_ptr fabric = res_At_cloth_Fabric(t.v.Model.Fabrics.first, p.v.Fabric);
    if (p.v.X.y + p.v.D.y < t.v.Ground + fabric.v.Thickness) {
        vec3 shift;
        vec3 change;
        cloth_respond(fabric, vec3(0.0, 1.0, 0.0), p.v.X.y - t.v.Ground, vec3_load(p.v.D), shift, change);
        vec3 tmp = vec3_load(p.v.D) + change;
        p.v.X = vec3_store(vec3_load(p.v.X) + shift);
        p.v.D = vec3_store(tmp);
    }

    p.v.X = vec3_store(vec3_load(p.v.X) + vec3_load(p.v.D));
    p.v.D.y -= cloth_Fall;
}

// Run does a pass for the particles or patches from first up to end.
void cloth_Run(cloth_Tick_ptr t, uint pass, uint first, uint end, uint step_) {
    for (uint i = first; i < end; i++) {
        switch (pass) {
        case cloth_Begin: {
            cloth_begin(t, i);
            break;
        }
        case cloth_Solve: {
            cloth_solvePatch(t, i, step_);
            break;
        }
        default: {
            cloth_move(t, i, step_);
            break;
        }
        }
    }
}

// Assign gives a slot a pixel, if there is one for it.
void path_Slot_Assign(path_Slot_ptr s, path_Job_ptr job, film_Film image, uint pixel, bool exists) {
    s.v.pixel = res_None;
    s.v.state = path_unborn;
    if (exists) {
        uint tmp = go_shl(res_At_film_Pixel(image.Pixels.first, pixel).v.Samples, path_Job_blockAt(job, pixel).Splits);
        s.v.pixel = pixel;
        s.v.number = tmp;
    }
}

spectra_Wavelengths spectra_Wavelengths_load(spectra_Wavelengths_stored x) {
    return spectra_Wavelengths(vec4_load(x.Lambda), x.Quartet, x.Tables);
}

geometry_Ray geometry_Ray_load(geometry_Ray_stored x) {
    return geometry_Ray(vec3_load(x.Origin), vec3_load(x.Direction));
}

light_Receiver light_Receiver_load(light_Receiver_stored x) {
    return light_Receiver(vec3_load(x.P), vec3_load(x.N), bool(x.TwoSided), bool(x.InMedium), x.LeastCosine);
}

manifold_differential manifold_differential_load(manifold_differential_stored x) {
    return manifold_differential(vec3_load(x.origin), vec3_load(x.direction));
}

manifold_Beam manifold_Beam_load(manifold_Beam_stored x) {
    return manifold_Beam(manifold_differential_load(x.a), manifold_differential_load(x.b));
}

path_chain path_chain_load(path_chain_stored x) {
    return path_chain(vec3_load(x.receiver), x.pdf, x.links, x.reflections, bool(x.rough), manifold_Beam_load(x.beam), x.share);
}

path_appearance path_appearance_load(path_appearance_stored x) {
    return path_appearance(vec3_load(x.albedo), vec3_load(x.normal), bool(x.pending));
}

path_shadowCatch path_shadowCatch_load(path_shadowCatch_stored x) {
    return path_shadowCatch(bool(x.caught), vec4_load(x.foreground), vec4_load(x.throughput), vec3_load(x.background), vec4_load(x.unoccluded), vec3_load(x.exactUnoccluded));
}

path_path path_path_load(path_path_stored x) {
    return path_path(x.sampler_, spectra_Wavelengths_load(x.wavelengths), vec4_load(x.radiance), vec4_load(x.throughput), geometry_Ray_load(x.ray), x.tMax, x.depth, x.crossings, x.rays, light_Receiver_load(x.previous), x.previousPDF, bool(x.previousLearned), x._pad172, x.inside, x.uHero, vec4_load(x.pdfRatios), bool(x.monochromatic), bool(x.onlyClearGlass), x.roughDepth, path_chain_load(x.chain), x.pixelNoise, x._pad356, x.trail, path_appearance_load(x.appearance), path_shadowCatch_load(x.catch));
}

spectra_Wavelengths_stored spectra_Wavelengths_store(spectra_Wavelengths x) {
    return spectra_Wavelengths_stored(vec4_store(x.Lambda), x.Quartet, x.Tables);
}

geometry_Ray_stored geometry_Ray_store(geometry_Ray x) {
    return geometry_Ray_stored(vec3_store(x.Origin), vec3_store(x.Direction));
}

light_Receiver_stored light_Receiver_store(light_Receiver x) {
    return light_Receiver_stored(vec3_store(x.P), vec3_store(x.N), uint(x.TwoSided), uint(x.InMedium), x.LeastCosine);
}

manifold_differential_stored manifold_differential_store(manifold_differential x) {
    return manifold_differential_stored(vec3_store(x.origin), vec3_store(x.direction));
}

manifold_Beam_stored manifold_Beam_store(manifold_Beam x) {
    return manifold_Beam_stored(manifold_differential_store(x.a), manifold_differential_store(x.b));
}

path_chain_stored path_chain_store(path_chain x) {
    return path_chain_stored(vec3_store(x.receiver), x.pdf, x.links, x.reflections, uint(x.rough), manifold_Beam_store(x.beam), x.share);
}

path_appearance_stored path_appearance_store(path_appearance x) {
    return path_appearance_stored(vec3_store(x.albedo), vec3_store(x.normal), uint(x.pending));
}

path_shadowCatch_stored path_shadowCatch_store(path_shadowCatch x) {
    return path_shadowCatch_stored(uint(x.caught), vec4_store(x.foreground), vec4_store(x.throughput), vec3_store(x.background), vec4_store(x.unoccluded), vec3_store(x.exactUnoccluded));
}

path_path_stored path_path_store(path_path x) {
    return path_path_stored(x.sampler_, spectra_Wavelengths_store(x.wavelengths), vec4_store(x.radiance), vec4_store(x.throughput), geometry_Ray_store(x.ray), x.tMax, x.depth, x.crossings, x.rays, light_Receiver_store(x.previous), x.previousPDF, uint(x.previousLearned), x._pad172, x.inside, x.uHero, vec4_store(x.pdfRatios), uint(x.monochromatic), uint(x.onlyClearGlass), x.roughDepth, path_chain_store(x.chain), x.pixelNoise, x._pad356, x.trail, path_appearance_store(x.appearance), path_shadowCatch_store(x.catch));
}

// Regenerate is [RegenerateStage], for a pixel that is to have so many samples. It reports whether the slot has a
// path, which then goes on to the next stage.
bool path_Slot_Regenerate(path_Slot_ptr s, path_Job_ptr job, inout RayQuery query, film_Film image, uint samples) {
    if (s.v.pixel == res_None || s.v.state == path_alive) {
        return s.v.state == path_alive;
    }
    path_path p = path_path_load(s.v.path);
    guide_Block block = path_Job_blockAt(job, s.v.pixel);
    if (s.v.state != path_unborn) {
        film_Sample finished = film_Sample(
            /* RGB */ vec3(0.0),
            /* Alpha */ 0.0,
            /* Albedo */ vec3(0.0),
            /* Normal */ vec3(0.0),
            /* Transmittance */ vec3(0.0),
            /* Number */ s.v.number,
            /* Splits */ block.Splits,
            /* Rays */ 0u);
        path_path_finish(p, job, s.v.state == path_reachedBackground, finished);
        path_Job_deposit(job, image, s.v.pixel, finished);
        s.v.number++;
    }
    if (!path_Wants(image, s.v.pixel, samples)) {
        s.v.pixel = res_None;
        return false;
    }
    path_path_begin(p, job, query, image, s.v.pixel, s.v.number, block);
    s.v.path = path_path_store(p);
    s.v.state = path_alive;
    return true;
}

geometry_Surface_stored geometry_Surface_store(geometry_Surface x) {
    return geometry_Surface_stored(x.Instance, x.Primitive, x.InstanceIndex, x.Triangle, x.A, x.B, x.C, x.U, x.V, vec3_store(x.P), vec3_store(x.N), x.Offset, vec3_store(x.Smooth), uint(x.Card), vec3_store(x.objectNormal), uint(x.reversed));
}

path_vertex_stored path_vertex_store(path_vertex x) {
    return path_vertex_stored(geometry_Surface_store(x.surface), vec3_store(x.wo), x._pad116, x.material, x.t, uint(x.back), vec3_store(x.ng), x._pad148, x.beyond, uint(x.ground), uint(x.catcher), uint(x.dispersive), uint(x.clear), uint(x.specular), vec3_store(x.albedo), vec3_store(x.normal), x._pad260, x.cell, x.roughShare, x.guidedShare, x.guidedGain, x._pad284, x.medium);
}

// FindVertex is [VertexStage]. Like the other stages, it reports whether the path goes on to the next one.
bool path_Slot_FindVertex(path_Slot_ptr s, path_Job_ptr job, inout RayQuery query) {
    path_vertex v = path_vertex_zero();
    path_path p = path_path_load(s.v.path);
    uint state = path_path_findVertex(p, job, query, v);
    s.v.path = path_path_store(p);
    s.v.vertex = path_vertex_store(v);
    s.v.state = state;
    return state == path_atVertex;
}

geometry_Surface geometry_Surface_load(geometry_Surface_stored x) {
    return geometry_Surface(x.Instance, x.Primitive, x.InstanceIndex, x.Triangle, x.A, x.B, x.C, x.U, x.V, vec3_load(x.P), vec3_load(x.N), x.Offset, vec3_load(x.Smooth), bool(x.Card), vec3_load(x.objectNormal), bool(x.reversed));
}

path_vertex path_vertex_load(path_vertex_stored x) {
    return path_vertex(geometry_Surface_load(x.surface), vec3_load(x.wo), x._pad116, x.material, x.t, bool(x.back), vec3_load(x.ng), x._pad148, x.beyond, bool(x.ground), bool(x.catcher), bool(x.dispersive), bool(x.clear), bool(x.specular), vec3_load(x.albedo), vec3_load(x.normal), x._pad260, x.cell, x.roughShare, x.guidedShare, x.guidedGain, x._pad284, x.medium);
}

path_arrival_stored path_arrival_store(path_arrival x) {
    return path_arrival_stored(vec3_store(x.wi), vec4_store(x.radiance), x.density, uint(x.caustic));
}

// Search is [SearchStage].
bool path_Slot_Search(path_Slot_ptr s, path_Job_ptr job, inout RayQuery query) {
    path_arrival throughGlass = path_arrival_zero();
    path_path p = path_path_load(s.v.path);
    path_vertex v = path_vertex_load(s.v.vertex);
    path_path_searchThroughGlass(p, job, query, v, throughGlass);
    s.v.path.rays = p.rays;
    s.v.throughGlass = path_arrival_store(throughGlass);
    return true;
}

path_arrival path_arrival_load(path_arrival_stored x) {
    return path_arrival(vec3_load(x.wi), vec4_load(x.radiance), x.density, bool(x.caustic));
}

trace_Shadow_stored trace_Shadow_store(trace_Shadow x) {
    return trace_Shadow_stored(geometry_Ray_store(x.Ray), x.TMax, vec3_store(x.Lift), x.IOR, x.MaxSheets, uint(x.Delta));
}

path_connection_stored path_connection_store(path_connection x) {
    return path_connection_stored(trace_Shadow_store(x.shadow), vec4_store(x.radiance), uint(x.transmitted), x.lift, uint(x.inWedge), uint(x.fromScene), x.glow, x.instance);
}

bsdf_Sample_stored bsdf_Sample_store(bsdf_Sample x) {
    return bsdf_Sample_stored(vec3_store(x.Wi), vec4_store(x.Weight), x.PDF, uint(x.Transmitted), uint(x.Straight), uint(x.Clear), uint(x.Glass), uint(x.Mirrored));
}

path_scattering_stored path_scattering_store(path_scattering x) {
    return path_scattering_stored(path_connection_store(x.direct), bsdf_Sample_store(x.next), x.uRoulette, uint(x.connected), uint(x.scattered));
}

// Scatter is [ScatterStage].
bool path_Slot_Scatter(path_Slot_ptr s, path_Job_ptr job) {
    path_arrival throughGlass = path_arrival_zero();
    if (feature_has(job.v.Features, feature_Caustics)) {
        throughGlass = path_arrival_load(s.v.throughGlass);
    }
    path_scattering result = path_scattering_zero();
    path_path p = path_path_load(s.v.path);
    path_vertex v = path_vertex_load(s.v.vertex);
    path_lightSample l = path_lightSample_zero();
    path_vertex_findCell(v, job);
    path_path_sampleLight(p, job.v.Scene, v, l);
    bool goesOn = path_path_scatter(p, job, v, l, throughGlass, result);
    s.v.path = path_path_store(p);
    s.v.vertex = path_vertex_store(v);
    s.v.scattering = path_scattering_store(result);
    s.v.state = path_ended;
    return goesOn;
}

trace_Shadow trace_Shadow_load(trace_Shadow_stored x) {
    return trace_Shadow(geometry_Ray_load(x.Ray), x.TMax, vec3_load(x.Lift), x.IOR, x.MaxSheets, bool(x.Delta));
}

path_connection path_connection_load(path_connection_stored x) {
    return path_connection(trace_Shadow_load(x.shadow), vec4_load(x.radiance), bool(x.transmitted), x.lift, bool(x.inWedge), bool(x.fromScene), x.glow, x.instance);
}

bsdf_Sample bsdf_Sample_load(bsdf_Sample_stored x) {
    return bsdf_Sample(vec3_load(x.Wi), vec4_load(x.Weight), x.PDF, bool(x.Transmitted), bool(x.Straight), bool(x.Clear), bool(x.Glass), bool(x.Mirrored));
}

path_scattering path_scattering_load(path_scattering_stored x) {
    return path_scattering(path_connection_load(x.direct), bsdf_Sample_load(x.next), x.uRoulette, bool(x.connected), bool(x.scattered));
}

// Depart is [DepartStage].
void path_Slot_Depart(path_Slot_ptr s, path_Job_ptr job, inout RayQuery query) {
    path_path p = path_path_load(s.v.path);
    path_vertex v = path_vertex_load(s.v.vertex);
    path_scattering result = path_scattering_load(s.v.scattering);
    uint state = path_path_depart(p, job, query, v, result);
    s.v.path = path_path_store(p);
    s.v.state = state;
}

walk_cursor walk_atRoot() {
    return walk_cursor(0u, walk_everySlot, 0u, 0u);
}

walk_Placement_ptr walk_Placement_ptr_zero() {
    return walk_Placement_ptr(0ul);
}

walk_Node_ptr walk_Node_ptr_zero() {
    return walk_Node_ptr(0ul);
}

res_Buf_walk_Node res_Buf_walk_Node_zero() {
    return res_Buf_walk_Node(walk_Node_ptr_zero(), 0u, 0u);
}

walk_Triangle_ptr walk_Triangle_ptr_zero() {
    return walk_Triangle_ptr(0ul);
}

res_Buf_walk_Triangle res_Buf_walk_Triangle_zero() {
    return res_Buf_walk_Triangle(walk_Triangle_ptr_zero(), 0u, 0u);
}

walk_ray walk_ray_zero() {
    return walk_ray(vec3(0.0), vec3(0.0), 0.0, 0u, 0u, vec3(0.0));
}

walk_cursor walk_cursor_zero() {
    return walk_cursor(0u, 0u, 0u, 0u);
}

vec3 walk_yzx(vec3 v) {
    return vec3(v.y, v.z, v.x);
}

vec3 walk_zxy(vec3 v) {
    return vec3(v.z, v.x, v.y);
}

vec3 walk_ray_rotated(inout walk_ray r, vec3 v) {
    if (r.zAxis == 0u) {
        return walk_yzx(v);
    }
    if (r.zAxis == 1u) {
        return walk_zxy(v);
    }
    return v;
}

// set reports false if the ray is not finite, has no direction, or has one so short that distances overflow.
bool walk_ray_set(inout walk_ray r, vec3 origin, vec3 direction, float thickness) {
    vec3 size = abs(direction);
    float least = walk_minSlope * vec_Vec3_Greatest(size);
    r.origin = origin;
    r.thickness = thickness;
    r.inverse_ = vec3(f32_Sign(direction.x) / max(size.x, least), f32_Sign(direction.y) / max(size.y, least), f32_Sign(direction.z) / max(size.z, least));
    r.octant = floatBitsToUint(direction.x) >> 31 | floatBitsToUint(direction.y) >> 31 << 1 | floatBitsToUint(direction.z) >> 31 << 2;

    r.zAxis = 2u;
    if (size.x >= max(size.y, size.z)) {
        r.zAxis = 0u;
    } else if (size.y >= size.z) {
        r.zAxis = 1u;
    }
    vec3 d = walk_ray_rotated(r, direction);
    float inverseZ = walk_ray_rotated(r, r.inverse_).z;
    r.shear = vec3(d.x * inverseZ, d.y * inverseZ, inverseZ);
    return vec_Vec3_IsFinite(origin) && vec_Vec3_IsFinite(direction) && least > 0.0 && vec_Vec3_IsFinite(r.inverse_);
}

// leave takes the ray to the scene's tree, and reports whether it is sound.
bool walk_Query_leave(inout walk_Query q) {
    q.placement = walk_Placement_ptr_zero();
    q.nodes = q.scene.v.Nodes;
    q.at = q.outside;
    return walk_ray_set(q.ray, q.world.Origin, q.world.Direction, walk_transformSlack * vec_Vec3_Greatest(abs(q.world.Origin)));
}

// Begin starts a search for hits with 0 < t < tMax. With anyHit, the first committed hit ends it. With
// backFaces, hits on the back of single-sided geometry are candidates. A ray that is not finite or has
// no direction hits nothing.
void walk_Query_Begin(inout walk_Query q, walk_Scene_ptr scene, geometry_Ray world, float tMax, bool anyHit, bool backFaces) {
    // Setting every field tells the compiler that none has to live from one search to the next.
    q = walk_Query(
        /* scene */ scene,
        /* world */ world,
        /* tMax */ tMax,
        /* anyHit */ anyHit,
        /* backFaces */ backFaces,
        /* searching */ false,
        /* found */ false,
        /* _pad52 */ 0u,
        /* placement */ walk_Placement_ptr_zero(),
        /* nodes */ res_Buf_walk_Node_zero(),
        /* triangles */ res_Buf_walk_Triangle_zero(),
        /* ray */ walk_ray_zero(),
        /* at */ walk_cursor_zero(),
        /* leaf */ 0u,
        /* outside */ walk_atRoot(),
        /* candidate */ geometry_Hit_zero(),
        /* committed */ geometry_Hit_zero(),
        /* _pad236 */ 0u);
    q.searching = walk_Query_leave(q) && tMax > 0.0;
}

uint walk_Ref_count(uint r) {
    return r % 4u /* 1 << countBits */;
}

bool walk_cursor_exhausted(inout walk_cursor c) {
    return c.untested == 0u && (c.trail & walk_everySlot) == 0u;
}

walk_Node_ptr res_At_walk_Node(walk_Node_ptr first, uint i) {
    return walk_Node_ptr(uint64_t(first) + uint64_t(i) * 128ul);
}

// ranks returns the rank of each slot for the rays of an octant.
uint walk_Node_ranks(walk_Node_ptr n, uint octant) {
    uint backwards = octant >> 2; // 0 or 1; a branch would load twice
    return n.v.Ranks[octant ^ 7u * backwards] ^ 0x77777777u * backwards;
}

// after returns a bit for each rank that is farther than a slot's.
uint walk_Node_after(walk_Node_ptr n, uint octant, uint slot) {
    uint rank = go_shr(walk_Node_ranks(n, octant), 4u * slot) & 7u;
    return walk_everySlot & ~(go_shl(2u, rank) - 1u);
}

// climb goes up to the nearest node that has children left, and reports whether there is one.
bool walk_cursor_climb(inout walk_cursor c, res_Buf_walk_Node nodes, uint octant) {
    while (walk_cursor_exhausted(c) && c.node != 0u) {
        walk_Node_ptr n = res_At_walk_Node(nodes.first, c.node);
        c.node = n.v.Parent;
        c.trail = c.trail >> walk_Width;
        if (c.remembered > 0u) {
            c.remembered--;
        } else {
            c.untested = walk_Node_after(res_At_walk_Node(nodes.first, c.node), octant, n.v.Slot);
        }
    }
    return !walk_cursor_exhausted(c);
}

vec4 walk_bytesOf(uint word) {
    return vec4(float(word & 0xffu), float(word >> 8 & 0xffu), float(word >> 16 & 0xffu), float(word >> 24));
}

// distances returns where a ray enters and leaves four slabs. It goes by step from one grid line to the
// next, and is at line 0 between near and far.
void walk_Slab_distances(walk_Slab s, float step_, float near, float far, out vec4 enter, out vec4 leave) {
    uint first = s.Lower;
    uint last = s.Upper;
    if (floatBitsToUint(step_) >> 31 != 0u) {
        first = s.Upper;
        last = s.Lower;
    }
    enter = walk_bytesOf(first) * step_ + vec4(near);
    leave = walk_bytesOf(last) * step_ + vec4(far);
}

uint walk_rankBit(uint ranks, bool set) {
    if (set) {
        return 1u << (ranks & 7u);
    }
    return 0u;
}

// meet returns a bit for the rank of each child that the ray meets within tMax, or nearly meets.
uint walk_Node_meet(walk_Node_ptr n, inout walk_ray r, uint ranks, float tMax) {
    vec3 toOrigin = vec3_load(n.v.Origin) - r.origin;
    float margin = r.thickness + walk_slack * (vec_Vec3_Greatest(abs(toOrigin)) + walk_Steps * vec_Vec3_Greatest(vec3_load(n.v.Step)));
    vec3 base = toOrigin * r.inverse_;
    vec3 pad = abs(r.inverse_) * margin;
    vec3 step_ = vec3_load(n.v.Step) * r.inverse_;
    vec3 near = base - pad;
    vec3 far = base + pad;

    uint met = 0u;
    for (int half_ = 0; half_ < 2; half_++) {
        vec4 enterX;
        vec4 leaveX;
        walk_Slab_distances(n.v.Planes[half_][0], step_.x, near.x, far.x, enterX, leaveX);
        vec4 enterY;
        vec4 leaveY;
        walk_Slab_distances(n.v.Planes[half_][1], step_.y, near.y, far.y, enterY, leaveY);
        vec4 enterZ;
        vec4 leaveZ;
        walk_Slab_distances(n.v.Planes[half_][2], step_.z, near.z, far.z, enterZ, leaveZ);
        met |= walk_rankBit(ranks, max(max(max(enterX.x, enterY.x), enterZ.x), 0.0) <= min(min(min(leaveX.x, leaveY.x), leaveZ.x), tMax));
        met |= walk_rankBit(ranks >> 4, max(max(max(enterX.y, enterY.y), enterZ.y), 0.0) <= min(min(min(leaveX.y, leaveY.y), leaveZ.y), tMax));
        met |= walk_rankBit(ranks >> 8, max(max(max(enterX.z, enterY.z), enterZ.z), 0.0) <= min(min(min(leaveX.z, leaveY.z), leaveZ.z), tMax));
        met |= walk_rankBit(ranks >> 12, max(max(max(enterX.w, enterY.w), enterZ.w), 0.0) <= min(min(min(leaveX.w, leaveY.w), leaveZ.w), tMax));
        ranks >>= 16;
    }
    return met;
}

// Leaf returns the Ref of a run of triangles, boxes or placements.
uint walk_Leaf(uint first, uint count) {
    return walk_leafBit | (first << walk_countBits | count);
}

// child returns the child that has a rank.
uint walk_Node_child(walk_Node_ptr n, uint ranks, uint rank) {
    // Adding 7 sets the top bit of every group of four but the one that is zero.
    uint others = (ranks ^ rank * 0x11111111u) + 0x77777777u;
    return n.v.Children[findLSB(~others & 0x88888888u) / 4];
}

// visit takes the node's nearest child that is left. It goes down into a node, and returns a leaf.
uint walk_cursor_visit(inout walk_cursor c, res_Buf_walk_Node nodes, inout walk_ray r, float tMax) {
    walk_Node_ptr n = res_At_walk_Node(nodes.first, c.node);
    uint ranks = walk_Node_ranks(n, r.octant);
    if (c.untested != 0u) {
        c.trail |= walk_Node_meet(n, r, ranks, tMax) & c.untested;
        c.untested = 0u;
    }
    if ((c.trail & walk_everySlot) == 0u) {
        return walk_Leaf(0u, 0u);
    }
    uint child = walk_Node_child(n, ranks, uint(findLSB(c.trail)));
    c.trail &= c.trail - 1u;
    if ((child & walk_leafBit) != 0u) {
        return child;
    }
    c = walk_cursor(
        /* node */ child,
        /* untested */ walk_everySlot,
        /* trail */ c.trail << walk_Width,
        /* remembered */ min(c.remembered + 1u, walk_trailLength));
    return walk_Leaf(0u, 0u);
}

// advance takes one step through the trees, which may end at a leaf.
void walk_Query_advance(inout walk_Query q) {
    if (walk_cursor_climb(q.at, q.nodes, q.ray.octant)) {
        q.leaf = walk_cursor_visit(q.at, q.nodes, q.ray, q.tMax);
    } else if (uint64_t(q.placement) != 0ul) {
        walk_Query_leave(q);
    } else {
        q.searching = false;
    }
}

uint walk_Ref_first(uint r) {
    return (r & ~walk_leafBit) >> walk_countBits;
}

walk_Placement_ptr res_At_walk_Placement(walk_Placement_ptr first, uint i) {
    return walk_Placement_ptr(uint64_t(first) + uint64_t(i) * 112ul);
}

// enter takes the ray into a mesh, unless the transform leaves nothing of it.
void walk_Query_enter(inout walk_Query q, walk_Placement_ptr p) {
    q.placement = p;
    q.nodes = p.v.Nodes;
    q.triangles = p.v.Triangles;
    q.outside = q.at;
    q.at = walk_atRoot();
    if (!walk_ray_set(q.ray, vec_Affine_Point(vec_Affine_ptr(uint64_t(p)), q.world.Origin), vec_Affine_Vector(vec_Affine_ptr(uint64_t(p)), q.world.Direction), 0.0)) {
        q.at.untested = 0u;
    }
}

walk_Element_ptr res_At_walk_Element(walk_Element_ptr first, uint i) {
    return walk_Element_ptr(uint64_t(first) + uint64_t(i) * 8ul);
}

void walk_Query_identify(inout walk_Query q, walk_Element e) {
    q.candidate.Instance = q.placement.v.Instance;
    q.candidate.Geometry = e.Geometry & walk_geometryMask;
    q.candidate.Triangle = e.Index;
}

walk_Triangle_ptr res_At_walk_Triangle(walk_Triangle_ptr first, uint i) {
    return walk_Triangle_ptr(uint64_t(first) + uint64_t(i) * 44ul);
}

// keep returns v by way of an integer operation. The arithmetic that gave v is therefore rounded, and can be
// neither fused nor reordered with any that uses it.
vec3 walk_barrier_keep(uint b, vec3 v) {
    return vec3(uintBitsToFloat(floatBitsToUint(v.x) ^ b), uintBitsToFloat(floatBitsToUint(v.y) ^ b), uintBitsToFloat(floatBitsToUint(v.z) ^ b));
}

// highHalf keeps 12 of each component's 24 significant bits.
vec3 walk_highHalf(vec3 v) {
    const uint kept = 0xfffff000u;
    return vec3(uintBitsToFloat(floatBitsToUint(v.x) & kept), uintBitsToFloat(floatBitsToUint(v.y) & kept), uintBitsToFloat(floatBitsToUint(v.z) & kept));
}

// exactProduct returns x·y and what its rounding lost (Dekker, "A Floating-Point Technique for
// Extending the Available Precision", 1971). An fma would do, but Vulkan does not promise to fuse one.
void walk_exactProduct(vec3 x, vec3 y, uint b, out vec3 rounded, out vec3 lost) {
    rounded = vec3(0.0);
    lost = vec3(0.0);
    vec3 xHigh = walk_highHalf(x);
    vec3 yHigh = walk_highHalf(y);
    vec3 xLow = walk_barrier_keep(b, x - xHigh);
    vec3 yLow = walk_barrier_keep(b, y - yHigh);
    rounded = walk_barrier_keep(b, x * y);

    // These products are exact, so it does not matter whether they are fused with the sums.
    lost = walk_barrier_keep(b, xHigh * yHigh - rounded);
    lost = walk_barrier_keep(b, lost + xHigh * yLow);
    lost = walk_barrier_keep(b, lost + xLow * yHigh);
    lost = walk_barrier_keep(b, lost + xLow * yLow);
}

// edgeFunctions returns the weight of each corner, up to a positive factor. They have the right signs,
// and stay accurate on slivers, where the products cancel.
vec3 walk_edgeFunctions(vec3 x, vec3 y, uint b) {
    const uint exponent = 0x7f800000u; // A power of two brings the corners to about 1, so that no product leaves the range of float32.
    float scale = uintBitsToFloat(0x7f000000u - (floatBitsToUint(vec_Vec3_Greatest(max(abs(x), abs(y)))) & exponent));
    x = walk_barrier_keep(b, x * scale);
    y = walk_barrier_keep(b, y * scale);
    vec3 p;
    vec3 pError;
    walk_exactProduct(walk_yzx(x), walk_zxy(y), b, p, pError);
    vec3 q;
    vec3 qError;
    walk_exactProduct(walk_yzx(y), walk_zxy(x), b, q, qError);
    return walk_barrier_keep(b, p - q) + walk_barrier_keep(b, pError - qError);
}

// intersect sets the distance, barycentrics and side of hit, if the ray meets the triangle with
// 0 < t < tMax. Its vectors have a component for each corner.
//
// The test is that of Woop, Benthin and Wald, "Watertight Ray/Triangle Intersection" (2013). It relies
// on a corner being projected alike in all of its triangles, and on the signs of the edge functions.
// The paper settles those in float64, which many GPUs lack.
bool walk_Triangle_intersect(walk_Triangle_ptr tri, inout walk_ray r, float tMax, inout geometry_Hit hit) {
    vec3 origin = walk_ray_rotated(r, r.origin);
    uint b = tri.v.Element.Geometry & walk_neverSet;
    vec3 z = walk_barrier_keep(b, vec3_load(tri.v.Rows[r.zAxis]) - vec3(origin.z));
    vec3 x = walk_barrier_keep(b, vec3_load(tri.v.Rows[(r.zAxis + 1u) % 3u]) - vec3(origin.x)) - walk_barrier_keep(b, z * r.shear.x);
    vec3 y = walk_barrier_keep(b, vec3_load(tri.v.Rows[(r.zAxis + 2u) % 3u]) - vec3(origin.y)) - walk_barrier_keep(b, z * r.shear.y);
    x = walk_barrier_keep(b, x);
    y = walk_barrier_keep(b, y);

    // Rounding is monotonic, so comparing rounded products can give a tie but never the wrong sign.
    vec3 p = walk_yzx(x) * walk_zxy(y);
    vec3 q = walk_yzx(y) * walk_zxy(x);
    if ((p.x < q.x || p.y < q.y || p.z < q.z) && (p.x > q.x || p.y > q.y || p.z > q.z)) {
        return false;
    }
    vec3 weights = walk_edgeFunctions(x, y, b);
    float sum = weights.x + weights.y + weights.z;
    if (sum == 0.0 || vec_Vec3_Greatest(weights) > 0.0 && vec_Vec3_Greatest(-weights) > 0.0) {
        return false;
    }
    weights = weights * (1.0 / sum);
    float t = dot(weights, z) * r.shear.z;
    if (!f32_IsFinite(t) || t <= 0.0 || t >= tMax) {
        return false;
    }
    hit.T = t;
    hit.U = weights.y;
    hit.V = weights.z;
    hit.Back = sum > 0.0 == r.shear.z > 0.0;
    return true;
}

// Confirm commits a triangle's candidate, so that only closer hits are sought.
void walk_Query_Confirm(inout walk_Query q) {
    q.committed = q.candidate;
    q.tMax = q.candidate.T;
    q.found = true;
    q.searching = !q.anyHit;
}

// offers tests an element of the mesh, and reports whether it is a candidate. It commits any other hit.
bool walk_Query_offers(inout walk_Query q, uint index) {
    if (feature_compiled(feature_Shapes) && q.triangles.count == 0u) {
        q.candidate = geometry_Hit_zero();
        walk_Query_identify(q, res_At_walk_Element(q.placement.v.Boxes.first, index).v);
        return true;
    }
    walk_Triangle_ptr triangle = res_At_walk_Triangle(q.triangles.first, index);
    if (!walk_Triangle_intersect(triangle, q.ray, q.tMax, q.candidate)) {
        return false;
    }
    walk_Query_identify(q, triangle.v.Element);
    if ((triangle.v.Element.Geometry & walk_Filtered) != 0u || (triangle.v.Element.Geometry & walk_SingleSided) != 0u && q.candidate.Back && q.backFaces) {
        return true;
    }
    walk_Query_Confirm(q);
    return false;
}

// Proceed runs until the search ends, and returns false, or until a candidate awaits a verdict. To
// proceed without confirming rejects it. Each triangle or box of each instance is offered at most once,
// and of a box only the indices are set.
//
// A round of the loop tests at most one node and one triangle, so that the invocations of a subgroup
// meet again at each.
bool walk_Query_Proceed(inout walk_Query q, inout geometry_Hit candidate) {
    while (q.searching) {
        if (walk_Ref_count(q.leaf) == 0u) {
            walk_Query_advance(q);
        }
        if (walk_Ref_count(q.leaf) == 0u) {
            continue;
        }
        q.leaf--;
        uint index = walk_Ref_first(q.leaf) + walk_Ref_count(q.leaf);
        if (uint64_t(q.placement) == 0ul) {
            walk_Query_enter(q, res_At_walk_Placement(q.scene.v.Placements.first, index));
        } else if (walk_Query_offers(q, index)) {
            candidate = q.candidate;
            return true;
        }
    }
    return false;
}

// ConfirmAt commits a box's candidate, whose shape the ray meets at 0 < t < [Query.TMax].
void walk_Query_ConfirmAt(inout walk_Query q, float t) {
    q.candidate.T = t;
    walk_Query_Confirm(q);
}

// TMax returns the distance of the committed hit or, until there is one, tMax.
float walk_Query_TMax(inout walk_Query q) {
    return q.tMax;
}

// Found reports whether a hit has been committed.
bool walk_Query_Found(inout walk_Query q) {
    return q.found;
}

// Committed returns the closest committed hit.
geometry_Hit walk_Query_Committed(inout walk_Query q) {
    return q.committed;
}
