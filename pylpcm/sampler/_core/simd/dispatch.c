#include <string.h>

#include "kernel.h"

extern const Kernel avx512_kernel, avx2_kernel, portable_kernel, double_kernel;

#ifdef PYLPCM_X86
#include <cpuid.h>

/* The registers that the operating system must save when it switches threads. */
enum { AVX_STATE = 0x6, AVX512_STATE = 0xe6 };

/* __builtin_cpu_supports would need a runtime library that Clang lacks on Windows. */
static int supports(unsigned extensions, unsigned state) {
    unsigned a, b, c, d, basic = bit_OSXSAVE | bit_AVX | bit_FMA;
    if (!__get_cpuid(1, &a, &b, &c, &d) || (c & basic) != basic) return 0;
    __asm__("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    if ((a & state) != state) return 0;
    return __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & extensions) == extensions;
}
#endif

const Kernel *find_kernel(const char *name) {
#ifdef PYLPCM_X86
    if (!strcmp(name, "avx512") && supports(bit_AVX512F | bit_AVX512DQ, AVX512_STATE))
        return &avx512_kernel;
    if (!strcmp(name, "avx2") && supports(bit_AVX2, AVX_STATE)) return &avx2_kernel;
#endif
    if (!strcmp(name, "portable")) return &portable_kernel;
    if (!strcmp(name, "double")) return &double_kernel;
    return NULL;
}
