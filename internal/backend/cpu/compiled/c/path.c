// The hand-written part of the path tracer.

#include "common.h"

// Calls a traversal loop, which is Go assembly. That takes its argument on the stack, and saves no register.
static inline void call_loop(u64 code, pointer argument) {
    __asm__ volatile("push %1; push %1; call *%0; add $16, %%rsp"
        : "+a"(code), "+D"(argument)
        :
        : "rbx", "rcx", "rdx", "rsi", "r8", "r9", "r10", "r11", "r12", "r13", "r14", "r15", "memory", "cc",
          "ymm0", "ymm1", "ymm2", "ymm3", "ymm4", "ymm5", "ymm6", "ymm7",
          "ymm8", "ymm9", "ymm10", "ymm11", "ymm12", "ymm13", "ymm14", "ymm15");
}

static inline void bvh_Query_run(pointer query) { call_loop(((bvh_Query *)query)->code_, query); }

static inline void bvh_Batch_interleave(pointer batch) { call_loop(((bvh_Batch *)batch)->code_, batch); }

// FEATURES is the feature.Set that this kernel is compiled for.
static inline _Bool feature_Compiled(u64 features) { return (features & FEATURES) != 0; }

static inline void res_prefetch(pointer address) { __builtin_prefetch(address); }

// The next ones have a form in vector instructions that the compiler does not find. Each gives exactly what its Go does.

typedef u8 u8x4 __attribute__((ext_vector_type(4)));
typedef i32 i32x4 __attribute__((ext_vector_type(4)));
typedef u32 u32x4 __attribute__((ext_vector_type(4)));
typedef i16 i16x32 __attribute__((ext_vector_type(32), aligned(2)));
typedef _Bool mask32 __attribute__((ext_vector_type(32)));

static inline u32 sample_reverse24(u32 x) { return __builtin_bitreverse32(x) >> 8; }

static inline f32x4 sample_scrambled(u32 xy, u32 zw, u32 first, u32 second) {
    const u32 golden = 0x9e3779b9;
    u32x4 x = {xy & 0xffff, xy >> 16, zw & 0xffff, zw >> 16};
    u32x4 seed = {first, second, first * golden + second, second * golden + first};
    x ^= x * 0x3d20adea;
    x = (x + seed) * (seed >> 16 | 1);
    x ^= x * 0x05526c56;
    x ^= x * 0x53a22864;
    return __builtin_convertvector((i32x4)(__builtin_elementwise_bitreverse(x) >> 8), f32x4) * 0x1p-24f;
}

static inline u32 guide_CDF_find(pointer starts, u32 place) {
    return 31 - __builtin_popcount(__builtin_bit_cast(u32, __builtin_convertvector(*(i16x32 *)starts > (i16)place, mask32)));
}

static inline f32x4 texture_bytesOf(u32 word) { return __builtin_convertvector(__builtin_bit_cast(u8x4, word), f32x4); }
