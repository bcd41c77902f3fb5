// The hand-written part of the compiled kernel.

#include "translated.h"

// Runs the query's traversal loop, which is Go assembly. That takes its argument on the stack, and saves no register.
static inline void bvh_Query_run(pointer query) {
    u64 code = ((bvh_Query *)query)->code_;
    __asm__ volatile("push %1; push %1; call *%0; add $16, %%rsp"
        : "+a"(code), "+D"(query)
        :
        : "rbx", "rcx", "rdx", "rsi", "r8", "r9", "r10", "r11", "r12", "r13", "r14", "r15", "memory", "cc",
          "ymm0", "ymm1", "ymm2", "ymm3", "ymm4", "ymm5", "ymm6", "ymm7",
          "ymm8", "ymm9", "ymm10", "ymm11", "ymm12", "ymm13", "ymm14", "ymm15");
}

static inline u32 sample_reverse24(u32 x) { return __builtin_bitreverse32(x) >> 8; }

// The compiler calls these for large structs.

typedef u8 block __attribute__((vector_size(32), aligned(1)));

__attribute__((no_builtin)) void *memset(void *to, int value, unsigned long size) {
    u8 *next = to;
    for (; size >= sizeof(block); size -= sizeof(block), next += sizeof(block)) *(block *)next = (block){} + (u8)value;
    while (size--) *next++ = value;
    return to;
}

__attribute__((no_builtin)) void *memcpy(void *to, const void *from, unsigned long size) {
    u8 *next = to;
    for (; size >= sizeof(block); size -= sizeof(block), next += sizeof(block), from += sizeof(block)) *(block *)next = *(const block *)from;
    while (size--) *next++ = *(const u8 *)from++;
    return to;
}
