#define _POSIX_C_SOURCE 200809L
#include "base/machine.h"

#include <time.h>

sp_simd sp_widest_simd(void) {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2")) return SP_AVX2;
#endif
    return SP_PORTABLE;
}

double sp_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}
