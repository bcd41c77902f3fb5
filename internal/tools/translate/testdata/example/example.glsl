#extension GL_EXT_control_flow_attributes : require

const uint example_Point = 0u; // shines everywhere
const uint example_Spot = 1u; // shines along its axis
const int example_Unused = 8; // Unused is reached only as a root.
const float f32_InvPi = 0.31830987;
const uint res_indexMask = 0xfffffu;
const uint res_vectorShift = 24u;

layout(buffer_reference) buffer uint_ptr;
layout(buffer_reference) buffer res_Table_ptr;
layout(buffer_reference) buffer example_Scene_ptr;
layout(buffer_reference) buffer example_Lamp_ptr;
layout(buffer_reference) buffer vec_Affine_ptr;

struct res_Buf_uint {
    uint_ptr first;
    uint count;
    uint _pad12;
};

// Scene is the root of all resources.
struct example_Scene {
    res_Buf_uint Lamps;
    res_Table_ptr Table;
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

// Lamp is in device memory.
struct example_Lamp {
    uint Kind;
    uint _pad4;
    example_Lamp_ptr Next; // or nil
    vec_Affine ToWorld;
    vec3 Colour;
    uint _pad76;
};

// Hit is mentioned only by a hand-written function.
struct example_Hit {
    float Distance;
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

struct example_Lamp_stored {
    uint Kind;
    uint _pad4;
    example_Lamp_ptr Next;
    vec_Affine_stored ToWorld;
    vec3_stored Colour;
    uint _pad76;
};

layout(buffer_reference, scalar, buffer_reference_align = 4) buffer uint_ptr { uint v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer res_Table_ptr { res_Table v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer example_Scene_ptr { example_Scene v; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer example_Lamp_ptr { example_Lamp_stored v; };
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer vec_Affine_ptr { vec_Affine_stored v; };

// probe must be declared after Query.
struct example_probe {
    Query query;
    bool lit;
};

uint_ptr res_At_uint(uint_ptr first, uint i) {
    return uint_ptr(uint64_t(first) + uint64_t(i) * 4ul);
}

// The address of the resource that a tag names, in a vector of elements of the given size.
uint64_t res_In(uint tag, res_Table_ptr table, uint64_t size) {
    return table.v.vectors[tag >> res_vectorShift] + uint64_t(tag & res_indexMask) * size;
}

// Translation returns the image of the origin.
vec3 vec_Affine_Translation(vec_Affine_ptr m) {
    return vec3(m.v.X.w, m.v.Y.w, m.v.Z.w);
}

// Sqr returns x².
float f32_Sqr(float x) {
    return x * x;
}

// falloff is the inverse-square law. C:
float example_falloff(float length_) {
    const float nearest = 0.001; // metres
    return f32_InvPi / f32_Sqr(max(length_, nearest));
}

vec3 vec3_load(vec3_stored x) {
    return vec3(x.x, x.y, x.z);
}

// Gather sums the light that reaches p.
vec3 example_Scene_Gather(example_Scene_ptr s, inout Query q, vec3 p) {
    vec3 sum = vec3(0.0);
    uint ranged = s.v.Lamps.count;
    for (uint i = 0u; i < ranged; i++) {
        example_Lamp_ptr lamp = example_Lamp_ptr(res_In(res_At_uint(s.v.Lamps.first, i).v, s.v.Table, 80ul));
        vec3 origin = vec_Affine_Translation(vec_Affine_ptr(uint64_t(lamp) + 16ul));
        bool blocked;
        example_Hit unused;
        occluded(q, p, origin, blocked, unused);
        if (blocked) {
            continue;
        }

        // Spots are brighter by the ratio of the solid angles.
        float weight = example_falloff(length(origin - p));
        switch (lamp.v.Kind) {
        case example_Point: {
            break;
        }
        case example_Spot: {
            weight *= 6.2831855 /* 2 * f32.Pi */; // roughly
            break;
        }
        }
        sum = sum + vec3_load(lamp.v.Colour) * weight;
    }
    return sum;
}

// Dim halves a lamp, wherever it is.
void example_Lamp_Dim(example_Lamp_ptr l) {
    l.v.Colour.x /= 2.0;
}

// Dim halves a lamp, wherever it is.
void example_Lamp_Dim(inout example_Lamp l) {
    l.Colour.x /= 2.0;
}

// Lit reports what the probe found.
bool example_probe_Lit(inout example_probe p) {
    return p.lit;
}
