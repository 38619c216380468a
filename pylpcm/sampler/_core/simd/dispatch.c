#include <string.h>

#include "kernel.h"

extern const Kernel avx512_kernel, avx2_kernel, portable_kernel, double_kernel;

const Kernel *find_kernel(const char *name) {
#ifdef PYLPCM_X86
    __builtin_cpu_init();
    if (!strcmp(name, "avx512") && __builtin_cpu_supports("avx512f") &&
        __builtin_cpu_supports("avx512dq"))
        return &avx512_kernel;
    if (!strcmp(name, "avx2") && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return &avx2_kernel;
#endif
    if (!strcmp(name, "portable")) return &portable_kernel;
    if (!strcmp(name, "double")) return &double_kernel;
    return NULL;
}
