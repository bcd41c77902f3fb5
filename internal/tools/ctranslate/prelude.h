// What translated Go needs, for clang on amd64.

typedef signed char i8;
typedef short i16;
typedef int i32;
typedef long long i64;
typedef unsigned char u8;
typedef unsigned short u16;
typedef unsigned u32;
typedef unsigned long long u64;
typedef float f32;
typedef double f64;
typedef f32 f32x4 __attribute__((ext_vector_type(4), aligned(4)));
typedef f64 f64x2 __attribute__((ext_vector_type(2)));
typedef void *pointer;
typedef struct { pointer first; i64 length, capacity; } slice;

static inline u32 math_Float32bits(f32 x) { return __builtin_bit_cast(u32, x); }
static inline f32 math_Float32frombits(u32 x) { return __builtin_bit_cast(f32, x); }
static inline u64 math_Float64bits(f64 x) { return __builtin_bit_cast(u64, x); }
static inline f64 math_Float64frombits(u64 x) { return __builtin_bit_cast(f64, x); }
static inline f64 math_Sqrt(f64 x) { return __builtin_sqrt(x); }
static inline f64 math_Floor(f64 x) { return __builtin_floor(x); }
static inline u32 bits_Reverse32(u32 x) { return __builtin_bitreverse32(x); }
static inline i64 bits_TrailingZeros32(u32 x) { return x ? __builtin_ctz(x) : 32; }

static inline i32 f32_to_i32(f32 x) { return __builtin_ia32_cvttss2si((f32x4){x}); }
static inline i64 f32_to_i64(f32 x) { return __builtin_ia32_cvttss2si64((f32x4){x}); }
static inline i32 f64_to_i32(f64 x) { return __builtin_ia32_cvttsd2si((f64x2){x}); }
static inline i64 f64_to_i64(f64 x) { return __builtin_ia32_cvttsd2si64((f64x2){x}); }

// For integers.
#define min __builtin_elementwise_min
#define max __builtin_elementwise_max

// Go's min of floats gives NaN if either is, and puts -0 below 0. One comparison does all that if an operand is a
// constant other than 0.
static inline __attribute__((always_inline)) f32 f32_min(f32 a, f32 b) {
    if (__builtin_constant_p(b) && b != 0) return b < a ? b : a;
    if (__builtin_constant_p(a) && a != 0) return a < b ? a : b;
    return math_Float32frombits(math_Float32bits(a < b ? a : b) | math_Float32bits(b < a ? b : a));
}

static inline __attribute__((always_inline)) f32 f32_max(f32 a, f32 b) {
    if (__builtin_constant_p(b)) return b != 0 ? (b > a ? b : a) : (a <= 0 ? 0 : a);
    if (__builtin_constant_p(a)) return a != 0 ? (a > b ? a : b) : (b <= 0 ? 0 : b);
    return -f32_min(-a, -b);
}
