// What every compiled kernel has, besides its translation.

#include TRANSLATION

static inline f32 f32_Select(_Bool condition, f32 a, f32 b) { return __builtin_unpredictable(condition) ? a : b; }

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
